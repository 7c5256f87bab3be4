"""Runs the recorded arithmetic of a user's function, an operation at a time, on many lanes."""

from libc cimport math

from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.callback cimport Routine, on_cache_line
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    equal,
    less,
    load,
    magnitude,
    maximum,
    minimum,
    opposite,
    pick,
    root,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.strips cimport STRIP, VECTOR, copy_rows, lanes, repeat_lane

import numpy as np

cdef enum:
    ROOM = 8192  # doubles, for all the registers

cdef enum:  # an operand is 4 * its row + one of these
    INPUT
    OUTPUT
    REGISTER
    CONSTANT

cdef enum:
    COPY, ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATIVE, ABSOLUTE, SQRT, MAXIMUM, MINIMUM, LESS
    LESS_EQUAL, EQUAL, WHERE, CHAIN, POWER, ARCTAN2, HYPOT, EXP, EXPM1, LOG, LOG1P, SIN, COS, TAN
    ARCSIN, ARCCOS, ARCTAN, SINH, COSH, TANH, CBRT, FLOOR
    PAIRS  # (a first b) second c, which saves a store: 4 * first + second, by the lists below
    LAST = PAIRS + 11

OPERATIONS = tuple(  # in that order
    """copy add subtract multiply divide negative absolute sqrt maximum minimum less less_equal
    equal where chain power arctan2 hypot exp expm1 log log1p sin cos tan arcsin arccos arctan sinh
    cosh tanh cbrt floor""".split()
)
FIRST = ("add", "subtract", "multiply")
SECOND = (*FIRST, "subtract from")
MOST_REGISTERS = ROOM // VECTOR

ctypedef double (*Unary)(double) noexcept nogil
ctypedef double (*Binary)(double, double) noexcept nogil

cdef Binary[3] BINARY = [math.pow, math.atan2, math.hypot]
cdef Unary[15] UNARY = [
    math.exp, math.expm1, math.log, math.log1p, math.sin, math.cos, math.tan, math.asin, math.acos,
    math.atan, math.sinh, math.cosh, math.tanh, math.cbrt, math.floor,
]


