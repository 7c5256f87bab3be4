"""Runs a Runge-Kutta stage, tile by tile on several threads: fluxes, update and checks."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cython.parallel cimport prange, threadid
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from eno._compiled.arena cimport Arena, Piece, reserve, take
from eno._compiled.arrays cimport aligned_zeros, flags, readable, writable
from eno._compiled.face_fluxes cimport FaceFluxes
from eno._compiled.frames cimport SIZE, WEIGHT, Frames
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    equal,
    largest,
    load,
    load_some,
    marked,
    maximum,
    opposite,
    pick,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.law cimport Law
from eno._compiled.metric cimport Metric
from eno._compiled.strips cimport STRIP, In, Out, copy_rows, lanes, specialise
from eno._compiled.term cimport CHANGED, FIRST_ORDER, STRAYED, Outcome, Term
from eno._compiled.tiling cimport (
    MARGIN,
    VOID,
    Runs,
    Tile,
    Tiling,
    next_marked,
    reserve_array,
    take_array,
)
from eno._compiled.update cimport Terms, Update, update_rows

# Ahead of a wave, values decay into the subnormal range, where x86 is many times slower.
# ARM is not, but it must flush them too, to give the same bits.
cdef extern from * nogil:
    """
    #if defined(__SSE2__) || defined(_M_X64)
    #include <xmmintrin.h>
    static inline unsigned eno_flush_subnormals(void) {
        unsigned mode = _mm_getcsr();
        _mm_setcsr(mode | 0x8040);
        return mode;
    }
    #define eno_restore_mode(mode) _mm_setcsr(mode)
    #elif defined(__aarch64__) && defined(__GNUC__)
    static inline void eno_restore_mode(unsigned long long mode) {
        __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
    }
    static inline unsigned eno_flush_subnormals(void) {
        unsigned long long mode;
        __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
        eno_restore_mode(mode | 1 << 24);
        return (unsigned)mode;
    }
    #else
    #define eno_flush_subnormals() 0
    #define eno_restore_mode(mode) (void)(mode)
    #endif
    """
    unsigned flush_subnormals "eno_flush_subnormals"()
    void restore_mode "eno_restore_mode"(unsigned mode)

cdef enum:
    MAX_TERMS = 64
    MAX_PARTS = 8  # compiled terms of a Sweeper

cpdef enum Fault:  # the bits of `failed`
    INADMISSIBLE = 1
    STRAY_TRACER = 2

cdef enum:
    RAISED = 0x80  # in `blending`: the level is higher than in the last run of this stage

FIRST_ORDER_LEVEL, RAISED_BIT = FIRST_ORDER, RAISED


cdef struct Report:
    Py_ssize_t faults, lowered, failures
    double rate  # the sum over axes of wave speed / cell width, at its largest
    double speeds[3]
    double lowest, highest  # of a scalar law's states


cdef struct Segment:  # up to a strip of cells from one row of a tile
    Py_ssize_t lane, flat
    Py_ssize_t cell[3]
    int n


cdef class Stage:
    """out = base + sum(alpha (state - base)) + dt (sum(beta rate) + weight L(operand)).

    Written round `base`, a steady state stays exact however the coefficients round. `keep`
    receives L(operand), and `sides` the fluxes through the grid's sides: for each axis,
    (2, variables, *faces), end to end. All but `base` may be None. Given an `axis`, L has only that
    one's fluxes.
    """

    cdef const double* operand
    cdef Terms terms
    cdef double* sides
    cdef const double* summands[MAX_TERMS]
    cdef double coefficients[MAX_TERMS]
    cdef int axis
    cdef readonly double duration  # the share of the step by which its rates advance it
    cdef bint adjoint, check, measure
    cdef Py_ssize_t size, sides_size
    cdef tuple arrays
    cdef readonly object result  # what a check looks at
    cdef readonly object start  # what that comes from

    def __init__(self, base, *, out=None, operand=None, double weight=0, states=(), rates=(),
                 keep=None, sides=None, int axis=-1, bint adjoint=False,
                 bint check=False, bint measure=False):
        self.axis, self.duration = axis, weight + sum([beta for beta, _ in rates])
        self.sides_size = 0 if sides is None else sides.size
        self.sides = writable(sides, self.sides_size)
        self.size = base.size
        if len(states) + len(rates) > MAX_TERMS:
            raise ValueError(f"a stage may have at most {MAX_TERMS} terms")
        self.arrays = (base, out, operand, keep, sides, tuple(states), tuple(rates))
        self.start = base if operand is None else operand
        self.result = base if out is None else out
        self.operand = readable(operand, self.size)
        self.terms = Terms(
            readable(base, self.size), writable(out, self.size), writable(keep, self.size),
            &self.summands[0], &self.coefficients[0], len(states), len(rates), weight,
        )
        for k, (coefficient, array) in enumerate([*states, *rates]):
            self.coefficients[k], self.summands[k] = coefficient, readable(array, self.size)
        self.adjoint, self.check, self.measure = adjoint, check, measure


cdef class Sweeper:
    """The spatial operator L on one grid.

    A stage that checks sets `failed` in each cell that it leaves at fault. One that repairs blends
    toward `safe_scheme` around each cell by its level in `blending`, which has a halo. Its first
    FIRST_ORDER levels, with tracers, are for their fluxes alone.
    `inverse_widths` turn each axis's differences of flux into rates, and `crossings` its wave
    speeds. A curvilinear grid has ones there, and one of `metrics` for each axis. With
    `tracks_range`, a stage that measures finds the `lowest` and `highest` of a scalar law's states.
    """

    cdef Tiling tiling
    cdef Law law
    cdef FaceFluxes scheme, safe_scheme
    cdef const double* inverse_widths[3]
    cdef const double* crossings[3]
    cdef list parts
    cdef void* terms[MAX_PARTS]
    cdef Piece for_terms[MAX_PARTS]
    cdef int term_count
    cdef int source_rows
    cdef Metric first_metric, second_metric
    cdef unsigned char* failed
    cdef const unsigned char* blending
    cdef Report* reports
    cdef double* scratch
    cdef Arena arena  # for one thread
    cdef Piece for_tile, fluxes, safe_fluxes, levels, states, wave_speeds, turned, for_scheme
    cdef Piece for_safe_scheme, source
    cdef bint tracks_range
    cdef int threads
    cdef object arrays, memory

    cdef readonly Py_ssize_t faults, lowered, failures
    cdef readonly Py_ssize_t sides_size
    cdef readonly double rate, lowest, highest
    cdef readonly double speeds[3]
    cdef public double t
    cdef public Py_ssize_t steps

    def __init__(self, Tiling tiling not None, Law law not None, FaceFluxes scheme not None,
                 FaceFluxes safe_scheme not None, terms, inverse_widths, crossings, failed,
                 blending, metrics, bint tracks_range):
        cdef Term term
        self.first_metric, self.second_metric = metrics or (None, None)
        self.tiling, self.law, self.scheme, self.safe_scheme = tiling, law, scheme, safe_scheme
        self.arrays = (tuple(inverse_widths), tuple(crossings), failed, blending)
        for axis in range(tiling.dims):
            self.inverse_widths[axis] = readable(inverse_widths[axis], tiling.shape[axis])
            self.crossings[axis] = readable(crossings[axis], tiling.shape[axis])
            self.sides_size += 2 * tiling.conserved * tiling.cells // tiling.shape[axis]
        self.failed = flags(failed, tiling.cells)
        self.blending = flags(blending, tiling.padded_cells)
        self.tracks_range = tracks_range
        self.for_tile = reserve(&self.arena, tiling.arena.size)
        self.fluxes = reserve_array(&self.arena, tiling, tiling.dims * tiling.flux_rows)
        self.safe_fluxes = reserve_array(&self.arena, tiling, tiling.flux_rows - tiling.tracers)
        self.levels = reserve(&self.arena, 2 * tiling.pitch // 8 + 2 * MARGIN)
        self.states = reserve(&self.arena, (law.rows + tiling.tracers) * STRIP)
        self.wave_speeds = reserve(&self.arena, law.variables * STRIP)
        self.turned = reserve(&self.arena, law.rows * STRIP)
        self.for_scheme = reserve(&self.arena, scheme.arena.size)
        self.for_safe_scheme = reserve(&self.arena, safe_scheme.arena.size)
        self.parts, self.term_count = list(terms), len(terms)
        if self.term_count > MAX_PARTS:
            raise ValueError(f"a stage may have at most {MAX_PARTS} compiled terms")
        for k, term in enumerate(terms):
            self.terms[k], self.for_terms[k] = <void*>term, reserve(&self.arena, term.arena.size)
            self.source_rows |= term.source_rows
        self.source = reserve_array(&self.arena, tiling, tiling.conserved * (self.source_rows > 0))
        self.reports = <Report*>PyMem_Calloc(tiling.tiles, sizeof(Report))
        if self.reports == NULL:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.reports)

    cpdef Py_ssize_t run(self, Stage stage, double dt, int threads, bint repair=False) except -1:
        """Return the number of cells that are not admissible."""
        cdef Py_ssize_t index
        cdef int axis
        if (stage.size != self.tiling.conserved * self.tiling.cells
                or stage.sides_size not in (0, self.sides_size)):
            raise ValueError("the stage belongs to another grid")
        threads = max(1, min(threads, self.tiling.tiles, self.law.most_threads))
        if threads > self.threads:
            self.memory = aligned_zeros(threads * self.arena.size)
            self.scratch, self.threads = writable(self.memory, self.memory.size), threads
        self.scheme.set_step(dt)
        self.source_rows = 0
        for index in range(self.term_count):
            self.source_rows |= (<Term>self.terms[index]).source_rows
            (<Term>self.terms[index]).dt = dt
        with nogil:
            if threads == 1:
                for index in range(self.tiling.tiles):
                    self.run_tile(stage, index, dt, repair, self.scratch)
            else:
                for index in prange(self.tiling.tiles, num_threads=threads, schedule="dynamic"):
                    self.run_tile(stage, index, dt, repair,
                                  self.scratch + threadid() * self.arena.size)

        if self.law.errors:
            memset(self.failed, 0, self.tiling.cells)
            self.law.raise_errors()
        self.faults = self.lowered = self.failures = 0
        self.lowest, self.highest = INFINITY, -INFINITY
        self.rate = self.speeds[0] = self.speeds[1] = self.speeds[2] = 0.0
        for index in range(self.tiling.tiles):
            self.faults += self.reports[index].faults
            self.lowered += self.reports[index].lowered
            self.failures += self.reports[index].failures
            self.lowest = min(self.lowest, self.reports[index].lowest)
            self.highest = max(self.highest, self.reports[index].highest)
            self.rate = max(self.rate, self.reports[index].rate)
            for axis in range(self.tiling.dims):
                self.speeds[axis] = max(self.speeds[axis], self.reports[index].speeds[axis])
        return self.faults

    cpdef accept(self, Stage copy, double t, int threads):
        """Copy in the new state and set the clock. No Ctrl-C can come between the two."""
        cdef Py_ssize_t row, size = copy.size // self.tiling.conserved
        if threads == 1 or self.tiling.tiles == 1:
            memcpy(copy.terms.out, copy.terms.base, copy.size * sizeof(double))
        else:
            for row in prange(self.tiling.conserved, num_threads=threads, nogil=True):
                memcpy(copy.terms.out + row * size, copy.terms.base + row * size,
                       size * sizeof(double))
        self.t = t
        self.steps += 1

    cdef void run_tile(
        self, Stage stage, Py_ssize_t index, double dt, bint repair, double* scratch
    ) noexcept nogil:
        cdef Tile tile
        cdef Runs runs
        cdef unsigned mode
        cdef Report report = Report(0, 0, 0, 0.0, [0.0, 0.0, 0.0], INFINITY, -INFINITY)
        cdef int axis, k
        cdef Py_ssize_t row, start, array = self.tiling.flux_rows * self.tiling.pitch
        cdef double* source = take_array(scratch, self.source)
        cdef double* fluxes = take_array(scratch, self.fluxes)
        cdef double* safe_fluxes = take_array(scratch, self.safe_fluxes)
        cdef unsigned char* blending = <unsigned char*>take_array(scratch, self.levels)
        cdef double* for_scheme = take(scratch, self.for_scheme)
        self.tiling.place(&tile, index, take(scratch, self.for_tile))

        if repair and not self.load_blending(&tile, blending):
            return  # its part of the stage stands, and so does its report
        if stage.operand != NULL:
            tile.base, tile.later_stage = stage.terms.base, stage.operand != stage.terms.base
            self.tiling.load(&tile, stage.operand)
            mode = flush_subnormals()
            self.clear_source(&tile, source)
            for k in reversed(range(self.term_count)):
                (<Term>self.terms[k]).start(&tile, source, take(scratch, self.for_terms[k]))
            self.scheme.start(&tile, stage.axis, for_scheme)
            for axis in range(self.tiling.dims):
                if 0 <= stage.axis != axis:
                    continue
                self.scheme.fill(&tile, axis, stage.adjoint, fluxes + axis * array, for_scheme)
                if tile.levels != NULL:
                    self.safe_scheme.fill(&tile, axis, stage.adjoint, safe_fluxes,
                                          take(scratch, self.for_safe_scheme))
                    self.blend(axis, tile.levels, safe_fluxes, fluxes + axis * array)
                for k in range(self.term_count):
                    (<Term>self.terms[k]).adjust(&tile, axis, stage.adjoint, fluxes + axis * array,
                                                 source, take(scratch, self.for_terms[k]))
            restore_mode(mode)
            if stage.sides != NULL:
                self.record_sides(&tile, stage.axis, fluxes, stage.sides)

        if self.law.lanes_per_call > STRIP and stage.measure and self.first_metric is None:
            self.visit(stage, &tile, dt, fluxes, NULL, NULL, scratch)
            self.tiling.load(&tile,
                             stage.terms.base if stage.terms.out == NULL else stage.terms.out)
            runs = self.tiling.runs_along(&tile, 0, 0, 0)
            for axis in range(self.tiling.dims):
                for row in range(runs.count):
                    start = runs.first + row * runs.step
                    self.law.wave_speeds(axis, tile.state + start, self.tiling.pitch, runs.length,
                                         fluxes + axis * array + start, self.tiling.pitch)
            self.visit(stage, &tile, dt, NULL, fluxes, &report, scratch)
        else:
            self.visit(stage, &tile, dt, fluxes, NULL, &report if stage.check else NULL, scratch)
        report.lowered, report.failures = tile.lowered, tile.failures
        self.reports[index] = report

    cdef void clear_source(self, const Tile* tile, double* source) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, 0, 0, 0)
        cdef int row
        for row in range(self.tiling.conserved):
            if self.source_rows >> row & 1:
                memset(source + row * self.tiling.pitch + runs.first, 0,
                       ((runs.count - 1) * runs.step + runs.length) * sizeof(double))

    cdef void visit(
        self, Stage stage, const Tile* tile, double dt, const double* fluxes, const double* speeds,
        Report* report, double* scratch,
    ) noexcept nogil:
        """Update the tile's cells if there are `fluxes`, and inspect them if there is a `report`.

        Without fluxes, the tile holds the new states, and `speeds` has their wave speeds.
        """
        cdef Segment cells
        cdef double* states = take(scratch, self.states)
        cdef Py_ssize_t row, stop
        cdef int last = self.tiling.dims - 1
        for row in range(self.tiling.rows(tile)):
            cells.lane = self.tiling.row(tile, row, cells.cell)
            cells.flat = self.tiling.flat(cells.cell)
            stop = cells.lane + tile.extent[last]
            while cells.lane < stop:
                cells.n = min(STRIP, stop - cells.lane)
                if fluxes != NULL:
                    self.update(stage, tile, &cells, dt, fluxes, states, scratch)
                    if self.term_count and stage.operand != NULL and report != NULL:
                        self.finish(stage, tile, &cells, dt, states, report, scratch)
                else:
                    copy_rows(self.law.rows, tile.state + cells.lane, self.tiling.pitch,
                              cells.n, states, STRIP)
                if report != NULL:
                    self.inspect(tile, &cells, stage.measure, speeds, states, report, scratch)
                cells.lane += STRIP
                cells.flat += STRIP
                cells.cell[last] += STRIP

    cdef void record_sides(
        self, const Tile* tile, int only_axis, In fluxes, Out out
    ) noexcept nogil:
        cdef int axis, end, rows = self.law.variables, tracers = self.tiling.tracers
        cdef Py_ssize_t faces, pitch = self.tiling.pitch
        for axis in range(self.tiling.dims):
            faces = self.tiling.cells // self.tiling.shape[axis]
            for end in range(0 if 0 <= only_axis != axis else 2):
                self.tiling.copy_side(tile, axis, end, rows, fluxes,
                                      out + end * (rows + tracers) * faces)
                self.tiling.copy_side(tile, axis, end, tracers,
                                      fluxes + (self.tiling.flux_rows - tracers) * pitch,
                                      out + (end * (rows + tracers) + rows) * faces)
            fluxes += self.tiling.flux_rows * pitch
            out += 2 * (rows + tracers) * faces

    cdef bint load_blending(self, Tile* tile, unsigned char* blending) noexcept nogil:
        """Return whether it has changed."""
        cdef int lane, size = self.tiling.pitch - 2 * MARGIN
        cdef int skipped = FIRST_ORDER if self.tiling.tracers else 0
        cdef unsigned char* of_flow = blending + self.tiling.pitch
        memset(blending - MARGIN, 0, 2 * self.tiling.pitch)
        self.tiling.load_padded(tile, self.blending, 1, blending)
        if next_marked(blending, 0, size, RAISED) == size:
            return False
        for lane in range(size):
            blending[lane] &= ~RAISED
            of_flow[lane] = max(blending[lane] - skipped, 0)
            blending[lane] = min(blending[lane], FIRST_ORDER)
        tile.tracer_levels = blending
        if next_marked(of_flow, 0, size, 0xFF) < size:
            tile.levels = of_flow
        return True

    cdef void blend(
        self, int axis, const unsigned char* blending, const double* safe, double* fluxes
    ) noexcept nogil:
        """Go half or all the way to the safe flux on the faces of each troubled cell."""
        cdef Py_ssize_t row, at, step = self.tiling.stride[axis]
        cdef int lane, level
        for lane in range(step, self.tiling.pitch - 2 * MARGIN):
            level = max(blending[lane - step], blending[lane])
            if level:
                for row in range(self.tiling.flux_rows - self.tiling.tracers):
                    at = row * self.tiling.pitch + lane
                    fluxes[at] = safe[at] if level >= FIRST_ORDER else 0.5 * (fluxes[at] + safe[at])

    cdef void update(
        self, Stage stage, const Tile* tile, const Segment* cells, double dt, const double* fluxes,
        double* result, double* scratch,
    ) noexcept nogil:
        """Work out the stage for a segment. Leave it in the strip `result` too."""
        cdef const unsigned char* marks = tile.marks[0] + cells.lane
        cdef int row, axis, n = cells.n, rows = self.law.variables, last = self.tiling.dims - 1
        cdef Py_ssize_t i, at
        cdef Update job
        if self.law.auxiliary:
            self.tiling.load_auxiliary(tile, cells.lane, lanes(n), result + rows * STRIP, STRIP)
        if stage.operand == NULL:
            copy_rows(rows, stage.terms.base + cells.flat, self.tiling.cells, n, result, STRIP)
            copy_rows(self.tiling.tracers, stage.terms.base + rows * self.tiling.cells + cells.flat,
                      self.tiling.cells, n, result + self.law.rows * STRIP, STRIP)
            return
        for row in range(rows if self.scheme.gives_states else 0):
            at = row * self.tiling.cells + cells.flat
            for i in range(n):
                stage.terms.out[at + i] = result[row * STRIP + i] = (
                    stage.terms.base[at + i] if marks[i] & VOID
                    else fluxes[row * self.tiling.pitch + cells.lane + i + self.scheme.sampled_face]
                )
        if self.scheme.gives_states:
            return
        job.axes = 0
        for axis in range(last + 1):
            if not 0 <= stage.axis != axis:
                job.fluxes[job.axes] = (
                    fluxes + axis * self.tiling.flux_rows * self.tiling.pitch + cells.lane)
                job.stride[job.axes] = self.tiling.stride[axis]
                job.inverse_widths[job.axes] = self.inverse_widths[axis] + cells.cell[axis]
                job.first_widths[job.axes] = self.inverse_widths[axis][cells.cell[axis]]
                job.axes += 1
        job.varies = stage.axis < 0 or stage.axis == last
        job.state, job.alpha, job.inverse_areas = stage.summands[0], stage.coefficients[0], NULL
        if self.first_metric is not None:
            job.inverse_areas = self.first_metric.at(tile, cells.lane).row[WEIGHT]
        job.solid = marks if has_solid(tile, marks, n) else NULL
        job.rows, job.pitch, job.cells = rows, self.tiling.pitch, self.tiling.cells
        job.flat, job.n, job.dt, job.result = cells.flat, n, dt, result
        job.source = take_array(scratch, self.source) + cells.lane
        job.source_rows = self.source_rows
        for _ in range(2 if self.tiling.tracers else 1):  # the law's rows, then the tracers'
            specialise(job.axes, update_rows, stage.terms, job)
            for axis in range(job.axes):
                job.fluxes[axis] += (self.tiling.flux_rows - self.tiling.tracers) * job.pitch
            job.rows, job.source = self.tiling.tracers, job.source + rows * job.pitch
            job.source_rows >>= rows
            job.flat, job.result = job.flat + rows * job.cells, result + self.law.rows * STRIP

    cdef void finish(
        self, Stage stage, const Tile* tile, const Segment* cells, double dt, double* states,
        Report* report, double* scratch,
    ) noexcept nogil:
        """Let the terms change a segment's new states, or find fault with them."""
        cdef double faults[STRIP]
        cdef double* out = stage.terms.out + cells.flat
        cdef Outcome outcome = Outcome(states, &faults[0], cells.lane, cells.n, stage.duration * dt,
                                       stage.measure)
        cdef const unsigned char* marks = tile.marks[0] + cells.lane
        cdef int k, found, changed = 0, rows = self.law.variables
        for k in range(self.term_count):
            found = (<Term>self.terms[k]).finish(tile, &outcome, take(scratch, self.for_terms[k]))
            changed |= found & CHANGED
            if found & STRAYED:
                self.flag(cells, marks, faults, report, STRAY_TRACER)
        if changed:
            copy_rows(rows, states, STRIP, cells.n, out, self.tiling.cells)
            copy_rows(self.tiling.tracers, states + self.law.rows * STRIP, STRIP, cells.n,
                      out + rows * self.tiling.cells, self.tiling.cells)

    cdef void inspect(
        self, const Tile* tile, const Segment* cells, bint measure, const double* known,
        double* states, Report* report, double* scratch,
    ) noexcept nogil:
        """Flag the segment's inadmissible cells, and find its fastest waves."""
        cdef const unsigned char* marks = tile.marks[0] + cells.lane
        cdef int lane, row, axis, n = cells.n, last = self.tiling.dims - 1
        cdef double faults[STRIP]
        cdef double speeds[3 * STRIP]
        cdef double decay[STRIP]
        cdef const double* widths[3]
        cdef bint decays = False
        for row in range(self.law.rows + self.tiling.tracers if n < lanes(n) else 0):
            for lane in range(n, lanes(n)):  # so that spare lanes change no maximum
                states[row * STRIP + lane] = states[row * STRIP + n - 1]
        if self.law.check(states, STRIP, n, faults):
            self.flag(cells, marks, faults, report, INADMISSIBLE)
        for row in range(self.law.rows, self.law.rows + self.tiling.tracers):
            if find_non_finite(states + row * STRIP, n, faults):
                self.flag(cells, marks, faults, report, INADMISSIBLE)
        if not measure:
            return
        for lane in range(n if self.tracks_range else 0):
            if not marks[lane] & VOID:
                report.lowest = min(report.lowest, states[lane])
                report.highest = max(report.highest, states[lane])
        if known != NULL or self.first_metric is not None or not self.law.top_speeds(
            states, n, speeds
        ):
            for axis in range(last + 1):
                self.top_speeds(tile, cells, axis, known, states, speeds + axis * STRIP, report,
                                scratch)
        for axis in range(last + 1):
            widths[axis] = self.crossings[axis] + cells.cell[axis]
            for lane in range(n, lanes(n)):
                speeds[axis * STRIP + lane] = 0.0
        if self.first_metric is not None:
            widths[0] = self.first_metric.at(tile, cells.lane).row[SIZE]
            widths[1] = self.second_metric.at(tile, cells.lane).row[SIZE]
        for row in range(self.term_count):
            decays |= (<Term>self.terms[row]).find_decay(tile, cells.lane, n, states, decay)
        for lane in range(lanes(n) if decays else 0):
            if lane >= n or marks[lane] & VOID:
                decay[lane] = 0.0
        specialise(self.tiling.dims, fold_speeds, speeds, widths, self.first_metric is not None,
                   marks if has_solid(tile, marks, n) else NULL, &decay[0] if decays else NULL, n,
                   report)

    cdef void top_speeds(
        self, const Tile* tile, const Segment* cells, int axis, const double* known,
        const double* states, double* out, Report* report, double* scratch,
    ) noexcept nogil:
        """The largest |wave speed| along one axis, for any law and grid."""
        cdef int rows = self.law.variables, n = cells.n
        cdef double* speeds = take(scratch, self.wave_speeds)
        cdef double* turned = take(scratch, self.turned)
        cdef Frames frames
        cdef Py_ssize_t i
        if self.first_metric is not None:
            frames = (self.second_metric.at(tile, cells.lane) if axis
                      else self.first_metric.at(tile, cells.lane))
            copy_rows(self.law.rows, states, STRIP, lanes(n), turned, STRIP)
            self.first_metric.turn(&frames, 1, n, turned, STRIP)
            states = turned
        if known != NULL:
            copy_rows(rows, known + axis * self.tiling.flux_rows * self.tiling.pitch + cells.lane,
                      self.tiling.pitch, n, speeds, STRIP)
        else:
            self.law.wave_speeds(axis, states, STRIP, n, speeds, STRIP)
        if self.law.check_speeds(speeds, n, out):
            self.flag(cells, tile.marks[0] + cells.lane, out, report, INADMISSIBLE)
        for i from 0 <= i < n by WIDTH:
            store(out + i, maximum(-load(speeds + i), load(speeds + (rows - 1) * STRIP + i)))

    cdef void flag(
        self, const Segment* cells, const unsigned char* marks, const double* faults,
        Report* report, Fault fault,
    ) noexcept nogil:
        cdef int lane
        for lane in range(cells.n):
            if faults[lane] and not marks[lane] & VOID:
                self.failed[cells.flat + lane] |= fault
                report.faults += 1


