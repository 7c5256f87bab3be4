"""Fractions of the mass, which ride on the scheme's own flux of it (Larrouturou 1991).

A tracer's flux is M Y + E: the flux of mass times the upwind cell's fraction, and an excess that
gives it the scheme's order. Round that cell, c (Y - Y0) is reconstructed, where the carrier c is a
finite volume's mass, or a finite difference's flux of mass. tracer_bounds.pxd limits the excess.
"""

from libc.math cimport NAN
from libc.string cimport memset

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.auxiliary cimport TiledRows
from eno._compiled.faces cimport Boundaries
from eno._compiled.ghost_cells cimport GhostCells
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    equal,
    everywhere,
    less,
    load,
    magnitude,
    marked,
    maximum,
    minimum,
    negative,
    opaque,
    opposite,
    pick,
    positive,
    prefetch,
    rarely,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.law cimport MAX_VARIABLES, Law
from eno._compiled.method cimport Reconstruction
from eno._compiled.stencils cimport face_mean, slope
from eno._compiled.strips cimport STENCIL_PITCH, STRIP, constant_along, copy_rows, lanes
from eno._compiled.term cimport CHANGED, FIRST_ORDER, STRAYED, Outcome, Term
from eno._compiled.tiling cimport (
    CORNER,
    FACE,
    GHOSTS,
    INFLOW,
    NEAR,
    VOID,
    Runs,
    Tile,
    Tiling,
    any_marked,
    is_open_side,
    next_marked,
    reserve_array,
    take_array,
    tile_runs,
)
from eno._compiled.tracer_bounds cimport (
    Range,
    Transport,
    clip,
    is_resolved,
    keep_sum,
    limited,
    may_stray,
    peak_fits,
    steepness,
)

cdef enum:
    WIDEST = 6  # radius of a stencil
    LONGEST = 13  # its cells

cdef double ROUND_OFF = 1e-13  # of a fraction


cdef struct Job:  # a strip of faces; each tile array is at the cell above the first
    const Tile* tile
    Py_ssize_t lane
    const unsigned char* marks
    const double* mass_flux
    const double* density
    const double* carrier
    const double* shear  # the size of the cells' covariances for a unit slope, or NULL
    double* relaxed
    Py_ssize_t step
    int axis, n
    bint adjoint, may_block
    # Strips that all tracers share:
    double* carriers  # a row for each cell of the stencil, from upwind to downwind
    double* gain  # from a reconstructed value to the excess
    double* unit
    double* steepness
    # And those that each uses in turn:
    double* jumps
    double* values


cdef struct Tracer:  # in such a strip
    int index
    Range bounds
    const double* fractions  # tile arrays
    const double* covariance  # or NULL
    double* upwind  # strips, to be filled
    double* excess


