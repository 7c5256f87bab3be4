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
    if variables.dims == 1 and method.places != BOTH_FACES:  # only a source needs other points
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


cdef struct Block:  # of cells, with what one loop over them hands to the next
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
        if formula == ENO4:
            find_block_jumps(dims, curved, 3, job, &block)
        elif is_weighted(formula):
            find_block_jumps(dims, curved, 2, job, &block)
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


cdef inline void find_block_jumps(
    int dims, bint curved, int radius, Job job, Block* block
) noexcept nogil:
    cdef Py_ssize_t m, first = block.first, count = block.count
    for m in range(count):
        find_jumps(dims, curved, radius, &job, first + m * WIDTH, block.bases[m], block.jumps[m])


cdef inline void find_jumps(
    int dims, bint curved, int radius, const Job* job, Py_ssize_t i, Basis basis, Waves* out
) noexcept nogil:
    """Round each cell, in its own waves."""
    if curved:
        curved_stencil_waves(job.axis, job.gamma, basis, &job.frames, job.cells, i, job.pitch,
                             job.step, -radius, 2 * radius, out)
    else:
        stencil_waves(dims, job.axis, job.gamma, basis, job.cells + i - radius * job.step,
                      job.pitch, job.step, 2 * radius, out)


cdef inline bint fix_places(
    int dims, bint curved, Formula formula, Places places, Job job, Block* block
) noexcept nogil:
    if places == BOTH_FACES:
        return reconstruct(Shape(dims, curved, formula, BOTH_FACES), job, block)
    return reconstruct(Shape(dims, curved, formula, GAUSS_POINTS), job, block)


cdef inline bint reconstruct(Shape shape, Job job, Block* block) noexcept nogil:
    cdef Waves jumps[MAX_JUMPS]
    cdef Waves deviations[MAX_PLACES]
    cdef Mask good = everywhere(True)
    cdef Py_ssize_t i, m, first = block.first, count = block.count
    if shape.formula == ENO4 or is_weighted(shape.formula):  # too much for the registers
        for m in range(count):
            find_deviations(shape, &job, first + m * WIDTH, block.bases[m], block.jumps[m],
                            block.deviations[m])
        for m in range(count):
            good = good & store_values(shape, &job, first + m * WIDTH, block.bases[m],
                                       block.deviations[m])
    else:
        for m in range(count):
            i = first + m * WIDTH
            find_jumps(shape.dims, shape.curved, radius_of(shape.formula), &job, i, block.bases[m],
                       jumps)
            find_deviations(shape, &job, i, block.bases[m], jumps, deviations)
            good = good & store_values(shape, &job, i, block.bases[m], deviations)
    return not some(opposite(good))


cdef inline bint is_mirrored(Shape shape) noexcept nogil:
    """Whether the second point's deviation serves for the first."""
    return is_odd(shape.formula, shape.places) and not shape.curved


cdef inline void find_deviations(
    Shape shape, const Job* job, Py_ssize_t i, Basis basis, const Waves* jumps, Waves* out
) noexcept nogil:
    """Each wave's, at each point."""
    cdef Lanes row[MAX_JUMPS]
    cdef Fit fits[MAX_WAVES]
    cdef Lanes deviation, unit = spread(1)
    cdef int wave, k
    if is_weighted(shape.formula) and job.uses_units:
        unit = square(basis.density)
    for wave in range(shape.dims + 2):
        for k in range(2 * radius_of(shape.formula)):
            row[k] = jumps[k].of[wave]
        fits[wave] = fit(shape.formula, job.parameters[wave] * unit, row)
    for wave in range(shape.dims + 2):
        for k in range(is_mirrored(shape), count_of(shape.formula, shape.places)):
            deviation = deviation_at(shape.formula, shape.places, k, fits[wave])
            if shape.curved:
                deviation *= load(job.frames.row[GAIN + k] + i)
            out[k].of[wave] = deviation


cdef inline Mask store_values(
    Shape shape, const Job* job, Py_ssize_t i, Basis basis, const Waves* deviations
) noexcept nogil:
    """Go back to states, and return where all of them are positive."""
    cdef int k, dims = shape.dims, points = count_of(shape.formula, shape.places)
    cdef Vector value, own = own_state(dims, shape.curved, job, i)
    cdef Vector changes[MAX_PLACES]
    cdef Mask good = everywhere(True)
    for k in range(is_mirrored(shape), points):
        changes[k] = from_waves(dims, job.gamma, basis, deviations[k])
    for k in range(points):
        value = minus(own, changes[1]) if k < is_mirrored(shape) else plus(own, changes[k])
        good = good & is_positive(dims, value)
        store_state(dims, job.axis,
                    turned(job.axis, &job.frames, i, -1, value) if shape.curved else value,
                    job.out + k * (dims + 2) * job.out_pitch + i, job.out_pitch)
    return good
