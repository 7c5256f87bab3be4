from eno._compiled.arena cimport Arena, Piece
from eno._compiled.faces cimport Boundaries
from eno._compiled.law cimport Law, Variables
from eno._compiled.metric cimport Metric
from eno._compiled.strips cimport STRIP
from eno._compiled.tiling cimport Tile, Tiling
from eno._compiled.auxiliary cimport TiledField


cdef struct Ends:  # a batch of boundary faces, each at one end of a line of fluid cells
    int count
    int cell[STRIP]  # the lane of the cell inside the face
    int inward[STRIP]  # the step from that cell to the next one in


cdef class GhostCells:
    cdef Tiling tiling
    cdef Law law
    cdef Variables waves
    cdef int axis
    cdef int depth  # ghost cells beyond each face
    cdef int inside  # cells inside it that the extrapolation reads
    cdef bint upwinded  # whether waves that enter at an outflow are left as copies
    cdef Boundaries inflow  # whose states fill the cells beyond an inflow, or None
    cdef TiledField velocity
    cdef Metric faces  # their frames on a curvilinear grid, or None
    cdef const double* table
    cdef Py_ssize_t positions  # along the axis that have their own weights; 1 if it is uniform
    cdef Arena arena
    cdef Piece lines, wanted, jumps, changes, deviations, shares, states, faults, basis, weights
    cdef const double* eps  # for each wave, or NULL: see `soften`
    cdef bint uses_units
    cdef object table_array, eps_array

    cdef void fill(
        self, const Tile* tile, const int* margins, double* cells, double* scratch
    ) noexcept nogil
    cdef bint is_in_tile(self, int cell, int inward) noexcept nogil
    cdef void scatter(
        self, const Tile* tile, const Ends* ends, double* cells, double* scratch
    ) noexcept nogil
    cdef const double* extend(
        self, const Tile* tile, const Ends* ends, const double* cells, double* scratch
    ) noexcept nogil
    cdef bint gather(
        self, const Tile* tile, int cell, int inward, const double* cells, double* line
    ) noexcept nogil
    cdef void turn(
        self, const Tile* tile, const Ends* ends, double sense, int count, double* line
    ) noexcept nogil
    cdef void extrapolate(
        self, const Tile* tile, const Ends* ends, const double* wanted, double* line,
        double* scratch,
    ) noexcept nogil
    cdef void let_shocks_out(
        self, const Tile* tile, const Ends* ends, const double* wanted, double* line,
        double* scratch,
    ) noexcept nogil
    cdef void meet_rule(self, const Tile* tile, int cell, int inward, double* line) noexcept nogil
    cdef void fade_at_strong_jumps(
        self, const Tile* tile, const Ends* ends, const double* density, double* changes
    ) noexcept nogil
    cdef void choose_waves(
        self, const Tile* tile, const Ends* ends, const double* wanted, const double* states,
        double* out, double* speeds,
    ) noexcept nogil
    cdef void load_weights(self, const Tile* tile, const Ends* ends, double* out) noexcept nogil
