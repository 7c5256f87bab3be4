"""Wave speeds and eigenvectors from an exact Jacobian, by the QR algorithm in many lanes at once.

A hyperbolic law has real eigenvalues, so single shifts lead to a triangular Schur form (Golub and
Van Loan 2013, 7.4 to 7.6). A lane that has converged is left exactly as it is while the others go
on, so its bits do not depend on its neighbours.
"""

from libc.math cimport NAN

from eno._compiled.callback cimport Callback, Routine, on_cache_line
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    equal,
    inverse_scale,
    less,
    load,
    magnitude,
    maximum,
    minimum,
    negative,
    opposite,
    pick,
    positive,
    root,
    some,
    spread,
    square,
    store,
    zero,
)
from eno._compiled.law cimport DEFECTIVE, MAX_VARIABLES, left_row, right_row
from eno._compiled.strips cimport lanes

cdef enum:
    GROUP = 16  # lanes, whose chains of roots and divisions overlap
    BLOCK = 64  # lanes of the Jacobian at a time
    ENTRIES = 256  # of the largest matrix
    MOST_SWEEPS = 24  # for one eigenvalue

# These are shares of the sum of the matrix's entries, which is scaled to about 1.
cdef double NEGLIGIBLE = 2.0**-50
cdef double CLOSE = 2.0**-42  # enough for the vectors, which are each other's inverse regardless
cdef double IMAGINARY = 1e-4  # round-off moves a defective triple root off the real axis by 1e-5
cdef double EQUAL_SPEEDS = 1e-10


cdef struct Work:  # every entry is a row of GROUP lanes
    double* matrix
    double* turns  # the product of the rotations so far, or NULL
    double* units
    double* scale  # by which the matrix was multiplied; NaN if the law is not hyperbolic
    const double* known  # the speeds, if they are given, in rows of BLOCK lanes
    int n  # of the lanes, those in use


