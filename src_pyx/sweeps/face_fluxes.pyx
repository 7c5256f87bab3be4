"""What a stage asks of a scheme."""


cdef class FaceFluxes:
    cdef void set_step(self, double dt) noexcept nogil:
        """Called before each stage, for fluxes that depend on the step's length."""

    cdef void start(self, const Tile* tile, int only_axis, double* scratch) noexcept nogil:
        """Find what the axes of a tile share, and keep it in the scratch. `only_axis` is the one
        that `fill` will be called for, or -1 for all."""

    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* fluxes, double* scratch
    ) noexcept nogil:
        """Fill a tile array with the flux through the lower face of each cell along an axis.

        It covers the tile's own cells and the layer above them. The adjoint takes its
        information from downwind.
        """

    cdef void fill_strip(
        self, Tile* tile, int axis, bint adjoint, Py_ssize_t start, int n, double* out,
        double* scratch,
    ) noexcept nogil:
        """For finite volumes with one point a face: the fluxes of one strip, without a shock
        sensor. The tile must have its ghost cells along the axis."""
