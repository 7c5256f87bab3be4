"""A user's source: its traced program, averaged over each cell while the tile is in cache, or else
the means that Python has found."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from eno._compiled.arena cimport Arena, Piece, reserve, take
from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.callback cimport Routine
from eno._compiled.gauss_points cimport Block, at_nodes, look_at
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    equal,
    less,
    load,
    maximum,
    minimum,
    negative,
    opposite,
    pick,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.law cimport Law
from eno._compiled.strips cimport STRIP, VECTOR, copy_rows, fill_rows, lanes, repeat_lane
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport VOID, Tile, Tiling

cdef enum:
    MOST_NODES = 27
    AT_ONCE = 88  # cells, if they have several nodes


cdef struct Cells:  # from one row of a tile
    const Tile* tile
    Py_ssize_t lane
    Py_ssize_t first[3]  # its index in the grid
    int n
    double* inputs  # a row for each variable and coordinate, with one node's lanes after another's


cdef class UserSource(Term):
    """A cell has `count` Gauss nodes an axis, and `coordinates` has their places along each, shaped
    (nodes, cells). Each of `families` is a weight and its nodes' flat indices, as in `gauss_mean`.
    Without them it can only add means. It sets `is_broken` if a program's result is not finite.
    """

    cdef Routine routine
    cdef const double* means
    cdef const double* coordinates[3]
    cdef double weights[MOST_NODES]  # of each family
    cdef int starts[MOST_NODES + 1]  # of each family's members
    cdef int members[MOST_NODES]
    cdef int count, points, families, at_once, reads
    cdef Py_ssize_t pitch
    cdef bint varies
    cdef public bint is_broken
    cdef object arrays, means_array
    cdef Piece inputs, rates

    def __init__(self, Tiling tiling, Law law, int count=0, coordinates=(), families=()):
        super().__init__(tiling, law)
        self.source_rows = (1 << tiling.conserved) - 1
        self.count, self.families, self.arrays = count, len(families), list(coordinates)
        if self.count > 1 and not (tiling.dims > 1 and self.count <= min(tiling.halo, 3)):
            raise ValueError("the source's points do not fit the tiles")
        for k, places in enumerate(coordinates):
            self.coordinates[k] = readable(places, self.count * tiling.shape[k])
        for k, (weight, members) in enumerate(families):
            for member in members:
                self.members[self.points], self.points = member, self.points + 1
            self.weights[k], self.starts[k + 1] = weight, self.points
        self.at_once = AT_ONCE if self.count > 1 else STRIP
        self.pitch = self.points * self.at_once | VECTOR
        self.inputs = reserve(&self.arena,
                              (tiling.conserved + law.auxiliary + tiling.dims) * self.pitch)
        self.rates = reserve(&self.arena, tiling.conserved * self.pitch)

    def use_means(self, means):
        self.means = readable(means, self.tiling.conserved * self.tiling.cells)
        self.routine, self.means_array = None, means
        self.source_rows = (1 << self.tiling.conserved) - 1

    def use_routine(self, Routine routine not None, reads, writes, bint is_linear):
        """It `reads` and `writes` those rows; its other results are 0. If it `is_linear`, the
        state's mean stands for it at every node."""
        if not self.count or (routine.inputs - self.tiling.dims, routine.outputs) != (
            self.tiling.conserved, self.tiling.conserved
        ):
            raise ValueError("the routine does not fit the source")
        self.routine, self.varies = routine, self.count > 1 and not is_linear
        self.reads = sum([1 << row for row in reads])
        self.source_rows = sum([1 << row for row in writes])

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        cdef Cells cells
        cdef Py_ssize_t row = 0
        cells.tile, cells.n, cells.inputs = tile, 0, take(scratch, self.inputs)
        while self.source_rows and self.move_on(&cells, &row):
            if self.routine is not None:
                self.add_routine(&cells, source + cells.lane, take(scratch, self.rates))
            elif self.means != NULL:
                self.add(&cells, self.means + self.tiling.flat(cells.first), self.tiling.cells,
                         source + cells.lane)

    cdef bint move_on(self, Cells* cells, Py_ssize_t* rows_begun) noexcept nogil:
        """To the tile's next cells, if it has any."""
        cdef int last = self.tiling.dims - 1
        cdef Py_ssize_t stop = cells.tile.origin[last] + cells.tile.extent[last]
        if cells.n and cells.first[last] + cells.n < stop:
            cells.lane, cells.first[last] = cells.lane + cells.n, cells.first[last] + cells.n
        elif rows_begun[0] < self.tiling.rows(cells.tile):
            cells.lane = self.tiling.row(cells.tile, rows_begun[0], cells.first)
            rows_begun[0] += 1
        else:
            return False
        cells.n = min(self.at_once, stop - cells.first[last])
        return True

    cdef void add(
        self, const Cells* cells, const double* means, Py_ssize_t pitch, double* source
    ) noexcept nogil:
        cdef Py_ssize_t row, i, n = cells.n
        cdef double* out
        for row in range(self.tiling.conserved):
            out = source + row * self.tiling.pitch
            for i in range(n if self.source_rows >> row & 1 else 0):
                out[i] += means[row * pitch + i]

    cdef void add_routine(self, const Cells* cells, double* source, double* rates) noexcept nogil:
        cdef int row, n = lanes(cells.n)
        cdef int points = self.points if self.varies or self.reads >> self.tiling.conserved else 1
        if self.varies:
            self.find_states(cells)
        for row in range(0 if self.varies else self.tiling.conserved):
            copy_rows(points if self.reads >> row & 1 else 0, self.averages(cells, row), 0, n,
                      cells.inputs + row * self.pitch, n)
        self.find_places(cells)
        self.routine.run(cells.inputs, self.pitch, points * n, rates, self.pitch)
        for row in range(self.tiling.conserved):
            if self.source_rows >> row & 1:
                if points > 1:
                    self.average(n, rates + row * self.pitch)
                self.check(cells, rates + row * self.pitch)
        self.add(cells, rates, self.pitch, source)

    cdef inline const double* averages(self, const Cells* cells, int row) noexcept nogil:
        row += self.law.auxiliary if row >= self.law.variables else 0
        return cells.tile.state + row * self.tiling.pitch + cells.lane

    cdef void find_states(self, const Cells* cells) noexcept nogil:
        """A cell that would be unsound at any node keeps its averages at all."""
        cdef int row, node, rows = self.law.variables, n = lanes(cells.n)
        cdef double faults[AT_ONCE]
        cdef double* values
        cdef Py_ssize_t i
        cdef Block block
        if self.count == 2:
            look_at(2, self.tiling, cells.tile, cells.lane, cells.n, &block)
        else:
            look_at(3, self.tiling, cells.tile, cells.lane, cells.n, &block)
        for row in range(rows):
            self.reconstruct(&block, self.averages(cells, row), cells.inputs + row * self.pitch)
        cdef bint is_faulty = self.find_faults(cells, faults)
        for row in range(rows, self.tiling.conserved):
            values = cells.inputs + row * self.pitch
            self.reconstruct(&block, self.averages(cells, row), values)
            for node in range(self.points):
                keep_fractions(self.averages(cells, 0), self.averages(cells, row),
                               cells.inputs + node * n, n, values + node * n)
        for row in range(self.tiling.conserved if is_faulty else 0):
            for node in range(self.points):
                values = cells.inputs + row * self.pitch + node * n
                for i from 0 <= i < n by WIDTH:
                    store(values + i, pick(equal(load(faults + i), zero()), load(values + i),
                                           load(self.averages(cells, row) + i)))

    cdef void reconstruct(
        self, const Block* block, const double* averages, double* out
    ) noexcept nogil:
        if self.count == 2:
            at_nodes(2, block, averages, out)
        else:
            at_nodes(3, block, averages, out)

    cdef bint find_faults(self, const Cells* cells, double* faults) noexcept nogil:
        """Flag the cells that have a node which is not admissible, or is much thinner than the
        cell, and so could have any speed. Return whether there are any."""
        cdef int row, node, rows = self.law.variables, n = lanes(cells.n)
        cdef int mass = self.law.positive_rows[0]
        cdef double found[STRIP]
        cdef Py_ssize_t i
        cdef Lanes total = zero()
        memset(faults, 0, n * sizeof(double))
        for row in range(rows, self.law.rows):  # where the law expects its auxiliary fields
            copy_rows(self.points, cells.tile.state + row * self.tiling.pitch + cells.lane, 0, n,
                      cells.inputs + row * self.pitch, n)
        for node in range(self.points):
            for i in range(cells.n if self.law.check(cells.inputs + node * n, self.pitch, cells.n,
                                                     found) else 0):
                faults[i] += found[i]
            if mass >= 0:
                mark_thin(self.averages(cells, mass), cells.inputs + mass * self.pitch + node * n,
                          n, faults)
        for i from 0 <= i < n by WIDTH:
            total += load(faults + i)
        return some(opposite(equal(total, zero())))

    cdef void find_places(self, const Cells* cells) noexcept nogil:
        cdef int axis, node, n = cells.n, last = self.tiling.dims - 1, repeats = self.points
        cdef const double* places
        cdef double* out
        for axis in range(last + 1):
            repeats //= self.count
            for node in range(self.points if self.reads >> self.tiling.conserved + axis & 1 else 0):
                out = cells.inputs + (self.tiling.conserved + axis) * self.pitch + node * lanes(n)
                places = (self.coordinates[axis] + cells.first[axis]
                          + node // repeats % self.count * self.tiling.shape[axis])
                if axis == last:
                    copy_rows(1, places, 0, n, out, 0)
                    repeat_lane(1, out, 0, n - 1, n, lanes(n))
                else:
                    fill_rows(1, places, n, out, 0)

    cdef void average(self, int n, double* rates) noexcept nogil:
        """Into the first node's lanes, with the sums of `gauss_mean`."""
        cdef Py_ssize_t i
        cdef int family
        cdef Lanes first, term, total = zero()
        for i from 0 <= i < n by WIDTH:
            first = self.family_mean(0, rates + i, n)
            for family in range(1, self.families):
                term = (self.family_mean(family, rates + i, n) - first) * self.weights[family]
                total = total + term if family > 1 else term
            store(rates + i, total + first)

    cdef inline Lanes family_mean(self, int family, const double* rates, int n) noexcept nogil:
        """It has 1, 2, 4 or 8 members, which are added in pairs."""
        cdef const int* nodes = self.members + self.starts[family]
        cdef int size = self.starts[family + 1] - self.starts[family]
        if size == 1:
            return load(rates + nodes[0] * n)
        if size == 2:
            return 0.5 * pair(rates, nodes, n)
        cdef Lanes total = pair(rates, nodes, n) + pair(rates, nodes + 2, n)
        if size == 4:
            return 0.25 * total
        return 0.125 * (total + (pair(rates, nodes + 4, n) + pair(rates, nodes + 6, n)))

    cdef void check(self, const Cells* cells, const double* means) noexcept nogil:
        cdef const unsigned char* marks = cells.tile.marks[0] + cells.lane
        cdef Py_ssize_t i, n = cells.n
        cdef Lanes faults = zero()
        for i from 0 <= i < n by WIDTH:
            faults += 0 * load(means + i)
        for i in range(n if some(opposite(equal(faults, zero()))) else 0):
            if not (fabs(means[i]) < INFINITY or marks[i] & VOID):
                self.is_broken = True

    def sample(self, averages, out):
        """Fill `out`, shaped (nodes, variables, *cells), with the states that a routine would get.
        It leaves a rank's halo alone."""
        cdef Tiling tiling = self.tiling
        cdef Py_ssize_t index, row, node, size = tiling.conserved * tiling.cells
        cdef const double* state = readable(averages, size)
        cdef double* values = writable(out, self.points * size)
        cdef Arena arena = Arena(0)
        cdef Piece for_tile = reserve(&arena, tiling.arena.size)
        cdef Piece inputs = reserve(&arena, self.inputs.size)
        memory = aligned_zeros(arena.size)
        cdef double* scratch = writable(memory, arena.size)
        cdef Tile tile
        cdef Cells cells
        if self.count < 2:
            raise ValueError("a single node needs no sample")
        with nogil:
            for index in range(tiling.tiles):
                tiling.place(&tile, index, take(scratch, for_tile))
                tiling.load(&tile, state)
                cells.tile, cells.n, cells.inputs, row = &tile, 0, take(scratch, inputs), 0
                while self.move_on(&cells, &row):
                    self.find_states(&cells)
                    for node in range(self.points):
                        copy_rows(tiling.conserved, cells.inputs + node * lanes(cells.n),
                                  self.pitch, cells.n,
                                  values + node * size + tiling.flat(cells.first), tiling.cells)
        self.law.raise_errors()


cdef inline Lanes pair(const double* rates, const int* nodes, int n) noexcept nogil:
    return load(rates + nodes[0] * n) + load(rates + nodes[1] * n)


cdef inline void mark_thin(
    const double* averages, const double* values, int n, double* faults
) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(faults + i, pick(less(2 * load(values + i), load(averages + i)), spread(1),
                               load(faults + i)))


cdef inline void keep_fractions(
    const double* mean_mass, const double* mean_amount, const double* mass, int n, double* amount
) noexcept nogil:
    """Between 0 and 1 at a node, if they are so in its cell."""
    cdef Py_ssize_t i
    cdef Lanes value, mean
    for i from 0 <= i < lanes(n) by WIDTH:
        value, mean = load(amount + i), load(mean_amount + i)
        value = pick(negative(mean), value, maximum(value, zero()))
        store(amount + i, pick(less(load(mean_mass + i), mean), value,
                               minimum(value, load(mass + i))))
