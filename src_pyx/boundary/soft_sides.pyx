"""Sides of given pressure or depth whose flux has no jump where the flow turns to enter."""

from libc.math cimport sqrt

from eno._compiled.faces cimport DEPTH, PRESSURE, Boundaries
from eno._compiled.frames cimport Frames
from eno._compiled.open_sides cimport Rule
from eno._compiled.tiling cimport Tile

cdef double SLOW = 0.01  # about a Mach or a Froude number


cdef class SoftSides(Boundaries):
    """What leaves is found from the face's state, and what enters from the cell's. This goes over
    from the one to the other as the flow gathers speed."""

    cdef void follow_rule(
        self, Rule rule, const Tile* tile, int axis, int end, Py_ssize_t lane, const Frames* frames,
        int k, const double* inside, double* outside, Py_ssize_t pitch,
    ) noexcept nogil:
        cdef double still[5]
        cdef double beyond[5]
        cdef int row, rows = self.law.variables, kind = <int>rule.kind
        cdef double share, mass = inside[0], momentum = inside[(1 + axis) * pitch]
        cdef double stiffness = (inside[(rows - 1) * pitch] if kind == PRESSURE
                                 else self.law.constant * mass * mass)
        Boundaries.follow_rule(self, rule, tile, axis, end, lane, frames, k, inside, outside, pitch)
        share = (1 - 2 * end) * momentum / (SLOW * sqrt(mass * stiffness))
        if kind not in (PRESSURE, DEPTH) or not 0 < share < 1:
            return
        for row in range(rows):
            still[row] = beyond[row] = 0.0 if row == 1 + axis else inside[row * pitch]
        Boundaries.follow_rule(self, rule, tile, axis, end, lane, frames, k, still, beyond, 1)
        beyond[1 + axis] += momentum
        for row in range(rows):
            outside[row * pitch] = beyond[row] + share * (outside[row * pitch] - beyond[row])
