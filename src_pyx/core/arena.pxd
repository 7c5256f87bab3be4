"""Hands out a kernel's scratch memory in named pieces.

A kernel reserves each piece once, when it is built, and so learns how much it needs in all. A
piece that is to be another kernel's scratch takes the size of that kernel's arena. In the `checks`
build a guard follows each piece, and the address sanitiser stops whatever touches one.
"""

from eno._compiled.strips cimport lanes


cdef extern from * nogil:
    """
    #ifndef ENO_GUARD
    #if defined(__has_feature)
    #if __has_feature(address_sanitizer)
    #define ENO_SANITISED
    #endif
    #endif
    #if defined(ENO_SANITISED) || defined(__SANITIZE_ADDRESS__)
    #include <sanitizer/asan_interface.h>
    #define ENO_GUARD 8
    #define eno_allow(start, n) ASAN_UNPOISON_MEMORY_REGION(start, (n) * sizeof(double))
    #define eno_forbid(start, n) ASAN_POISON_MEMORY_REGION(start, (n) * sizeof(double))
    #else
    #define ENO_GUARD 0
    #define eno_allow(start, n) ((void)0)
    #define eno_forbid(start, n) ((void)0)
    #endif
    #endif
    """
    enum:
        GUARD "ENO_GUARD"
    void allow "eno_allow"(const double* start, Py_ssize_t n)
    void forbid "eno_forbid"(const double* start, Py_ssize_t n)


cdef struct Arena:
    Py_ssize_t size  # in doubles, of all the pieces so far


cdef struct Piece:
    Py_ssize_t offset, size


cdef inline Piece reserve(Arena* arena, Py_ssize_t doubles) noexcept nogil:
    """The next piece, which starts on a cache line."""
    cdef Piece piece = Piece(arena.size, lanes(doubles))
    arena.size += piece.size + GUARD
    return piece


cdef inline double* take(double* scratch, Piece piece) noexcept nogil:
    """Kernels that share a scratch guard different places in it, so each takes its pieces anew."""
    allow(scratch + piece.offset, piece.size)
    forbid(scratch + piece.offset + piece.size, GUARD)
    return scratch + piece.offset
