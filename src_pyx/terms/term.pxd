from eno._compiled.arena cimport Arena
from eno._compiled.law cimport Law
from eno._compiled.strips cimport In, Out
from eno._compiled.tiling cimport Tile, Tiling

cdef enum:
    FIRST_ORDER = 2  # the level of blending at which a cell's faces take the safe flux alone

cdef enum:  # the bits that `finish` returns
    CHANGED = 1
    STRAYED = 2  # some cells' tracers left their range


cdef struct Outcome:  # a stage's new states, for up to a strip of cells from one row of a tile
    double* states  # with the rows of a tile
    double* faults  # to be filled if any cell has strayed
    Py_ssize_t lane
    int n
    double duration  # the time by which the stage advances
    bint ends_step


cdef class Term:
    cdef Tiling tiling
    cdef Law law
    cdef Arena arena  # its scratch lasts from `start` to `finish`
    cdef int source_rows  # a bit for each row of the source to which it adds
    cdef double dt  # of the step under way, or 0 for a time derivative alone

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil
    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil
    cdef int finish(self, const Tile* tile, const Outcome* cells, double* scratch) noexcept nogil
    cdef bint find_decay(
        self, const Tile* tile, Py_ssize_t lane, int n, In states, Out out
    ) noexcept nogil
    cdef void at_points(self, In states, Py_ssize_t pitch, int n, Out out) noexcept nogil