cdef class Program(Routine):
    """Each row of `code` is an operation, its result's place and those of three operands."""

    cdef const int[:, ::1] code
    cdef const double* constants
    cdef object memory
    cdef int block, length

    def __init__(self, code, constants, int inputs, int outputs, int registers):
        self.inputs, self.outputs = inputs, outputs
        rows = np.array([inputs, outputs, registers, len(constants)])
        code = np.array(code, dtype=np.intc).reshape(-1, 5)
        if (registers > MOST_REGISTERS or (code < 0).any() or (code[:, 0] > LAST).any()
                or (code[:, 1:] // 4 >= rows[code[:, 1:] % 4]).any()
                or not np.isin(code[:, 1] % 4, (OUTPUT, REGISTER)).all()):
            raise ValueError("the program does not fit its rows")
        self.code = code
        self.block = min(STRIP, ROOM // max(registers, 1) // VECTOR * VECTOR)
        self.length = len(code)
        self.memory = aligned_zeros(len(constants) * STRIP)
        self.memory[:] = np.repeat(constants, STRIP)
        self.constants = readable(self.memory, self.memory.size)

    cdef void run(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef double room[ROOM + VECTOR]
        cdef double* rows[4]
        cdef Py_ssize_t[4] pitches = [pitch, out_pitch, self.block, STRIP]
        cdef Py_ssize_t count, start = 0
        cdef const int* line
        rows[REGISTER] = on_cache_line(room)
        rows[CONSTANT] = <double*>self.constants
        n = lanes(n)
        while start < n:
            rows[INPUT], rows[OUTPUT] = <double*>q + start, out + start
            count = min(self.block, n - start)
            line = &self.code[0, 0]
            for _ in range(self.length):
                execute(line[0], count, place(rows, pitches, line[2]),
                        place(rows, pitches, line[3]), place(rows, pitches, line[4]),
                        place(rows, pitches, line[1]))
                line += 5
            start += count

    def apply(self, rows, out):
        """On an array for each input, or None for one that it does not read. Return whether all of
        `out` is finite."""
        cdef Py_ssize_t row, i, n, start = 0, points = out.size // self.outputs
        cdef double* results = writable(out, self.outputs * points)
        cdef const size_t[::1] sources = np.array(
            [<size_t>readable(rows[k], points) for k in range(self.inputs)], dtype=np.uintp)
        memory = aligned_zeros((self.inputs + self.outputs) * STRIP)
        cdef double* given = writable(memory, memory.size)
        cdef double* found = given + self.inputs * STRIP
        cdef Lanes faults = zero()
        with nogil:
            while start < points:
                n = min(STRIP, points - start)
                for row in range(self.inputs):
                    if sources[row]:
                        copy_rows(1, <double*>sources[row] + start, 0, n, given + row * STRIP, 0)
                        repeat_lane(1, given + row * STRIP, 0, n - 1, n, lanes(n))
                self.run(given, STRIP, n, found, STRIP)
                copy_rows(self.outputs, found, STRIP, n, results + start, points)
                for row in range(self.outputs):
                    for i from 0 <= i < n by WIDTH:
                        faults += 0 * load(found + row * STRIP + i)
                start += n
        return not some(opposite(equal(faults, zero())))


cdef inline double* place(double** rows, const Py_ssize_t* pitches, int operand) noexcept nogil:
    return rows[operand & 3] + (operand >> 2) * pitches[operand & 3]


cdef inline Lanes formula(int operation, Lanes a, Lanes b, Lanes c) noexcept nogil:
    """As NumPy has them, with 1 and 0 for true and false."""
    if operation == ADD:
        return a + b
    if operation == SUBTRACT:
        return a - b
    if operation == MULTIPLY:
        return a * b
    if operation == DIVIDE:
        return a / b
    if operation == NEGATIVE:
        return -a
    if operation == ABSOLUTE:
        return magnitude(a)
    if operation == SQRT:
        return root(a)
    if operation == MAXIMUM:
        return pick(equal(b, b), maximum(a, b), b)
    if operation == MINIMUM:
        return pick(equal(b, b), minimum(a, b), b)
    if operation == LESS:
        return pick(less(a, b), spread(1), zero())
    if operation == LESS_EQUAL:
        return pick(less(a, b) | equal(a, b), spread(1), zero())
    if operation == EQUAL:
        return pick(equal(a, b), spread(1), zero())
    if operation == WHERE:
        return pick(equal(a, zero()), c, b)
    if operation == CHAIN:  # the chain rule's product, in which 0 beats a root's infinite slope
        return pick(equal(a, zero()) | equal(b, zero()), zero(), a * b)
    return a


cdef inline Lanes paired(int pair, Lanes a, Lanes b, Lanes c) noexcept nogil:
    a = formula(ADD + pair // 4, a, b, c)
    return c - a if pair % 4 == 3 else formula(ADD + pair % 4, a, c, c)


cdef inline void on_vectors(
    int operation, Py_ssize_t n, const double* a, const double* b, const double* c, double* out
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Lanes x, y, z
    for i from 0 <= i < n by VECTOR:
        for k from 0 <= k < VECTOR by WIDTH:
            x, y, z = load(a + i + k), load(b + i + k), load(c + i + k)
            store(out + i + k, formula(operation, x, y, z) if operation < PAIRS
                  else paired(operation - PAIRS, x, y, z))


cdef inline void on_pairs(
    int first, int second, Py_ssize_t n, const double* a, const double* b, const double* c,
    double* out,
) noexcept nogil:
    if second == 0:
        on_vectors(PAIRS + 4 * first, n, a, b, c, out)
    elif second == 1:
        on_vectors(PAIRS + 4 * first + 1, n, a, b, c, out)
    elif second == 2:
        on_vectors(PAIRS + 4 * first + 2, n, a, b, c, out)
    else:
        on_vectors(PAIRS + 4 * first + 3, n, a, b, c, out)


cdef inline void execute(
    int operation, Py_ssize_t n, const double* a, const double* b, const double* c, double* out
) noexcept nogil:
    """Each branch hands on a constant, so that it gets a loop of its own."""
    cdef Py_ssize_t i
    if operation >= PAIRS + 8:
        on_pairs(2, operation - (PAIRS + 8), n, a, b, c, out)
    elif operation >= PAIRS + 4:
        on_pairs(1, operation - (PAIRS + 4), n, a, b, c, out)
    elif operation >= PAIRS:
        on_pairs(0, operation - PAIRS, n, a, b, c, out)
    elif operation == MULTIPLY:
        on_vectors(MULTIPLY, n, a, b, c, out)
    elif operation == ADD:
        on_vectors(ADD, n, a, b, c, out)
    elif operation == SUBTRACT:
        on_vectors(SUBTRACT, n, a, b, c, out)
    elif operation == DIVIDE:
        on_vectors(DIVIDE, n, a, b, c, out)
    elif operation == COPY:
        on_vectors(COPY, n, a, b, c, out)
    elif operation == NEGATIVE:
        on_vectors(NEGATIVE, n, a, b, c, out)
    elif operation == ABSOLUTE:
        on_vectors(ABSOLUTE, n, a, b, c, out)
    elif operation == SQRT:
        on_vectors(SQRT, n, a, b, c, out)
    elif operation == MAXIMUM:
        on_vectors(MAXIMUM, n, a, b, c, out)
    elif operation == MINIMUM:
        on_vectors(MINIMUM, n, a, b, c, out)
    elif operation == LESS:
        on_vectors(LESS, n, a, b, c, out)
    elif operation == LESS_EQUAL:
        on_vectors(LESS_EQUAL, n, a, b, c, out)
    elif operation == EQUAL:
        on_vectors(EQUAL, n, a, b, c, out)
    elif operation == WHERE:
        on_vectors(WHERE, n, a, b, c, out)
    elif operation == CHAIN:
        on_vectors(CHAIN, n, a, b, c, out)
    elif operation < EXP:
        for i in range(n):
            out[i] = BINARY[operation - POWER](a[i], b[i])
    else:
        for i in range(n):
            out[i] = UNARY[operation - EXP](a[i])
