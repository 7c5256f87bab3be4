"""The vector type in which formulas are written. lanes.h has it for each instruction set.

Arithmetic mixes Lanes and numbers freely, but write `spread(1) / x`: Cython would cast a literal
numerator. A loop over vectors is `for i from 0 <= i < n by WIDTH`, since `range` with a named step
is no C loop. Masks combine with & and |.
"""

from libc.string cimport memcpy


cdef extern from "lanes.h" nogil:
    ctypedef long double Lanes "eno_lanes"  # declared so, Cython allows arithmetic on it
    ctypedef long long Mask "eno_mask"

    enum:
        WIDTH "ENO_WIDTH"  # doubles in one Lanes

    Lanes load "eno_load"(const double* first)
    void store "eno_store"(double* first, Lanes a)
    Lanes spread "eno_spread"(double a)
    Lanes magnitude "eno_magnitude"(Lanes a)
    Lanes root "eno_root"(Lanes a)
    Lanes maximum "eno_maximum"(Lanes a, Lanes b)  # a, if either is NaN
    Lanes minimum "eno_minimum"(Lanes a, Lanes b)
    # A power of two near 1 / a. It keeps products in range, and costs no division.
    Lanes inverse_scale "eno_inverse_scale"(Lanes a)
    Mask less "eno_less"(Lanes a, Lanes b)
    Mask equal "eno_equal"(Lanes a, Lanes b)
    Mask signs_differ "eno_signs_differ"(Lanes a, Lanes b)  # for `pick` alone
    Mask opposite "eno_opposite"(Mask m)
    Mask marked "eno_marked"(const unsigned char* marks, int bits)  # a byte for each lane
    Lanes pick "eno_pick"(Mask m, Lanes if_set, Lanes if_clear)
    bint some "eno_some"(Mask m)
    double* opaque "eno_opaque"(const double* p)  # p, in a register of its own
    void prefetch "eno_prefetch"(const double* p)  # which may point anywhere
    bint rarely "eno_rarely"(bint condition)  # keeps a branch's work out of the usual path


cdef inline Lanes zero() noexcept nogil:
    return spread(0)


cdef inline Mask everywhere(bint condition) noexcept nogil:
    return less(zero(), spread(1 if condition else 0))


cdef inline Mask positive(Lanes a) noexcept nogil:
    return less(zero(), a)


cdef inline Mask negative(Lanes a) noexcept nogil:
    return less(a, zero())


cdef inline Lanes square(Lanes a) noexcept nogil:
    return a * a


cdef inline Lanes load_some(const double* first, int count) noexcept nogil:
    """At the end of an array that has no spare lanes. Those repeat the last value."""
    cdef double values[WIDTH]
    cdef int k
    if count == WIDTH:
        return load(first)
    for k in range(WIDTH):
        values[k] = first[min(k, count - 1)]
    return load(values)


cdef inline void store_some(double* first, int count, Lanes a) noexcept nogil:
    cdef double values[WIDTH]
    if count == WIDTH:
        store(first, a)
    else:
        store(values, a)
        memcpy(first, values, count * sizeof(double))


cdef inline double largest(Lanes a) noexcept nogil:
    cdef double values[WIDTH]
    cdef int k
    store(values, a)
    for k in range(1, WIDTH):
        values[0] = max(values[0], values[k])
    return values[0]
