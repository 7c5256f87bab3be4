"""Decides, face by face, how a field's flux is split: splitting.pyx's w and a / 2."""

from libc.math cimport fabs

from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    less,
    load,
    magnitude,
    maximum,
    minimum,
    negative,
    pick,
    positive,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.splitter cimport Stencils
from eno._compiled.strips cimport STENCIL_PITCH, STRIP, In, Out, lanes, select


cdef struct Split:
    Lanes upwinding  # w
    Lanes dissipation  # a / 2


cdef inline Split upwind(Lanes speed) noexcept nogil:
    cdef Split split
    split.upwinding = pick(positive(speed), spread(1), pick(negative(speed), zero(), spread(0.5)))
    split.dissipation = zero()
    return split


cdef inline Split with_lax_friedrichs(Split split, Mask where, Lanes speed) noexcept nogil:
    split.upwinding = pick(where, spread(0.5), split.upwinding)
    split.dissipation = pick(where, 0.5 * speed, split.dissipation)
    return split


cdef inline Split upwind_unless_sonic(Lanes left, Lanes speed, Lanes right) noexcept nogil:
    """Shu and Osher's algorithm 2.3."""
    return with_lax_friedrichs(upwind(speed), negative(left) & positive(right),
                               maximum(-left, right))


cdef inline Mask is_strong(Lanes shock, Lanes sound) noexcept nogil:
    """Weaker shocks do no harm, and leaving them saves smooth flow a second reconstruction."""
    return less(0.1 * sound, shock)


cdef inline double shock_gain(int wave, int waves) noexcept nogil:
    return 2.5 if 1 < wave < waves - 1 else 2.0  # a carbuncle grows in the shear waves


cdef inline Split with_shock_damping(
    Split split, Lanes left, Lanes speed, Lanes right, Lanes shock, Lanes sound, double gain
) noexcept nogil:
    """The H-correction: Lax-Friedrichs for a wave slower than the sensor."""
    return with_lax_friedrichs(split, is_strong(shock, sound) & less(magnitude(speed), shock),
                               maximum(maximum(magnitude(left), magnitude(right)), gain * shock))


cdef inline Mask is_uneven(Lanes below, Lanes above) noexcept nogil:
    return less(2 * minimum(below, above), maximum(below, above))


cdef inline Mask is_thinning(Lanes below, Lanes above, Lanes left, Lanes right) noexcept nogil:
    """Where gas parts from a much lighter cell, given the two densities and the two velocities.

    A high-order flux would drain that cell at its neighbour's rate while its pressure stays, and
    its speed of sound would grow without bound.
    """
    return is_uneven(below, above) & less(magnitude(left + right), 8 * (right - left))


cdef inline Split with_thinning(Split split, Mask thinning, Lanes left, Lanes right) noexcept nogil:
    """For the entropy wave."""
    return with_lax_friedrichs(split, thinning,
                               maximum(2 * split.dissipation, maximum(-left, right)))


cdef inline Split load_split(const double* upwinding, const double* dissipation) noexcept nogil:
    cdef Split split
    split.upwinding, split.dissipation = load(upwinding), load(dissipation)
    return split


cdef inline void store_split(Split split, double* upwinding, double* dissipation) noexcept nogil:
    store(upwinding, split.upwinding)
    store(dissipation, split.dissipation)


cdef inline void damp_shocks(
    int rows, Stencils cells, In sound, In mean_speeds, int n, Out upwinding, Out dissipation
) noexcept nogil:
    cdef Py_ssize_t row, i, at
    cdef const double* speeds
    for i from 0 <= i < lanes(n) by WIDTH:
        for row in range(rows if some(is_strong(load(cells.shocks + i), load(sound + i))) else 0):
            at, speeds = row * STRIP + i, cells.speeds + row * cells.pitch + i
            store_split(with_shock_damping(
                load_split(upwinding + at, dissipation + at), load(speeds - cells.step),
                load(mean_speeds + at), load(speeds), load(cells.shocks + i), load(sound + i),
                shock_gain(row, rows),
            ), upwinding + at, dissipation + at)


