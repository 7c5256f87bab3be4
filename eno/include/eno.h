/* eno's kernels on plain doubles, for C and C++ extensions. docs/embedding.md describes them.
 *
 * Call import_eno() once, with the GIL, in each file that uses them. After that they need no GIL.
 * States and fluxes are conserved, with variable k of point i at [k * n + i].
 */
#ifndef ENO_H
#define ENO_H

#include <Python.h>

enum { ENO_OK, ENO_BAD_ARGUMENT, ENO_NOT_ADMISSIBLE, ENO_NOT_CONVERGED };
enum { ENO_ADVECTION, ENO_BURGERS, ENO_BUCKLEY_LEVERETT, ENO_EULER, ENO_SHALLOW_WATER };
enum { ENO_EXACT, ENO_ROE, ENO_OSHER, ENO_HLL, ENO_HLLC, ENO_RUSANOV };
enum { ENO_ENO, ENO_WENO, ENO_WENO_Z, ENO_UPWIND };
enum { ENO_LOWER, ENO_UPPER };

static int (*eno_reach)(int method, int order);
static int (*eno_reconstruct)(int method, int order, double option, Py_ssize_t n,
                              const double *averages, double *lower, double *upper);
static int (*eno_riemann_flux)(int solver, int equation, double parameter, int dims, int axis,
                               Py_ssize_t n, const double *left, const double *right, double *flux);
static int (*eno_lax_friedrichs_flux)(double grid_speed, int equation, double parameter, int dims,
                                      int axis, Py_ssize_t n, const double *left,
                                      const double *right, double *flux);
static int (*eno_wall_flux)(int solver, int equation, double parameter, int dims, int axis, int end,
                            Py_ssize_t n, const double *inside, double *flux);
static int (*eno_inflow_flux)(int solver, int equation, double parameter, int dims, int axis,
                              int end, Py_ssize_t n, const double *inside, const double *outside,
                              double *flux);

static inline int eno_import_function(PyObject *table, const char *name, void *function) {
    PyObject *capsule = PyMapping_GetItemString(table, name);
    void *pointer = capsule ? PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule)) : NULL;
    Py_XDECREF(capsule);
    memcpy(function, &pointer, sizeof pointer);
    return pointer != NULL;
}

/* Returns 0, or -1 with a Python exception set. */
static inline int import_eno(void) {
    PyObject *module = PyImport_ImportModule("eno.cython_api");
    PyObject *table = module ? PyObject_GetAttrString(module, "__pyx_capi__") : NULL;
    int found = table
        && eno_import_function(table, "reach", &eno_reach)
        && eno_import_function(table, "reconstruct", &eno_reconstruct)
        && eno_import_function(table, "riemann_flux", &eno_riemann_flux)
        && eno_import_function(table, "lax_friedrichs_flux", &eno_lax_friedrichs_flux)
        && eno_import_function(table, "wall_flux", &eno_wall_flux)
        && eno_import_function(table, "inflow_flux", &eno_inflow_flux);
    Py_XDECREF(table);
    Py_XDECREF(module);
    return found ? 0 : -1;
}

#endif
