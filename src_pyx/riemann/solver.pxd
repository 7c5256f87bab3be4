from eno._compiled.arena cimport Arena, Piece
from eno._compiled.lanes cimport (
    Lanes,
    everywhere,
    less,
    magnitude,
    maximum,
    negative,
    pick,
    positive,
    spread,
)
from eno._compiled.law cimport Law
from eno._compiled.strips cimport STRIP, In, Out, Span, repeat_lane, varying_lanes

cpdef enum EntropyFix:
    NO_FIX
    HARTEN
    SMOOTH


cdef struct Faces:  # a strip of Riemann problems, whose rows may lie in tile arrays
    const double* left
    const double* right
    const double* aux
    double* out
    Py_ssize_t pitch, out_pitch
    int axis, n


cdef struct Neighbours:  # the cells of a strip of faces: each pointer is at the one above the first
    const double* state
    const unsigned char* marks
    Py_ssize_t pitch, step
    bint adjoint


cdef class RiemannSolver:
    cdef Law law
    cdef readonly bint senses_shocks
    cdef readonly bint samples
    cdef double grid_speeds[3]
    cdef Arena arena
    cdef Piece strips  # for `flux_in_place`
    cdef Piece spare  # a row for each variable, and at least two

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil
    cdef int flux_in_place(self, const Faces* faces, double* scratch) noexcept nogil
    cdef int flux_and_source(
        self, const Faces* faces, const Neighbours* cells, double* scratch
    ) noexcept nogil
    cdef void sample(
        self, In left, In right, Py_ssize_t pitch, double speed, int n, Out out,
        Py_ssize_t out_pitch,
    ) noexcept nogil


cdef inline int solve_distinct(RiemannSolver solver, Faces faces, double* scratch) noexcept nogil:
    """`flux_in_place`, but only once for the equal problems at each end of the strip."""
    cdef int failures, rows = solver.law.variables, n = faces.n
    cdef double* out = faces.out
    cdef Span span = varying_lanes(solver.law.rows, faces.left, faces.pitch, 1, 1, n - 1)
    if span.stop - span.start < n - 1:
        span = hull(span, varying_lanes(solver.law.rows, faces.right, faces.pitch, 1, 1, n - 1))
        span = hull(span, varying_lanes(1, faces.aux, 0, 1, 1, n - 1))
    if span.start == span.stop:
        span = Span(0, 0)
    if solver.law.lanes_per_call > STRIP:  # it knows the strips of a batch by their first lanes
        span.start = 0
    faces.left, faces.right = faces.left + span.start, faces.right + span.start
    faces.aux, faces.out = faces.aux + span.start, out + span.start
    faces.n = span.stop + 1 - span.start
    failures = solver.flux_in_place(&faces, scratch)
    repeat_lane(rows, out, faces.out_pitch, span.start, 0, span.start)
    repeat_lane(rows, out, faces.out_pitch, span.stop, span.stop + 1, n)
    return failures


cdef inline Span hull(Span a, Span b) noexcept nogil:
    if a.start == a.stop or b.start == b.stop:
        return b if a.start == a.stop else a
    return Span(min(a.start, b.start), max(a.stop, b.stop))


cdef inline Lanes harten_speed(Lanes left, Lanes mean, Lanes right) noexcept nogil:
    """What stands for |mean| where the wave speed rises through zero (Casper 6.9a)."""
    return maximum(
        ((right - mean) * magnitude(left) + (mean - left) * magnitude(right)) / (right - left),
        magnitude(mean),
    )


cdef inline Lanes smooth_speed(Lanes mean, double floor, Lanes fastest) noexcept nogil:
    """|mean| with its corner rounded off by a parabola, whose lowest value is the floor.

    Without a floor, a tenth of the fastest wave at the face takes its place.
    """
    cdef Lanes lowest = pick(positive(spread(floor)), spread(floor), 0.1 * fastest)
    return pick(less(magnitude(mean), 2 * lowest), mean * mean / (4 * lowest) + lowest,
                magnitude(mean))


cdef inline Lanes fixed_speed(
    EntropyFix fix, Lanes left, Lanes mean, Lanes right, double floor, Lanes fastest
) noexcept nogil:
    """What stands for one wave's |mean| speed, given its speeds on the two sides."""
    cdef Lanes speed = pick(everywhere(fix == HARTEN) & negative(left) & positive(right),
                            harten_speed(left, mean, right), magnitude(mean))
    return maximum(pick(everywhere(fix == SMOOTH), smooth_speed(mean, floor, fastest), speed),
                   spread(floor))
