"""Boundary fluxes. Each boundary face gets an outside state, and then the usual Riemann flux."""

from eno._compiled.arrays cimport readable
from eno._compiled.tiling cimport INFLOW, OUTFLOW, VOID, WALL, next_marked


cdef class Boundaries:
    """`inflow[axis][end]` is None, or conserved states shaped (points, variables, *faces).

    The owner may rewrite those arrays between stages.
    """

    def __init__(self, Tiling tiling not None, Law law not None, inflow, int points,
                 bint mirror_walls):
        self.tiling, self.law, self.points, self.mirror_walls = tiling, law, points, mirror_walls
        self.inflow_arrays = list(inflow)
        for axis in range(tiling.dims):
            for end in range(2):
                self.inflow[axis][end] = readable(
                    inflow[axis][end], points * law.variables * tiling.cells // tiling.shape[axis]
                )

    cdef void set_outside(
        self, const Tile* tile, int axis, Py_ssize_t start, int n, int point, bint adjoint,
        double* left, double* right,
    ) noexcept nogil:
        """Complete the Riemann problems on the boundary faces of a strip."""
        cdef const unsigned char* marks = tile.marks[axis] + start
        cdef int row, end, lane = next_marked(marks, 0, n, FACE)
        cdef unsigned char face
        cdef double* inside
        cdef double* outside
        while lane < n:
            face, end = marks[lane] & FACE, (marks[lane] & VOID) != 0
            inside = (left if end else right) + lane
            outside = (right if end else left) + lane
            if face == INFLOW:
                self.load_inflow(tile, axis, end, start + lane, point, outside, STRIP)
            elif face != OUTFLOW:  # whose outside state is that of the FLAT cell
                if face == WALL and not self.mirror_walls:
                    self.law.halt(axis, inside)  # so that the flux is the pressure (Casper 5.38e)
                for row in range(self.law.variables):
                    outside[row * STRIP] = inside[row * STRIP]
                if self.law.momentum >= 0:
                    outside[(self.law.momentum + axis) * STRIP] *= -1
            # The adjoint swaps the sides. Undo that here: downwind of an open side is no data.
            if adjoint and (face == INFLOW or face == OUTFLOW):
                for row in range(self.law.variables):
                    inside[row * STRIP], outside[row * STRIP] = (
                        outside[row * STRIP], inside[row * STRIP]
                    )
            lane = next_marked(marks, lane + 1, n, FACE)

    cdef void seal_walls(
        self, const Tile* tile, int axis, Py_ssize_t start, int n, double* flux, Py_ssize_t pitch
    ) noexcept nogil:
        """Let nothing but normal momentum cross a wall."""
        cdef const unsigned char* marks = tile.marks[axis] + start
        cdef int row, lane = next_marked(marks, 0, n, FACE)
        while lane < n:
            if marks[lane] & FACE == WALL or marks[lane] & FACE == MIRROR:
                for row in range(self.law.variables):
                    if self.law.momentum < 0 or row != self.law.momentum + axis:
                        flux[row * pitch + lane] = 0.0
            lane = next_marked(marks, lane + 1, n, FACE)

    cdef void load_inflow(
        self, const Tile* tile, int axis, int end, Py_ssize_t lane, int point,
        double* state, Py_ssize_t pitch,
    ) noexcept nogil:
        cdef Py_ssize_t size, face = 0, faces = self.tiling.cells // self.tiling.shape[axis]
        cdef int other, row, rows = self.law.variables
        if self.inflow[axis][end] == NULL:  # a spare lane
            return
        for other in range(self.tiling.dims):
            if other != axis:
                size = self.tiling.shape[other]
                face = face * size + min(max(self.tiling.position(tile, lane, other), 0), size - 1)
        for row in range(rows):
            state[row * pitch] = self.inflow[axis][end][(point * rows + row) * faces + face]
