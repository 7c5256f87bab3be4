"""What a stage asks of the physics that it adds to a scheme's fluxes."""


cdef class Term:
    """Its `source` is a tile array with a row for each conserved variable, to be added to."""

    def __init__(self, Tiling tiling not None, Law law not None):
        self.tiling, self.law = tiling, law

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        """Called once the tile is loaded, before it has any ghost cells. The last term starts
        first, so the first may change the state that the scheme is to see."""

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        """Called with each axis's fluxes, as the earlier terms left them. The tile has that axis's
        ghost cells."""

    cdef int finish(self, const Tile* tile, const Outcome* cells, double* scratch) noexcept nogil:
        """Called with the new states before they are checked. It may change them."""
        return 0

    cdef bint find_decay(
        self, const Tile* tile, Py_ssize_t lane, int n, In states, Out out
    ) noexcept nogil:
        """If it limits the step: what it adds to each cell's sum of speed / width."""
        return False

    cdef void at_points(self, In states, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        """A function of the state, for `mean_over_cells` to average."""
