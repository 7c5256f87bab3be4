/* A host code in C: the force of a 1D gas on the wall at its upper end. */
#include <eno.h>

static PyObject *wall_force(PyObject *module, PyObject *arguments) {
    double state[3], flux[3];
    int status;
    if (!PyArg_ParseTuple(arguments, "ddd", &state[0], &state[1], &state[2]))
        return NULL;
    Py_BEGIN_ALLOW_THREADS
    status = eno_wall_flux(ENO_EXACT, ENO_EULER, 1.4, 1, 0, ENO_UPPER, 1, state, flux);
    Py_END_ALLOW_THREADS
    if (status != ENO_OK)
        return PyErr_Format(PyExc_ValueError, "eno's status is %d", status);
    return PyFloat_FromDouble(flux[1]);
}

static PyMethodDef methods[] = {{"wall_force", wall_force, METH_VARARGS, NULL}, {NULL}};
static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, "c_host", NULL, -1, methods};

PyMODINIT_FUNC PyInit_c_host(void) {
    PyObject *module = import_eno() < 0 ? NULL : PyModule_Create(&definition);
#ifdef Py_GIL_DISABLED
    if (module)
        PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    return module;
}