cdef class Tracers(Term):
    """`ghosts` has an entry for each axis, and `inflow` is the scheme's. With `averages` the state
    is finite volumes'. `sizes` has their lengths along each axis, and `normals` the vectors that
    turn a cell's momentum into its flux along each; a uniform grid needs neither.

    Each of `groups` lists tracers that add up to 1. A one-step scheme has `ratios`, as in its
    sweep. A mass of `least_mass` is lost in round-off. With `checks` it faults a cell that strays,
    unless it `is_lenient`. If it `is_strict`, not even a smooth extremum may stray within a step.
    """

    cdef Reconstruction method
    cdef Boundaries inflow
    cdef TiledRows sizes, normals
    cdef list parts
    cdef void* ghosts[3]
    cdef Range ranges[MAX_VARIABLES]
    cdef int groups[MAX_VARIABLES]  # as sets of bits
    cdef double ratios[3]
    cdef double least_mass
    cdef bint averages, checks, shears
    cdef public bint is_strict, is_lenient
    cdef Piece fractions, carrier, velocity, covariances, relaxed, carriers, shared, jumps, upwind
    cdef Piece excess, for_ghosts

    def __init__(self, Tiling tiling, Law law, Reconstruction method not None, ghosts,
                 Boundaries inflow not None, bint averages, TiledRows sizes not None,
                 TiledRows normals not None, ranges, groups, ratios, double least_mass,
                 bint checks):
        super().__init__(tiling, law)
        self.method, self.parts, self.inflow = method, list(ghosts), inflow
        self.averages, self.sizes, self.normals = averages, sizes, normals
        self.least_mass, self.checks = least_mass, checks
        self.shears = averages and tiling.dims > 1 and method.order > 2
        if (method.radius >= tiling.halo or method.radius > WIDEST
                or not len(groups) <= len(ranges) == tiling.tracers <= MAX_VARIABLES):
            raise ValueError("the tracers do not fit the scheme")
        for axis in range(tiling.dims):
            self.ghosts[axis] = <void*><GhostCells?>ghosts[axis]
            self.ratios[axis] = ratios[axis] if ratios else 0.0
        for k, (lowest, highest) in enumerate(ranges):
            self.ranges[k] = Range(lowest, highest)
        for k, group in enumerate(groups):
            self.groups[k] = sum([1 << member for member in group])
        cdef int count = tiling.tracers
        self.fractions = reserve_array(&self.arena, tiling, count)
        self.carrier = reserve_array(&self.arena, tiling, 1)
        self.velocity = reserve_array(&self.arena, tiling, 1)
        self.covariances = reserve_array(&self.arena, tiling, (count + 1) * self.shears)
        self.relaxed = reserve_array(&self.arena, tiling, 1)
        self.carriers = reserve(&self.arena, LONGEST * STRIP)
        self.shared = reserve(&self.arena, 5 * STRIP)
        self.jumps = reserve(&self.arena, STENCIL_PITCH)
        self.upwind = reserve(&self.arena, count * STRIP)
        self.excess = reserve(&self.arena, count * STRIP)
        self.for_ghosts = reserve(&self.arena, max([(<GhostCells>x).arena.size for x in ghosts]))

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        cdef Py_ssize_t i, k, pitch = self.tiling.pitch
        cdef double* fractions = take_array(scratch, self.fractions)
        cdef const double* amounts = tile.state + self.law.rows * pitch
        cdef Lanes lowest
        for k in range(self.tiling.tracers):
            lowest = spread(self.ranges[k].lowest)
            for i from 0 <= i < self.tiling.volume by WIDTH:
                store(fractions + k * pitch + i, pick(
                    positive(load(tile.state + i)),
                    load(amounts + k * pitch + i) / load(tile.state + i), lowest))
        memset(take_array(scratch, self.relaxed), 0, self.tiling.volume * sizeof(double))

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 1)
        cdef Py_ssize_t run, start, stop, lane
        cdef const double* carrier = self.find_carrier(tile, axis, scratch)
        cdef double* covariances = take_array(scratch, self.covariances)
        cdef double* shared = take(scratch, self.shared)
        cdef Job job
        self.fill_ghosts(tile, axis, take_array(scratch, self.fractions), scratch)
        if self.shears:
            self.find_covariances(tile, axis, carrier, covariances, scratch)
        job.axis, job.step, job.adjoint = axis, self.tiling.stride[axis], adjoint
        job.may_block = tile.marked & NEAR
        job.carriers, job.jumps = take(scratch, self.carriers), take(scratch, self.jumps)
        job.gain, job.unit, job.steepness = shared, shared + STRIP, shared + 2 * STRIP
        job.values = shared + 3 * STRIP
        for run in range(runs.count):
            start = runs.first + run * runs.step
            stop = start + runs.length
            for lane from start <= lane < stop by STRIP:
                job.tile, job.lane = tile, lane
                job.marks, job.mass_flux = tile.marks[axis] + lane, fluxes + lane
                job.density, job.carrier = tile.state + lane, carrier + lane
                job.shear = covariances + lane if self.shears else NULL
                job.relaxed = take_array(scratch, self.relaxed) + lane
                job.n = min(STRIP, stop - lane)
                self.strip(&job, scratch)

    cdef const double* find_carrier(
        self, const Tile* tile, int axis, double* scratch
    ) noexcept nogil:
        cdef const double* values = (tile.state
                                     + (not self.averages) * (1 + axis) * self.tiling.pitch)
        cdef const double* factors = (self.sizes.at(tile, axis) if self.averages
                                      else self.normals.at(tile, axis * (self.tiling.dims + 1)))
        cdef double* carrier = take_array(scratch, self.carrier)
        cdef Py_ssize_t i
        if factors == NULL:
            return values
        for i from 0 <= i < self.tiling.volume by WIDTH:
            store(carrier + i, load(values + i) * load(factors + i))
        return carrier

    cdef void fill_ghosts(
        self, const Tile* tile, int axis, double* fractions, double* scratch
    ) noexcept nogil:
        """Extrapolated, but within the range. Finite differences take an inflow's own."""
        cdef const unsigned char* marks = tile.marks[axis]
        cdef int ghost, outward, size = self.tiling.volume if tile.marked & GHOSTS else 0
        cdef int cell, k, step = self.tiling.stride[axis]
        cdef int lane = next_marked(marks, 0, size, GHOSTS)
        cdef Py_ssize_t pitch = self.tiling.pitch
        cdef double* at
        cdef int margins[3]
        margins[0] = margins[1] = margins[2] = 0
        (<GhostCells>self.ghosts[axis]).fill(tile, margins, fractions,
                                             take(scratch, self.for_ghosts))
        while lane < size:
            outward = step if marks[lane] & VOID else -step
            cell = lane - max(outward, 0)
            for ghost in range(0 if cell < 0 else min(
                    self.method.radius + 1, self.tiling.cells_to_edge(cell, axis, outward))):
                at = fractions + cell + (ghost + 1) * outward
                if (marks[lane] & FACE == INFLOW and self.inflow.mirror_walls and
                        self.inflow.load_fractions(tile, axis, outward > 0, lane, ghost, at,
                                                   pitch)):
                    continue
                for k in range(self.tiling.tracers):
                    at[k * pitch] = min(
                        max(at[k * pitch], min(self.ranges[k].lowest, fractions[k * pitch + cell])),
                        max(self.ranges[k].highest, fractions[k * pitch + cell]))
            lane = next_marked(marks, lane + 1, size, GHOSTS)

    cdef void find_covariances(
        self, const Tile* tile, int axis, const double* carrier, double* out, double* scratch
    ) noexcept nogil:
        """Along a face, faster fluid may carry more: its mass times du dY / 12 in each cell.

        The first row is the size of that for dY = 1.
        """
        cdef Runs runs = tile_runs(self.tiling, tile, 1)
        cdef Py_ssize_t run, start, i, k, pitch = self.tiling.pitch, dims = self.tiling.dims
        cdef double* velocity = take_array(scratch, self.velocity)
        cdef const double* fractions = take_array(scratch, self.fractions)
        cdef const double* normals[3]
        cdef int first = axis == 0, last = dims - 1 - (axis == dims - 1)
        cdef Lanes flux, across, along
        for k in range(dims):
            normals[k] = self.normals.at(tile, axis * dims + k)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            for i from start <= i < start + runs.length by WIDTH:
                flux = zero() if self.normals.count else load(tile.state + (1 + axis) * pitch + i)
                for k in range(dims if self.normals.count else 0):
                    if normals[k] != NULL:
                        flux += load(normals[k] + i) * load(tile.state + (1 + k) * pitch + i)
                store(velocity + i, pick(positive(load(carrier + i)), flux / load(carrier + i),
                                         zero()))
        runs = self.tiling.runs_along(tile, axis, 1, 1)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            for i from start <= i < start + runs.length by WIDTH:
                flux = (1.0 / 12) * load(carrier + i)
                if rarely(tile.marked & CORNER):  # where the flow's own fluxes take none either
                    flux = pick(marked(tile.marks[axis] + i, CORNER) | marked(
                        tile.marks[axis] + i + self.tiling.stride[axis], CORNER), zero(), flux)
                across = flux * slope(velocity + i, tile.marks[first] + i,
                                      self.tiling.stride[first])
                along = zero()
                if dims == 3:
                    along = flux * slope(velocity + i, tile.marks[last] + i,
                                         self.tiling.stride[last])
                store(out + i, magnitude(across) + magnitude(along))
                for k in range(self.tiling.tracers):
                    flux = across * slope(fractions + k * pitch + i, tile.marks[first] + i,
                                          self.tiling.stride[first])
                    if dims == 3:
                        flux += along * slope(fractions + k * pitch + i, tile.marks[last] + i,
                                              self.tiling.stride[last])
                    store(out + (1 + k) * pitch + i, flux)

    cdef void strip(self, const Job* job, double* scratch) noexcept nogil:
        cdef const Tile* tile = job.tile
        cdef Py_ssize_t i, lane = job.lane, pitch = self.tiling.pitch
        cdef int k, axis = job.axis, count = self.tiling.tracers, n = job.n
        cdef const double* mass_flux = job.mass_flux
        cdef const double* fractions = take_array(scratch, self.fractions) + lane
        cdef double* upwind = take(scratch, self.upwind)
        cdef double* excess = take(scratch, self.excess)
        cdef double* out = <double*>job.mass_flux + (self.tiling.flux_rows - count) * pitch
        cdef const unsigned char* levels = tile.tracer_levels
        cdef int strays[STRIP]
        cdef Tracer tracer
        self.find_transport(self.ratios[axis] * self.dt, job)
        for k in range(count):
            tracer.index, tracer.bounds = k, self.ranges[k]
            tracer.fractions, tracer.covariance = fractions + k * pitch, NULL
            tracer.upwind, tracer.excess = upwind + k * STRIP, excess + k * STRIP
            if job.shear != NULL:
                tracer.covariance = job.shear + (1 + k) * pitch
            self.reconstruct(job, &tracer)
            for i in range(find_excess(job[0], tracer, strays)):
                self.limit(job, &tracer, strays[i])
        if tile.marked & FACE:
            self.at_boundaries(tile, axis, lane, job.mass_flux, job.n, fractions, upwind, excess)
        for k in range(count):
            if self.groups[k]:
                keep_sum(self.groups[k], count, upwind, job.n, excess)
        for i in range(0 if levels == NULL else n):
            for k in range(count):
                excess[k * STRIP + i] *= 1 - <double>max(levels[lane + i],
                                                         levels[lane + i - job.step]) / FIRST_ORDER
        for k in range(count):
            for i from 0 <= i < n by WIDTH:
                store(out + k * pitch + i, load(mass_flux + i) * load(upwind + k * STRIP + i)
                      + load(excess + k * STRIP + i))

    cdef void find_transport(self, double ratio, const Job* job) noexcept nogil:
        cdef int radius = self.method.radius
        if job.may_block or not 0 < radius <= 2:
            find_transport(radius, job.may_block, self.averages, ratio, job[0])
        elif radius == 1:
            find_transport(1, False, self.averages, ratio, job[0])
        elif self.averages:
            find_transport(2, False, True, ratio, job[0])
        else:
            find_transport(2, False, False, 0.0, job[0])

    cdef void reconstruct(self, const Job* job, const Tracer* tracer) noexcept nogil:
        """Fill in the upwind fractions and the job's values. Most of a flow is often unmixed."""
        cdef int radius = self.method.radius
        cdef bint is_unmixed = constant_along(1, tracer.fractions - (radius + 1) * job.step, 0,
                                              job.step, 2 * radius + 1, job.n)
        if is_unmixed:
            copy_rows(1, tracer.fractions, 0, lanes(job.n), tracer.upwind, 0)
        elif job.may_block or not 0 < radius <= 2:
            find_jumps(radius, job.may_block, job[0], tracer[0])
        elif radius == 1:
            find_jumps(1, False, job[0], tracer[0])
        else:
            find_jumps(2, False, job[0], tracer[0])
        if is_unmixed or not radius:
            memset(job.values, 0, lanes(job.n) * sizeof(double))
        else:
            self.method.apply(tracer.index, job.jumps, self.method.table,
                              job.unit if self.method.uses_units else NULL, job.n, job.values)

    cdef void limit(self, const Job* job, const Tracer* tracer, Py_ssize_t i) noexcept nogil:
        """The excess of one vector of faces."""
        cdef Lanes line[5]
        cdef Lanes within, excess = load(tracer.excess + i)
        cdef Transport transport = transport_at(job[0], i)
        cdef bint is_wide = self.method.radius > 1
        cdef Py_ssize_t side
        cdef Mask relaxed
        transport.slack = slack_of(self.averages, job[0], i)
        if is_wide:
            upwind_line(2, job.may_block, job[0], tracer.fractions, i, line)
        else:
            upwind_line(1, job.may_block, job[0], tracer.fractions, i, &line[1])
        within = limited(excess, transport, tracer.bounds, &line[1])
        if is_wide and not self.is_strict:
            relaxed = is_resolved(line) & opposite(equal(within, excess))
            if some(relaxed):  # one that did not fit is the shoulder of a jump, and is held down
                self.load_first_line(job, tracer, i, relaxed, line)
                relaxed = relaxed & peak_fits(line, tracer.bounds, self.averages)
                within = pick(relaxed, excess, within)
                for side in range(2):
                    store(job.relaxed + i - side * job.step,
                          pick(relaxed, spread(1), load(job.relaxed + i - side * job.step)))
        store(tracer.excess + i, within)

    cdef inline void load_first_line(
        self, const Job* job, const Tracer* tracer, Py_ssize_t i, Mask needed, Lanes* out
    ) noexcept nogil:
        """The fractions at the start of the step, round the upwind cells of a vector of faces."""
        cdef const double* mass = job.tile.base
        cdef const double* amounts = mass + (self.law.variables + tracer.index) * self.tiling.cells
        cdef Py_ssize_t k, j, lane, flat, stride = 1, row = self.tiling.shape[self.tiling.dims - 1]
        cdef double values[WIDTH]
        cdef Lanes cells[6]
        cdef Mask up = runs_up(job[0], i)
        flat = flat_of_line(self.tiling, job.tile, job.lane + i, job.axis, &stride)
        for k in range(-3, 3):
            if flat >= 0:
                cells[3 + k] = load(amounts + flat + k * stride) / load(mass + flat + k * stride)
                prefetch(amounts + flat + k * stride + row)  # where the extremum likely goes on
                prefetch(mass + flat + k * stride + row)
            else:
                store(values, pick(needed, spread(1), zero()))
                for j in range(WIDTH):
                    lane = job.lane + i + j + k * job.step
                    if values[j] and 0 <= lane < self.tiling.volume:
                        lane = self.tiling.flat_at(job.tile, lane)
                        values[j] = amounts[lane] / mass[lane]
                cells[3 + k] = load(values)
            cells[3 + k] = pick(marked(job.marks + i + k * job.step, VOID), spread(NAN),
                                cells[3 + k])
        for k in range(5):
            out[k] = pick(up, cells[k], cells[k + 1])

    cdef void at_boundaries(
        self, const Tile* tile, int axis, Py_ssize_t start, const double* mass_flux, int n,
        const double* fractions, double* upwind, double* excess,
    ) noexcept nogil:
        """What enters is the inflow's, or else like the cell inside."""
        cdef const unsigned char* marks = tile.marks[axis] + start
        cdef int k, end, lane = next_marked(marks, 0, n, FACE)
        cdef bint is_given
        while lane < n:
            end = (marks[lane] & VOID) != 0
            if not is_open_side(marks[lane]) or (2 * end - 1) * mass_flux[lane] <= 0:
                # Finite differences have the inflow in their ghost cells, a half cell further out.
                is_given = marks[lane] & FACE == INFLOW and self.inflow.load_fractions(
                    tile, axis, end, start + lane, 0, upwind + lane, STRIP)
                for k in range(0 if is_given else self.tiling.tracers):
                    upwind[k * STRIP + lane] = fractions[
                        k * self.tiling.pitch + lane - end * self.tiling.stride[axis]]
                    excess[k * STRIP + lane] = 0.0
            lane = next_marked(marks, lane + 1, n, FACE)

    cdef int finish(self, const Tile* tile, const Outcome* cells, double* scratch) noexcept nogil:
        """Take round-off back into the range, and fault the cells that stray further."""
        cdef Py_ssize_t i, lane
        cdef double strays[WIDTH]
        cdef double* amounts
        cdef double size
        cdef Lanes mass, amount, inside, gap
        cdef Mask small
        cdef Range bounds
        cdef int k, j, found = 0
        for k in range(self.tiling.tracers):
            amounts, bounds = cells.states + (self.law.rows + k) * STRIP, self.ranges[k]
            size = max(-bounds.lowest, bounds.highest)
            for i from 0 <= i < cells.n by WIDTH:
                mass, amount = load(cells.states + i), load(amounts + i)
                inside = clip(amount, bounds.lowest * mass, bounds.highest * mass)
                gap = amount - inside
                if not rarely(some(positive(magnitude(gap)))):
                    continue
                small = less(magnitude(gap), size * (
                    ROUND_OFF * maximum(mass, load(tile.state + cells.lane + i)) + self.least_mass))
                store(amounts + i, pick(small, inside, amount))
                store(strays, pick(small | negative(mass), zero(), gap))
                if some(small & positive(magnitude(gap))):
                    found |= CHANGED
                for j in range(min(WIDTH, cells.n - i) if self.checks and not self.is_lenient
                               else 0):
                    lane = cells.lane + i + j
                    if strays[j] and not self.is_excused(tile, k, lane, strays[j] > 0,
                                                         cells.ends_step, scratch):
                        if not found & STRAYED:
                            memset(cells.faults, 0, lanes(cells.n) * sizeof(double))
                        cells.faults[i + j], found = 1.0, found | STRAYED
        return found

    cdef bint is_excused(
        self, const Tile* tile, int tracer, Py_ssize_t lane, bint is_above, bint ends_step,
        double* scratch,
    ) noexcept nogil:
        """Whether a cell may be outside the range: as a smooth extremum is within a step, or
        because the step began so."""
        cdef const double* fractions = (
            take_array(scratch, self.fractions) + tracer * self.tiling.pitch)
        cdef const double* amounts = tile.base + (self.law.variables + tracer) * self.tiling.cells
        cdef Range bounds = self.ranges[tracer]
        cdef double sense = 1 if is_above else -1
        cdef double bound = sense * (bounds.highest if is_above else bounds.lowest)
        cdef Py_ssize_t at, flat
        cdef int axis, side
        if not ends_step and take_array(scratch, self.relaxed)[lane]:
            return True
        bound += ROUND_OFF * max(-bounds.lowest, bounds.highest)
        for axis in range(self.tiling.dims):
            for side in range(-1, 2):
                at = lane + side * self.tiling.stride[axis]
                flat = self.tiling.flat_at(tile, at)
                if not tile.marks[axis][at] & VOID and (
                    sense * amounts[flat] > bound * tile.base[flat]
                    or not ends_step and sense * fractions[at] > bound
                ):
                    return True
        return False


