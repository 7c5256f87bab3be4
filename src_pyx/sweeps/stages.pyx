"""Runs a Runge-Kutta stage, tile by tile on several threads: fluxes, update and checks."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cython.parallel cimport prange, threadid
from libc.string cimport memcpy

from eno._compiled.arrays cimport aligned_zeros, flags, readable, writable
from eno._compiled.face_fluxes cimport FaceFluxes
from eno._compiled.frames cimport GAIN, SIZE, Frames
from eno._compiled.law cimport Law
from eno._compiled.metric cimport Metric
from eno._compiled.strips cimport STRIP, VECTOR, In, Out, copy_rows, lanes, select, specialise
from eno._compiled.tiling cimport MARGIN, VOID, Tile, Tiling, next_marked

# Ahead of a wave, values decay into the subnormal range, where x86 is many times slower.
cdef extern from * nogil:
    """
    #ifdef __SSE2__
    #include <xmmintrin.h>
    static inline unsigned eno_flush_subnormals(void) {
        unsigned mode = _mm_getcsr();
        _mm_setcsr(mode | 0x8040);
        return mode;
    }
    #define eno_restore_mode(mode) _mm_setcsr(mode)
    #else
    #define eno_flush_subnormals() 0
    #define eno_restore_mode(mode) (void)(mode)
    #endif
    """
    unsigned flush_subnormals "eno_flush_subnormals"()
    void restore_mode "eno_restore_mode"(unsigned mode)

cdef enum:
    MAX_TERMS = 64
    FIRST_ORDER = 2  # the level of trouble at which a cell's faces take the safe flux alone

FIRST_ORDER_LEVEL = FIRST_ORDER


cdef struct Report:
    Py_ssize_t faults, lowered, failures
    double rate  # the sum over axes of wave speed / cell width, at its largest
    double speeds[3]


cdef struct Piece:  # up to a strip of cells from one row of a tile
    Py_ssize_t lane, flat
    Py_ssize_t cell[3]
    int n


cdef class Stage:
    """out = base + sum(alpha (state - base)) + dt (sum(beta rate) + weight L(operand)).

    Written round `base`, a steady state stays exact however the coefficients round. `keep`
    receives L(operand), and `source` is added to it. Any array but `base` may be None.
    """

    cdef const double* operand
    cdef const double* base
    cdef const double* source
    cdef double* out
    cdef double* keep
    cdef const double* terms[MAX_TERMS]
    cdef double coefficients[MAX_TERMS]
    cdef int states, rates
    cdef double weight
    cdef bint adjoint, check, measure
    cdef Py_ssize_t size
    cdef tuple arrays
    cdef readonly object result  # what a check looks at

    def __init__(self, base, *, out=None, operand=None, double weight=0, states=(), rates=(),
                 keep=None, source=None, bint adjoint=False, bint check=False, bint measure=False):
        self.size = base.size
        self.states, self.rates = len(states), len(rates)
        if self.states + self.rates > MAX_TERMS:
            raise ValueError(f"a stage may have at most {MAX_TERMS} terms")
        self.arrays = (base, out, operand, keep, source, tuple(states), tuple(rates))
        self.result = base if out is None else out
        self.base, self.operand = readable(base, self.size), readable(operand, self.size)
        self.out, self.keep = writable(out, self.size), writable(keep, self.size)
        self.source = readable(source, self.size)
        for k, (coefficient, array) in enumerate([*states, *rates]):
            self.coefficients[k], self.terms[k] = coefficient, readable(array, self.size)
        self.weight, self.adjoint, self.check, self.measure = weight, adjoint, check, measure


cdef class Sweeper:
    """The spatial operator L on one grid.

    A stage that checks sets `failed` in each cell that it leaves inadmissible. One that repairs
    blends toward `safe_scheme` around each cell by its level in `trouble`, which has a halo.
    A curvilinear grid has unit widths, and one of `metrics` for each axis.
    """

    cdef Tiling tiling
    cdef Law law
    cdef FaceFluxes scheme, safe_scheme
    cdef const double* inverse_widths[3]
    cdef Metric first_metric, second_metric
    cdef unsigned char* failed
    cdef const unsigned char* trouble
    cdef Report* reports
    cdef double* scratch
    cdef Py_ssize_t scratch_size
    cdef int threads
    cdef object arrays, memory

    cdef readonly Py_ssize_t faults, lowered, failures
    cdef readonly double rate
    cdef readonly double speeds[3]
    cdef public double t
    cdef public Py_ssize_t steps

    def __init__(self, Tiling tiling not None, Law law not None, FaceFluxes scheme not None,
                 FaceFluxes safe_scheme not None, inverse_widths, failed, trouble, metrics):
        self.first_metric, self.second_metric = metrics or (None, None)
        self.tiling, self.law, self.scheme, self.safe_scheme = tiling, law, scheme, safe_scheme
        self.arrays = (tuple(inverse_widths), failed, trouble)
        for axis in range(tiling.dims):
            self.inverse_widths[axis] = readable(inverse_widths[axis], tiling.shape[axis])
        self.failed = flags(failed, tiling.cells)
        self.trouble = flags(trouble, tiling.padded_cells)
        self.scratch_size = (
            tiling.scratch_size + (tiling.dims + 1) * law.variables * tiling.pitch
            + lanes(tiling.pitch // 8) + 2 * MARGIN
            + max(scheme.scratch_size, safe_scheme.scratch_size, (3 * law.variables + 2) * STRIP)
        )
        self.reports = <Report*>PyMem_Calloc(tiling.tiles, sizeof(Report))
        if self.reports == NULL:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.reports)

    def run(self, Stage stage not None, double dt, int threads, bint repair=False):
        """Return the number of cells that are not admissible."""
        cdef Py_ssize_t index
        cdef int axis
        if stage.size != self.law.variables * self.tiling.cells:
            raise ValueError("the stage belongs to another grid")
        threads = max(1, min(threads, self.tiling.tiles))
        if threads > self.threads:
            self.memory = aligned_zeros(threads * self.scratch_size)
            self.scratch, self.threads = writable(self.memory, self.memory.size), threads
        with nogil:
            if threads == 1:
                for index in range(self.tiling.tiles):
                    self.run_tile(stage, index, dt, repair, self.scratch)
            else:
                for index in prange(self.tiling.tiles, num_threads=threads, schedule="dynamic"):
                    self.run_tile(stage, index, dt, repair,
                                  self.scratch + threadid() * self.scratch_size)

        self.faults = self.lowered = self.failures = 0
        self.rate = self.speeds[0] = self.speeds[1] = self.speeds[2] = 0.0
        for index in range(self.tiling.tiles):
            self.faults += self.reports[index].faults
            self.lowered += self.reports[index].lowered
            self.failures += self.reports[index].failures
            self.rate = max(self.rate, self.reports[index].rate)
            for axis in range(self.tiling.dims):
                self.speeds[axis] = max(self.speeds[axis], self.reports[index].speeds[axis])
        return self.faults

    def accept(self, Stage copy not None, double t, int threads):
        """Copy in the new state and set the clock. No Ctrl-C can come between the two."""
        cdef Py_ssize_t row, size = copy.size // self.law.variables
        if threads == 1 or self.tiling.tiles == 1:
            memcpy(copy.out, copy.base, copy.size * sizeof(double))
        else:
            for row in prange(self.law.variables, num_threads=threads, nogil=True):
                memcpy(copy.out + row * size, copy.base + row * size, size * sizeof(double))
        self.t = t
        self.steps += 1

    cdef void run_tile(
        self, Stage stage, Py_ssize_t index, double dt, bint repair, double* scratch
    ) noexcept nogil:
        cdef Tile tile
        cdef Piece piece
        cdef unsigned mode
        cdef Report report = Report(0, 0, 0, 0.0, [0.0, 0.0, 0.0])
        cdef int axis, last = self.tiling.dims - 1
        cdef Py_ssize_t row, stop, array = self.law.variables * self.tiling.pitch
        cdef double* fluxes = self.tiling.place(&tile, index, scratch) + MARGIN
        cdef double* safe_fluxes = fluxes + self.tiling.dims * array
        cdef unsigned char* trouble = <unsigned char*>(safe_fluxes + array + MARGIN)
        scratch = <double*>trouble + lanes(self.tiling.pitch // 8)

        if repair and not self.load_trouble(&tile, trouble):
            return  # its part of the stage stands, and so does its report
        if stage.operand != NULL:
            tile.base, tile.later_stage = stage.base, stage.operand != stage.base
            self.tiling.load(&tile, stage.operand)
            mode = flush_subnormals()
            for axis in range(self.tiling.dims):
                self.scheme.fill(&tile, axis, stage.adjoint, fluxes + axis * array, scratch)
                if repair:
                    self.safe_scheme.fill(&tile, axis, stage.adjoint, safe_fluxes, scratch)
                    self.blend(axis, trouble, safe_fluxes, fluxes + axis * array)
            restore_mode(mode)

        for row in range(self.tiling.rows(&tile)):
            piece.lane = self.tiling.row(&tile, row, piece.cell)
            piece.flat = self.tiling.flat(piece.cell)
            stop = piece.lane + tile.extent[last]
            while piece.lane < stop:
                piece.n = min(STRIP, stop - piece.lane)
                self.update(stage, &tile, &piece, dt, fluxes, scratch)
                if stage.check:
                    self.inspect(&tile, &piece, stage.measure, &report, scratch)
                piece.lane += STRIP
                piece.flat += STRIP
                piece.cell[last] += STRIP
        report.lowered, report.failures = tile.lowered, tile.failures
        self.reports[index] = report

    cdef bint load_trouble(self, const Tile* tile, unsigned char* trouble) noexcept nogil:
        cdef int lane, size = self.tiling.pitch - 2 * MARGIN
        for lane in range(-MARGIN, size + MARGIN):
            trouble[lane] = 0
        self.tiling.load_padded(tile, self.trouble, 1, trouble)
        return next_marked(trouble, 0, size, 0xFF) < size

    cdef void blend(
        self, int axis, const unsigned char* trouble, const double* safe, double* fluxes
    ) noexcept nogil:
        """Go half or all the way to the safe flux on the faces of each troubled cell."""
        cdef Py_ssize_t row, at, step = self.tiling.stride[axis]
        cdef int lane, level
        for lane in range(step, self.tiling.pitch - 2 * MARGIN):
            level = max(trouble[lane - step], trouble[lane])
            if level:
                for row in range(self.law.variables):
                    at = row * self.tiling.pitch + lane
                    fluxes[at] = safe[at] if level >= FIRST_ORDER else 0.5 * (fluxes[at] + safe[at])

    cdef void update(
        self, Stage stage, const Tile* tile, const Piece* piece, double dt, const double* fluxes,
        double* result,
    ) noexcept nogil:
        """Work out the stage for a piece. Leave it in the strip `result` too."""
        cdef double rate[STRIP]
        cdef const unsigned char* marks = tile.marks[0] + piece.lane
        cdef int row, k, lane, n = piece.n, solid = next_marked(marks, 0, n, VOID)
        cdef Py_ssize_t i, at
        cdef double factor
        cdef double across[3]
        cdef int last = self.tiling.dims - 1
        cdef const double* inverse_areas = NULL
        if self.first_metric is not None:
            inverse_areas = self.first_metric.at(tile, piece.lane).row[GAIN]
        for k in range(last):
            across[k] = self.inverse_widths[k][piece.cell[k]]
        for row in range(self.law.variables):
            at = row * self.tiling.cells + piece.flat
            if stage.operand == NULL:
                copy_rows(1, stage.base + at, 0, n, result + row * STRIP, 0)
                continue
            specialise(self.tiling.dims, divergence, fluxes + row * self.tiling.pitch + piece.lane,
                       self.law.variables * self.tiling.pitch, self.tiling.stride, across,
                       self.inverse_widths[last] + piece.cell[last], n, rate)
            if inverse_areas != NULL:
                for i in range(n):
                    rate[i] *= inverse_areas[i]
            if stage.source != NULL:
                add_scaled(1.0, stage.source + at, n, rate)
            for lane in range(solid, n):
                rate[lane] = select(marks[lane] & VOID, 0.0, rate[lane])
            if stage.keep != NULL:
                copy_rows(1, rate, 0, n, stage.keep + at, 0)
            if stage.out == NULL:
                continue
            factor = dt * stage.weight
            if stage.states > 1 or stage.rates:  # more terms than `finish` takes
                for i in range(n):
                    rate[i] *= factor
                factor = 1.0
            for k in range(1, stage.states):
                add_change(stage.coefficients[k], stage.terms[k] + at, stage.base + at, n, rate)
            for k in range(stage.states, stage.states + stage.rates):
                add_scaled(dt * stage.coefficients[k], stage.terms[k] + at, n, rate)
            if stage.states:
                finish(stage.base + at, factor, rate, stage.coefficients[0], stage.terms[0] + at, n,
                       result + row * STRIP, stage.out + at)
            else:
                finish(stage.base + at, factor, rate, 0.0, stage.base + at, n,
                       result + row * STRIP, stage.out + at)

    cdef void inspect(
        self, const Tile* tile, const Piece* piece, bint measure, Report* report, double* states
    ) noexcept nogil:
        """Flag the piece's inadmissible cells, and find its fastest waves."""
        cdef const unsigned char* marks = tile.marks[0] + piece.lane
        cdef int lane, axis, n = piece.n, last = self.tiling.dims - 1
        cdef int solid = next_marked(marks, 0, n, VOID)
        cdef double* speeds = states + self.law.variables * STRIP
        cdef double* fastest = speeds + (self.law.variables - 1) * STRIP
        cdef double rate[STRIP]
        cdef double speed[STRIP]
        cdef double* turned = fastest + STRIP
        cdef Frames frames
        cdef Py_ssize_t i
        if self.law.check(states, STRIP, n, speeds):
            for lane in range(n):
                if speeds[lane] and not marks[lane] & VOID:
                    self.failed[piece.flat + lane] = 1
                    report.faults += 1
        if not measure:
            return
        for i in range(STRIP):
            rate[i] = 0.0
        for axis in range(self.tiling.dims):
            if self.first_metric is None:
                self.law.wave_speeds(axis, states, STRIP, n, speeds, STRIP)
            else:
                frames = (self.second_metric.at(tile, piece.lane) if axis
                          else self.first_metric.at(tile, piece.lane))
                copy_rows(self.law.variables, states, STRIP, lanes(n), turned, STRIP)
                self.first_metric.turn(&frames, 1, n, turned, STRIP)
                self.law.wave_speeds(axis, turned, STRIP, n, speeds, STRIP)
            for i in range(STRIP):
                speed[i] = select(i < n, max(-speeds[i], fastest[i]), 0.0)
            for lane in range(solid, n):
                speed[lane] = select(marks[lane] & VOID, 0.0, speed[lane])
            if self.first_metric is not None:
                for i in range(n):
                    rate[i] += speed[i] * frames.row[SIZE][i]
            elif axis == last:
                for i in range(n):
                    rate[i] += speed[i] * self.inverse_widths[axis][piece.cell[axis] + i]
            else:
                add_scaled(self.inverse_widths[axis][piece.cell[axis]], speed, STRIP, rate)
            report.speeds[axis] = max(report.speeds[axis], largest(speed))
        report.rate = max(report.rate, largest(rate))


