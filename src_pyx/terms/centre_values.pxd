"""From the cells' means to the fields that diffuse, at their centres."""

from eno._compiled.gradients cimport (
    ONE_SIDED,
    SHUT_ABOVE,
    SHUT_BELOW,
    THREE_CELLS,
    mean_less_centre,
    one_sided_mean_less_centre,
    shifted,
)
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    less,
    load,
    marked,
    opposite,
    pick,
    rarely,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.tiling cimport any_marked


cdef struct Lines:  # of cells through a tile, along each axis
    bint converts  # or else the state is at the centres already
    const unsigned char* fits
    const double* growth[3]
    Py_ssize_t steps[3]
    Py_ssize_t pitch, volume


cdef inline void per_mass(int dims, Lanes* gas) noexcept nogil:
    """From a conserved state to its density, velocity and internal energy."""
    cdef Lanes inverse = spread(1) / gas[0], kinetic = zero()
    cdef int k
    for k in range(1, dims + 1):
        gas[k] *= inverse
        kinetic += gas[k] * gas[k]
    gas[dims + 1] = gas[dims + 1] * inverse - 0.5 * kinetic


cdef inline Lanes heat(int dims, const Lanes* gas) noexcept nogil:
    """The internal energy times the density squared, which needs no division."""
    cdef Lanes kinetic = zero()
    cdef int k
    for k in range(1, dims + 1):
        kinetic += gas[k] * gas[k]
    return gas[0] * gas[dims + 1] - 0.5 * kinetic


cdef inline void find_fields(
    int dims, bint is_gas, int count, Lines lines, const double* state, Py_ssize_t start,
    Py_ssize_t stop, double* out,
) noexcept nogil:
    cdef Py_ssize_t i, k, pitch = lines.pitch
    cdef Lanes means[5]
    cdef Lanes gas[5]
    cdef Mask is_sound
    for k in range(0 if is_gas else count):
        for i from start <= i < stop by WIDTH:
            at_centres(dims, 1, lines, state + k * pitch, i, gas)
            store(out + k * pitch + i, gas[0])
    for i from start <= i < (stop if is_gas else start) by WIDTH:
        at_centres(dims, dims + 2, lines, state, i, gas)
        if lines.converts:  # beside a shock a parabola may have no gas on it
            for k in range(dims + 2):
                means[k] = load(state + k * pitch + i)
            is_sound = (less(0.5 * means[0], gas[0])
                        & less(0.25 * heat(dims, means), heat(dims, gas)))
            if rarely(some(opposite(is_sound))):
                for k in range(dims + 2):
                    gas[k] = pick(is_sound, gas[k], means[k])
        per_mass(dims, gas)
        for k in range(dims + 1):
            store(out + k * pitch + i, gas[1 + k])


cdef inline void at_centres(
    int dims, int rows, Lines lines, const double* means, Py_ssize_t i, Lanes* out
) noexcept nogil:
    cdef Lanes parts[5]
    cdef Mask is_centred
    cdef const unsigned char* fits
    cdef int axis, k
    for k in range(rows):
        out[k] = zero()
    for axis in range(dims if lines.converts else 0):
        fits = lines.fits + axis * lines.pitch + i
        is_centred = marked(fits, THREE_CELLS)
        for k in range(rows):
            parts[k] = pick(is_centred, mean_less_centre(
                means + k * lines.pitch + i, lines.steps[axis], shifted(lines.growth[axis], i)),
                zero())
        if rarely(any_marked(fits, ONE_SIDED)):
            for k in range(rows):
                parts[k] += beside_boundary(fits, means + k * lines.pitch, i, lines.steps[axis],
                                            lines.volume, lines.growth[axis])
        for k in range(rows):
            out[k] = out[k] + parts[k] if axis else parts[k]
    for k in range(rows):
        out[k] = load(means + k * lines.pitch + i) - out[k]


cdef inline Lanes beside_boundary(
    const unsigned char* fits, const double* means, Py_ssize_t i, Py_ssize_t step,
    Py_ssize_t volume, const double* growth,
) noexcept nogil:
    cdef Lanes excess = zero()
    cdef Py_ssize_t inward
    for inward from -step <= inward <= step by 2 * step:
        if -2 <= i + 2 * inward < volume + 2:  # or else no face of this tile needs it
            excess = pick(
                marked(fits, ONE_SIDED) & marked(fits, SHUT_BELOW if inward > 0 else SHUT_ABOVE),
                one_sided_mean_less_centre(means + i, inward, shifted(growth, i)), excess)
    return excess
