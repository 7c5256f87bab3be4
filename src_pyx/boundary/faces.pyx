"""Boundary fluxes. Each boundary face gets an outside state, and then the usual Riemann flux."""

from eno._compiled.arrays cimport readable
from eno._compiled.open_sides cimport at_depth, at_pressure, down_the_slope, from_reservoir
from eno._compiled.tiling cimport INFLOW, ONE_SIDED_WALL, OUTFLOW, VOID, is_open_side, next_marked


cdef class Boundaries:
    """`inflow[axis][end]` is None, or conserved states shaped (points, variables, *faces).

    `rules[axis][end]` is None, or the numbers of a Rule for each face, shaped (*faces, numbers).
    The owner may rewrite those arrays between stages.
    """

    def __init__(self, Tiling tiling not None, Law law not None, inflow, rules, int points,
                 bint mirror_walls):
        self.tiling, self.law, self.points, self.mirror_walls = tiling, law, points, mirror_walls
        self.arrays = [list(inflow), list(rules)]
        for axis in range(tiling.dims):
            faces = tiling.cells // tiling.shape[axis]
            for end in range(2):
                self.inflow[axis][end] = readable(inflow[axis][end],
                                                  points * tiling.conserved * faces)
                self.rules[axis][end] = readable(rules[axis][end],
                                                 sizeof(Rule) // sizeof(double) * faces)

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
        cdef Rule rule
        while lane < n:
            face, end = marks[lane] & FACE, (marks[lane] & VOID) != 0
            inside = (left if end else right) + lane
            outside = (right if end else left) + lane
            if face == INFLOW:
                rule = self.rule_at(tile, axis, end, start + lane)
                for row in range(self.law.rows):
                    outside[row * pitch] = inside[row * pitch]
                if <int>rule.kind != GIVEN:
                    self.follow_rule(rule, tile, axis, end, start + lane, frames, lane, inside,
                                     outside, pitch)
                else:
                    self.load_inflow(tile, axis, end, start + lane, point, outside, pitch)
                    into_frame(frames, lane, self.law.momentum, outside, pitch)
            elif face != OUTFLOW:  # whose outside state is that of its ghost cell
                if face == ONE_SIDED_WALL and not self.mirror_walls:
                    self.law.remove_normal_velocity(axis, inside, pitch)
                mirror_image(self.law, axis, inside, outside, pitch)
            # The adjoint swaps the sides. Undo that here: downwind of an open side is no data.
            if adjoint and is_open_side(face):
                for row in range(self.law.rows):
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
                for row in range(self.law.rows):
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
        cdef Py_ssize_t faces = self.tiling.cells // self.tiling.shape[axis]
        cdef int row
        if self.inflow[axis][end] == NULL or point >= self.points:  # a spare lane
            return
        cdef const double* given = self.inflow[axis][end] + self.face_at(tile, axis, lane)
        for row in range(self.law.variables):
            state[row * pitch] = given[(point * self.tiling.conserved + row) * faces]

    cdef bint load_fractions(
        self, const Tile* tile, int axis, int end, Py_ssize_t lane, int point, double* out,
        Py_ssize_t pitch,
    ) noexcept nogil:
        """Of the tracers that enter through an INFLOW face. Return False if none are given."""
        cdef Py_ssize_t faces = self.tiling.cells // self.tiling.shape[axis]
        cdef int row
        if self.inflow[axis][end] == NULL or not self.rule_at(tile, axis, end, lane).has_tracers:
            return False
        cdef const double* given = (self.inflow[axis][end] + self.face_at(tile, axis, lane)
                                    + point * self.tiling.conserved * faces)
        for row in range(self.tiling.tracers if given[0] > 0 else 0):
            out[row * pitch] = given[(self.law.variables + row) * faces] / given[0]
        return given[0] > 0

    cdef Py_ssize_t face_at(self, const Tile* tile, int axis, Py_ssize_t lane) noexcept nogil:
        """A lane's place among the faces of a side."""
        cdef Py_ssize_t size, face = 0
        cdef int other
        for other in range(self.tiling.dims):
            if other != axis:
                size = self.tiling.shape[other]
                face = face * size + min(max(self.tiling.position(tile, lane, other), 0), size - 1)
        return face

    cdef Rule rule_at(self, const Tile* tile, int axis, int end, Py_ssize_t lane) noexcept nogil:
        cdef Rule rule
        if self.rules[axis][end] != NULL:
            return (<const Rule*>self.rules[axis][end])[self.face_at(tile, axis, lane)]
        rule.kind, rule.has_tracers = <int>GIVEN, True
        return rule

    cdef void follow_rule(
        self, Rule rule, const Tile* tile, int axis, int end, Py_ssize_t lane, const Frames* frames,
        int k, const double* inside, double* outside, Py_ssize_t pitch,
    ) noexcept nogil:
        """Change `outside`, a copy of the state inside. Both are in the frame that lane k has."""
        cdef double cell[5]
        cdef double state[5]
        cdef double outward = 2 * end - 1
        cdef int row, dims = self.law.dims
        lane -= end * self.tiling.stride[axis]
        for row in range(self.law.variables):
            cell[row], state[row] = tile.state[row * self.tiling.pitch + lane], inside[row * pitch]
        into_frame(frames, k, 1, cell, 1)
        into_frame(frames, k, 0, rule.direction, 1)
        # What enters must not come from the polynomial inside, which would then feed on itself.
        if outward * state[1 + axis] < 0 and <int>rule.kind != RESERVOIR:
            state = cell
        if <int>rule.kind == FRICTION:
            state = cell
            down_the_slope(dims, axis, outward, rule.value,
                           tile.state[(dims + 1) * self.tiling.pitch + lane]
                           - inside[(dims + 1) * pitch], state)
        elif <int>rule.kind == DEPTH:
            at_depth(dims, axis, outward, self.law.constant, rule.value, state)
        elif <int>rule.kind == PRESSURE:
            at_pressure(dims, axis, outward, self.law.constant, rule.value, state)
        else:
            from_reservoir(dims, axis, outward, self.law.constant, &rule, state)
        for row in range(self.law.variables):
            outside[row * pitch] = state[row]


cdef inline void into_frame(
    const Frames* frames, int lane, int vector, double* state, Py_ssize_t pitch
) noexcept nogil:
    """`vector` is the row of an x component, or -1."""
    if frames != NULL and vector >= 0:
        turn_vector(frames.row[COSINE][lane], frames.row[SINE][lane], state + vector * pitch,
                    state + (vector + 1) * pitch)