cdef inline Py_ssize_t flat_of_line(
    Tiling tiling, const Tile* tile, Py_ssize_t lane, int axis, Py_ssize_t* stride
) noexcept nogil:
    """Where a vector of faces and the three cells on each side lie in the grid's arrays, if they
    are all inside it. Otherwise -1."""
    cdef Py_ssize_t place, below, above, flat = 0, size = 1
    cdef int k, last = tiling.dims - 1
    for k in reversed(range(tiling.dims)):
        place = tiling.position(tile, lane, k)
        below, above = 3 * (k == axis), 2 * (k == axis) + (WIDTH - 1) * (k == last)
        if not below <= place < tiling.shape[k] - above:
            return -1
        if k == axis:
            stride[0] = size
        flat, size = flat + place * size, size * tiling.shape[k]
    return flat


cdef inline Mask runs_up(Job job, Py_ssize_t i) noexcept nogil:
    """Where the stencil's centre is the cell below the face."""
    return negative(load(job.mass_flux + i)) if job.adjoint else positive(load(job.mass_flux + i))


cdef inline void upwind_line(
    int radius, bint may_block, Job job, const double* values, Py_ssize_t i, Lanes* out
) noexcept nogil:
    """The cells round each face's upwind one, in the order of the flow. Past a boundary that has no
    ghost cells, the last cell repeats."""
    cdef Lanes below[WIDEST + 1]
    cdef Lanes above[WIDEST + 1]
    cdef Mask up = runs_up(job, i), under = everywhere(False), over = everywhere(False)
    cdef const unsigned char* marks = job.marks + i
    cdef int k
    values = opaque(values + i)
    for k in range(radius + 1):
        below[k] = load(values - (k + 1) * job.step)
        above[k] = load(values + k * job.step)
        if may_block and k:
            under = under | is_blocked(marks - k * job.step)
            over = over | is_blocked(marks + k * job.step)
            below[k] = pick(under, below[k - 1], below[k])
            above[k] = pick(over, above[k - 1], above[k])
    for k in range(radius + 1):
        out[radius - k] = pick(up, below[k], above[k])
    for k in range(radius):
        out[radius + 1 + k] = pick(up, above[k], below[k])


