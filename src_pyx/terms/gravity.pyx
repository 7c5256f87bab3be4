"""The pull of a potential on a gas, and what keeps an atmosphere at rest under it."""

from libc.string cimport memcpy

from eno._compiled.arena cimport Piece
from eno._compiled.arrays cimport flags
from eno._compiled.auxiliary cimport TiledRows, load_ahead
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
    Products,
    Surroundings,
    add_cell_stencil,
    add_face_stencil,
    face_stencil,
    look_around,
    neighbour,
)
from eno._compiled.strips cimport STRIP, VECTOR
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport MARGIN, Runs, Tile, Tiling, reserve_array, take_array

import numpy as np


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
    cdef Piece momenta

    def __init__(self, Tiling tiling, Law law, TiledRows pull not None, pull_weights,
                 int cell_radius, TiledRows rises not None, TiledRows work_weights not None,
                 int face_radius):
        super().__init__(tiling, law)
        self.pull, self.rises, self.work_weights = pull, rises, work_weights
        self.parts, self.face_radius = list(pull_weights), face_radius
        self.source_rows = 1 << law.variables - 1
        for axis in range(tiling.dims):
            self.pull_weights[axis] = <void*><TiledRows?>pull_weights[axis]
            if (<TiledRows>self.pull_weights[axis]).count:
                self.cell_radius = cell_radius
            if pull.rows[axis] != NULL or (<TiledRows>self.pull_weights[axis]).count:
                self.source_rows |= 2 << axis
        self.momenta = reserve_array(&self.arena, tiling, tiling.dims)

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, 0, 0, 0)
        cdef Py_ssize_t run, start, stop, lane, pitch = self.tiling.pitch
        cdef int axis
        for run in range(runs.count):
            start = runs.first + run * runs.step
            stop = start + runs.length
            for lane from start <= lane < stop by STRIP:
                self.add_weight(tile, lane, min(lane + STRIP, stop), source)
                if self.cell_radius == 1:
                    self.add_covariances(1, tile, lane, min(STRIP, stop - lane), source)
                elif self.cell_radius:
                    self.add_covariances(2, tile, lane, min(STRIP, stop - lane), source)
        for axis in range(self.tiling.dims):
            if self.work_weights.at(tile, FACE_WEIGHTS * axis + 1) != NULL:
                memcpy(take_array(scratch, self.momenta) + axis * pitch,
                       tile.state + (1 + axis) * pitch, self.tiling.volume * sizeof(double))

    cdef inline void add_weight(
        self, const Tile* tile, Py_ssize_t start, Py_ssize_t stop, double* source
    ) noexcept nogil:
        cdef const double* density = tile.state
        cdef const double* pull
        cdef double* force
        cdef Py_ssize_t i
        cdef int axis
        for axis in range(self.tiling.dims):
            pull, force = self.pull.at(tile, axis), source + (1 + axis) * self.tiling.pitch
            for i from start <= i < (start if pull == NULL else stop) by WIDTH:
                store(force + i, load(force + i) + load_ahead(pull + i) * load(density + i))

    cdef inline void add_covariances(
        self, int radius, const Tile* tile, Py_ssize_t lane, int n, double* source
    ) noexcept nogil:
        """Of each component of the pull with the density, and for its work with the momentum."""
        cdef Py_ssize_t pitch = self.tiling.pitch
        cdef Surroundings cells
        cdef Products products
        cdef int axis
        look_around(radius, self, tile, lane, n, &cells)
        products.values[0], products.out[1] = tile.state, source + (self.law.variables - 1) * pitch
        for axis in range(self.tiling.dims):
            products.out[0] = source + (1 + axis) * pitch
            products.values[1] = tile.state + (1 + axis) * pitch
            add_cell_stencil(radius, self.tiling, tile, &cells, <TiledRows>self.pull_weights[axis],
                             axis, 2 if self.face_radius else 1, products)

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
        cdef FaceStencil stencil = face_stencil(self, tile, self.work_weights, FACE_WEIGHTS * axis,
                                                axis, self.face_radius)
        for run in range(0 if lower == NULL else runs.count):
            start = runs.first + run * runs.step
            for i from start <= i < start + runs.length by WIDTH:
                store(source + energy + i, load(source + energy + i) + (
                    load(fluxes + i) * load_ahead(lower + i)
                    - load(fluxes + step + i) * load_ahead(upper + i)))
        runs = self.tiling.runs_along(tile, axis, 0, 1)
        stencil.guards.values[1] = NULL  # the density tells enough of the flux of mass
        for run in range(runs.count if self.face_radius else 0):
            start = runs.first + run * runs.step
            add_face_stencil(1, tile, axis, stencil, start, start + runs.length, momentum, 0,
                             fluxes + energy)


cdef class Balance(Term):
    """Takes off the fluxes of mass and energy that the scheme gives to an atmosphere at rest.

    `errors` has those two rows for each axis. `inverse_density` is that atmosphere's, as the
    scheme sees it. Without it the state is the atmosphere, and the rows are filled in.
    """

    cdef TiledRows errors, inverse_density
    cdef const unsigned char* needed  # for each axis, the few VECTORs of lanes that hold an error
    cdef object needed_array

    def __init__(self, Tiling tiling, Law law, TiledRows errors not None,
                 TiledRows inverse_density):
        super().__init__(tiling, law)
        self.errors, self.inverse_density = errors, inverse_density
        needed = np.reshape(errors.arrays, (tiling.dims, 2, -1, VECTOR)).any(axis=(1, 3))
        self.needed_array = np.array(needed | (inverse_density is None), np.uint8)
        self.needed = flags(self.needed_array, tiling.dims * tiling.tiles * tiling.pitch // VECTOR)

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
        cdef const unsigned char* needed = self.needed + (
            (axis * self.tiling.tiles + tile.index) * self.tiling.pitch + MARGIN) // VECTOR
        cdef Lanes share = spread(1)
        if self.inverse_density is not None:
            scale = self.inverse_density.at(tile, 0)
        for run in range(0 if of_mass == NULL else runs.count):
            start = runs.first + run * runs.step
            for i from start <= i < start + runs.length by WIDTH:
                if not needed[<size_t>i // VECTOR]:
                    continue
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