cdef inline int find_thinning(
    Stencils cells, int n, Out upwinding, Out dissipation, int* faces
) noexcept nogil:
    """List the faces that are thinning, and split their entropy wave."""
    cdef const double* velocity = cells.speeds + cells.pitch
    cdef double flags[WIDTH]
    cdef Py_ssize_t i, k
    cdef int count = 0
    cdef Mask thinning
    for i from 0 <= i < n by WIDTH:
        thinning = is_thinning(load(cells.state + i - cells.step), load(cells.state + i),
                               load(velocity + i - cells.step), load(velocity + i))
        if not some(thinning):
            continue
        store_split(with_thinning(load_split(upwinding + i, dissipation + i), thinning,
                                  load(velocity + i - cells.step), load(velocity + i)),
                    upwinding + i, dissipation + i)
        store(flags, pick(thinning, spread(1), zero()))
        for k in range(WIDTH):
            if flags[k]:
                faces[count] = i + k
                count += 1
    return count


cdef inline void limit_at_wet_dry_fronts(
    int rows, bint has_bed, Stencils cells, int radius, bint adjoint, int n, double* flux,
    Py_ssize_t pitch,
) noexcept nogil:
    """Give Rusanov's first-order flux to the faces whose stencil has both water and a film.

    An error that is small for the water would give the film any speed. So it is too where the
    velocity changes by many times the celerity.
    """
    cdef double least[STRIP]
    cdef double most[STRIP]
    cdef double excess[STRIP]
    cdef const double* first = cells.speeds
    cdef const double* last = cells.speeds + (rows - 1) * cells.pitch
    cdef Py_ssize_t i, k, row, at, step = cells.step
    cdef double speed
    for i in range(lanes(n)):
        least[i] = most[i] = cells.state[i + radius * step]
        excess[i] = 0.0
    for k in range(-radius - 1, radius):
        for i in range(lanes(n)):
            at = i + k * step
            least[i], most[i] = min(least[i], cells.state[at]), max(most[i], cells.state[at])
            excess[i] = max(
                excess[i], fabs((first[at] + last[at]) - (first[at + step] + last[at + step]))
                - 8 * min(last[at] - first[at], last[at + step] - first[at + step]))
    for i in range(n):
        if 100 * least[i] < most[i] or excess[i] > 0:
            speed = -fastest(cells, last, i) if adjoint else fastest(cells, last, i)
            for row in range(rows):
                at = row * cells.pitch + i
                flux[row * pitch + i] = 0.5 * ((cells.flux[at - step] + cells.flux[at])
                                               - speed * (cells.state[at] - cells.state[at - step]))
            if has_bed:  # it is the surface that must be level
                at = rows * cells.pitch + i
                flux[i] -= 0.5 * speed * (cells.state[at] - cells.state[at - step])


cdef inline double fastest(Stencils cells, const double* last, Py_ssize_t i) noexcept nogil:
    """Of the waves in a face's two cells. `last` is the last row of the speeds."""
    return max(-min(cells.speeds[i - cells.step], cells.speeds[i]),
               max(last[i - cells.step], last[i]))


cdef inline void flatten(const int* faces, int count, int radius, double* jumps) noexcept nogil:
    """Leave the entropy wave only each face's own jump: an adaptive stencil is then first order."""
    cdef int k, row
    for k in range(count):
        for row in range(2 * radius + 1):
            if row != radius:
                jumps[STENCIL_PITCH + row * STRIP + faces[k]] = 0.0


cdef inline void damp_defects(
    int rows, Stencils cells, In defective, int n, Out upwinding, Out dissipation
) noexcept nogil:
    """Without eigenvectors a field has no speed of its own, so it takes Lax-Friedrichs at the
    fastest."""
    cdef const double* last = cells.speeds + (rows - 1) * cells.pitch
    cdef Py_ssize_t row, i, count = 0
    for i in range(n):
        count += defective[i] != 0
    for i in range(n if count else 0):
        for row in range(rows if defective[i] else 0):
            upwinding[row * STRIP + i] = 0.5
            dissipation[row * STRIP + i] = max(dissipation[row * STRIP + i],
                                               0.5 * fastest(cells, last, i))


cdef inline void speed_of_jump(Stencils cells, bint in_medium, int n, Out speeds) noexcept nogil:
    """A scalar law's Roe speed, where the two states differ. In a varying medium the flux changes
    for another reason too, so that serves only to tell which way a standing shock moves."""
    cdef Py_ssize_t i
    cdef double jump
    for i in range(lanes(n)):
        jump = cells.state[i] - cells.state[i - cells.step]
        speeds[i] = select(
            (jump == 0) | in_medium & (cells.speeds[i] * cells.speeds[i - cells.step] > 0),
            speeds[i], (cells.flux[i] - cells.flux[i - cells.step]) / jump,
        )
