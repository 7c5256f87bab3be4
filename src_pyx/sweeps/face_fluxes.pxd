from eno._compiled.arena cimport Arena
from eno._compiled.tiling cimport Tile


cdef class FaceFluxes:
    cdef Arena arena
    # Whether `fill` gives not fluxes but states, of which each cell takes its lower face's (0) or
    # its upper face's (1).
    cdef bint gives_states
    cdef int sampled_face

    cdef void set_step(self, double dt) noexcept nogil
    cdef void start(self, const Tile* tile, int only_axis, double* scratch) noexcept nogil
    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* fluxes, double* scratch
    ) noexcept nogil
    cdef void fill_strip(
        self, Tile* tile, int axis, bint adjoint, Py_ssize_t start, int n, double* out,
        double* scratch,
    ) noexcept nogil
