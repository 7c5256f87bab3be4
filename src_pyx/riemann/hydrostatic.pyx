"""Any solver of shallow water, over a bed that may jump at the face (Audusse et al. 2004).

The water that stands above the higher side of the bed poses the Riemann problem. The rest pushes
on the step. Each cell's flux also holds the push of its own bed from its centre to the face, so in
a lake at rest it is g h^2 / 2 of that cell on all its faces.
"""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    less,
    load,
    magnitude,
    marked,
    maximum,
    minimum,
    pick,
    positive,
    rarely,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.solver cimport Faces, Neighbours, RiemannSolver
from eno._compiled.strips cimport STRIP, lanes
from eno._compiled.tiling cimport FACE, VOID, any_marked


cdef class Hydrostatic(RiemannSolver):
    """With `falls`, water also feels the drop to a surface that lies below its bed (Chen and Noelle
    2017). That needs friction, or the films on a bank would slide ever faster."""

    cdef bint falls
    cdef RiemannSolver solver
    cdef Piece pushes, for_solver

    def __init__(self, RiemannSolver solver not None, bint falls):
        super().__init__(solver.law)
        self.solver, self.falls = solver, falls
        self.pushes = reserve(&self.arena, 2 * STRIP)
        self.for_solver = reserve(&self.arena, solver.arena.size)

    def set_grid_speeds(self, speeds):
        self.solver.set_grid_speeds(speeds)

    cdef int flux_and_source(
        self, const Faces* faces, const Neighbours* cells, double* scratch
    ) noexcept nogil:
        if self.law.variables == 2:
            return self.solve(2, faces[0], cells[0], scratch)
        return self.solve(3, faces[0], cells[0], scratch)

    cdef inline int solve(
        self, int rows, Faces faces, Neighbours cells, double* scratch
    ) noexcept nogil:
        cdef int failures
        cdef double* left = take(scratch, self.strips)
        cdef double* right = left + self.law.rows * STRIP
        cdef double* flat = faces.out if faces.out_pitch == STRIP else right + self.law.rows * STRIP
        cdef double* pushes = take(scratch, self.pushes)
        cdef Py_ssize_t i, row, normal = 1 + faces.axis
        cdef Lanes lower, upper
        above_steps(rows, self.falls, self.law.constant, faces, cells, left, right, pushes)
        if cells.adjoint:
            left, right = right, left
        failures = self.solver.flux(faces.axis, left, right, faces.aux, faces.n, flat,
                                    take(scratch, self.for_solver))
        for i from 0 <= i < lanes(faces.n) by WIDTH:
            lower, upper = load(pushes + i), load(pushes + STRIP + i)
            if any_marked(cells.marks + i, FACE):
                lower = pick(marked(cells.marks + i - cells.step, VOID), upper, lower)
                upper = pick(marked(cells.marks + i, VOID), lower, upper)
            for row in range(0 if flat == faces.out else rows):
                store(faces.out + row * faces.out_pitch + i, load(flat + row * STRIP + i))
            store(faces.out + normal * faces.out_pitch + i,
                  load(flat + normal * STRIP + i) + 0.5 * (lower + upper))
            store(faces.out + rows * faces.out_pitch + i, upper - lower)
        return failures


cdef inline void above_steps(
    int rows, bint falls, double gravity, Faces faces, Neighbours cells, double* left,
    double* right, double* pushes,
) noexcept nogil:
    """The states above each face's step, and what its two cells add to the flux of momentum."""
    cdef const double* sides[2]
    cdef double* above[2]
    cdef Lanes depth[2]
    cdef Lanes bed[2]
    cdef Lanes upper[2]
    cdef Lanes step, share, fall = zero()
    cdef Mask is_lower[2]
    cdef Py_ssize_t i, row
    cdef int k
    sides[0], sides[1], above[0], above[1] = faces.left, faces.right, left, right
    for i from 0 <= i < lanes(faces.n) by WIDTH:
        for k in range(2):
            depth[k], bed[k] = load(sides[k] + i), load(sides[k] + rows * faces.pitch + i)
        for k in range(2):
            step = bed[1 - k] - bed[k]
            upper[k] = maximum(depth[k] - maximum(step, zero()), zero())
            is_lower[k] = positive(step)
            if falls:
                fall = minimum(depth[1 - k] + step, zero())
            store(above[k] + i, upper[k])
            store(pushes + k * STRIP + i, gravity * (
                0.5 * (depth[k] + upper[k]) * (depth[k] - upper[k]) + depth[k] * fall
                + along_bed(rows, depth[k], bed[k], cells.state + (k - 1) * cells.step + i,
                            cells.pitch)))
        share = pick(is_lower[0], upper[0], upper[1]) / pick(is_lower[0], depth[0], depth[1])
        for k in range(2):
            step = pick(positive(upper[k]), pick(is_lower[k], share, spread(1)), zero())
            for row in range(1, rows):
                store(above[k] + row * STRIP + i, step * load(sides[k] + row * faces.pitch + i))


cdef inline Lanes along_bed(
    int rows, Lanes depth, Lanes bed, const double* cell, Py_ssize_t pitch
) noexcept nogil:
    """The rise from a cell's centre to a face of this depth and bed, times its mean depth.

    To high order that is the depth under the cell's own surface. In water as thin as the rise this
    could be far off, so there it is the trapezoidal rule's.
    """
    cdef Lanes share, mean = load(cell), rise = bed - load(cell + rows * pitch)
    if rarely(some(less(mean, 4 * magnitude(rise)))):
        share = minimum(maximum(zero(), 4 * magnitude(rise) / mean - 1), spread(1))
        mean += 0.5 * share * (depth + rise - mean)
    return rise * (mean - 0.5 * rise)
