"""Flow with an axis or a centre of symmetry, or in a duct: (A f)_x / A, and the walls' push."""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.auxiliary cimport TiledRows, load_ahead
from eno._compiled.lanes cimport WIDTH, Lanes, load, store
from eno._compiled.law cimport Law
from eno._compiled.stencils cimport (
    FACE_WEIGHTS,
    FaceStencil,
    Surroundings,
    add_cell_stencil,
    add_face_stencil,
    face_mean,
    face_stencil,
    look_around,
    mean_over_cells,
    one_product,
)
from eno._compiled.strips cimport STRIP, In, Out
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport Runs, Tile, Tiling, reserve_array, take_array


cdef class CrossSection(Term):
    """The scheme's fluxes are those of a plane flow, and this multiplies them by their `areas`.

    `weights` has a face stencil for each axis and each direction of the cells' fluxes. A curved
    face also has `bulges`: what its area lacks toward the radius. `hoop` is the difference of the
    areas over the volume, on which the pressure acts, and `hoop_weights` its cell stencil.

    With `inverse_means`, the state is an amount per length, and is first divided by its area.
    With `borrows`, the cells' fluxes are those that the scheme has found.
    """

    cdef TiledRows areas, weights, bulges, hoop, hoop_weights, inverse_means
    cdef int cell_radius, face_radius
    cdef bint borrows
    cdef Piece cell_fluxes, pressures, for_means

    def __init__(self, Tiling tiling, Law law, TiledRows areas not None, TiledRows weights not None,
                 int face_radius, TiledRows bulges not None, TiledRows hoop not None,
                 TiledRows hoop_weights not None, int cell_radius,
                 TiledRows inverse_means not None, bint borrows):
        super().__init__(tiling, law)
        self.areas, self.weights, self.bulges = areas, weights, bulges
        self.hoop, self.hoop_weights, self.inverse_means = hoop, hoop_weights, inverse_means
        if law.momentum >= 0 and hoop.count:
            self.source_rows = 1 << law.momentum + tiling.dims - 1
        self.cell_radius, self.face_radius, self.borrows = cell_radius, face_radius, borrows
        self.cell_fluxes = reserve_array(&self.arena, tiling,
                                         0 if borrows else tiling.dims * law.variables)
        self.pressures = reserve_array(&self.arena, tiling, 1)
        self.for_means = reserve(&self.arena, (law.variables + 4) * STRIP)

    cdef void at_points(self, In states, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        self.law.pressure(states, pitch, n, out)

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        cdef Py_ssize_t i, n, pitch = self.tiling.pitch, volume = self.tiling.volume
        cdef double* fluxes = take_array(scratch, self.cell_fluxes)
        cdef const double* inverse = self.inverse_means.at(tile, 0)
        cdef int row, axis, direction, dims = self.tiling.dims, rows = self.law.variables
        cdef bint is_needed
        cdef double* state = tile.state
        cdef Lanes factor
        for i from 0 <= i < (0 if inverse == NULL else volume) by WIDTH:
            factor = load_ahead(inverse + i)
            for row in range(rows):
                store(state + row * pitch + i, load(state + row * pitch + i) * factor)
        for direction in range(0 if self.borrows else dims):
            is_needed = direction == 1 and self.bulges.count
            n = min(self.law.lanes_per_call, volume)
            for axis in range(dims):
                is_needed |= NULL != self.weights.at(
                    tile, FACE_WEIGHTS * (axis * dims + direction) + 1)
            if is_needed:
                for i from 0 <= i < volume by n:
                    self.law.flux(direction, tile.state + i, pitch, min(n, volume - i),
                                  fluxes + direction * rows * pitch + i, pitch)
        if self.source_rows:
            self.push(tile, source + (self.law.momentum + dims - 1) * pitch, scratch)

    cdef void push(self, const Tile* tile, double* force, double* scratch) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, 0, 0, 0)
        cdef Py_ssize_t lane, i, n, stop = runs.first + runs.length, volume = self.tiling.volume
        cdef const double* hoop = self.hoop.at(tile, 0)
        cdef double* pressures = take_array(scratch, self.pressures)
        cdef double* means = take(scratch, self.for_means)
        cdef Surroundings cells
        for i from 0 <= i < (volume if self.cell_radius else 0) by STRIP:
            self.at_points(tile.state + i, self.tiling.pitch, min(STRIP, volume - i), pressures + i)
        for lane from runs.first <= lane < stop by STRIP:
            n = min(STRIP, stop - lane)
            if self.cell_radius:
                look_around(self.cell_radius, self, tile, lane, n, &cells)
                add_cell_stencil(self.cell_radius, self.tiling, tile, &cells, self.hoop_weights, 0,
                                 1, one_product(pressures, force))
            mean_over_cells(self, tile, lane, n, 1, &cells.shares[0] if self.cell_radius else NULL,
                            means, means + STRIP)
            for i from lane <= i < lane + n by WIDTH:
                store(force + i, load(force + i) + load_ahead(hoop + i) * load(means + i - lane))

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 1)
        cdef Py_ssize_t run, start
        for run in range(0 if self.areas.at(tile, axis) == NULL else runs.count):
            start = runs.first + run * runs.step
            self.scale(tile, axis, start, start + runs.length, fluxes, scratch)

    cdef void scale(
        self, const Tile* tile, int axis, Py_ssize_t start, Py_ssize_t stop, double* fluxes,
        double* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t row, i, pitch = self.tiling.pitch
        cdef int k, dims = self.tiling.dims, rows = self.law.variables, scaled = 0
        cdef const double* areas = self.areas.at(tile, axis)
        cdef const double* bulges = self.bulges.at(tile, axis)
        cdef const double* cells = take_array(scratch, self.cell_fluxes)
        cdef FaceStencil stencil
        for k in range(dims if self.face_radius else 0):
            stencil = face_stencil(self, tile, self.weights, FACE_WEIGHTS * (axis * dims + k), axis,
                                   self.face_radius)
            if stencil.weights[1] != NULL:
                if not scaled:
                    stencil.areas, scaled = areas, rows
                add_face_stencil(rows, tile, axis, stencil, start, stop,
                                 tile.cell_fluxes if self.borrows else cells + k * rows * pitch,
                                 pitch, fluxes)
        for row in range(scaled, self.tiling.flux_rows - self.tiling.tracers):
            for i from start <= i < stop by WIDTH:
                store(fluxes + row * pitch + i, load(fluxes + row * pitch + i) * load(areas + i))
        for row in range(0 if bulges == NULL else rows):
            for i from start <= i < stop by WIDTH:
                store(fluxes + row * pitch + i, load(fluxes + row * pitch + i) + load(bulges + i)
                      * face_mean(cells + (rows + row) * pitch + i, tile.marks[axis] + i,
                                  self.tiling.stride[axis]))
