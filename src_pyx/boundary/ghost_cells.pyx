"""Continues the flow past a boundary face, so that the stencils beside it need no special form.

Ghost cells start as mirror images at a wall, and as copies of the last cell at an open side. That
is safe beside a shock, but only of first order. So each wave then goes over to the polynomial
through the cells inside, if that polynomial's own error is much less than the change that it makes.
Either way the error on smooth data is that of the polynomial, times a constant.
"""

from libc.math cimport fabs
from libc.string cimport memset

from eno._compiled.arena cimport reserve, take
from eno._compiled.arrays cimport readable
from eno._compiled.faces cimport GIVEN, Walk, is_wall, walk_inside
from eno._compiled.frames cimport COSINE, SINE, Frames, turn_vector
from eno._compiled.law cimport UNIT
from eno._compiled.smoothness cimport AT_OPEN_SIDES, RESOLVED, SHOCKS_AT_WALLS, smoothness
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    VECTOR,
    In,
    Out,
    copy_rows,
    lanes,
    select,
)
from eno._compiled.tiling cimport FACE, GHOSTS, INFLOW, MIRROR, OUTFLOW, VOID, next_marked

cdef enum:
    LONGEST_LINE = 17  # the rows of a STENCIL_PITCH

cdef double WEAK_SHOCK = 0.05  # its relative rise in density
cdef double SLOW_WAVE = 0.02  # of the fastest one's speed