cdef class Eigensystem(Routine):
    """`jacobian` gives the matrix row by row. A variable's unit is its own size, but at least its
    `floor`. The result is the speeds, or with `sizes` the basis that `Law.eigenvectors` gives, in
    which vectors with a condition number over `limit` give way to the conserved variables.
    Given `speeds` are the first shifts, which saves about half of the sweeps."""

    cdef Routine jacobian
    cdef Callback speeds
    cdef int size
    cdef bint has_vectors
    cdef double limit
    cdef double floor[MAX_VARIABLES]
    cdef double sizes[MAX_VARIABLES]

    def __init__(self, Routine jacobian not None, floor, sizes=None, double limit=0,
                 Callback speeds=None):
        self.jacobian, self.size, self.has_vectors = jacobian, len(floor), sizes is not None
        if not (self.size <= min(MAX_VARIABLES, jacobian.inputs)
                and jacobian.outputs == self.size * self.size):
            raise ValueError("the Jacobian does not fit the variables")
        if speeds is not None and (speeds.inputs, speeds.rows) != (jacobian.inputs, self.size):
            raise ValueError("the speeds do not fit the Jacobian")
        self.inputs, self.limit, self.speeds = jacobian.inputs, limit, speeds
        self.outputs = left_row(self.size, self.size, 0) if self.has_vectors else self.size
        for k in range(self.size):
            self.floor[k], self.sizes[k] = floor[k], sizes[k] if self.has_vectors else 1

    cdef void run(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef double entries[ENTRIES * BLOCK]
        cdef double known[MAX_VARIABLES * BLOCK]
        cdef bint knows = self.speeds is not None and self.speeds.routine is not None
        cdef Py_ssize_t start = 0, first, count
        n = lanes(n)
        while start < n:
            count = min(BLOCK, n - start)
            self.jacobian.run(q + start, pitch, count, entries, BLOCK)
            if knows:
                self.speeds.routine.run(q + start, pitch, count, known, BLOCK)
            for first from 0 <= first < count by GROUP:
                self.decompose(entries + first, &known[first] if knows else NULL, q + start + first,
                               pitch, min(GROUP, count - first), out + start + first, out_pitch)
            start += count

    cdef void decompose(
        self, const double* entries, const double* known, const double* q, Py_ssize_t pitch, int n,
        double* out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef double room[(2 * ENTRIES + MAX_VARIABLES + 2) * GROUP]
        cdef int i, k, size = self.size
        cdef Work work
        work.known, work.n = known, n
        work.scale = on_cache_line(room)
        work.units = work.scale + GROUP
        work.matrix = work.units + size * GROUP
        work.turns = work.matrix + size * size * GROUP if self.has_vectors else NULL
        for i from 0 <= i < GROUP by WIDTH:  # a short group repeats itself
            k = i if i < n else i - n
            balance(size, self.floor, entries + k, q + k, pitch, &work, i)
        to_hessenberg(size, &work)
        for k in range(size - 1, 0, -1):
            deflate(size, k, &work)
        for i from 0 <= i < n by WIDTH:
            if self.has_vectors:
                write_basis(size, &work, i, self.sizes, self.limit, out + i, out_pitch)
            else:
                write_speeds(size, &work, i, out + i, out_pitch)


cdef inline double* entry(double* matrix, int size, int row, int column) noexcept nogil:
    return matrix + (row * size + column) * GROUP


cdef inline void balance(
    int size, const double* floor, const double* entries, const double* q, Py_ssize_t pitch,
    Work* work, int i,
) noexcept nogil:
    """Put the matrix in the variables' units, and scale it by a power of two."""
    cdef Lanes value, inverse, total = zero()
    cdef int j, k
    for k in range(size):
        store(work.units + k * GROUP + i, maximum(magnitude(load(q + k * pitch)), spread(floor[k])))
    for j in range(size):
        inverse = spread(1) / load(work.units + j * GROUP + i)
        for k in range(size):
            value = load(entries + (j * size + k) * BLOCK) * (
                load(work.units + k * GROUP + i) * inverse)
            store(entry(work.matrix, size, j, k) + i, value)
            total += magnitude(value)
    inverse = pick(positive(total), 0.5 * inverse_scale(total), spread(1)) + 0 * total
    store(work.scale + i, inverse)
    for k in range(size * size):
        store(work.matrix + k * GROUP + i, load(work.matrix + k * GROUP + i) * inverse)
        if work.turns != NULL:
            store(work.turns + k * GROUP + i, zero())
    for k in range(size if work.turns != NULL else 0):
        store(entry(work.turns, size, k, k) + i, spread(1))


cdef inline void find_rotation(
    const double* kept, const double* removed, const double* active, double* rotation
) noexcept nogil:
    """Givens's cosine and sine. It is the identity where there is nothing to remove."""
    cdef Lanes a, b, inverse
    cdef Mask turns
    cdef int i
    for i from 0 <= i < GROUP by WIDTH:
        a, b = load(kept + i), load(removed + i)
        turns = less(spread(NEGLIGIBLE * NEGLIGIBLE), magnitude(b))
        if active != NULL:
            turns = turns & positive(load(active + i))
        inverse = spread(1) / root(a * a + b * b)
        store(rotation + i, pick(turns, a * inverse, spread(1)))
        store(rotation + GROUP + i, pick(turns, b * inverse, zero()))


cdef inline void rotate(
    const double* rotation, double* first, double* second, int count, int step
) noexcept nogil:
    """Two rows or two columns, whose entries are `step` apart."""
    cdef Lanes a, b, cosine, sine
    cdef Py_ssize_t i, k, at
    for i from 0 <= i < GROUP by WIDTH:
        cosine, sine = load(rotation + i), load(rotation + GROUP + i)
        for k in range(count):
            at = k * step * GROUP + i
            a, b = load(first + at), load(second + at)
            store(first + at, cosine * a + sine * b)
            store(second + at, cosine * b - sine * a)


cdef inline void rotate_columns(
    int size, const double* rotation, int k, int rows, Work* work
) noexcept nogil:
    rotate(rotation, work.matrix + k * GROUP, work.matrix + (k + 1) * GROUP, rows, size)
    if work.turns != NULL:
        rotate(rotation, work.turns + k * GROUP, work.turns + (k + 1) * GROUP, size, size)


cdef inline void to_hessenberg(int size, Work* work) noexcept nogil:
    cdef double rotation[2 * GROUP]
    cdef double* kept
    cdef int row, column
    for column in range(size - 2):
        for row in range(size - 2, column, -1):
            kept = entry(work.matrix, size, row, column)
            find_rotation(kept, kept + size * GROUP, NULL, rotation)
            rotate(rotation, kept, kept + size * GROUP, size - column, 1)
            rotate_columns(size, rotation, row, size, work)


cdef inline void deflate(int size, int last, Work* work) noexcept nogil:
    """Shifted QR sweeps, until the entry left of the diagonal in this row is gone."""
    cdef double rotations[2 * MAX_VARIABLES * GROUP]
    cdef double shift[GROUP]
    cdef double active[GROUP]
    cdef double* corner = entry(work.matrix, size, last - 1, last - 1)
    cdef double* diagonal
    cdef double tolerance = NEGLIGIBLE if work.turns == NULL else CLOSE
    cdef int k, sweep, columns = last + 1 if work.turns == NULL else size
    for sweep in range(MOST_SWEEPS + 1):
        if not find_shift(corner, size, sweep, tolerance, shift, active, work.scale):
            return
        if sweep == 0 and last > 1 and work.known != NULL:
            take_known_shift(work.known + last * BLOCK, work, active, shift)
        add_to_diagonal(size, last, -1, shift, work.matrix)
        for k in range(last):
            diagonal = entry(work.matrix, size, k, k)
            find_rotation(diagonal, diagonal + size * GROUP, active, rotations + 2 * k * GROUP)
            rotate(rotations + 2 * k * GROUP, diagonal, diagonal + size * GROUP, columns - k, 1)
        for k in range(last):
            rotate_columns(size, rotations + 2 * k * GROUP, k, k + 2, work)
        add_to_diagonal(size, last, 1, shift, work.matrix)


cdef inline void take_known_shift(
    const double* speeds, Work* work, const double* active, double* shift
) noexcept nogil:
    """Any shift is safe that is no larger than the matrix, so the speeds need not be exact."""
    cdef Lanes speed
    cdef int i
    for i from 0 <= i < GROUP by WIDTH:
        speed = load(speeds + i % work.n) * load(work.scale + i)
        store(shift + i, pick(positive(load(active + i)) & less(magnitude(speed), spread(4)), speed,
                              load(shift + i)))


cdef inline void add_to_diagonal(
    int size, int last, double sign, const double* shift, double* matrix
) noexcept nogil:
    cdef double* diagonal
    cdef int i, k
    for k in range(last + 1):
        diagonal = entry(matrix, size, k, k)
        for i from 0 <= i < GROUP by WIDTH:
            store(diagonal + i, load(diagonal + i) + sign * load(shift + i))


cdef inline bint find_shift(
    const double* corner, int size, int sweep, double tolerance, double* shift, double* active,
    double* scale,
) noexcept nogil:
    """Wilkinson's, from the last two rows. Return whether any lane needs another sweep."""
    cdef Lanes below, last, half, discriminant, radius, value
    cdef Mask is_active, is_complex
    cdef bint goes_on = False
    cdef int i
    for i from 0 <= i < GROUP by WIDTH:
        below, last = load(corner + size * GROUP + i), load(corner + (size + 1) * GROUP + i)
        is_active = less(spread(tolerance), magnitude(below))
        if not some(is_active):
            store(shift + i, zero())
            store(active + i, zero())
            continue
        half = 0.5 * (load(corner + i) - last)
        discriminant = half * half + below * load(corner + GROUP + i)
        # A complex pair gets a real shift too, which settles it if round-off alone made it so.
        radius = root(magnitude(discriminant))
        value = last + (half - pick(negative(half), -radius, radius))
        if sweep % 8 == 7:  # breaks a cycle
            value = value + 0.75 * magnitude(below)
        store(shift + i, pick(is_active, value, zero()))
        store(active + i, pick(is_active, spread(1), zero()))
        goes_on = sweep < MOST_SWEEPS
        if not goes_on:
            is_complex = less(discriminant, spread(-IMAGINARY * IMAGINARY)) | less(
                spread(10 * IMAGINARY), magnitude(below))
            store(scale + i, pick(is_active & is_complex, spread(NAN), load(scale + i)))
    return goes_on


cdef inline void write_speeds(
    int size, Work* work, int i, double* out, Py_ssize_t pitch
) noexcept nogil:
    cdef Lanes speed, other, unit = spread(1) / load(work.scale + i)
    cdef int j, k
    for k in range(size):  # by insertion; adding 0 gives a zero the same sign in any company
        speed = load(entry(work.matrix, size, k, k) + i) * unit + 0.0
        for j in range(k):
            other = load(out + j * pitch)
            store(out + j * pitch, minimum(other, speed))
            speed = maximum(other, speed)
        store(out + k * pitch, speed)


cdef inline Mask back_substitute(int size, double* schur, Lanes* vectors) noexcept nogil:
    """The triangle's right eigenvectors, above a diagonal of ones. Those of equal speeds stay
    orthogonal. Return where that leaves an equation unmet, so that a vector is missing."""
    cdef Lanes total, gap, value, miss = zero()
    cdef int j, k, m
    for k in range(size):
        for j in range(k - 1, -1, -1):
            total = load(entry(schur, size, j, k))
            for m in range(j + 1, k):
                total += load(entry(schur, size, j, m)) * vectors[m * size + k]
            gap = load(entry(schur, size, k, k)) - load(entry(schur, size, j, j))
            value = total * gap
            gap = gap * gap + EQUAL_SPEEDS * EQUAL_SPEEDS
            vectors[j * size + k] = value / gap
            miss = maximum(miss, pick(less(gap, spread(4 * EQUAL_SPEEDS * EQUAL_SPEEDS)),
                                      magnitude(total), zero()))
    return less(spread(1e3 * EQUAL_SPEEDS), miss)


cdef inline void write_basis(
    int size, Work* work, int i, const double* sizes, double limit, double* out, Py_ssize_t pitch
) noexcept nogil:
    cdef Lanes vectors[ENTRIES]
    cdef Lanes inverses[ENTRIES]  # the left eigenvectors, as rows
    cdef Lanes right[MAX_VARIABLES]
    cdef Lanes left[MAX_VARIABLES]
    cdef Lanes per_unit[MAX_VARIABLES]
    cdef Lanes per_size[MAX_VARIABLES]
    cdef Lanes total, length, shrink, largest, rank, speed, other
    cdef double* turns = work.turns + i
    cdef Mask is_defective = back_substitute(size, work.matrix + i, vectors)
    cdef int j, k, m
    is_defective = is_defective | opposite(positive(load(work.scale + i)))
    for j in range(size):
        per_unit[j] = spread(1) / load(work.units + j * GROUP + i)
        per_size[j] = spread(1 / sizes[j])
    for k in range(size - 1, -1, -1):
        # 1. Turn the wave's two vectors back, and give the right one a length of 1.
        length = zero()
        for j in range(size):
            right[j], total = load(entry(turns, size, j, k)), load(entry(turns, size, j, k))
            for m in range(k):
                right[j] += load(entry(turns, size, j, m)) * vectors[m * size + k]
            for m in range(k + 1, size):
                total -= vectors[k * size + m] * inverses[m * size + j]
            inverses[k * size + j] = total
            length += square(right[j])
        length = root(length)
        shrink = spread(1) / length
        # 2. Restore the units, and judge the product of the vectors' sizes.
        total = largest = zero()
        for j in range(size):
            right[j] = right[j] * (shrink * load(work.units + j * GROUP + i)) + 0.0
            left[j] = inverses[k * size + j] * (length * per_unit[j]) + 0.0
            largest = maximum(largest, magnitude(right[j]) * per_size[j])
            total += magnitude(left[j]) * sizes[j]
        is_defective = is_defective | opposite(less(total * largest, spread(limit)))
        # 3. Put the wave in its place, slowest first.
        rank, speed = zero(), load(entry(work.matrix, size, k, k) + i)
        for m in range(size):
            other = load(entry(work.matrix, size, m, m) + i)
            rank += pick(opposite(less(speed, other)) if m < k else less(other, speed), spread(1),
                         zero())
        for m in range(size):
            put_wave(size, m, equal(rank, spread(m)), right, left, out, pitch)
    store(out + DEFECTIVE * pitch, pick(is_defective, spread(1), zero()))
    for k in range(size if some(is_defective) else 0):
        for j in range(size):
            right[j], left[j] = spread(sizes[j] * (j == k)), per_size[j] * <double>(j == k)
        put_wave(size, k, is_defective, right, left, out, pitch)


cdef inline void put_wave(
    int size, int wave, Mask where, const Lanes* right, const Lanes* left, double* out,
    Py_ssize_t pitch,
) noexcept nogil:
    cdef double* row
    cdef int j
    for j in range(size if some(where) else 0):
        row = out + right_row(size, j, wave) * pitch
        store(row, pick(where, right[j], load(row)))
        row = out + left_row(size, wave, j) * pitch
        store(row, pick(where, left[j], load(row)))
