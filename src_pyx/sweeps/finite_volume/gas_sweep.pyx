"""A gas's characteristic reconstruction, fused: from averages to point values in registers."""

from eno._compiled.cell_sweep cimport FusedSweep, Strip
from eno._compiled.frames cimport GAIN, Frames
from eno._compiled.gas cimport Vector, is_positive, load_state, minus, plus, store_state
from eno._compiled.gas_waves cimport (
    COLD,
    MAX_WAVES,
    Basis,
    Waves,
    basis_of,
    curved_stencil_waves,
    from_waves,
    stencil_waves,
    turned,
)
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    everywhere,
    load,
    opposite,
    some,
    spread,
    square,
)
from eno._compiled.law cimport Variables
from eno._compiled.method cimport (
    BOTH_FACES,
    ENO2,
    ENO3,
    ENO4,
    GAUSS_POINTS,
    MC_SLOPE,
    TABLE,
    UPPER_FACE,
    WENO5,
    WENO5_Z,
    Formula,
    Places,
    Reconstruction,
)
from eno._compiled.strips cimport BLOCK
from eno._compiled.uniform cimport (
    MAX_JUMPS,
    MAX_PLACES,
    Fit,
    count_of,
    deviation_at,
    fit,
    is_odd,
    is_weighted,
    parameter_of,
    radius_of,
)


cdef struct Shape:  # constants in each compiled copy of the loop
    int dims
    bint curved
    Formula formula
    Places places


cdef struct Job:
    const double* cells
    double* out
    Py_ssize_t pitch, step, out_pitch
    int axis, n
    double gamma, cold
    double parameters[MAX_WAVES]
    bint uses_units
    Frames frames


def fuse(Variables variables not None, Reconstruction method not None):
    """The fused form of a sweep, or None if there is none."""
    if not variables.gamma or method.formula == TABLE or method.places == UPPER_FACE:
        return None
    return GasSweep(variables, method)


cdef class GasSweep(FusedSweep):
    cdef Variables waves
    cdef Reconstruction method

    def __init__(self, Variables waves not None, Reconstruction method not None):
        self.waves, self.method = waves, method

    cdef bint run(
        self, int axis, const Strip* strip, Py_ssize_t pitch, Py_ssize_t step, const Frames* frames
    ) noexcept nogil:
        cdef Job job
        cdef int wave, dims = self.waves.dims
        job.cells, job.pitch, job.step = strip.source + strip.start, pitch, step
        job.axis, job.n, job.out, job.out_pitch = axis, strip.n, strip.out, strip.out_pitch
        job.gamma, job.cold = self.waves.gamma, COLD * self.waves.for_cold_gas
        job.uses_units = self.method.uses_units
        for wave in range(dims + 2):
            job.parameters[wave] = parameter_of(self.method, wave)
        if frames != NULL:
            job.frames = frames[0]
            return on_curves(self.method.formula, self.method.places, &job)
        if dims == 1:
            return in_1d(self.method.formula, &job)
        if dims == 2:
            return in_2d(self.method.formula, self.method.places, &job)
        return in_3d(self.method.formula, self.method.places, &job)


cdef bint in_1d(Formula formula, const Job* job) noexcept nogil:
    return fix_formula(1, False, formula, BOTH_FACES, job[0])


cdef bint in_2d(Formula formula, Places places, const Job* job) noexcept nogil:
    return fix_formula(2, False, formula, places, job[0])


cdef bint in_3d(Formula formula, Places places, const Job* job) noexcept nogil:
    return fix_formula(3, False, formula, places, job[0])


cdef bint on_curves(Formula formula, Places places, const Job* job) noexcept nogil:
    return fix_formula(2, True, formula, places, job[0])


cdef struct Block:  # of cells. Each step is a loop of its own, short enough to stay in registers.
    Py_ssize_t first, count
    Basis bases[BLOCK]
    Waves jumps[BLOCK][MAX_JUMPS]
    Waves deviations[BLOCK][MAX_PLACES]


