"""What a bed does to shallow water: it pushes on it, and holds it back."""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.auxiliary cimport TiledRows, load_ahead
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    equal,
    less,
    load,
    magnitude,
    maximum,
    minimum,
    pick,
    positive,
    root,
    some,
    spread,
    square,
    store,
    zero,
)
from eno._compiled.law cimport Law
from eno._compiled.stencils cimport (
    Surroundings,
    add_cell_stencil,
    look_around,
    mean_over_cells,
    neighbour,
    one_product,
)
from eno._compiled.strips cimport STRIP, In, Out, lanes
from eno._compiled.term cimport CHANGED, Outcome, Term
from eno._compiled.tiling cimport Runs, Tile, Tiling, reserve_array, take_array

cdef double EXPLICIT = 0.5  # the most friction that a step takes explicitly, as rate times dt
cdef double ROUND_OFF = 1e-8  # of a depth: below it, the round-off of a push outweighs the water
cdef double FILM = 1e-100  # a depth that keeps powers of it in range
cdef double SHORE = 0.02  # of a neighbour's depth: under that of a stream into a jump of Froude 35


cdef class Slope(Term):
    """Shares out the source that the scheme found on each face, and adds the part that comes of the
    surface's own slope, which has a cell stencil in `weights` for each component.

    `inverse_sizes` turn each axis's differences of flux into rates. On a `curved` grid a face's
    source has two components. `rises` are the bed's across each cell, and `depth` is a typical one.
    """

    cdef TiledRows inverse_sizes, rises
    cdef list parts
    cdef void* weights[2]
    cdef int radius
    cdef bint curved
    cdef double depth
    cdef Piece surface

    def __init__(self, Tiling tiling, Law law, TiledRows inverse_sizes not None, weights,
                 TiledRows rises not None, int radius, bint curved, double depth):
        super().__init__(tiling, law)
        self.inverse_sizes, self.parts, self.curved = inverse_sizes, list(weights), curved
        self.radius, self.depth, self.rises = radius, depth, rises
        self.source_rows = (1 << law.variables) - 2
        for axis in range(tiling.dims):
            self.weights[axis] = <void*><TiledRows?>weights[axis]
        self.surface = reserve_array(&self.arena, tiling, 1)

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        if self.radius == 1:
            self.add_covariances(1, tile, source, scratch)
        elif self.radius == 2:
            self.add_covariances(2, tile, source, scratch)
        elif self.radius == 3:
            self.add_covariances(3, tile, source, scratch)

    cdef inline void add_covariances(
        self, int radius, const Tile* tile, double* source, double* scratch
    ) noexcept nogil:
        cdef double* surface = take_array(scratch, self.surface)
        cdef const double* depth = tile.state
        cdef const double* bed = depth + self.law.variables * self.tiling.pitch
        cdef const double* rises = self.rises.at(tile, 0)
        cdef Runs runs = self.tiling.runs_along(tile, 0, 0, 0)
        cdef Py_ssize_t i, lane, stop = runs.first + runs.length, volume = self.tiling.volume
        cdef Surroundings cells
        cdef int axis
        for i from 0 <= i < volume by WIDTH:
            store(surface + i, load(depth + i) + load(bed + i))
        for lane from runs.first <= lane < stop by STRIP:
            look_around(radius, self, tile, lane, min(STRIP, stop - lane), &cells)
            # They do not shrink with the depth, so water as thin as the bed's rise goes without.
            for i from lane <= i < (lane if rises == NULL else lane + cells.n) by WIDTH:
                if some(less(load(depth + i), 2 * load_ahead(rises + i))):
                    cells.shares[(i - lane) // WIDTH] *= minimum(
                        maximum(zero(), load(depth + i) / load(rises + i) - 1), spread(1))
            for axis in range(self.tiling.dims):
                add_cell_stencil(radius, self.tiling, tile, &cells, <TiledRows>self.weights[axis],
                                 axis, 1,
                                 one_product(surface, source + (1 + axis) * self.tiling.pitch))

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 0)
        cdef Py_ssize_t i, step = self.tiling.stride[axis], pitch = self.tiling.pitch
        cdef const double* inverse_sizes = self.inverse_sizes.at(tile, axis)
        cdef const double* on_faces
        cdef double* force
        cdef int k
        for k in range(1 + self.curved):
            on_faces = fluxes + (self.law.variables + k) * pitch
            force = source + (1 + (k if self.curved else axis)) * pitch
            for i from runs.first <= i < runs.first + runs.length by WIDTH:
                store(force + i, load(force + i) + 0.5 * load_ahead(inverse_sizes + i) * (
                    load(on_faces + i) + load(on_faces + step + i)))

    cdef int finish(self, const Tile* tile, const Outcome* cells, double* scratch) noexcept nogil:
        """In a film, an error that is small for its neighbour is a great speed. So water that is
        much thinner than a neighbour gets no faster than a front that runs from there, if it is
        near a shore or thinner than the bed's rise. The stream into a hydraulic jump is faster than
        that by right. Water that is lost in round-off stays at rest."""
        cdef Py_ssize_t i, k, side, pitch = self.tiling.pitch, rows = self.law.variables
        cdef const double* before
        cdef double* after
        cdef Lanes deepest[4]  # its state
        cdef Lanes depth, other, least, beside, speed, limit, own
        cdef const double* rises = self.rises.at(tile, 0)
        cdef Mask deeper, thin
        cdef double gravity = self.law.constant
        cdef int row, found = 0
        for i from 0 <= i < cells.n by WIDTH:
            before, after = tile.state + cells.lane + i, cells.states + i
            depth, other = load(after), maximum(load(before), spread(2 * ROUND_OFF * self.depth))
            least = depth
            for k in range(self.tiling.dims):
                for side in range(-1, 2, 2):
                    beside = neighbour(before, tile.marks[k] + cells.lane + i,
                                       side * self.tiling.stride[k])
                    other, least = maximum(other, beside), minimum(least, beside)
            thin = less(depth, 0.5 * other) & less(least, maximum(
                SHORE * other, zero() if rises == NULL else load(rises + cells.lane + i)))
            if not some(thin & positive(depth + magnitude(load(after + STRIP))
                                        + magnitude(load(after + (rows - 1) * STRIP)))):
                continue
            limit = zero()
            for k in range(self.tiling.dims):
                for side in range(-1, 2):
                    for row in range(rows + 1):
                        deepest[row] = neighbour(before + row * pitch, tile.marks[k] + cells.lane
                                                 + i,
                                                 side * self.tiling.stride[k])
                    speed = zero()
                    for row in range(1, rows):
                        speed += square(deepest[row] / deepest[0])
                    speed = root(speed) + 2 * (root(gravity * deepest[0]) - root(gravity * depth))
                    speed = square(speed) + 2 * gravity * maximum(
                        zero(), deepest[rows] - load(after + rows * STRIP))
                    deeper = less(depth, 0.5 * deepest[0]) & less(0.5 * other, deepest[0])
                    limit = pick(deeper | equal(deepest[0], other), maximum(limit, speed), limit)
            own = zero()
            for row in range(1, rows):
                own += square(load(after + row * STRIP) / depth)
            limit = pick(less(depth, ROUND_OFF * maximum(other, spread(self.depth))), zero(),
                         minimum(spread(1), root(limit / own)))
            for row in range(1, rows):
                store(after + row * STRIP, pick(thin, limit, spread(1)) * load(after + row * STRIP))
            found = CHANGED
        return found


