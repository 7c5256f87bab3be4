from libc.string cimport memcpy

from eno._compiled.arena cimport Arena, Piece, reserve, take
from eno._compiled.lanes cimport WIDTH

cdef enum:
    MARGIN = 16  # spare lanes before and after each row of a tile array

# One byte for each cell and axis. Its low bits give the kind of the cell's lower face.
cpdef enum Mark:
    OPEN = 0
    WALL = 1
    MIRROR = 2
    INFLOW = 3
    OUTFLOW = 4
    ONE_SIDED_WALL = 5  # Casper's: no stencil passes it, and it pushes with the pressure beside it
    FACE = 7
    NEAR = 8  # a boundary without GHOSTS is within the radius of the cell's stencil
    VOID = 16  # solid, or outside the domain
    OUTSIDE = 32  # the ghost cell at an outflow face, which supplies the face's outside state
    SHOCKED = 32  # in a fluid cell, for one stage: a strong shock cuts its centred stencil
    GHOSTS = 64  # the void beyond the lower face has room for that face's ghost cells
    CORNER = 128  # the lower face lies near a convex corner, or another singular place


cdef struct Tile:
    Py_ssize_t index
    Py_ssize_t origin[3]  # the grid index of its first cell
    Py_ssize_t extent[3]
    double* state  # a tile array: rows of `pitch` lanes, each the flattened box with its halo
    unsigned char* marks[3]
    unsigned char marked  # every bit that any of them has
    const double* base  # the whole grid's state at the start of the step
    bint later_stage
    const unsigned char* levels  # of each cell's blending toward first order, or NULL if all are 0
    const unsigned char* tracer_levels  # likewise; they are never the lower
    const double* cell_fluxes  # along the axis last swept, if the scheme found them, or NULL
    Py_ssize_t lowered, failures


cdef struct Runs:  # a part of a tile, as `count` ranges of lanes that are `step` apart
    Py_ssize_t first, length, count, step


cdef class Tiling:
    cdef readonly int dims, halo
    # A tile has a row for each of the law's `variables`, of which the last are `auxiliary`, and
    # then for each tracer. The grid's state lacks the auxiliary ones, and so has `conserved` rows.
    cdef readonly int variables, auxiliary, tracers, conserved
    cdef int flux_rows  # the tracers' come last; a face's source may fill the room before them
    cdef readonly Py_ssize_t tiles, cells, padded_cells
    cdef Py_ssize_t volume, pitch
    cdef Arena arena  # for one tile
    cdef Piece tile_state, tile_marks
    cdef Py_ssize_t shape[3]
    cdef Py_ssize_t first[3]  # of the cells that the tiles cover
    cdef Py_ssize_t count[3]
    cdef Py_ssize_t tiles_along[3]
    cdef Py_ssize_t box[3]  # the size of a tile with its halo
    cdef Py_ssize_t stride[3]
    cdef bint periodic[3]
    cdef bint has_mirrors
    cdef const unsigned char* marks
    cdef unsigned char* marked  # for each tile
    cdef const double* fields  # the auxiliary rows of every tile
    cdef const double* partners[2][2]  # for each side of a 2D grid, or NULL if it has no cut
    cdef object marks_array, marked_array, fields_array, cuts

    cdef void locate(self, Tile* tile, Py_ssize_t index) noexcept nogil
    cdef void place(self, Tile* tile, Py_ssize_t index, double* scratch) noexcept nogil
    cdef void load(self, Tile* tile, const double* state) noexcept nogil
    cdef void load_rows(
        self, const Tile* tile, const double* state, int rows, double* out
    ) noexcept nogil
    cdef void load_auxiliary(
        self, const Tile* tile, Py_ssize_t lane, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef void load_padded(
        self, const Tile* tile, const void* padded, size_t item, void* out
    ) noexcept nogil
    cdef void copy_side(
        self, const Tile* tile, int axis, int end, int rows, const double* faces, double* out
    ) noexcept nogil
    cdef Runs runs(self, const Tile* tile, const int* below, const int* above) noexcept nogil
    cdef Runs runs_along(self, const Tile* tile, int axis, int below, int above) noexcept nogil
    cdef Py_ssize_t rows(self, const Tile* tile) noexcept nogil
    cdef Py_ssize_t row(self, const Tile* tile, Py_ssize_t index, Py_ssize_t* cell) noexcept nogil
    cdef Py_ssize_t flat(self, const Py_ssize_t* cell) noexcept nogil
    cdef Py_ssize_t flat_at(self, const Tile* tile, Py_ssize_t lane) noexcept nogil
    cdef Py_ssize_t position(self, const Tile* tile, Py_ssize_t lane, int axis) noexcept nogil
    cdef bint owns(self, const Tile* tile, Py_ssize_t lane) noexcept nogil
    cdef bint covers(self, const Tile* tile, int lane, int axis, const int* margins) noexcept nogil
    cdef int cells_to_edge(self, int lane, int axis, int step) noexcept nogil


cdef inline Piece reserve_array(Arena* arena, Tiling tiling, Py_ssize_t rows) noexcept nogil:
    """Room for a tile array."""
    return reserve(arena, rows * tiling.pitch + MARGIN)


cdef inline double* take_array(double* scratch, Piece piece) noexcept nogil:
    return take(scratch, piece) + MARGIN


cdef inline Runs tile_runs(Tiling tiling, const Tile* tile, int margin) noexcept nogil:
    """`runs`, with the same margin on every side."""
    cdef int margins[3]
    margins[0] = margins[1] = margins[2] = margin
    return tiling.runs(tile, margins, margins)


cdef inline bint is_open_side(unsigned char mark) noexcept nogil:
    return mark & FACE == INFLOW or mark & FACE == OUTFLOW


cdef inline bint any_marked(const unsigned char* marks, unsigned char bits) noexcept nogil:
    """In one vector of lanes."""
    cdef unsigned long long word = 0
    memcpy(&word, marks, WIDTH)
    return word & (bits * 0x0101010101010101ULL) != 0


cdef inline int next_marked(
    const unsigned char* marks, int start, int n, unsigned char bits
) noexcept nogil:
    """The first lane from `start` on with any of these bits, or n. Skips eight at a time."""
    cdef unsigned long long word
    while start < n:
        memcpy(&word, marks + start, 8)
        if word & (bits * 0x0101010101010101ULL):
            while not marks[start] & bits:
                start += 1
            return min(start, n)
        start += 8
    return n