cdef inline void divergence(
    int dims, In fluxes, Py_ssize_t array, const Py_ssize_t* stride, In across, In along, int n,
    Out rate,
) noexcept nogil:
    """The inverse widths vary `along` the row, and are one number for each axis `across` it."""
    cdef Py_ssize_t i, axis
    cdef double total, term
    for i in range(n):
        for axis in range(dims):
            term = (fluxes[axis * array + i] - fluxes[axis * array + stride[axis] + i]) * (
                along[i] if axis == dims - 1 else across[axis]
            )
            total = total + term if axis else term
        rate[i] = total


cdef inline void add_scaled(double factor, In values, int n, Out total) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        total[i] += factor * values[i]


cdef inline void add_change(double factor, In state, In base, int n, Out total) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        total[i] += factor * (state[i] - base[i])


cdef inline void finish(
    In base, double factor, In rate, double alpha, In state, int n, Out result, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        result[i] = base[i] + (factor * rate[i] + alpha * (state[i] - base[i]))
        out[i] = result[i]


cdef inline double largest(In values) noexcept nogil:
    """The maximum of a whole strip, folded a vector at a time."""
    cdef double best[VECTOR]
    cdef Py_ssize_t i, block
    for i in range(VECTOR):
        best[i] = values[i]
    for block in range(1, STRIP // VECTOR):
        for i in range(VECTOR):
            best[i] = max(best[i], values[block * VECTOR + i])
    for i in range(1, VECTOR):
        best[0] = max(best[0], best[i])
    return best[0]
