"""Any solver of shallow water, over a bed that may jump at the face (Audusse et al. 2004).

The water that stands above the higher side of the bed poses the Riemann problem. The rest pushes
on the step. Each cell's flux also holds the push of its own bed from its centre to the face, so in
a lake at rest it is g h^2 / 2 of that cell on all its faces.
"""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    less,
    load,
    magnitude,
    marked,
    maximum,
    minimum,
    pick,
    positive,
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
        cdef double* flat = right + self.law.rows * STRIP
        cdef double* pushes = take(scratch, self.pushes)
        cdef Py_ssize_t i, row, normal = 1 + faces.axis
        cdef Lanes lower, upper
        one_side(rows, self.falls, self.law.constant, faces.left, faces.right, faces.pitch,
                 cells.state - cells.step, cells.pitch, faces.n, left, pushes)
        one_side(rows, self.falls, self.law.constant, faces.right, faces.left, faces.pitch,
                 cells.state, cells.pitch, faces.n, right, pushes + STRIP)
        if cells.adjoint:
            left, right = right, left
        failures = self.solver.flux(faces.axis, left, right, faces.aux, faces.n, flat,
                                    take(scratch, self.for_solver))
        for i from 0 <= i < lanes(faces.n) by WIDTH:
            lower, upper = load(pushes + i), load(pushes + STRIP + i)
            if any_marked(cells.marks + i, FACE):
                lower = pick(marked(cells.marks + i - cells.step, VOID), upper, lower)
                upper = pick(marked(cells.marks + i, VOID), lower, upper)
            for row in range(rows):
                store(faces.out + row * faces.out_pitch + i, load(flat + row * STRIP + i))
            store(faces.out + normal * faces.out_pitch + i,
                  load(flat + normal * STRIP + i) + 0.5 * (lower + upper))
            store(faces.out + rows * faces.out_pitch + i, upper - lower)
        return failures


cdef inline void one_side(
    int rows, bint falls, double gravity, const double* own, const double* other, Py_ssize_t pitch,
    const double* cells, Py_ssize_t cell_pitch, int n, double* above, double* push,
) noexcept nogil:
    """The state above the step, and what this side's cell adds to the flux of momentum."""
    cdef Lanes depth, step, upper, share, rise, mean, fall = zero()
    cdef Py_ssize_t i, row
    for i from 0 <= i < lanes(n) by WIDTH:
        depth = load(own + i)
        step = load(other + rows * pitch + i) - load(own + rows * pitch + i)
        upper = maximum(depth - maximum(step, zero()), zero())
        share = pick(positive(upper), upper / depth, zero())
        store(above + i, upper)
        for row in range(1, rows):
            store(above + row * STRIP + i, share * load(own + row * pitch + i))
        rise = load(own + rows * pitch + i) - load(cells + rows * cell_pitch + i)
        # The mean depth over that rise. To high order it is the one under the cell's own surface.
        # In water as thin as the rise that could be far off, so there it is the trapezoidal rule's.
        mean = load(cells + i)
        if some(less(mean, 4 * magnitude(rise))):
            share = minimum(maximum(zero(), 4 * magnitude(rise) / mean - 1), spread(1))
            mean += 0.5 * share * (depth + rise - mean)
        if falls:
            fall = minimum(load(other + i) + step, zero())
        store(push + i, gravity * (0.5 * (depth + upper) * (depth - upper) + depth * fall
                                   + rise * (mean - 0.5 * rise)))
