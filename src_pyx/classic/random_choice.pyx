"""Glimm's method: each cell's new state is a sample of the exact solution at one of its faces."""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.face_fluxes cimport FaceFluxes
from eno._compiled.faces cimport Boundaries
from eno._compiled.ghost_cells cimport GhostCells
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STENCIL_PITCH, STRIP, copy_rows, lanes
from eno._compiled.tiling cimport FACE, Runs, Tile, Tiling, next_marked


cdef class RandomChoice(FaceFluxes):
    cdef Tiling tiling
    cdef Boundaries boundaries
    cdef GhostCells ghosts
    cdef RiemannSolver solver
    cdef double speed
    cdef Piece pair, for_ghosts

    def __init__(self, Tiling tiling not None, Boundaries boundaries not None,
                 GhostCells ghosts not None, RiemannSolver solver not None):
        self.tiling, self.boundaries, self.ghosts, self.solver = tiling, boundaries, ghosts, solver
        self.pair = reserve(&self.arena, tiling.variables * STENCIL_PITCH)
        self.for_ghosts = reserve(&self.arena, ghosts.arena.size)
        self.gives_states = True

    def choose(self, double offset, double ratio):
        """Sample at this offset from each cell's lower face, as a share of its width."""
        self.sampled_face = offset >= 0.5
        self.speed = (offset - self.sampled_face) / ratio

    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* states, double* scratch
    ) noexcept nogil:
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 1)
        cdef Py_ssize_t start = runs.first, pitch = self.tiling.pitch
        cdef int n, lane, rows = self.tiling.variables
        cdef int margin = 0
        cdef double* pair = take(scratch, self.pair)
        self.ghosts.fill(tile, &margin, tile.state, take(scratch, self.for_ghosts))
        while start < runs.first + runs.length:
            n = min(STRIP, runs.first + runs.length - start)
            copy_rows(rows, tile.state + start - 1, pitch, lanes(n), pair, STENCIL_PITCH)
            copy_rows(rows, tile.state + start, pitch, lanes(n), pair + STRIP, STENCIL_PITCH)
            lane = next_marked(tile.marks[axis] + start, 0, n, FACE)
            while lane < n:
                self.boundaries.gather_face(tile, axis, start + lane, tile.state + start + lane, 0,
                                            pair + STRIP + lane, STRIP)
                lane = next_marked(tile.marks[axis] + start, lane + 1, n, FACE)
            self.solver.sample(pair, pair + STRIP, STENCIL_PITCH, self.speed, n,
                               states + start, pitch)
            start += n