cdef inline bint has_solid(const Tile* tile, const unsigned char* marks, int n) noexcept nogil:
    return tile.marked & VOID and next_marked(marks, 0, n, VOID) < n


cdef inline bint find_non_finite(In values, int n, Out faults) noexcept nogil:
    cdef Lanes total = zero()
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(faults + i, 0 * load(values + i))  # NaN, which counts as set
        total += load(faults + i)
    return some(opposite(equal(total, zero())))


cdef inline void fold_speeds(
    int dims, In speeds, const double** inverse_widths, bint curved, const unsigned char* solid,
    const double* decay, int n, Report* report,
) noexcept nogil:
    """Into the report's maxima. On a Cartesian grid only the last widths vary along a segment."""
    cdef Lanes fastest[3]
    cdef Lanes speed, term, rate, top_rate = zero()
    cdef Py_ssize_t i, axis
    for axis in range(dims):
        fastest[axis] = zero()
    for i from 0 <= i < n by WIDTH:
        for axis in range(dims):
            speed = load(speeds + axis * STRIP + i)
            if solid != NULL:
                speed = pick(marked(solid + i, VOID), zero(), speed)
            fastest[axis] = maximum(fastest[axis], speed)
            term = speed * (load_some(inverse_widths[axis] + i, min(n - i, WIDTH))
                            if curved or axis == dims - 1 else spread(inverse_widths[axis][0]))
            rate = rate + term if axis else term
        top_rate = maximum(top_rate, rate if decay == NULL else rate + load(decay + i))
    for axis in range(dims):
        report.speeds[axis] = max(report.speeds[axis], largest(fastest[axis]))
    report.rate = max(report.rate, largest(top_rate))