cdef inline bint fix_formula(
    int dims, bint curved, Formula formula, Places places, Job job
) noexcept nogil:
    """Return whether every value has a positive density and pressure."""
    cdef Block block
    cdef Py_ssize_t first, m
    cdef bint good = True
    if dims == 1:
        job.axis, job.step = 0, 1
    for first from 0 <= first < job.n by BLOCK * WIDTH:
        block.first, block.count = first, min((job.n - first + WIDTH - 1) // WIDTH, BLOCK)
        for m in range(block.count):
            block.bases[m] = basis_of(dims, job.gamma, job.cold,
                                      own_state(dims, curved, &job, first + m * WIDTH))
        if radius_of(formula) == 1:
            find_jumps(dims, curved, 1, job, &block)
        elif radius_of(formula) == 2:
            find_jumps(dims, curved, 2, job, &block)
        else:
            find_jumps(dims, curved, 3, job, &block)
        if formula == MC_SLOPE:
            good &= reconstruct(Shape(dims, curved, MC_SLOPE, BOTH_FACES), job, &block)
        elif formula == ENO2:
            good &= reconstruct(Shape(dims, curved, ENO2, BOTH_FACES), job, &block)
        elif formula == ENO3:
            good &= fix_places(dims, curved, ENO3, places, job, &block)
        elif formula == ENO4:
            good &= fix_places(dims, curved, ENO4, places, job, &block)
        elif formula == WENO5:
            good &= fix_places(dims, curved, WENO5, places, job, &block)
        else:
            good &= fix_places(dims, curved, WENO5_Z, places, job, &block)
    return good


cdef inline Vector own_state(int dims, bint curved, const Job* job, Py_ssize_t i) noexcept nogil:
    cdef Vector own = load_state(dims, job.axis, job.cells + i, job.pitch)
    return turned(job.axis, &job.frames, i, 1, own) if curved else own


cdef inline void find_jumps(
    int dims, bint curved, int radius, Job job, Block* block
) noexcept nogil:
    """Round each cell, in its own waves."""
    cdef Py_ssize_t m, first = block.first, count = block.count
    for m in range(count):
        if curved:
            curved_stencil_waves(job.axis, job.gamma, block.bases[m], &job.frames, job.cells,
                                 first + m * WIDTH, job.pitch, job.step, -radius, 2 * radius,
                                 block.jumps[m])
        else:
            stencil_waves(dims, job.axis, job.gamma, block.bases[m],
                          job.cells + first + m * WIDTH - radius * job.step, job.pitch, job.step,
                          2 * radius, block.jumps[m])


cdef inline bint fix_places(
    int dims, bint curved, Formula formula, Places places, Job job, Block* block
) noexcept nogil:
    if places == BOTH_FACES:
        return reconstruct(Shape(dims, curved, formula, BOTH_FACES), job, block)
    return reconstruct(Shape(dims, curved, formula, GAUSS_POINTS), job, block)


cdef inline bint reconstruct(Shape shape, Job job, Block* block) noexcept nogil:
    cdef int dims = shape.dims, points = count_of(shape.formula, shape.places), wave, k
    cdef bint mirrored = is_odd(shape.formula, shape.places) and not shape.curved
    cdef Lanes row[MAX_JUMPS]
    cdef Fit fits[MAX_WAVES]
    cdef Lanes unit, deviation
    cdef Vector own, value
    cdef Vector changes[MAX_PLACES]
    cdef Mask good = everywhere(True)
    cdef Py_ssize_t i, m, first = block.first, count = block.count

    # 1. Each wave's deviations.
    for m in range(count):
        unit = spread(1)
        if is_weighted(shape.formula) and job.uses_units:
            unit = square(block.bases[m].density)
        for wave in range(dims + 2):
            for k in range(2 * radius_of(shape.formula)):
                row[k] = block.jumps[m][k].of[wave]
            fits[wave] = fit(shape.formula, job.parameters[wave] * unit, row)
        for wave in range(dims + 2):
            for k in range(mirrored, points):
                deviation = deviation_at(shape.formula, shape.places, k, fits[wave])
                if shape.curved:
                    deviation *= load(job.frames.row[GAIN + k] + first + m * WIDTH)
                block.deviations[m][k].of[wave] = deviation

    # 2. Back to states.
    for m in range(count):
        i = first + m * WIDTH
        own = own_state(dims, shape.curved, &job, i)
        for k in range(mirrored, points):
            changes[k] = from_waves(dims, job.gamma, block.bases[m], block.deviations[m][k])
        for k in range(points):
            value = minus(own, changes[1]) if k < mirrored else plus(own, changes[k])
            good = good & is_positive(dims, value)
            store_state(dims, job.axis,
                        turned(job.axis, &job.frames, i, -1, value) if shape.curved else value,
                        job.out + k * (dims + 2) * job.out_pitch + i, job.out_pitch)
    return not some(opposite(good))