cdef class Friction(Term):
    """Manning's: the discharge decays at the rate g n^2 |u| / h^(4/3).

    That is explicit, and so of the stepper's order, up to what a step can bear. The rest, as in a
    film, is implicit. Together they leave a steady flow exactly as it is. With `averages` the
    source is averaged over each cell.
    """

    cdef double drag  # g n^2
    cdef bint averages
    cdef Piece for_means

    def __init__(self, Tiling tiling, Law law, double manning, bint averages):
        super().__init__(tiling, law)
        self.drag, self.averages = law.constant * manning**2, averages
        self.source_rows = (1 << law.variables) - 2
        self.for_means = reserve(&self.arena, (law.variables + 4 * tiling.dims) * STRIP)

    cdef void find_rates(self, In states, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        cdef Lanes depth, power, speed
        cdef Py_ssize_t i
        cdef int k
        guess_inverse_cube_roots(states, n, out)
        for i from 0 <= i < lanes(n) by WIDTH:
            depth, power = maximum(load(states + i), spread(FILM)), load(out + i)
            for _ in range(4):  # Newton's method for h^(-1/3)
                power = power * (4.0 / 3 - (1.0 / 3) * depth * power * square(power))
            speed = zero()
            for k in range(1, self.law.variables):
                speed += square(load(states + k * pitch + i) * (power * square(power)))
            store(out + i, pick(positive(load(states + i)),
                                self.drag * root(speed) * square(square(power)), zero()))

    cdef void at_points(self, In states, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        cdef double rates[STRIP]
        cdef Lanes most = spread(EXPLICIT / self.dt if self.dt else INFINITY)
        cdef Py_ssize_t i, k
        self.find_rates(states, pitch, n, rates)
        for k in range(self.tiling.dims):
            for i from 0 <= i < lanes(n) by WIDTH:
                store(out + k * STRIP + i,
                      minimum(load(rates + i), most) * load(states + (1 + k) * pitch + i))

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, 0, 0, 0)
        cdef Py_ssize_t lane, i, k, n, stop = runs.first + runs.length, dims = self.tiling.dims
        cdef Surroundings cells
        cdef const Lanes* shares = &cells.shares[0] if self.averages else NULL
        cdef double* means = take(scratch, self.for_means)
        cdef double* force
        for lane from runs.first <= lane < stop by STRIP:
            n = min(STRIP, stop - lane)
            if self.averages:
                look_around(1, self, tile, lane, n, &cells)
            mean_over_cells(self, tile, lane, n, dims, shares, means, means + dims * STRIP)
            for k in range(dims):
                force = source + (1 + k) * self.tiling.pitch + lane
                for i from 0 <= i < n by WIDTH:
                    store(force + i, load(force + i) - load(means + k * STRIP + i))

    cdef int finish(self, const Tile* tile, const Outcome* cells, double* scratch) noexcept nogil:
        """The share x of the discharge that is left solves x + w (x rate dt - EXPLICIT) x = 1."""
        cdef double rates[STRIP]
        cdef double w = cells.duration / self.dt, half = 0.5 * (1 - w * EXPLICIT)
        cdef double* discharge
        cdef Py_ssize_t i, k
        cdef Lanes left
        cdef Mask stiff
        cdef int found = 0
        if not w > 0:
            return 0
        self.find_rates(cells.states, STRIP, cells.n, rates)
        for i from 0 <= i < cells.n by WIDTH:
            stiff = less(spread(EXPLICIT), self.dt * load(rates + i))
            if some(stiff):
                left = spread(1) / (half + root(half * half + cells.duration * load(rates + i)))
                for k in range(1, self.law.variables):
                    discharge = cells.states + k * STRIP + i
                    store(discharge, pick(stiff, left * load(discharge), load(discharge)))
                found = CHANGED
        return found


cdef inline void guess_inverse_cube_roots(In depths, int n, Out out) noexcept nogil:
    """To 4%, by taking a third of the bits, which are nearly a logarithm."""
    cdef uint64_t bits
    cdef double depth, film = FILM
    cdef Py_ssize_t i
    for i in range(lanes(n)):
        depth = max(depths[i], film)
        memcpy(&bits, &depth, 8)
        bits = (bits >> 2) + (bits >> 4)
        bits += bits >> 4
        bits += bits >> 8
        bits = 0x553EF0FF289DD796ULL - (bits + (bits >> 16))
        memcpy(out + i, &bits, 8)
