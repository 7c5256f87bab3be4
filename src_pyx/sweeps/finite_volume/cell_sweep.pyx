"""Reconstructs along one axis: from a strip of averages to values at points of their cells.

Every lane first gets the plain method, which reads ghost cells past most boundaries. The few that
lie near a boundary without any, or whose values are not admissible, are then done again: in place,
or gathered into a short strip with their mirror images.
"""

from eno._compiled.arena cimport reserve, take
from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.faces cimport cells_to_wall, gather_side, room
from eno._compiled.frames cimport GAIN, METRIC_ROWS, SIZE
from eno._compiled.ghost_cells cimport Ends
from eno._compiled.law cimport UNIT
from eno._compiled.method cimport LIMIT_ROWS, ROOM_ABOVE, ROOM_BELOW, TOP_ORDER
from eno._compiled.shock_sensor cimport mark_strong_shocks
from eno._compiled.non_convex cimport find_non_convex_jumps
from eno._compiled.strips cimport (
    MAX_POINTS,
    POINTS_PITCH,
    STENCIL_PITCH,
    VECTOR,
    copy_rows,
    lanes,
    varying_lanes,
)
from eno._compiled.tiling cimport NEAR, OUTSIDE, SHOCKED, VOID, next_marked


cdef class FusedSweep:
    cdef bint run(
        self, int axis, const Strip* strip, Py_ssize_t pitch, Py_ssize_t step, const Frames* frames
    ) noexcept nogil:
        """`CellSweep.chain` for one law and method, to the same bits. `frames` may be NULL."""
        return False