cdef inline Mask is_blocked(const unsigned char* marks) noexcept nogil:
    return marked(marks, FACE) & opposite(marked(marks, GHOSTS))


cdef inline Lanes on_face(int radius, const Lanes* line) noexcept nogil:
    """A mass, from the widest linear stencil up to order 7. It only sets a scale, so at a jump any
    value near the cell's own will do."""
    cdef Lanes change = zero()
    line += radius
    if radius == 1:
        change = (1.0 / 6) * (2 * line[1] - line[0] - line[-1])
    elif radius == 2:
        change = (1.0 / 60) * (2 * line[-2] - 13 * (line[-1] + line[0]) + 27 * line[1]
                               - 3 * line[2])
    elif radius:
        change = (1.0 / 420) * (25 * line[-2] - 3 * line[-3] - 101 * (line[-1] + line[0])
                                + 214 * line[1] - 38 * line[2] + 4 * line[3])
    return clip(line[0] + change, 0.5 * line[0], 2 * line[0])


cdef inline void find_transport(
    int radius, bint may_block, bint averages, double ratio, Job job
) noexcept nogil:
    cdef Lanes line[LONGEST]
    cdef Lanes own, inverse, gain, mass_flux
    cdef Py_ssize_t i
    cdef Mask up
    cdef int k
    for i from 0 <= i < lanes(job.n) by WIDTH:
        upwind_line(radius, may_block, job, job.carrier, i, line)
        for k in range(2 * radius + 1):
            store(job.carriers + k * STRIP + i, line[k])
        own, mass_flux, up = line[radius], load(job.mass_flux + i), runs_up(job, i)
        if averages:
            inverse = spread(1) / on_face(radius, line)
            gain = pick(positive(own), mass_flux * inverse, zero())
            if ratio:  # the fraction at the middle of what crosses in the step
                gain *= maximum(zero(), 1 - ratio * magnitude(mass_flux) / own)
            elif any_marked(job.marks + i, FACE):  # an inflow gives the face's own fraction
                gain = pick(up & marked(job.marks + i - job.step, VOID)
                            | opposite(up) & marked(job.marks + i, VOID), zero(), gain)
            store(job.steepness + i, steepness(own * inverse))
        else:
            gain = pick(equal(mass_flux, zero()), zero(), spread(1))
            own = maximum(magnitude(own), magnitude(line[radius + (radius > 0)]))
            store(job.steepness + i, steepness(
                2 * pick(up, load(job.density + i - job.step), load(job.density + i))
                / (load(job.density + i - job.step) + load(job.density + i))))
        store(job.gain + i, gain)
        store(job.unit + i, own)


