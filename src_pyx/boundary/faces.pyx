"""Boundary fluxes. Each boundary face gets an outside state, and then the usual Riemann flux."""

from eno._compiled.arrays cimport readable
from eno._compiled.tiling cimport INFLOW, ONE_SIDED_WALL, OUTFLOW, VOID, is_open_side, next_marked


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
        const Frames* frames, double* left, double* right, Py_ssize_t pitch,
    ) noexcept nogil:
        """Complete the Riemann problems on the boundary faces of a strip, in their `frames`."""
        cdef const unsigned char* marks = tile.marks[axis] + start
        cdef int row, end, lane = next_marked(marks, 0, n, FACE) if tile.marked & FACE else n
        cdef unsigned char face
        cdef double* inside
        cdef double* outside
        while lane < n:
            face, end = marks[lane] & FACE, (marks[lane] & VOID) != 0
            inside = (left if end else right) + lane
            outside = (right if end else left) + lane
            if face == INFLOW:
                self.load_inflow(tile, axis, end, start + lane, point, outside, pitch)
                if frames != NULL and self.law.momentum >= 0:
                    turn_vector(frames.row[COSINE][lane], frames.row[SINE][lane],
                                outside + self.law.momentum * pitch,
                                outside + (self.law.momentum + 1) * pitch)
            elif face != OUTFLOW:  # whose outside state is that of its ghost cell
                if face == ONE_SIDED_WALL and not self.mirror_walls:
                    self.law.remove_normal_velocity(axis, inside, pitch)
                mirror_image(self.law, axis, inside, outside, pitch)
            # The adjoint swaps the sides. Undo that here: downwind of an open side is no data.
            if adjoint and is_open_side(face):
                for row in range(self.law.variables):
                    inside[row * pitch], outside[row * pitch] = (
                        outside[row * pitch], inside[row * pitch]
                    )
            lane = next_marked(marks, lane + 1, n, FACE)

    cdef void set_wall_fluxes(
        self, const Tile* tile, int axis, Py_ssize_t start, int n, double* flux, Py_ssize_t pitch
    ) noexcept nogil:
        cdef const unsigned char* marks = tile.marks[axis] + start
        cdef int lane = next_marked(marks, 0, n, FACE) if tile.marked & FACE else n
        while lane < n:
            if not is_open_side(marks[lane]):
                set_wall_flux(self.law, axis, flux + lane, pitch)
            lane = next_marked(marks, lane + 1, n, FACE)

    cdef void gather_face(
        self, const Tile* tile, int axis, Py_ssize_t lane, const double* cell, int radius,
        double* out, Py_ssize_t out_step,
    ) noexcept nogil:
        """Copy the radius + 1 cells on each side of a face, in rows STENCIL_PITCH apart.

        `cell` and `out` are at the cell above the face.
        """
        cdef const unsigned char* marks = tile.marks[axis] + lane
        cdef Py_ssize_t step = self.tiling.stride[axis]
        cdef Py_ssize_t anchor = -1 if marks[0] & VOID else 0, index, direction
        cdef int row
        cdef Walk walk
        for direction in range(-1, 2, 2):
            walk, index = Walk(anchor * step, direction * step, False), anchor
            while -radius - 1 <= index <= radius:
                if index != anchor:
                    walk_on(&walk, marks)
                for row in range(self.law.variables):
                    out[row * STENCIL_PITCH + index * out_step] = (
                        cell[row * self.tiling.pitch + walk.offset]
                    )
                if walk.reflected and self.law.momentum >= 0:
                    out[(self.law.momentum + axis) * STENCIL_PITCH + index * out_step] *= -1
                index += direction

    cdef void load_inflow(
        self, const Tile* tile, int axis, int end, Py_ssize_t lane, int point,
        double* state, Py_ssize_t pitch,
    ) noexcept nogil:
        cdef Py_ssize_t size, face = 0, faces = self.tiling.cells // self.tiling.shape[axis]
        cdef int other, row, rows = self.law.variables
        if self.inflow[axis][end] == NULL or point >= self.points:  # a spare lane
            return
        for other in range(self.tiling.dims):
            if other != axis:
                size = self.tiling.shape[other]
                face = face * size + min(max(self.tiling.position(tile, lane, other), 0), size - 1)
        for row in range(rows):
            state[row * pitch] = self.inflow[axis][end][(point * rows + row) * faces + face]
