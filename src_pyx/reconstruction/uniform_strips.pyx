"""The formulas of uniform.pxd, a field at a time, for the sweeps that are not fused."""

from eno._compiled.arrays cimport readable
from eno._compiled.lanes cimport WIDTH, Lanes, load, spread, store
from eno._compiled.method cimport (
    BOTH_FACES,
    ENO2,
    ENO3,
    ENO4,
    GAUSS_POINTS,
    MC_SLOPE,
    UPPER_FACE,
    WENO5,
    WENO5_Z,
    Formula,
    Places,
    Reconstruction,
)
from eno._compiled.strips cimport STRIP, In, Out, lanes
from eno._compiled.uniform cimport (
    MAX_JUMPS,
    Fit,
    count_of,
    deviation_at,
    excess_at_face,
    fit,
    is_weighted,
    parameter_of,
    radius_of,
)

import numpy as np


cdef struct Job:
    const double* differences
    const double* unit  # or NULL
    double* out
    double parameter
    int n


cdef class Uniform(Reconstruction):
    """`parameters` has ENO's bias, or WENO's eps for each field, which may change between steps.
    With `uses_units` eps is in the lane's unit, squared."""

    cdef object parameters_array

    def __init__(self, Formula formula, Places places, parameters, bint uses_units=False):
        cdef int radius = radius_of(formula)
        super().__init__(5 if is_weighted(formula) else radius + 1, radius,
                         1 if places == UPPER_FACE else count_of(formula, places), np.zeros(0))
        self.formula, self.places, self.uses_units = formula, places, uses_units
        self.parameters, self.parameters_array = readable(parameters, parameters.size), parameters

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        fix_formula(self.formula, self.places, False,
                    self.job(field, differences, extra, n, deviations))

    cdef void excess(self, int field, In differences, In unit, int n, Out out) noexcept nogil:
        fix_formula(self.formula, UPPER_FACE, True, self.job(field, differences, unit, n, out))

    cdef Job job(self, int field, In differences, In unit, int n, Out out) noexcept nogil:
        cdef Job job = Job(differences, unit, out, parameter_of(self, field), n)
        if not is_weighted(self.formula):
            job.unit = NULL
        return job

    cdef void apply_biased(self, double bias, In differences, int n, Out deviations) noexcept nogil:
        fix_formula(self.formula, self.places, False,
                    Job(differences, NULL, deviations, 1 / bias, n))


cdef void fix_formula(Formula formula, Places places, bint excess, Job job) noexcept nogil:
    if formula == MC_SLOPE:
        fix_places(MC_SLOPE, places, excess, job)
    elif formula == ENO2:
        fix_places(ENO2, places, excess, job)
    elif formula == ENO3:
        fix_places(ENO3, places, excess, job)
    elif formula == ENO4:
        fix_places(ENO4, places, excess, job)
    elif formula == WENO5:
        fix_places(WENO5, places, excess, job)
    else:
        fix_places(WENO5_Z, places, excess, job)


cdef inline void fix_places(Formula formula, Places places, bint excess, Job job) noexcept nogil:
    if excess:
        reconstruct(formula, UPPER_FACE, True, job)
    elif places == UPPER_FACE:
        reconstruct(formula, UPPER_FACE, False, job)
    elif places == BOTH_FACES:
        reconstruct(formula, BOTH_FACES, False, job)
    else:
        reconstruct(formula, GAUSS_POINTS, False, job)


cdef inline void reconstruct(Formula formula, Places places, bint excess, Job job) noexcept nogil:
    cdef Lanes jumps[MAX_JUMPS]
    cdef Fit found
    cdef Lanes parameter = spread(job.parameter)
    cdef Py_ssize_t i
    cdef int k
    for i from 0 <= i < lanes(job.n) by WIDTH:
        for k in range(2 * radius_of(formula)):
            jumps[k] = load(job.differences + k * STRIP + i)
        if job.unit != NULL:
            parameter = job.parameter * (load(job.unit + i) * load(job.unit + i))
        found = fit(formula, parameter, jumps)
        if excess:
            store(job.out + i, excess_at_face(formula, found))
        elif places == UPPER_FACE:
            store(job.out + i, deviation_at(formula, BOTH_FACES, 1, found))
        else:
            for k in range(count_of(formula, places)):
                store(job.out + k * STRIP + i, deviation_at(formula, places, k, found))
