"""The vocabulary of every kernel.

A strip is up to STRIP neighbouring points, called lanes. It is stored one row a variable, and
rows are `pitch` doubles apart, or STRIP apart where a kernel takes no pitch. Kernels round the
number of lanes up to whole vectors, so spare lanes may hold anything.
"""

from libc.string cimport memcmp, memcpy


cdef extern from * nogil:
    """
    #ifndef ENO_STRIPS
    #define ENO_STRIPS
    typedef const double* __restrict eno_in;
    typedef double* __restrict eno_out;
    #define ENO_STRIP 264
    #define ENO_VECTOR 8
    #define ENO_VECTORS (ENO_STRIP / ENO_WIDTH)
    #define ENO_BLOCK (88 / ENO_WIDTH)
    #define ENO_MAX_POINTS 6
    #define ENO_STENCIL_PITCH (17 * ENO_STRIP)
    #define ENO_POINTS_PITCH (ENO_MAX_POINTS * ENO_STRIP)
    #define ENO_SPECIALISE(dims, kernel, ...) \
        ((dims) == 1 ? kernel(1, __VA_ARGS__) : \
         (dims) == 2 ? kernel(2, __VA_ARGS__) : kernel(3, __VA_ARGS__))
    #endif
    """
    # Pointers that alias no other argument.
    ctypedef const double* In "eno_in"
    ctypedef double* Out "eno_out"

    enum:
        STRIP "ENO_STRIP"
        VECTOR "ENO_VECTOR"  # doubles in the widest register
        VECTORS "ENO_VECTORS"  # Lanes in a strip
        BLOCK "ENO_BLOCK"  # Lanes that a fused kernel takes at a time, to stay in the L1 cache
        MAX_POINTS "ENO_MAX_POINTS"  # in a cell, for one call of a reconstruction
        STENCIL_PITCH "ENO_STENCIL_PITCH"  # from one field's differences to the next field's
        POINTS_PITCH "ENO_POINTS_PITCH"  # from one field's point values to the next field's

    # Call kernel(dims, ...) with dims a constant, so that its loops over components unroll.
    void specialise "ENO_SPECIALISE"(int dims, ...)
    int specialise_count "ENO_SPECIALISE"(int dims, ...)


cdef enum:
    MAX_BATCH = 32
    CHUNK = 32  # lanes that are compared at a time, in a search for constant ones

cdef struct Batch:  # strips of states, end to end
    const double* strips
    int count
    int before[MAX_BATCH + 1]  # the number of lanes in use before each strip, and in all


cdef struct Span:  # of lanes
    int start, stop


cdef inline Py_ssize_t lanes(Py_ssize_t n) noexcept nogil:
    """n rounded up to whole vectors, which spares every loop its remainder."""
    return (n + VECTOR - 1) & ~(<Py_ssize_t>VECTOR - 1)


cdef inline double select(bint condition, double if_true, double if_false) noexcept nogil:
    """A choice between two values that are already computed: a blend, not a branch."""
    return if_true if condition else if_false


cdef inline void copy_rows(
    int rows, In source, Py_ssize_t source_pitch, Py_ssize_t n, Out out, Py_ssize_t out_pitch
) noexcept nogil:
    """Copy exactly n lanes of each row."""
    cdef Py_ssize_t row, i
    for row in range(rows):
        for i in range(n):
            out[row * out_pitch + i] = source[row * source_pitch + i]


cdef inline void fill_rows(
    int rows, In values, Py_ssize_t n, Out out, Py_ssize_t out_pitch
) noexcept nogil:
    """Give every lane of a row the same value."""
    cdef Py_ssize_t row, i
    for row in range(rows):
        for i in range(lanes(n)):
            out[row * out_pitch + i] = values[row]


cdef inline void repeat_lane(
    int rows, double* values, Py_ssize_t pitch, int lane, int start, int stop
) noexcept nogil:
    """Copy one lane of each row to a range of others."""
    cdef Py_ssize_t row, i
    cdef double value
    for row in range(rows if start < stop else 0):
        value = values[row * pitch + lane]
        for i in range(start, stop):
            values[row * pitch + i] = value


cdef inline bint same_rows(
    int rows, const double* first, const double* second, Py_ssize_t pitch, Py_ssize_t n
) noexcept nogil:
    """Whether two strips have the same bits. It is quick when they do not."""
    cdef Py_ssize_t row
    if n and (first[0] != second[0] or first[n - 1] != second[n - 1]):
        return False
    for row in range(rows):
        if memcmp(first + row * pitch, second + row * pitch, n * sizeof(double)):
            return False
    return True


cdef inline bint constant_along(
    int rows, const double* first, Py_ssize_t pitch, Py_ssize_t step, int count, Py_ssize_t n
) noexcept nogil:
    """Whether each lane stays the same over `count` steps."""
    cdef int k
    if step == 1:
        return same_rows(rows, first, first + 1, pitch, n + count - 1)
    for k in range(count):
        if not same_rows(rows, first + k * step, first + (k + 1) * step, pitch, n):
            return False
    return True


cdef inline Span varying_lanes(
    int rows, const double* first, Py_ssize_t pitch, Py_ssize_t step, int count, int n
) noexcept nogil:
    """A strip without the chunks at its two ends that are `constant_along`."""
    cdef Span span = Span(0, n)
    cdef int last = (n - 1) // CHUNK * CHUNK
    if constant_along(rows, first, pitch, step, count, n):
        return Span(n, n)
    while span.start < last and constant_along(rows, first + span.start, pitch, step, count, CHUNK):
        span.start += CHUNK
    while last > span.start and constant_along(rows, first + last, pitch, step, count,
                                               span.stop - last):
        span.stop, last = last, last - CHUNK
    return span


cdef inline bint any_set(const double* flags) noexcept nogil:
    """In one vector of ones and zeros."""
    cdef unsigned long long bits[VECTOR]
    cdef int i
    memcpy(bits, flags, sizeof(bits))
    for i in range(1, VECTOR):
        bits[0] |= bits[i]
    return bits[0] != 0


cdef inline bint next_run(const double* flags, int n, int* first, int* count) noexcept nogil:
    """Move `first` on to the next vectors that have a flagged lane, and count their lanes."""
    while first[0] < n and not any_set(flags + first[0]):
        first[0] += VECTOR
    count[0] = 0
    while first[0] + count[0] < n and any_set(flags + first[0] + count[0]):
        count[0] += VECTOR
    return count[0] > 0
