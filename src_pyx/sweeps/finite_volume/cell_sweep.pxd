from eno._compiled.arena cimport Arena, Piece
from eno._compiled.frames cimport Frames
from eno._compiled.ghost_cells cimport GhostCells
from eno._compiled.law cimport Law, Variables
from eno._compiled.method cimport Reconstruction
from eno._compiled.metric cimport Metric
from eno._compiled.strips cimport STRIP, Span
from eno._compiled.tiling cimport Tile, Tiling


cdef struct Strip:  # where to read the averages, and where to write the point values
    Tile* tile
    const double* source  # a tile array
    Py_ssize_t start
    int n
    double* out  # for each point, a row for each variable
    Py_ssize_t out_pitch
    double* scratch
    Py_ssize_t shift  # from a lane of the source to its lane of the metric
    const double* bases  # a tile array from `prepare`, or NULL


cdef struct LaneList:  # lanes of a strip that are to be done again
    int count
    int lane[STRIP]


cdef class FusedSweep:
    cdef bint run(
        self, int axis, const Strip* strip, Py_ssize_t pitch, Py_ssize_t step, const Frames* frames
    ) noexcept nogil


cdef class CellSweep:
    cdef Tiling tiling
    cdef Law law
    cdef Variables variables
    cdef Reconstruction method, fallback
    cdef FusedSweep fused
    cdef Metric metric, faces
    cdef GhostCells ghosts
    cdef int axis, radius, points, wall_order
    cdef int margin  # cells of its source, beyond a tile's own, that the results there need
    cdef bint safeguard
    cdef bint heeds_shocks
    cdef int clear[2]
    cdef bint entropy_fix  # first order where a scalar jumps across an inflection of its flux
    cdef Py_ssize_t bases_rows  # of the tile array that `prepare` fills
    cdef Arena arena
    cdef Piece basis, differences, deviations, table, straightened, shares, limits, one_sided
    cdef Piece faults, gathered_cells, gathered_values, gathered_metric, for_ghosts

    cdef const double* prepare(
        self, const double* source, Py_ssize_t start, Py_ssize_t n, double* bases
    ) noexcept nogil
    cdef void fill_ghosts(
        self, Tile* tile, const int* margins, double* source, double* scratch
    ) noexcept nogil
    cdef void strip(self, Strip strip) noexcept nogil
    cdef void keep_averages(self, Strip strip) noexcept nogil
    cdef void reconstruct(self, Strip strip) noexcept nogil
    cdef void keep_shores(self, Strip strip) noexcept nogil
    cdef Span varying(self, Strip strip) noexcept nogil
    cdef bint chain(
        self, Reconstruction method, const double* cells, Py_ssize_t pitch, Py_ssize_t step,
        const double* table, const double* limits, const Frames* frames, Strip strip,
    ) noexcept nogil
    cdef void limit_stencils(
        self, Strip strip, const double* differences, double* deviations
    ) noexcept nogil
    cdef bint is_shocked(self, unsigned char mark) noexcept nogil
    cdef void set_limits(
        self, unsigned char mark, int below, int above, int order, double* limits
    ) noexcept nogil
    cdef void find_mirrored(self, Strip strip, LaneList* mirrored, LaneList* blocked) noexcept nogil
    cdef void keep_admissible(self, Strip strip) noexcept nogil
    cdef bint redo(
        self, Reconstruction method, const LaneList* chosen, int top_order, Strip strip
    ) noexcept nogil
    cdef void pass_thin_walls(
        self, const LaneList* chosen, int radius, Strip strip, double* cells, double* scratch
    ) noexcept nogil
    cdef Frames gather_metric(
        self, const LaneList* chosen, int radius, Strip strip, double* out
    ) noexcept nogil
    cdef void load_table(
        self, Reconstruction method, const Tile* tile, Py_ssize_t start, int n, double* table
    ) noexcept nogil
