"""Reconstructs along one axis: from a strip of averages to values at points of their cells.

Every lane first gets the plain method. The few that lie near a boundary, or whose values are not
admissible, are then gathered into a short strip and done again by the same kernels.
"""

from libc.string cimport memcmp

from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.faces cimport gather_side, room
from eno._compiled.method cimport AT_OUTFLOW, LIMIT_ROWS, ROOM_ABOVE, ROOM_BELOW, TOP_ORDER
from eno._compiled.strips cimport BASIS_ROWS, POINTS_PITCH, STENCIL_PITCH, copy_rows, lanes
from eno._compiled.tiling cimport FLAT, MARGIN, NEAR, VOID, next_marked


cdef class CellSweep:
    """`fallback` is the ENO that takes over where `method` cannot be used.

    Where not even the centred stencil fits, its order is at most `wall_order`.
    """

    def __init__(
        self, Tiling tiling not None, Law law not None, Variables variables not None, int axis,
        Reconstruction method not None, Reconstruction fallback not None, int wall_order,
        bint safeguard,
    ):
        self.tiling, self.law, self.variables, self.axis = tiling, law, variables, axis
        self.method, self.fallback = method, fallback
        self.wall_order, self.safeguard = wall_order, safeguard
        self.reach, self.points = max(method.reach, fallback.reach), method.points
        if (self.reach >= tiling.halo or fallback.points != method.points
                or not tiling.variables == law.variables == variables.count):
            raise ValueError("the parts of the sweep do not fit each other")
        self.scratch_size = (
            (BASIS_ROWS + LIMIT_ROWS + max(method.entries, fallback.entries)) * STRIP
            + 2 * law.variables * (STENCIL_PITCH + POINTS_PITCH)
        )

    cdef void strip(self, Strip strip) noexcept nogil:
        cdef const double* table = self.method.table
        cdef Strip rest = strip
        cdef bint admissible
        cdef int point, rows = self.law.variables
        if self.method.order == 1 or self.is_constant(strip):
            for point in range(self.points):
                copy_rows(rows, strip.source + strip.start, self.tiling.pitch, strip.n,
                          strip.out + point * rows * strip.out_pitch, strip.out_pitch)
            return
        if self.method.stretched:
            self.load_table(self.method, strip.tile, strip.start, strip.n, strip.scratch)
            table = strip.scratch
            rest.scratch += self.method.entries * STRIP
        admissible = self.chain(self.method, strip.source + strip.start, self.tiling.pitch,
                                self.tiling.stride[self.axis], table, NULL, rest)
        admissible &= self.mend_boundaries(strip)
        if self.safeguard and not admissible:
            self.keep_admissible(strip)

    cdef bint is_constant(self, Strip strip) noexcept nogil:
        """Whether nothing varies along the axis, so that any method would return the averages."""
        cdef const double* cells
        cdef Py_ssize_t row, k, step = self.tiling.stride[self.axis]
        for row in range(self.law.variables):
            cells = strip.source + row * self.tiling.pitch + strip.start
            for k in range(-self.reach, self.reach):
                if memcmp(cells + k * step, cells + (k + 1) * step, strip.n * sizeof(double)):
                    return False
        # A mirror turns a constant normal velocity into a jump.
        return next_marked(strip.tile.marks[self.axis] + strip.start, 0, strip.n, NEAR) == strip.n

    cdef bint chain(
        self, Reconstruction method, const double* cells, Py_ssize_t pitch, Py_ssize_t step,
        const double* table, const double* limits, Strip strip,
    ) noexcept nogil:
        """Basis, differences, reconstruction and back. A cell's neighbours are `step` away.

        Like the methods that call it, it returns True if the values are known to be admissible.
        """
        cdef int rows = self.law.variables
        cdef double* basis = strip.scratch
        cdef double* differences = basis + BASIS_ROWS * STRIP
        cdef double* deviations = differences + rows * STENCIL_PITCH
        self.variables.basis(self.axis, cells, pitch, strip.n, basis)
        self.variables.differences(self.axis, basis, cells - method.reach * step, pitch, step,
                                   2 * method.reach, strip.n, differences)
        method.apply(rows, differences, table, limits, strip.n, deviations)
        return self.variables.restore(self.axis, basis, cells, pitch, deviations, self.points,
                                      strip.n, strip.out, strip.out_pitch)

    cdef bint mend_boundaries(self, Strip strip) noexcept nogil:
        cdef const unsigned char* marks = strip.tile.marks[self.axis] + strip.start
        cdef Py_ssize_t step = self.tiling.stride[self.axis]
        cdef Batch mirrored, blocked
        cdef Batch* batch
        cdef int reach = self.method.reach, lane = next_marked(marks, 0, strip.n, NEAR | FLAT)
        mirrored.count = blocked.count = 0
        while lane < strip.n:
            if marks[lane] & FLAT:
                self.flatten(lane, strip)
            else:
                batch = &blocked
                if room(marks + lane, -step, reach) == reach == room(marks + lane, step, reach):
                    batch = &mirrored
                batch.lane[batch.count] = lane
                batch.count += 1
            lane = next_marked(marks, lane + 1, strip.n, NEAR | FLAT)
        return (self.redo(self.method, &mirrored, 0, strip)
                & self.redo(self.fallback, &blocked, self.fallback.order, strip))

    cdef void keep_admissible(self, Strip strip) noexcept nogil:
        """Lower the order of each cell until its values are admissible (Casper 5.40)."""
        cdef const unsigned char* marks = strip.tile.marks[self.axis] + strip.start
        cdef double* faults = strip.scratch
        cdef Batch batch
        cdef int point, lane, count, order = self.method.order
        while order > 1:
            count = batch.count = 0
            for point in range(self.points):
                count += self.law.check(strip.out + point * self.law.variables * strip.out_pitch,
                                        strip.out_pitch, strip.n, faults + point * STRIP)
            if count == 0:
                return
            for lane in range(strip.n):
                for point in range(self.points):
                    if faults[point * STRIP + lane] and not marks[lane] & VOID:
                        batch.lane[batch.count] = lane
                        batch.count += 1
                        if order == self.method.order:
                            strip.tile.lowered += self.tiling.owns(strip.tile, strip.start + lane)
                        break
            if batch.count == 0:
                return
            order = min(order - 1, self.fallback.order)
            if order > 1:
                self.redo(self.fallback, &batch, order, strip)
            else:
                for lane in range(batch.count):
                    self.flatten(batch.lane[lane], strip)

    cdef bint redo(
        self, Reconstruction method, const Batch* batch, int top_order, Strip strip
    ) noexcept nogil:
        """Reconstruct some lanes again: within limits, unless `top_order` is 0."""
        cdef int k, row, below, above, order, rows = self.law.variables, reach = method.reach
        cdef Py_ssize_t at, pitch = self.tiling.pitch, step = self.tiling.stride[self.axis]
        cdef double* cells = strip.scratch + reach * STRIP
        cdef double* values = strip.scratch + rows * STENCIL_PITCH
        cdef double* limits = values + rows * POINTS_PITCH
        cdef double* table = limits + LIMIT_ROWS * STRIP
        cdef const unsigned char* marks = strip.tile.marks[self.axis]
        cdef bint admissible
        if batch.count == 0:
            return True
        for k in range(batch.count):
            at = strip.start + batch.lane[k]
            below = gather_side(self.law, self.axis, marks + at, strip.source + at, pitch, -step,
                                reach, cells + k)
            above = gather_side(self.law, self.axis, marks + at, strip.source + at, pitch, step,
                                reach, cells + k)
            order = min(top_order, below + 1 + above)
            if min(below, above) < self.fallback.order // 2:
                order = min(order, self.wall_order)
            limits[ROOM_BELOW * STRIP + k] = below
            limits[ROOM_ABOVE * STRIP + k] = above
            limits[TOP_ORDER * STRIP + k] = order
            limits[AT_OUTFLOW * STRIP + k] = ((marks[at - step] | marks[at + step]) & FLAT) != 0
            if method.stretched:
                self.load_table(method, strip.tile, at, 1, table + k)
        # Spare lanes would hold stale numbers, which can be slow, or pass for faults.
        for row in range(rows):
            for at in range(-reach, reach + 1):
                for k in range(batch.count, lanes(batch.count)):
                    cells[row * STENCIL_PITCH + at * STRIP + k] = cells[row * STENCIL_PITCH]
        admissible = self.chain(
            method, cells, STENCIL_PITCH, STRIP,
            <const double*>table if method.stretched else method.table,
            limits if top_order else NULL,
            Strip(strip.tile, NULL, 0, batch.count, values, STRIP, table + method.entries * STRIP),
        )
        for k in range(batch.count):
            for row in range(self.points * rows):
                strip.out[row * strip.out_pitch + batch.lane[k]] = values[row * STRIP + k]
        return admissible

    cdef void flatten(self, int lane, Strip strip) noexcept nogil:
        cdef int point, row, rows = self.law.variables
        for point in range(self.points):
            for row in range(rows):
                strip.out[(point * rows + row) * strip.out_pitch + lane] = (
                    strip.source[row * self.tiling.pitch + strip.start + lane]
                )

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

    def sample(self, averages, out):
        """Fill `out`, shaped (points, variables, *cells), from a whole grid of averages."""
        cdef Tiling tiling = self.tiling
        cdef Py_ssize_t rows = self.points * tiling.variables, index, row, lane, done, length
        cdef const double* state = readable(averages, tiling.variables * tiling.cells)
        cdef double* values = writable(out, rows * tiling.cells)
        memory = aligned_zeros(tiling.scratch_size + MARGIN + rows * STRIP + self.scratch_size)
        cdef double* scratch = writable(memory, memory.size)
        cdef double* buffer
        cdef Py_ssize_t cell[3]
        cdef Tile tile
        cdef int n
        with nogil:
            for index in range(tiling.tiles):
                buffer = tiling.place(&tile, index, scratch)
                tiling.load(&tile, state)
                length = tile.extent[tiling.dims - 1]
                for row in range(tiling.rows(&tile)):
                    lane, done = tiling.row(&tile, row, cell), 0
                    while done < length:
                        n = min(STRIP, length - done)
                        self.strip(Strip(&tile, tile.state, lane + done, n, buffer, STRIP,
                                         buffer + rows * STRIP))
                        copy_rows(rows, buffer, STRIP, n, values + tiling.flat(cell) + done,
                                  tiling.cells)
                        done += n