cdef class CellSweep:
    """`fallback` is the ENO that takes over where `method` cannot be used.

    Where not even the centred stencil fits, its order is at most `wall_order`. A curvilinear
    grid has a `metric`, and the frames of the axis's `faces` to mirror in.
    """

    def __init__(
        self, Tiling tiling not None, Law law not None, Variables variables not None, int axis,
        Reconstruction method not None, Reconstruction fallback not None, int wall_order,
        bint safeguard, bint entropy_fix, GhostCells ghosts, Metric metric, Metric faces,
        FusedSweep fused,
    ):
        self.ghosts, self.metric, self.faces, self.fused = ghosts, metric, faces, fused
        self.tiling, self.law, self.variables, self.axis = tiling, law, variables, axis
        self.method, self.fallback = method, fallback
        self.wall_order, self.safeguard = wall_order, safeguard
        self.radius, self.points = max(method.radius, fallback.radius), method.points
        self.entropy_fix = entropy_fix and law.rows == 1 and self.radius > 1
        if (self.radius >= tiling.halo or fallback.points != method.points
                or not tiling.variables == law.rows == variables.count):
            raise ValueError("the parts of the sweep do not fit each other")
        self.margin = self.radius
        if ghosts is not None:
            # A solid's wall may be at a tile's edge, and the halo is then wider for its sake.
            self.margin = max(self.radius, min(ghosts.inside - 1, tiling.halo - 1))
        if variables.is_batched and metric is None and method.order > 1:
            self.bases_rows = variables.basis_rows
        if metric is not None and (faces is None or metric.rows < GAIN + self.points):
            raise ValueError("the metric does not fit the sweep")
        cdef Py_ssize_t rows = law.rows, curved = metric is not None
        self.basis = reserve(&self.arena, variables.basis_rows * STRIP)
        self.differences = reserve(&self.arena, rows * STENCIL_PITCH)
        self.deviations = reserve(&self.arena, rows * POINTS_PITCH)
        self.table = reserve(&self.arena, max(method.entries, fallback.entries) * STRIP)
        self.straightened = reserve(&self.arena, curved * rows * STENCIL_PITCH)
        self.shares = reserve(&self.arena, STRIP)
        self.limits = reserve(&self.arena, LIMIT_ROWS * STRIP)
        self.one_sided = reserve(&self.arena, MAX_POINTS * STRIP)
        self.faults = reserve(&self.arena, MAX_POINTS * STRIP)
        self.gathered_cells = reserve(&self.arena, rows * STENCIL_PITCH)
        self.gathered_values = reserve(&self.arena, rows * POINTS_PITCH)
        self.gathered_metric = reserve(&self.arena, curved * (STENCIL_PITCH + METRIC_ROWS * STRIP))
        self.for_ghosts = reserve(&self.arena, 0 if ghosts is None else ghosts.arena.size)

    def heed_shocks(self, int below, int above):
        """Let a gas's strong shocks limit the order as a wall does, outside this range of faces."""
        self.heeds_shocks, self.clear[0], self.clear[1] = True, below, above

    cdef const double* prepare(
        self, const double* source, Py_ssize_t start, Py_ssize_t n, double* bases
    ) noexcept nogil:
        """Where a call is dear, find the bases of many strips in one."""
        if not self.bases_rows:
            return NULL
        self.variables.all_bases(self.axis, source + start, self.tiling.pitch, n, bases + start)
        return bases

    cdef void fill_ghosts(
        self, Tile* tile, const int* margins, double* source, double* scratch
    ) noexcept nogil:
        """Call this for a source before any `strip`."""
        if self.ghosts is not None:
            self.ghosts.fill(tile, margins, source, take(scratch, self.for_ghosts))
        if self.heeds_shocks:
            mark_strong_shocks(self.tiling, tile, self.axis, self.clear[0], self.clear[1], source)

    cdef void strip(self, Strip strip) noexcept nogil:
        cdef Span span = self.varying(strip)
        if span.start < span.stop:
            self.reconstruct(part_of(strip, span.start, span.stop))
        self.keep_averages(part_of(strip, 0, span.start))
        self.keep_averages(part_of(strip, span.stop, strip.n))

    cdef void keep_averages(self, Strip strip) noexcept nogil:
        cdef int point, rows = self.law.rows
        for point in range(self.points if strip.n else 0):
            copy_rows(rows, strip.source + strip.start, self.tiling.pitch, strip.n,
                      strip.out + point * rows * strip.out_pitch, strip.out_pitch)

    cdef void reconstruct(self, Strip strip) noexcept nogil:
        cdef const double* table = self.method.table
        cdef LaneList mirrored, blocked
        cdef Frames frames
        cdef bint admissible
        cdef int point, rows = self.law.rows
        if self.method.stretched:
            table = take(strip.scratch, self.table)
            self.load_table(self.method, strip.tile, strip.start, strip.n, <double*>table)
        if self.metric is not None:
            frames = self.metric.at(strip.tile, strip.start + strip.shift)
        if self.fused is None:
            admissible = self.chain(self.method, strip.source + strip.start, self.tiling.pitch,
                                    self.tiling.stride[self.axis], table, NULL, &frames, strip)
        else:
            admissible = self.fused.run(self.axis, &strip, self.tiling.pitch,
                                        self.tiling.stride[self.axis],
                                        NULL if self.metric is None else &frames)
        if strip.tile.marked & NEAR and (self.tiling.has_mirrors or self.fused is not None):
            self.find_mirrored(strip, &mirrored, &blocked)
            admissible &= self.redo(self.method, &mirrored, 0, strip)
            admissible &= self.redo(self.fallback, &blocked, self.fallback.order, strip)
        if self.law.has_bed:
            self.keep_shores(strip)
        for point in range(self.points if self.safeguard and self.law.has_wet_dry_limiter
                           or self.law.has_bed else 0):
            self.law.limit_wet_dry(strip.source + strip.start, self.tiling.pitch, strip.n,
                                   strip.out + point * rows * strip.out_pitch, strip.out_pitch)
        if self.safeguard and not admissible:
            for point in range(self.points):
                self.variables.mend(strip.n, strip.out + point * rows * strip.out_pitch,
                                    strip.out_pitch)
            self.keep_admissible(strip)

    cdef void keep_shores(self, Strip strip) noexcept nogil:
        """Shorten the stencils that reach dry land."""
        cdef LaneList near
        cdef double* flags = take(strip.scratch, self.faults)
        cdef int lane, count = self.law.find_shores(
            strip.source + strip.start, strip.tile.marks[self.axis] + strip.start,
            self.tiling.pitch, self.tiling.stride[self.axis], self.radius, strip.n, flags,
        )
        near.count = 0
        for lane in range(strip.n if count else 0):
            if flags[lane] == 1:
                self.keep_averages(part_of(strip, lane, lane + 1))
            elif flags[lane]:
                near.lane[near.count], near.count = lane, near.count + 1
        self.redo(self.fallback, &near, 2, strip)

    cdef Span varying(self, Strip strip) noexcept nogil:
        """Outside these lanes nothing varies along the axis, so any method gives the averages."""
        cdef Py_ssize_t step = self.tiling.stride[self.axis]
        if self.method.order == 1:
            return Span(strip.n, strip.n)
        # Turning into a frame and back rounds. A mirror makes a jump of a constant velocity.
        if self.metric is not None or self.tiling.has_mirrors and strip.n > next_marked(
            strip.tile.marks[self.axis] + strip.start, 0, strip.n, NEAR
        ):
            return Span(0, strip.n)
        return varying_lanes(self.law.rows, strip.source + strip.start - self.radius * step,
                             self.tiling.pitch, step, 2 * self.radius, strip.n)

    cdef bint chain(
        self, Reconstruction method, const double* cells, Py_ssize_t pitch, Py_ssize_t step,
        const double* table, const double* limits, const Frames* frames, Strip strip,
    ) noexcept nogil:
        """Basis, differences, reconstruction and back. A cell's neighbours are `step` away.

        Return True if the values are known to be admissible.
        """
        cdef int field, point, lane, rows = self.law.rows
        cdef bint admissible
        cdef bint in_tile = strip.source != NULL and not self.tiling.has_mirrors
        cdef int radius = self.radius if in_tile else method.radius
        cdef double* basis = take(strip.scratch, self.basis)
        cdef double* differences = take(strip.scratch, self.differences)
        cdef double* deviations = take(strip.scratch, self.deviations)
        cdef double* straightened = take(strip.scratch, self.straightened)
        cdef double* shares = take(strip.scratch, self.shares)
        cdef const double* curved_cells = cells
        cdef Py_ssize_t curved_pitch = pitch, curved_step = step
        cdef bint fused = self.metric is not None and self.variables.straightens
        if self.metric is not None:
            self.metric.straighten(frames, cells, pitch, step, 0 if fused else radius, strip.n,
                                   straightened + radius * STRIP)
            cells, pitch, step = straightened + radius * STRIP, STENCIL_PITCH, STRIP
        if method.uses_units and self.variables.has_units:
            limits = basis + UNIT * STRIP
        if strip.bases == NULL:
            self.variables.basis(self.axis, cells, pitch, strip.n, basis)
        else:
            copy_rows(self.variables.basis_rows, strip.bases + strip.start, pitch, strip.n, basis,
                      STRIP)
        if fused:
            self.variables.curved_differences(self.axis, basis, frames, curved_cells, curved_pitch,
                                              curved_step, radius, strip.n, differences)
        else:
            self.variables.differences(self.axis, basis, cells - radius * step, pitch, step,
                                       2 * radius, strip.n, differences)
        for field in range(rows):
            method.apply(
                field, differences + field * STENCIL_PITCH + (radius - method.radius) * STRIP,
                table, limits, strip.n, deviations + field * POINTS_PITCH,
            )
        if in_tile:
            self.limit_stencils(strip, differences + (radius - self.fallback.radius) * STRIP,
                                deviations)
        if self.entropy_fix and radius > 1 and find_non_convex_jumps(
            self.law, self.axis, curved_cells, curved_step, 1, 1, strip.n, shares
        ):
            for point in range(self.points):
                for lane in range(strip.n):
                    deviations[point * STRIP + lane] *= shares[lane]
        for point in range(0 if self.metric is None else self.points):
            self.metric.scale(frames.row[GAIN + point], strip.n, deviations + point * STRIP,
                              POINTS_PITCH)
        admissible = self.variables.restore(self.axis, basis, cells, pitch, deviations,
                                            self.points, strip.n, strip.out, strip.out_pitch)
        for point in range(0 if self.metric is None else self.points):
            self.metric.turn(frames, -1, strip.n, strip.out + point * rows * strip.out_pitch,
                             strip.out_pitch)
        return admissible

    cdef void limit_stencils(
        self, Strip strip, const double* differences, double* deviations
    ) noexcept nogil:
        """Beside boundaries, replace the deviations with those of one-sided stencils."""
        cdef const unsigned char* marks = strip.tile.marks[self.axis] + strip.start
        cdef double* limits = take(strip.scratch, self.limits)
        cdef double* values = take(strip.scratch, self.one_sided)
        cdef double* table = take(strip.scratch, self.table)
        cdef Py_ssize_t step = self.tiling.stride[self.axis]
        cdef int first, n, lane, k, field, point, below, above
        cdef double* row
        cdef LaneList blocked
        first = next_marked(marks, 0, strip.n, NEAR)
        while first < strip.n:
            # Take as many vectors as follow each other with such a lane in them.
            n = VECTOR
            while first + n < strip.n and next_marked(marks + first + n, 0, VECTOR, NEAR) < VECTOR:
                n += VECTOR
            blocked.count = 0
            for lane in range(min(n, strip.n - first)):
                if marks[first + lane] & NEAR:
                    below = room(marks + first + lane, -step, self.radius)
                    above = room(marks + first + lane, step, self.radius)
                    if min(below, above) < self.method.radius or self.is_shocked(
                            marks[first + lane]):
                        self.set_limits(marks[first + lane], below, above, self.fallback.order,
                                        limits + lane)
                        blocked.lane[blocked.count] = lane
                        blocked.count += 1
            if self.fallback.stretched:
                self.load_table(self.fallback, strip.tile, strip.start + first, n, table)
            for field in range(self.law.rows if blocked.count else 0):
                self.fallback.apply(
                    field, differences + field * STENCIL_PITCH + first,
                    <const double*>table if self.fallback.stretched else self.fallback.table,
                    limits, n, values,
                )
                for point in range(self.points):
                    row = deviations + field * POINTS_PITCH + point * STRIP + first
                    for k in range(blocked.count):
                        row[blocked.lane[k]] = values[point * STRIP + blocked.lane[k]]
            first = next_marked(marks, first + n, strip.n, NEAR)

    cdef bint is_shocked(self, unsigned char mark) noexcept nogil:
        return self.heeds_shocks and mark & (VOID | SHOCKED) == SHOCKED

    cdef void set_limits(
        self, unsigned char mark, int below, int above, int order, double* limits
    ) noexcept nogil:
        if min(below, above) < self.fallback.order // 2 or self.is_shocked(mark):
            order = min(order, self.wall_order)
        limits[ROOM_BELOW * STRIP] = below
        limits[ROOM_ABOVE * STRIP] = above
        limits[TOP_ORDER * STRIP] = min(order, below + 1 + above)

    cdef void find_mirrored(
        self, Strip strip, LaneList* mirrored, LaneList* blocked
    ) noexcept nogil:
        """Sort the lanes near a boundary by whether mirror images complete their stencils."""
        cdef const unsigned char* marks = strip.tile.marks[self.axis] + strip.start
        cdef Py_ssize_t step = self.tiling.stride[self.axis]
        cdef int radius = self.method.radius, lane = next_marked(marks, 0, strip.n, NEAR)
        cdef LaneList* chosen
        mirrored.count = blocked.count = 0
        while lane < strip.n:
            chosen = blocked
            if (room(marks + lane, -step, radius) == radius == room(marks + lane, step, radius)
                    and not self.is_shocked(marks[lane])):
                chosen = mirrored
            chosen.lane[chosen.count] = lane
            chosen.count += 1
            lane = next_marked(marks, lane + 1, strip.n, NEAR)

    cdef void keep_admissible(self, Strip strip) noexcept nogil:
        """Lower the order of each cell until its values are admissible (Casper 5.40)."""
        cdef const unsigned char* marks = strip.tile.marks[self.axis] + strip.start
        cdef double* faults = take(strip.scratch, self.faults)
        cdef LaneList chosen
        cdef int point, lane, count, order = self.method.order
        while order > 1:
            count = chosen.count = 0
            for point in range(self.points):
                count += self.law.check(strip.out + point * self.law.rows * strip.out_pitch,
                                        strip.out_pitch, strip.n, faults + point * STRIP)
            if count == 0:
                return
            for lane in range(strip.n):
                for point in range(self.points):
                    if faults[point * STRIP + lane] and marks[lane] & (VOID | OUTSIDE) != VOID:
                        chosen.lane[chosen.count] = lane
                        chosen.count += 1
                        if order == self.method.order:
                            strip.tile.lowered += self.tiling.owns(strip.tile, strip.start + lane)
                        break
            if chosen.count == 0:
                return
            order = min(order - 1, self.fallback.order)
            if order > 1:
                self.redo(self.fallback, &chosen, order, strip)
            else:
                for lane in range(chosen.count):
                    self.keep_averages(part_of(strip, chosen.lane[lane], chosen.lane[lane] + 1))

    cdef bint redo(
        self, Reconstruction method, const LaneList* chosen, int top_order, Strip strip
    ) noexcept nogil:
        """Reconstruct some lanes again: within limits, unless `top_order` is 0."""
        cdef int k, row, below, above, rows = self.law.rows, radius = method.radius
        cdef Py_ssize_t at, pitch = self.tiling.pitch, step = self.tiling.stride[self.axis]
        cdef double* cells = take(strip.scratch, self.gathered_cells) + radius * STRIP
        cdef double* values = take(strip.scratch, self.gathered_values)
        cdef double* limits = take(strip.scratch, self.limits)
        cdef double* table = take(strip.scratch, self.table)
        cdef const unsigned char* marks = strip.tile.marks[self.axis]
        cdef Frames frames, face_frames
        cdef const Frames* faces = NULL
        cdef bint admissible
        if chosen.count == 0:
            return True
        if self.metric is not None:
            frames = self.gather_metric(chosen, radius, strip,
                                        take(strip.scratch, self.gathered_metric))
            faces = &face_frames
        for k in range(chosen.count):
            at = strip.start + chosen.lane[k]
            if faces != NULL:
                face_frames = self.faces.at(strip.tile, at)
            below = gather_side(rows, self.law.momentum, self.axis, marks + at, faces,
                                strip.source + at, pitch, -step, radius, cells + k)
            above = gather_side(rows, self.law.momentum, self.axis, marks + at, faces,
                                strip.source + at, pitch, step, radius, cells + k)
            self.set_limits(marks[at], below, above, top_order, limits + k)
            if method.stretched:
                self.load_table(method, strip.tile, at, 1, table + k)
        if self.tiling.has_mirrors and self.ghosts is not None:
            self.pass_thin_walls(chosen, radius, strip, cells, take(strip.scratch, self.for_ghosts))
        # Spare lanes would hold stale numbers, which can be slow, or pass for faults.
        for row in range(rows):
            for at in range(-radius, radius + 1):
                for k in range(chosen.count, lanes(chosen.count)):
                    cells[row * STENCIL_PITCH + at * STRIP + k] = cells[row * STENCIL_PITCH]
        admissible = self.chain(
            method, cells, STENCIL_PITCH, STRIP,
            <const double*>table if method.stretched else method.table,
            limits if top_order else NULL, &frames,
            Strip(strip.tile, NULL, 0, chosen.count, values, STRIP, strip.scratch, 0, NULL),
        )
        for k in range(chosen.count):
            for row in range(self.points * rows):
                strip.out[row * strip.out_pitch + chosen.lane[k]] = values[row * STRIP + k]
        return admissible

    cdef void pass_thin_walls(
        self, const LaneList* chosen, int radius, Strip strip, double* cells, double* scratch
    ) noexcept nogil:
        """Give gathered stencils the ghost cells for which a thin solid has no room."""
        cdef const unsigned char* marks = strip.tile.marks[self.axis] + strip.start
        cdef const double* nearest
        cdef int stencil[STRIP]
        cdef int distance[STRIP]
        cdef int side, step, k, ghost, row, at
        cdef Ends ends
        for side in range(-1, 2, 2):
            step, ends.count = side * self.tiling.stride[self.axis], 0
            for k in range(chosen.count):
                distance[ends.count] = cells_to_wall(marks + chosen.lane[k], step, radius)
                at = strip.start + chosen.lane[k] + distance[ends.count] * step
                if distance[ends.count] < radius and self.ghosts.is_in_tile(at, -step):
                    ends.cell[ends.count] = at
                    ends.inward[ends.count], stencil[ends.count] = -step, k
                    ends.count += 1
            nearest = self.ghosts.extend(strip.tile, &ends, strip.source, scratch)
            for k in range(ends.count):
                for ghost in range(radius - distance[k]):
                    at = side * (distance[k] + 1 + ghost) * STRIP + stencil[k]
                    for row in range(self.law.rows):
                        cells[row * STENCIL_PITCH + at] = (
                            nearest[row * STENCIL_PITCH - ghost * STRIP + k]
                        )

    cdef Frames gather_metric(
        self, const LaneList* chosen, int radius, Strip strip, double* out
    ) noexcept nogil:
        """The metric of the lanes that `redo` gathers, with the sizes of their stencils' cells."""
        cdef double* sizes = out + (METRIC_ROWS + radius) * STRIP
        cdef const unsigned char* marks = strip.tile.marks[self.axis] + strip.start
        cdef Py_ssize_t side, step = self.tiling.stride[self.axis]
        cdef Frames frames = self.metric.at(strip.tile, strip.start + strip.shift)
        cdef int k, row, lane, m
        for k in range(lanes(chosen.count)):
            lane = chosen.lane[min(k, chosen.count - 1)]
            for row in range(self.metric.rows):
                out[row * STRIP + k] = frames.row[row][lane]
            for side in range(-1, 2, 2):
                gather_side(1, -1, self.axis, marks + lane, NULL, frames.row[SIZE] + lane, 0,
                            side * step, radius, sizes + k)
                if cells_to_wall(marks + lane, side * step, radius) < radius:  # as ghost cells have
                    for m in range(1, radius + 1):
                        sizes[side * m * STRIP + k] = frames.row[SIZE][lane + side * m * step]
        for row in range(self.metric.rows):
            frames.row[row] = sizes if row == SIZE else out + row * STRIP
        return frames

    cdef void load_table(
        self, Reconstruction method, const Tile* tile, Py_ssize_t start, int n, double* table
    ) noexcept nogil:
        """Give each lane the coefficients of its place along the axis."""
        cdef Py_ssize_t place[STRIP]
        cdef Py_ssize_t step = self.tiling.stride[self.axis], entry, i
        cdef Py_ssize_t first = tile.origin[self.axis], box = self.tiling.box[self.axis]
        cdef Py_ssize_t along = start // step % box, across = start % step
        for i in range(n):
            place[i] = min(max(first + along, 0), method.positions - 1)
            across += 1
            if across == step:
                across, along = 0, (along + 1 if along + 1 < box else 0)
        for entry in range(method.entries):
            for i in range(n):
                table[entry * STRIP + i] = method.table[entry * method.positions + place[i]]

    def sample(self, averages, out, int upper_faces=-1):
        """Fill `out`, shaped (points, variables, *cells), from a whole grid of averages.

        If those are over the cells' upper faces along some axis, `upper_faces` names it.
        """
        cdef Py_ssize_t shift = 0 if upper_faces < 0 else self.tiling.stride[upper_faces]
        cdef Tiling tiling = self.tiling
        cdef Py_ssize_t rows = self.points * tiling.variables, index, row, lane, done, length
        cdef const double* state = readable(averages, tiling.variables * tiling.cells)
        cdef double* values = writable(out, rows * tiling.cells)
        cdef Arena arena = Arena(0)
        cdef Piece for_tile = reserve(&arena, tiling.arena.size)
        cdef Piece found = reserve(&arena, rows * STRIP), own = reserve(&arena, self.arena.size)
        memory = aligned_zeros(arena.size)
        cdef double* scratch = writable(memory, arena.size)
        cdef double* buffer = take(scratch, found)
        cdef Py_ssize_t cell[3]
        cdef Tile tile
        cdef int margins[3]
        cdef int n
        margins[:] = [0, 0, 0]
        with nogil:
            for index in range(tiling.tiles):
                tiling.place(&tile, index, take(scratch, for_tile))
                tiling.load_rows(&tile, state, tiling.variables, tile.state)
                self.fill_ghosts(&tile, margins, tile.state, take(scratch, own))
                length = tile.extent[tiling.dims - 1]
                for row in range(tiling.rows(&tile)):
                    lane, done = tiling.row(&tile, row, cell), 0
                    while done < length:
                        n = min(STRIP, length - done)
                        self.strip(Strip(&tile, tile.state, lane + done, n, buffer, STRIP,
                                         take(scratch, own), shift, NULL))
                        copy_rows(rows, buffer, STRIP, n, values + tiling.flat(cell) + done,
                                  tiling.cells)
                        done += n
        self.law.raise_errors()


cdef inline Strip part_of(Strip strip, int start, int stop) noexcept nogil:
    strip.start, strip.out, strip.n = strip.start + start, strip.out + start, stop - start
    return strip