cdef class CompiledSteps:
    """Whole steps without Python, which would be much of the time on a small grid. It stops
    before whatever needs a decision: a fault, a step too long, or a target near."""

    cdef Sweeper sweeper
    cdef Stage measure, copy
    cdef list stages
    cdef double cfl, limit, most_steps
    cdef readonly Py_ssize_t taken, lowered  # by the last call, even if it raised

    def __init__(self, Sweeper sweeper not None, Stage measure not None, stages,
                 Stage copy not None, double cfl, double limit, double most_steps):
        self.sweeper, self.measure, self.stages, self.copy = sweeper, measure, list(stages), copy
        self.cfl, self.limit, self.most_steps = cfl, limit, most_steps

    def take(self, double target, double dt, double outside_rate, bint measured, int threads,
             bint many):
        """One step, or as `many` as it can. `dt` is 0 to follow `cfl`."""
        self.taken = self.lowered = 0
        if measured or not self.fails(self.measure, 0.0, threads):
            while self.step(target, dt, outside_rate, threads) and many:
                PyErr_CheckSignals()

    cdef bint step(self, double target, double dt, double outside_rate, int threads) except -1:
        cdef double t = self.sweeper.t, rate = max(outside_rate, self.sweeper.rate)
        cdef Py_ssize_t lowered = 0
        dt = dt if dt else self.cfl / rate
        if not (t < t + dt and dt * rate <= self.limit and 2 * dt < target - t
                and (target - t < self.most_steps * dt or target == INFINITY)):
            return False
        for stage in self.stages:
            if self.fails(<Stage?>stage, dt, threads):
                return False
            lowered += self.sweeper.lowered
        self.sweeper.accept(self.copy, t + dt, threads)
        self.taken += 1
        self.lowered += lowered
        return True

    cdef bint fails(self, Stage stage, double dt, int threads) except -1:
        if not (self.sweeper.run(stage, dt, threads) or self.sweeper.failures):
            return False
        memset(self.sweeper.failed, 0, self.sweeper.tiling.cells)
        return True