cdef class GhostCells:
    """`table` is shaped (2, positions, depth + 1, differences), for a face below and above the cell
    at each position. Its rows weigh the differences inside the face, nearest first, to give each
    ghost cell less the cell at the face, and then the error of the first.
    """

    def __init__(self, Tiling tiling not None, Law law not None, Variables waves not None, int axis,
                 table, bint upwinded, Boundaries inflow, TiledField velocity, Metric faces):
        self.tiling, self.law, self.waves, self.axis = tiling, law, waves, axis
        self.upwinded, self.inflow, self.velocity, self.faces = upwinded, inflow, velocity, faces
        self.table, self.table_array = readable(table, table.size), table
        self.positions = table.shape[1]
        self.depth, self.inside = table.shape[2] - 1, table.shape[3] + 1
        if self.depth > tiling.halo or self.depth + self.inside > LONGEST_LINE:
            raise ValueError("the ghost cells do not fit a tile")
        cdef Py_ssize_t rows = law.rows
        self.lines = reserve(&self.arena, rows * STENCIL_PITCH)
        self.wanted = reserve(&self.arena, STRIP)
        self.jumps = reserve(&self.arena, rows * STENCIL_PITCH)
        self.changes = reserve(&self.arena, rows * STENCIL_PITCH)
        self.deviations = reserve(&self.arena, rows * POINTS_PITCH)
        self.shares = reserve(&self.arena, rows * STRIP)
        self.states = reserve(&self.arena, rows * STRIP)
        self.faults = reserve(&self.arena, STRIP)
        self.basis = reserve(&self.arena, waves.basis_rows * STRIP)
        self.weights = reserve(&self.arena, table[0, 0].size * STRIP)

    def soften(self, eps, bint uses_units):
        """Let each wave go over to its polynomial by a smooth function of that one's error, squared
        and over `eps`, which is as for WENO. The usual switch is too steep for a flow to settle."""
        self.eps, self.eps_array = readable(eps, self.law.rows), eps
        self.uses_units = uses_units and self.waves.has_units

    cdef void fill(
        self, const Tile* tile, const int* margins, double* cells, double* scratch
    ) noexcept nogil:
        """Write into a tile array, beyond each face marked GHOSTS.

        Across the axis it covers the tile's own cells, and `margins` more on each side.
        """
        cdef const unsigned char* marks = tile.marks[self.axis]
        cdef int step = self.tiling.stride[self.axis]
        cdef int size = self.tiling.volume if tile.marked & GHOSTS else 0
        cdef int ghost, inward, lane = next_marked(marks, 0, size, GHOSTS)
        cdef Ends ends
        ends.count = 0
        while lane < size:
            inward = -step if marks[lane] & VOID else step
            ends.cell[ends.count], ends.inward[ends.count] = lane + min(inward, 0), inward
            if not self.tiling.covers(tile, lane, self.axis, margins):
                pass
            elif self.inflow is not None and marks[lane] & FACE == INFLOW and (
                <int>self.inflow.rule_at(tile, self.axis, inward < 0, lane).kind == GIVEN
            ):
                for ghost in range(min(self.depth, self.tiling.cells_to_edge(
                        ends.cell[ends.count], self.axis, -inward))):
                    self.inflow.load_inflow(
                        tile, self.axis, inward < 0, lane, ghost,
                        cells + ends.cell[ends.count] - (ghost + 1) * inward, self.tiling.pitch)
            elif self.is_in_tile(ends.cell[ends.count], inward):
                ends.count += 1
            lane = next_marked(marks, lane + 1, size, GHOSTS)
            if ends.count == STRIP or (ends.count and lane >= size):
                self.scatter(tile, &ends, cells, scratch)
                ends.count = 0

    cdef bint is_in_tile(self, int cell, int inward) noexcept nogil:
        """Whether the cells inside a face are. If not, no flux of the tile depends on the face."""
        cdef int needed = max(self.inside, self.depth)
        return self.tiling.cells_to_edge(cell, self.axis, inward) >= needed - 1

    cdef void scatter(
        self, const Tile* tile, const Ends* ends, double* cells, double* scratch
    ) noexcept nogil:
        cdef const double* nearest = self.extend(tile, ends, cells, scratch)
        cdef int k, ghost, row, lane
        for k in range(ends.count):
            lane = ends.cell[k]
            for ghost in range(
                min(self.depth, self.tiling.cells_to_edge(lane, self.axis, -ends.inward[k]))
            ):
                lane -= ends.inward[k]
                for row in range(self.law.rows):
                    cells[row * self.tiling.pitch + lane] = (
                        nearest[row * STENCIL_PITCH - ghost * STRIP + k]
                    )

    cdef const double* extend(
        self, const Tile* tile, const Ends* ends, const double* cells, double* scratch
    ) noexcept nogil:
        """Return a strip of the nearest ghost cells, in rows STENCIL_PITCH apart. Each further one
        comes STRIP before it."""
        cdef double* line = take(scratch, self.lines) + self.depth * STRIP  # just inside the face
        cdef double* wanted = take(scratch, self.wanted)
        cdef int k, cell, row, count = 0
        for k in range(ends.count):
            wanted[k] = self.gather(tile, ends.cell[k], ends.inward[k], cells, line + k)
            count += wanted[k] != 0
        if count:
            for k in range(ends.count, lanes(ends.count)):  # stale numbers could be slow
                wanted[k] = 0.0
                for row in range(self.law.rows):
                    for cell in range(-self.depth, self.inside):
                        line[row * STENCIL_PITCH + cell * STRIP + k] = line[row * STENCIL_PITCH]
            self.extrapolate(tile, ends, wanted, line, scratch)
            if self.upwinded and self.waves.gamma:
                self.let_shocks_out(tile, ends, wanted, line, scratch)
        for k in range(0 if self.inflow is None else ends.count):
            self.meet_rule(tile, ends.cell[k], ends.inward[k], line + k)
        self.turn(tile, ends, -1, self.depth, line - self.depth * STRIP)
        return line - STRIP

    cdef bint gather(
        self, const Tile* tile, int cell, int inward, const double* cells, double* line
    ) noexcept nogil:
        """One lane's line of cells through the face, in the face's frame, with mirror images or
        copies outside. Return whether to try the polynomial."""
        cdef const unsigned char* marks = tile.marks[self.axis] + cell
        cdef unsigned char kind = marks[max(-inward, 0)] & FACE
        cdef int rows = self.law.rows, momentum = self.law.momentum
        cdef Py_ssize_t m, row, count = max(self.depth, self.inside), pitch = self.tiling.pitch
        cdef Py_ssize_t offsets[LONGEST_LINE]
        cdef bint reflected[LONGEST_LINE]
        cdef bint varies = False, fits = kind != MIRROR, turns = False
        cdef Walk walk = Walk(0, inward, False)
        cdef Frames frames
        cdef double* normal = line + (momentum + self.axis) * STENCIL_PITCH
        cdef double* at
        for m in range(count):
            if m and not walk_inside(&walk, marks) or walk.reflected:
                fits, turns = fits and m >= self.inside, True
            offsets[m], reflected[m] = cell + walk.offset, walk.reflected
        for row in range(rows):
            for m in range(count):
                line[row * STENCIL_PITCH + m * STRIP] = cells[row * pitch + offsets[m]]
            for m in range(1, 0 if varies else count):
                varies |= cells[row * pitch + offsets[m]] != cells[row * pitch + cell]
        if momentum >= 0 and self.faces is not None:
            frames = self.faces.at(tile, cell + max(-inward, 0))
            for m in range(count):
                at = line + momentum * STENCIL_PITCH + m * STRIP
                turn_vector(frames.row[COSINE][0], frames.row[SINE][0], at, at + STENCIL_PITCH)
        for m in range(count if turns and momentum >= 0 else 0):
            if reflected[m]:
                normal[m * STRIP] *= -1
        # A constant is its own polynomial.
        cdef bint mirrored = is_wall(kind) and (varies or not fits)
        for row in range(rows):
            at = line + row * STENCIL_PITCH
            for m in range(self.depth):
                at[-(m + 1) * STRIP] = at[m * mirrored * STRIP]
        for m in range(self.depth if mirrored and momentum >= 0 else 0):
            normal[-(m + 1) * STRIP] *= -1
        return fits and varies and self.inside > 2

    cdef void turn(
        self, const Tile* tile, const Ends* ends, double sense, int count, double* line
    ) noexcept nogil:
        cdef double* x = line + self.law.momentum * STENCIL_PITCH
        cdef Frames frames
        cdef int k, m
        for k in range(ends.count if self.faces is not None and self.law.momentum >= 0 else 0):
            frames = self.faces.at(tile, ends.cell[k] + max(-ends.inward[k], 0))
            for m in range(count):
                turn_vector(frames.row[COSINE][0], sense * frames.row[SINE][0], x + m * STRIP + k,
                            x + STENCIL_PITCH + m * STRIP + k)

    cdef void extrapolate(
        self, const Tile* tile, const Ends* ends, const double* wanted, double* line,
        double* scratch,
    ) noexcept nogil:
        cdef int ghost, field, k, n = ends.count, rows = self.law.rows
        cdef bint usable[STRIP]
        cdef double eps[STRIP]
        cdef double unit
        cdef double* jumps = take(scratch, self.jumps)
        cdef double* changes = take(scratch, self.changes)
        cdef double* deviations = take(scratch, self.deviations)
        cdef double* shares = take(scratch, self.shares)
        cdef double* states = take(scratch, self.states)
        cdef double* faults = take(scratch, self.faults)
        cdef double* basis = take(scratch, self.basis)
        cdef double* weights = take(scratch, self.weights)
        self.load_weights(tile, ends, weights)
        self.choose_waves(tile, ends, wanted, line, shares, states)
        self.waves.basis(self.axis, line, STENCIL_PITCH, n, basis)
        self.waves.differences(self.axis, basis, line - self.depth * STRIP, STENCIL_PITCH, STRIP,
                               self.depth + self.inside - 1, n, jumps)
        for field in range(rows):
            for k in range(0 if self.eps == NULL else lanes(n)):
                unit = basis[UNIT * STRIP + k] if self.uses_units else 1.0
                eps[k] = self.eps[field] * (unit * unit)
            find_changes(self.depth, self.inside - 1, weights,
                         jumps + field * STENCIL_PITCH + self.depth * STRIP, shares + field * STRIP,
                         NULL if self.eps == NULL else &eps[0], self.law.has_bed, n,
                         changes + field * STENCIL_PITCH)
        if self.waves.gamma:  # a gas has its density first and its energy last
            self.fade_at_strong_jumps(tile, ends, line, changes)
        for k in range(n):
            usable[k] = wanted[k] != 0
        for ghost in range(self.depth):
            line -= STRIP
            copy_rows(rows, changes + ghost * STRIP, STENCIL_PITCH, lanes(n), deviations,
                      POINTS_PITCH)
            self.waves.restore(self.axis, basis, line, STENCIL_PITCH, deviations, 1, n, states,
                               STRIP)
            self.law.check_waves(self.axis, states, n, faults, deviations)
            for k in range(n):
                usable[k] &= faults[k] == 0  # nor is any cell beyond a faulty one
            for field in range(rows):
                for k in range(n):
                    line[field * STENCIL_PITCH + k] = select(
                        usable[k], states[field * STRIP + k], line[field * STENCIL_PITCH + k])

    cdef void let_shocks_out(
        self, const Tile* tile, const Ends* ends, const double* wanted, double* line,
        double* scratch,
    ) noexcept nogil:
        """The cells of a gas's shock are off its Hugoniot curve, and a copy of the last would send
        that error back in as a wave. So while a compression leaves, the wave that enters goes the
        other way. Roe's amplitudes tell the two apart, since a whole shock is one wave of his."""
        cdef const unsigned char* marks = tile.marks[self.axis]
        cdef int k, field, enters, n = ends.count, rows = self.law.rows, count = 0
        cdef double* basis = take(scratch, self.basis)
        cdef double* jumps = take(scratch, self.jumps)
        cdef double* deviations = take(scratch, self.deviations)
        cdef double* states = take(scratch, self.states)
        cdef double* faults = take(scratch, self.faults)
        cdef double entering, leaving
        for k in range(n):
            count += marks[ends.cell[k] + max(-ends.inward[k], 0)] & FACE == OUTFLOW
        if not count:
            return
        self.waves.roe_basis(self.axis, line, line + 2 * STRIP, STENCIL_PITCH, n, basis, states)
        self.waves.differences(self.axis, basis, line, STENCIL_PITCH, 2 * STRIP, 1, n, jumps)
        count = 0
        for k in range(lanes(n)):
            for field in range(rows):
                deviations[field * POINTS_PITCH + k] = 0.0
            if wanted[k] == 0 or marks[ends.cell[k] + max(-ends.inward[k], 0)] & FACE != OUTFLOW:
                continue
            enters = 0 if ends.inward[k] < 0 else rows - 1
            entering = jumps[enters * STENCIL_PITCH + k]
            leaving = jumps[(rows - 1 - enters) * STENCIL_PITCH + k]
            if leaving > 2 * fabs(entering) and states[enters * STRIP + k] * ends.inward[k] > 0:
                deviations[enters * POINTS_PITCH + k] = (
                    2 * entering * min(2 - 4 * fabs(entering) / leaving, 1.0)
                    * min(leaving / (WEAK_SHOCK * line[k]), 1.0)
                )
                count += 1
        for _ in range(self.depth if count else 0):
            line -= STRIP
            self.waves.restore(self.axis, basis, line, STENCIL_PITCH, deviations, 1, n, states,
                               STRIP)
            self.law.check(states, STRIP, n, faults)
            for k in range(n):
                if faults[k] == 0 and deviations[k] + deviations[(rows - 1) * POINTS_PITCH + k]:
                    copy_rows(rows, states + k, STRIP, 1, line + k, STENCIL_PITCH)

    cdef void meet_rule(self, const Tile* tile, int cell, int inward, double* line) noexcept nogil:
        """Tilt one lane's ghost cells so that their line has, at the face, the state of its rule.
        If that is far from the state inside, they all take it."""
        cdef int row, ghost, end = inward < 0, face = cell + max(-inward, 0)
        cdef int rows = self.law.variables
        cdef double inside[5 * VECTOR]
        cdef double outside[5 * VECTOR]
        cdef double tilted[5 * VECTOR]
        cdef double faults[VECTOR]
        cdef double* at
        cdef bint is_far = False
        if tile.marks[self.axis][face] & FACE != INFLOW:
            return
        for row in range(self.law.rows):
            at = line + row * STENCIL_PITCH
            inside[row * VECTOR] = 0.5 * (at[-STRIP] + at[0])
        self.inflow.follow_rule(self.inflow.rule_at(tile, self.axis, end, face), tile, self.axis,
                                end, face, NULL, 0, inside, outside, VECTOR)
        for row in self.law.positive_rows[:2]:
            is_far |= (fabs(outside[row * VECTOR] - inside[row * VECTOR])
                       > 0.1 * inside[row * VECTOR])
        memset(tilted, 0, sizeof(tilted))
        for ghost in range(1, self.depth + 1):
            at = line - ghost * STRIP
            for row in range(rows):
                tilted[row * VECTOR] = at[row * STENCIL_PITCH] + 2 * ghost * (
                    outside[row * VECTOR] - inside[row * VECTOR])
            self.law.check(tilted, VECTOR, 1, faults)
            copy_rows(rows, &outside[0] if is_far or faults[0] else &tilted[0], VECTOR, 1, at,
                      STENCIL_PITCH)

    cdef void fade_at_strong_jumps(
        self, const Tile* tile, const Ends* ends, const double* density, double* changes
    ) noexcept nogil:
        """Go back to a wall's mirror image as the density or the energy inside comes to vary by
        1.5 to 2.5 times. The cells of a strong shock can lie on a polynomial by chance."""
        cdef const unsigned char* marks = tile.marks[self.axis]
        cdef const double* energy = density + (self.law.rows - 1) * STENCIL_PITCH
        cdef int k, m, field
        cdef double ratio
        for k in range(ends.count):
            if not is_wall(marks[ends.cell[k] + max(-ends.inward[k], 0)]):
                continue
            ratio = max(range_ratio(density + k, self.inside), range_ratio(energy + k, self.inside))
            for field in range(self.law.rows if ratio > 1.5 else 0):
                for m in range(self.depth):
                    changes[field * STENCIL_PITCH + m * STRIP + k] *= max(2.5 - ratio, 0.0)

    cdef void choose_waves(
        self, const Tile* tile, const Ends* ends, const double* wanted, const double* states,
        double* out, double* speeds,
    ) noexcept nogil:
        """Each wave's margin of smoothness, or 0 if it may not be extrapolated. One that enters at
        an outflow would feed on its own polynomial. If softened, a slow one has only a share."""
        cdef const unsigned char* marks = tile.marks[self.axis]
        cdef int k, field, face
        cdef bint known = False
        cdef double speed, slow
        copy_rows(self.law.rows, wanted, 0, lanes(ends.count), out, STRIP)
        for k in range(ends.count):
            face = ends.cell[k] + max(-ends.inward[k], 0)
            for field in range(self.law.rows):
                if not is_wall(marks[face]):
                    out[field * STRIP + k] *= AT_OPEN_SIDES
                elif 0 < field != self.law.variables - 1 or self.law.is_linear(field):
                    out[field * STRIP + k] *= RESOLVED
                else:
                    out[field * STRIP + k] *= SHOCKS_AT_WALLS
        for k in range(ends.count if self.upwinded else 0):
            face = ends.cell[k] + max(-ends.inward[k], 0)
            if wanted[k] == 0 or not (marks[face] & FACE == OUTFLOW
                                      or marks[face] & FACE == INFLOW and self.inflow is not None):
                continue
            if not known:
                self.law.wave_speeds(self.axis, states, STENCIL_PITCH, ends.count, speeds, STRIP)
                known = True
            slow = SLOW_WAVE * max(-speeds[k], speeds[(self.law.variables - 1) * STRIP + k])
            for field in range(self.law.variables):
                speed = speeds[field * STRIP + k]
                if self.velocity is not None:  # which finite differences know in the cells
                    speed = (1.0 if self.law.is_linear(0) else speed) * self.velocity.at(
                        tile, self.axis, face if self.inflow is None else ends.cell[k])
                out[field * STRIP + k] *= speed * ends.inward[k] <= 0
                if self.eps != NULL and fabs(speed) < slow and self.velocity is None:
                    out[field * STRIP + k] *= fabs(speed) / slow

    cdef void load_weights(self, const Tile* tile, const Ends* ends, double* out) noexcept nogil:
        cdef Py_ssize_t entry, place, entries = (self.depth + 1) * (self.inside - 1)
        cdef const double* weights = self.table
        cdef int k
        for k in range(lanes(ends.count)):
            if self.positions > 1 and k < ends.count:
                place = self.tiling.position(tile, ends.cell[k], self.axis) + self.tiling.halo
                weights = self.table + ((ends.inward[k] < 0) * self.positions + place) * entries
            for entry in range(entries):
                out[entry * STRIP + k] = weights[entry]