cdef inline Lanes slack_of(bint averages, Job job, Py_ssize_t i) noexcept nogil:
    """It lets a smooth flow keep its order where the flux of mass changes sign."""
    cdef Lanes below = load(job.density + i - job.step), above = load(job.density + i)
    cdef Lanes slack = zero()
    if not averages:
        slack = 0.125 * magnitude(load(job.carrier + i) - load(job.carrier + i - job.step))
    elif job.shear != NULL:
        slack = 1.5 * face_mean(job.shear + i, job.marks + i, job.step)
    return pick(less(0.8 * maximum(below, above), minimum(below, above)), slack, zero())


cdef inline Transport transport_at(Job job, Py_ssize_t i) noexcept nogil:
    """All but the slack."""
    cdef Transport transport
    transport.mass_flux, transport.steepness = load(job.mass_flux + i), load(job.steepness + i)
    return transport


cdef inline void find_jumps(int radius, bint may_block, Job job, Tracer tracer) noexcept nogil:
    cdef Lanes line[LONGEST]
    cdef Lanes own
    cdef Py_ssize_t i
    cdef int k
    for i from 0 <= i < lanes(job.n) by WIDTH:
        upwind_line(radius, may_block, job, tracer.fractions, i, line)
        own = line[radius]
        store(tracer.upwind + i, own)
        for k in range(2 * radius + 1):
            line[k] = (zero() if k == radius
                       else load(job.carriers + k * STRIP + i) * (line[k] - own))
        for k in range(2 * radius):
            store(job.jumps + k * STRIP + i, line[k + 1] - line[k])


cdef inline int find_excess(Job job, Tracer tracer, int* strays) noexcept nogil:
    """Without limits. It lists the vectors that may need those, and returns their number."""
    cdef Lanes excess
    cdef Py_ssize_t i
    cdef int count = 0
    for i from 0 <= i < lanes(job.n) by WIDTH:
        excess = pick(equal(load(job.gain + i), zero()), zero(),
                      load(job.gain + i) * load(job.values + i))
        if tracer.covariance != NULL:
            excess += (face_mean(tracer.covariance + i, job.marks + i, job.step)
                       if any_marked(job.marks + i, FACE) else
                       0.5 * (load(tracer.covariance + i - job.step) + load(tracer.covariance + i)))
        store(tracer.excess + i, excess)
        strays[count] = i
        count += some(may_stray(excess, transport_at(job, i), tracer.bounds,
                                load(tracer.upwind + i))) != 0
    return count
