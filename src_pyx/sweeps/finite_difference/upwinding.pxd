"""Decides, face by face, how a field's flux is split: splitting.pyx's w and a / 2."""

from libc.math cimport fabs

from eno._compiled.splitter cimport Stencils
from eno._compiled.strips cimport STENCIL_PITCH, STRIP, In, Out, lanes, select


cdef inline double upwind_weight(double speed) noexcept nogil:
    return select(speed > 0, 1.0, select(speed < 0, 0.0, 0.5))


cdef inline void upwind(In speed, int n, Out upwinding, Out dissipation) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(lanes(n)):
        upwinding[i], dissipation[i] = upwind_weight(speed[i]), 0.0


cdef inline void upwind_unless_sonic(
    In left, In speed, In right, int n, Out upwinding, Out dissipation
) noexcept nogil:
    """Shu and Osher's algorithm 2.3."""
    cdef Py_ssize_t i
    cdef bint sonic
    for i in range(lanes(n)):
        sonic = (left[i] < 0) & (0 < right[i])
        upwinding[i] = select(sonic, 0.5, upwind_weight(speed[i]))
        dissipation[i] = select(sonic, 0.5 * max(-left[i], right[i]), 0.0)


cdef inline void damp_shocks(
    int rows, Stencils cells, In sound, In mean_speeds, int n, Out upwinding, Out dissipation
) noexcept nogil:
    """The H-correction: Lax-Friedrichs for each wave slower than the sensor."""
    cdef double shock[STRIP]
    cdef Py_ssize_t row, i, at, strong = 0
    cdef const double* speeds
    cdef double gain
    cdef bint slow
    for i in range(lanes(n)):
        # Weaker ones do no harm, and leaving them saves smooth flow a second reconstruction.
        shock[i] = select(cells.shocks[i] > 0.1 * sound[i], cells.shocks[i], 0.0)
        strong += shock[i] != 0
    for row in range(rows if strong else 0):
        at, speeds = row * STRIP, cells.speeds + row * cells.pitch
        gain = 2.5 if 1 < row < rows - 1 else 2.0  # a carbuncle grows in the shear waves
        for i in range(lanes(n)):
            slow = fabs(mean_speeds[at + i]) < shock[i]
            upwinding[at + i] = select(slow, 0.5, upwinding[at + i])
            dissipation[at + i] = select(
                slow,
                0.5 * max(max(fabs(speeds[i - cells.step]), fabs(speeds[i])), gain * shock[i]),
                dissipation[at + i],
            )


cdef inline bint is_thinning(Stencils cells, Py_ssize_t i) noexcept nogil:
    cdef double below = cells.state[i - cells.step], above = cells.state[i]
    cdef double left = cells.speeds[cells.pitch + i - cells.step]
    cdef double right = cells.speeds[cells.pitch + i]
    return (max(below, above) > 2 * min(below, above)) & (fabs(left + right) < 8 * (right - left))


cdef inline int find_thinning(
    Stencils cells, int n, Out upwinding, Out dissipation, int* faces
) noexcept nogil:
    """List the faces where gas parts from a much lighter cell, and split their entropy wave.

    A high-order flux would drain that cell at its neighbour's rate while its pressure stays, and
    its speed of sound would grow without bound.
    """
    cdef const double* velocity = cells.speeds + cells.pitch
    cdef Py_ssize_t i, found = 0
    cdef int count = 0
    for i in range(lanes(n)):
        found += is_thinning(cells, i)
    for i in range(n if found else 0):
        if is_thinning(cells, i):
            upwinding[i] = 0.5
            dissipation[i] = max(dissipation[i], 0.5 * max(-velocity[i - cells.step], velocity[i]))
            faces[count] = i
            count += 1
    return count


cdef inline void limit_at_wet_dry_fronts(
    int rows, Stencils cells, int radius, bint adjoint, int n, double* flux, Py_ssize_t pitch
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


cdef inline void speed_of_jump(Stencils cells, int n, Out speeds) noexcept nogil:
    """A scalar law's Roe speed, where the two states differ."""
    cdef Py_ssize_t i
    cdef double jump
    for i in range(lanes(n)):
        jump = cells.state[i] - cells.state[i - cells.step]
        speeds[i] = select(jump == 0, speeds[i],
                           (cells.flux[i] - cells.flux[i - cells.step]) / jump)
