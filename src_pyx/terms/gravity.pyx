"""The pull of a potential on a gas, and what keeps an atmosphere at rest under it."""

from libc.string cimport memcpy

from eno._compiled.arena cimport Piece
from eno._compiled.auxiliary cimport TiledRows
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    load,
    marked,
    minimum,
    pick,
    spread,
    store,
    zero,
)
from eno._compiled.law cimport Law
from eno._compiled.stencils cimport (
    FACE_WEIGHTS,
    FaceStencil,
    Guards,
    add_cell_stencil,
    add_face_stencil,
    face_stencil,
    find_evenness,
    guards_of,
    neighbour,
)
from eno._compiled.strips cimport specialise
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport Runs, Tile, Tiling, reserve_array, take_array


cdef class Gravity(Term):
    """The work is done on the scheme's own flux of mass, so energy with the potential is conserved.

    `pull` has the acceleration along each axis, and `pull_weights` a cell stencil for each.
    `rises` has two rows an axis: the potential on a cell's lower and upper face less its own, over
    its width. `work_weights` has a face stencil for each axis, or is empty; with it the work is of
    high order.
    """

    cdef TiledRows pull, rises, work_weights
    cdef list parts
    cdef void* pull_weights[3]
    cdef int cell_radius, face_radius
    cdef Piece shares, momenta

    def __init__(self, Tiling tiling, Law law, TiledRows pull not None, pull_weights,
                 int cell_radius, TiledRows rises not None, TiledRows work_weights not None,
                 int face_radius):
        super().__init__(tiling, law)
        self.pull, self.rises, self.work_weights = pull, rises, work_weights
        self.parts, self.has_source, self.face_radius = list(pull_weights), True, face_radius
        for axis in range(tiling.dims):
            self.pull_weights[axis] = <void*><TiledRows?>pull_weights[axis]
            if (<TiledRows>self.pull_weights[axis]).count:
                self.cell_radius = cell_radius
        self.shares = reserve_array(&self.arena, tiling, 1)
        self.momenta = reserve_array(&self.arena, tiling, tiling.dims)

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, 0, 0, 0)
        cdef Py_ssize_t run, start, i, pitch = self.tiling.pitch
        cdef double* shares = take_array(scratch, self.shares)
        cdef const double* pull
        cdef double* force
        cdef int axis
        if self.cell_radius:
            self.find_shares(tile, shares)
        for axis in range(self.tiling.dims):
            pull, force = self.pull.at(tile, axis), source + (1 + axis) * pitch
            for run in range(0 if pull == NULL else runs.count):
                start = runs.first + run * runs.step
                for i from start <= i < start + runs.length by WIDTH:
                    store(force + i, load(force + i) + load(pull + i) * load(tile.state + i))
            if self.work_weights.at(tile, FACE_WEIGHTS * axis + 2) != NULL:
                memcpy(take_array(scratch, self.momenta) + axis * pitch,
                       tile.state + (1 + axis) * pitch, self.tiling.volume * sizeof(double))
            if self.cell_radius:
                self.add_covariance(tile, axis, tile.state, shares, force)
            if self.cell_radius and self.face_radius:
                self.add_covariance(tile, axis, tile.state + (1 + axis) * pitch, shares,
                                    source + (self.law.variables - 1) * pitch)

    cdef void find_shares(self, const Tile* tile, double* shares) noexcept nogil:
        if self.cell_radius == 1:
            find_evenness(1, self, tile, shares)
        else:
            find_evenness(2, self, tile, shares)

    cdef void add_covariance(
        self, const Tile* tile, int axis, const double* values, const double* shares, double* out
    ) noexcept nogil:
        """With one component of the pull."""
        if self.cell_radius == 1:
            add_cell_stencil(1, self.tiling, tile, <TiledRows>self.pull_weights[axis], axis, values,
                             shares, out)
        else:
            add_cell_stencil(2, self.tiling, tile, <TiledRows>self.pull_weights[axis], axis, values,
                             shares, out)

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 0)
        cdef Py_ssize_t run, start, i, step = self.tiling.stride[axis]
        cdef Py_ssize_t energy = (self.law.variables - 1) * self.tiling.pitch
        cdef const double* momentum = take_array(scratch, self.momenta) + axis * self.tiling.pitch
        cdef const double* lower = self.rises.at(tile, 2 * axis)
        cdef const double* upper = self.rises.at(tile, 2 * axis + 1)
        cdef Guards guards = guards_of(self, tile, axis)
        cdef FaceStencil stencil = face_stencil(self.tiling, tile, self.work_weights,
                                                FACE_WEIGHTS * axis, axis)
        for run in range(0 if lower == NULL else runs.count):
            start = runs.first + run * runs.step
            for i from start <= i < start + runs.length by WIDTH:
                store(source + energy + i, load(source + energy + i) + (
                    load(fluxes + i) * load(lower + i) - load(fluxes + step + i) * load(upper + i)))
        runs = self.tiling.runs_along(tile, axis, 0, 1)
        guards.values[1] = NULL  # the density tells enough of the flux of mass
        for run in range(runs.count if self.face_radius else 0):
            start = runs.first + run * runs.step
            specialise(self.face_radius, add_face_stencil, 1, tile, axis, stencil, guards, start,
                       start + runs.length, momentum, 0, fluxes + energy)


cdef class Balance(Term):
    """Takes off the fluxes of mass and energy that the scheme gives to an atmosphere at rest.

    `errors` has those two rows for each axis. `inverse_density` is that atmosphere's, as the
    scheme sees it. Without it the state is the atmosphere, and the rows are filled in.
    """

    cdef TiledRows errors, inverse_density

    def __init__(self, Tiling tiling, Law law, TiledRows errors not None,
                 TiledRows inverse_density):
        super().__init__(tiling, law)
        self.errors, self.inverse_density = errors, inverse_density

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 1)
        cdef Py_ssize_t run, start, i, step = self.tiling.stride[axis]
        cdef double* energy = fluxes + (self.law.variables - 1) * self.tiling.pitch
        cdef double* of_mass = <double*>self.errors.at(tile, 2 * axis)
        cdef double* of_energy = <double*>self.errors.at(tile, 2 * axis + 1)
        cdef const unsigned char* marks = tile.marks[axis]
        cdef const double* scale = NULL
        cdef Lanes share = spread(1)
        if self.inverse_density is not None:
            scale = self.inverse_density.at(tile, 0)
        for run in range(0 if of_mass == NULL else runs.count):
            start = runs.first + run * runs.step
            for i from start <= i < start + runs.length by WIDTH:
                if scale == NULL:
                    store(of_mass + i, load(fluxes + i))
                    store(of_energy + i, load(energy + i))
                else:  # an error that is small for the atmosphere could drain a thinner gas
                    share = minimum(spread(1), 2 * minimum(
                        neighbour(tile.state + i, marks + i, -step)
                        * neighbour(scale + i, marks + i, -step),
                        neighbour(tile.state + i - step, marks + i - step, step)
                        * neighbour(scale + i - step, marks + i - step, step),
                    ))
                if tile.levels != NULL:
                    share = pick(marked(tile.levels + i, 0xFF)
                                 | marked(tile.levels + i - step, 0xFF), zero(), share)
                store(fluxes + i, load(fluxes + i) - share * load(of_mass + i))
                store(energy + i, load(energy + i) - share * load(of_energy + i))