cdef inline double range_ratio(const double* line, int count) noexcept nogil:
    """The largest of some positive values, STRIP apart, over the least."""
    cdef double lowest = line[0], highest = line[0]
    cdef int m
    for m in range(1, count):
        lowest, highest = min(lowest, line[m * STRIP]), max(highest, line[m * STRIP])
    return highest / lowest


cdef inline void find_changes(
    int depth, int count, In weights, In jumps, In allowed, In eps, bint sloping, int n,
    Out changes,
) noexcept nogil:
    """What one wave adds to each ghost cell. `jumps` is at the first of the `count` inside.
    `eps` is NULL, or for each lane as in `soften`.

    Flow over a `sloping` bed falls back on a limited line, because a level start there would make
    it rough, and so stay level.
    """
    cdef double outside[STRIP]
    cdef double* error = changes + depth * STRIP
    cdef double line[STRIP]
    cdef double size
    cdef Py_ssize_t i, ghost, m
    for i in range(lanes(n)):
        outside[i] = 0.0
    for ghost in range(depth + 1):
        for i in range(lanes(n) if ghost < depth else 0):
            outside[i] += jumps[i - (ghost + 1) * STRIP]
        for i in range(lanes(n)):
            changes[ghost * STRIP + i] = outside[i] if ghost < depth else 0.0
        for m in range(count):
            for i in range(lanes(n)):
                changes[ghost * STRIP + i] += (
                    weights[(ghost * count + m) * STRIP + i] * jumps[m * STRIP + i]
                )
    for i in range(lanes(n)):
        size = max(fabs(changes[i]), 0.5 * fabs(changes[min(depth - 1, 1) * STRIP + i]))
        outside[i] = select(allowed[i] > 0, smoothness(allowed[i], error[i], size), 0.0)
    for i in range(0 if eps == NULL else lanes(n)):
        # A large change counts too, because a shock's error can vanish by chance.
        size = error[i] * error[i] + 0.1 * changes[i] * changes[i]
        size = size / eps[i] if size else 0.0
        outside[i] = select(allowed[i] > 0,
                            min(allowed[i] / AT_OPEN_SIDES, 1.0) / (1 + size * size),
                            0.0)
    for ghost in range(depth):
        for i in range(lanes(n)):
            changes[ghost * STRIP + i] *= outside[i]
    for i in range(lanes(n) if sloping else 0):
        line[i] = max(min(jumps[i], jumps[STRIP + i]), min(max(jumps[i], jumps[STRIP + i]), 0.0))
        line[i] = select(0 < allowed[i] <= AT_OPEN_SIDES,
                         (allowed[i] / AT_OPEN_SIDES - outside[i]) * line[i], 0.0)
    for ghost in range(depth if sloping else 0):
        for i in range(lanes(n)):
            changes[ghost * STRIP + i] -= (ghost + 1) * line[i]
