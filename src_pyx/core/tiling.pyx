"""Cuts the grid into tiles that fit the cache, and copies one with its halo into scratch memory.

A tile is kept flat, so a direction is only a stride, and strips run on from one row of the tile
into the next. Lanes that fall in the halo between rows are computed and never used.
"""

from libc.string cimport memcpy, memset

from eno._compiled.arrays cimport aligned_zeros, flags, readable, writable
from eno._compiled.strips cimport VECTOR, lanes

import numpy as np


cdef class Tiling:
    """`marks` is shaped (axes, *cells), with `halo` more cells on every side.

    The tiles cover the range of cells that `covered` has for each axis. They only read the rest.
    Each of `cuts` is an axis, an end, and for each face there the line of cells beyond it, or -1.
    """

    def __init__(self, shape, covered, tiles_along, periodic, int variables, int halo, marks,
                 int auxiliary=0, int tracers=0, cuts=()):
        cdef Py_ssize_t volume = 1
        cdef int axis
        if not 0 < halo <= MARGIN - VECTOR:
            raise ValueError("the halo does not fit a tile's margin")
        self.dims, self.variables, self.halo = len(shape), variables, halo
        self.auxiliary, self.tracers = auxiliary, tracers
        self.conserved = variables - auxiliary + tracers
        self.flux_rows = variables + (auxiliary > 0) + tracers
        self.tiles = self.cells = self.padded_cells = 1
        for axis in reversed(range(self.dims)):
            self.shape[axis], self.periodic[axis] = shape[axis], periodic[axis]
            self.tiles_along[axis] = tiles_along[axis]
            self.first[axis], self.count[axis] = covered[axis].start, len(covered[axis])
            if not 0 <= self.first[axis] < self.first[axis] + self.count[axis] <= shape[axis]:
                raise ValueError("the tiles do not fit the grid")
            self.box[axis] = (self.count[axis] - 1) // self.tiles_along[axis] + 1 + 2 * halo
            if axis == self.dims - 1:
                self.box[axis] = lanes(self.box[axis])
            self.stride[axis] = volume
            volume *= self.box[axis]
            self.padded_cells *= self.shape[axis] + 2 * halo
            self.tiles *= self.tiles_along[axis]
            self.cells *= self.shape[axis]
        # An odd number of cache lines keeps the rows out of each other's cache sets.
        self.pitch = (volume + 2 * MARGIN) | VECTOR
        self.tile_state = reserve_array(&self.arena, self, variables + tracers)
        self.tile_marks = reserve(&self.arena, self.dims * self.pitch // 8 + MARGIN)
        self.marks = flags(marks, self.dims * self.padded_cells)
        self.marks_array, self.cuts = marks, list(cuts)
        for axis, end, partners in cuts:
            if self.dims != 2 or partners.max() >= self.shape[1 - axis]:
                raise ValueError("the cut does not fit the grid")
            self.partners[axis][<int>end] = readable(partners, self.shape[1 - axis])
        faces = marks & (FACE | GHOSTS)
        self.volume, self.has_mirrors = volume, ((faces == MIRROR) | (faces == WALL)).any()
        self.marked_array = np.zeros(self.tiles, dtype=np.uint8)
        self.marked = flags(self.marked_array, self.tiles)
        cdef Tile tile
        for index in range(self.tiles):
            self.locate(&tile, index)
            box = [slice(tile.origin[axis], tile.origin[axis] + tile.extent[axis] + 2 * halo)
                   for axis in range(self.dims)]
            self.marked[index] = np.bitwise_or.reduce(marks[(..., *box)], axis=None)

    def tiled(self, padded):
        """A row for each tile, from an array with a halo: for what never changes in a run."""
        cdef const double* source = readable(padded, self.padded_cells)
        rows = aligned_zeros(self.tiles * self.pitch)
        rows.fill(padded.mean())  # so that spare lanes seldom pass for faults
        cdef double* out = writable(rows, rows.size) + MARGIN
        cdef Tile tile
        for index in range(self.tiles):
            self.locate(&tile, index)
            self.load_padded(&tile, source, sizeof(double), out + tile.index * self.pitch)
        return rows

    def set_auxiliary(self, padded):
        """Give the auxiliary rows their values, from arrays with a halo."""
        self.fields_array = np.array([self.tiled(row) for row in padded])
        self.fields = readable(self.fields_array, self.auxiliary * self.tiles * self.pitch) + MARGIN

    cdef void locate(self, Tile* tile, Py_ssize_t index) noexcept nogil:
        cdef Py_ssize_t along, start
        cdef int axis
        tile.index = index
        for axis in reversed(range(self.dims)):
            along = index % self.tiles_along[axis]
            index //= self.tiles_along[axis]
            start = along * self.count[axis] // self.tiles_along[axis]
            tile.origin[axis] = self.first[axis] + start
            tile.extent[axis] = (along + 1) * self.count[axis] // self.tiles_along[axis] - start

    cdef void place(self, Tile* tile, Py_ssize_t index, double* scratch) noexcept nogil:
        """Set up the tile with this index, and its marks."""
        cdef int axis
        self.locate(tile, index)
        tile.state = take_array(scratch, self.tile_state)
        tile.marked, tile.lowered, tile.failures = self.marked[index], 0, 0
        tile.levels, tile.tracer_levels, tile.cell_fluxes = NULL, NULL, NULL
        for axis in range(self.dims):
            tile.marks[axis] = (
                <unsigned char*>take(scratch, self.tile_marks) + axis * self.pitch + MARGIN
            )
            memset(tile.marks[axis] - MARGIN, VOID, self.pitch)
            self.load_padded(tile, self.marks + axis * self.padded_cells, 1, tile.marks[axis])

    cdef void load(self, Tile* tile, const double* state) noexcept nogil:
        """Copy in the tile's part of the grid's state, and of the auxiliary fields."""
        cdef int rows = self.variables - self.auxiliary
        self.load_rows(tile, state, rows, tile.state)
        self.load_auxiliary(tile, 0, self.volume, tile.state + rows * self.pitch, self.pitch)
        if self.tracers:
            self.load_rows(tile, state + rows * self.cells, self.tracers,
                           tile.state + self.variables * self.pitch)

    cdef void load_auxiliary(
        self, const Tile* tile, Py_ssize_t lane, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef int row
        for row in range(self.auxiliary):
            memcpy(out + row * out_pitch,
                   self.fields + (row * self.tiles + tile.index) * self.pitch + lane,
                   n * sizeof(double))

    cdef void load_rows(
        self, const Tile* tile, const double* state, int rows, double* out
    ) noexcept nogil:
        """Past a side they wrap round, or repeat the last cell."""
        cdef int axis, end, variable, last = self.dims - 1
        cdef Py_ssize_t cell[3]
        cdef Py_ssize_t index, lane, i, first = tile.origin[last] - self.halo
        cdef Py_ssize_t start = max(-first, 0), stop = min(self.box[last], self.shape[last] - first)
        cdef const double* source
        cdef double* target
        for index in range(count_rows(self, tile, self.halo)):
            lane = find_row(self, tile, self.halo, index, cell)
            for axis in range(last):
                cell[axis] = inside(self, axis, cell[axis])
            cell[last] = 0
            source = state + self.flat(cell)
            for variable in range(rows):
                target = out + variable * self.pitch + lane
                memcpy(target + start, source + first + start, (stop - start) * sizeof(double))
                for i in range(start):
                    target[i] = source[inside(self, last, first + i)]
                for i in range(stop, self.box[last]):
                    target[i] = source[inside(self, last, first + i)]
                source += self.cells
        for axis in range(2):
            for end in range(2):
                if self.partners[axis][end] != NULL:
                    load_across_cut(self, tile, axis, end, state, rows, out)

    cdef void load_padded(
        self, const Tile* tile, const void* padded, size_t item, void* out
    ) noexcept nogil:
        """Copy the tile's part of an array that has a halo."""
        cdef Py_ssize_t cell[3]
        cdef Py_ssize_t index, lane, at
        cdef int axis
        for index in range(count_rows(self, tile, self.halo)):
            lane = find_row(self, tile, self.halo, index, cell)
            at = 0
            for axis in range(self.dims):
                at = at * (self.shape[axis] + 2 * self.halo) + cell[axis] + self.halo
            memcpy(<char*>out + lane * item, <const char*>padded + at * item,
                   (tile.extent[self.dims - 1] + 2 * self.halo) * item)

    cdef void copy_side(
        self, const Tile* tile, int axis, int end, int rows, const double* faces, double* out
    ) noexcept nogil:
        """Of a tile array of lower faces, copy those on a side to (rows, *side)."""
        cdef Py_ssize_t origin[2]
        cdef Py_ssize_t extent[2]
        cdef Py_ssize_t size[2]
        cdef Py_ssize_t stride[2]
        cdef Py_ssize_t row, a, b
        cdef int k, other
        if tile.origin[axis] + end * tile.extent[axis] != end * self.shape[axis]:
            return
        faces += (self.halo + end * tile.extent[axis]) * self.stride[axis]
        for k in range(2):
            other = k + (k >= axis)
            origin[k], extent[k], size[k], stride[k] = 0, 1, 1, 0
            if other < self.dims:
                origin[k], extent[k] = tile.origin[other], tile.extent[other]
                size[k], stride[k] = self.shape[other], self.stride[other]
                faces += self.halo * stride[k]
        for row in range(rows):
            for a in range(extent[0]):
                for b in range(extent[1]):
                    out[(row * size[0] + origin[0] + a) * size[1] + origin[1] + b] = (
                        faces[row * self.pitch + a * stride[0] + b * stride[1]]
                    )

    cdef Runs runs(self, const Tile* tile, const int* below, const int* above) noexcept nogil:
        """The whole rows that cover the tile and so many more cells below and above it."""
        cdef Runs runs = Runs(0, self.box[self.dims - 1], 1, 0)
        cdef int axis
        for axis in range(self.dims - 1):
            runs.first += (self.halo - below[axis]) * self.stride[axis]
            if axis == self.dims - 2:
                runs.length *= below[axis] + tile.extent[axis] + above[axis]
            else:
                runs.count = below[axis] + tile.extent[axis] + above[axis]
                runs.step = self.stride[axis]
        return runs

    cdef Runs runs_along(self, const Tile* tile, int axis, int below, int above) noexcept nogil:
        """`runs`, with more cells along one axis only."""
        cdef int all_below[3]
        cdef int all_above[3]
        cdef int other
        for other in range(3):
            all_below[other], all_above[other] = below * (other == axis), above * (other == axis)
        return self.runs(tile, all_below, all_above)

    cdef Py_ssize_t rows(self, const Tile* tile) noexcept nogil:
        """How many rows of the grid's own cells the tile has."""
        return count_rows(self, tile, 0)

    cdef Py_ssize_t row(self, const Tile* tile, Py_ssize_t index, Py_ssize_t* cell) noexcept nogil:
        """The lane at which such a row starts. `cell` gets its grid index."""
        return find_row(self, tile, 0, index, cell)

    cdef Py_ssize_t flat(self, const Py_ssize_t* cell) noexcept nogil:
        """Where a cell lies in an array of the grid's shape."""
        cdef Py_ssize_t at = 0
        cdef int axis
        for axis in range(self.dims):
            at = at * self.shape[axis] + cell[axis]
        return at

    cdef Py_ssize_t flat_at(self, const Tile* tile, Py_ssize_t lane) noexcept nogil:
        """`flat` of the cell that a lane was loaded from."""
        cdef Py_ssize_t cell[3]
        cdef int axis
        for axis in range(self.dims):
            cell[axis] = inside(self, axis, self.position(tile, lane, axis))
        return self.flat(cell)

    cdef Py_ssize_t position(self, const Tile* tile, Py_ssize_t lane, int axis) noexcept nogil:
        """A lane's grid index along an axis. In the halo it may lie outside the grid."""
        return tile.origin[axis] - self.halo + place_in_box(self, lane, axis)

    cdef bint owns(self, const Tile* tile, Py_ssize_t lane) noexcept nogil:
        cdef int axis
        for axis in range(self.dims):
            if not 0 <= self.position(tile, lane, axis) - tile.origin[axis] < tile.extent[axis]:
                return False
        return True

    cdef bint covers(self, const Tile* tile, int lane, int axis, const int* margins) noexcept nogil:
        """Whether a lane is within `margins` of the tile's own cells, along every other axis."""
        cdef int other
        for other in range(self.dims):
            if other != axis and not (
                0 <= place_in_box(self, lane, other) - self.halo + margins[other]
                < tile.extent[other] + 2 * margins[other]
            ):
                return False
        return True

    cdef int cells_to_edge(self, int lane, int axis, int step) noexcept nogil:
        """How many steps lead from a lane to the last cell of the tile's halo."""
        cdef int place = place_in_box(self, lane, axis)
        return place if step < 0 else self.box[axis] - 1 - place


cdef void load_across_cut(
    Tiling tiling, const Tile* tile, int axis, int end, const double* state, int rows, double* out
) noexcept nogil:
    cdef Py_ssize_t cell[2]
    cdef Py_ssize_t depth, place, column, row, lane, size = tiling.shape[axis]
    cdef int other = 1 - axis
    for depth in range(tiling.halo):
        place = (size + depth if end else -1 - depth) - tile.origin[axis] + tiling.halo
        if not 0 <= place < tile.extent[axis] + 2 * tiling.halo:
            continue
        cell[axis] = inside(tiling, axis, size - 1 - depth if end else depth)
        for column in range(tile.extent[other] + 2 * tiling.halo):
            cell[other] = <Py_ssize_t>tiling.partners[axis][end][
                inside(tiling, other, tile.origin[other] - tiling.halo + column)]
            lane = place * tiling.stride[axis] + column * tiling.stride[other]
            for row in range(rows if cell[other] >= 0 else 0):
                out[row * tiling.pitch + lane] = state[row * tiling.cells + tiling.flat(cell)]


cdef inline int place_in_box(Tiling tiling, unsigned int lane, int axis) noexcept nogil:
    return lane // <unsigned int>tiling.stride[axis] % <unsigned int>tiling.box[axis]


cdef inline Py_ssize_t inside(Tiling tiling, int axis, Py_ssize_t index) noexcept nogil:
    cdef Py_ssize_t size = tiling.shape[axis]
    if not tiling.periodic[axis]:
        return min(max(index, 0), size - 1)
    while index < 0:
        index += size
    while index >= size:
        index -= size
    return index


cdef inline Py_ssize_t count_rows(Tiling tiling, const Tile* tile, int halo) noexcept nogil:
    cdef Py_ssize_t count = 1
    cdef int axis
    for axis in range(tiling.dims - 1):
        count *= tile.extent[axis] + 2 * halo
    return count


cdef inline Py_ssize_t find_row(
    Tiling tiling, const Tile* tile, int halo, unsigned int index, Py_ssize_t* cell
) noexcept nogil:
    cdef unsigned int along[3]
    cdef unsigned int across
    cdef Py_ssize_t lane = 0
    cdef int axis
    along[0] = along[1] = along[2] = 0
    if tiling.dims == 3:
        across = tile.extent[1] + 2 * halo
        along[0], along[1] = index // across, index % across
    elif tiling.dims == 2:
        along[0] = index
    for axis in range(tiling.dims):
        cell[axis] = tile.origin[axis] - halo + along[axis]
        lane += (tiling.halo - halo + along[axis]) * tiling.stride[axis]
    return lane
