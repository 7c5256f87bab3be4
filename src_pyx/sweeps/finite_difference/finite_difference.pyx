"""Shu and Osher's (1989) conservative finite differences: reconstruct the fluxes of the cells.

Every face first gets the plain stencil, which reads ghost cells past a boundary. Those near a solid
too thin to hold any are then gathered with their mirror images, and done again by the same kernels.
"""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.face_fluxes cimport FaceFluxes
from eno._compiled.faces cimport Boundaries
from eno._compiled.ghost_cells cimport GhostCells
from eno._compiled.law cimport Law, Variables
from eno._compiled.shock_sensor cimport sense_shocks
from eno._compiled.splitter cimport Cells, CellSplitting, Splitter, Stencils, moved
from eno._compiled.strips cimport STENCIL_PITCH, STRIP, Span, copy_rows, lanes, varying_lanes
from eno._compiled.tiling cimport (
    MARGIN,
    NEAR,
    Runs,
    Tile,
    Tiling,
    next_marked,
    reserve_array,
    take_array,
)
from eno._compiled.auxiliary cimport TiledField


cdef struct CellPieces:  # for the arrays of `Cells`
    Piece state, flux, speeds, damped, old_state, shocks, bases


cdef class FiniteDifference(FaceFluxes):
    """`splitters` and `ghosts` have an entry an axis. `dissipation` and `velocity` may be None.

    A one-step scheme has `ratios`: for each axis, its share of a step over the cells' width.
    """

    cdef Tiling tiling
    cdef Law law
    cdef Boundaries boundaries
    cdef CellSplitting dissipation
    cdef TiledField velocity
    cdef list parts
    cdef void* splitter[3]
    cdef void* ghosts[3]
    cdef double ratios[3]
    cdef int radius, basis_rows
    cdef int evaluated  # cells on each side of a face
    cdef Variables batched
    cdef bint uses_history, senses_shocks
    cdef CellPieces in_tile, gathered
    cdef Piece sensors, gathered_fluxes, for_parts

    def __init__(self, Tiling tiling not None, Law law not None, Boundaries boundaries not None,
                 splitters, ghosts, CellSplitting dissipation, TiledField velocity,
                 bint h_correction, ratios=()):
        cdef Splitter first = splitters[0]
        self.tiling, self.law, self.boundaries = tiling, law, boundaries
        self.parts, self.dissipation, self.velocity = [*splitters, *ghosts], dissipation, velocity
        for axis in range(tiling.dims):
            self.splitter[axis] = <void*><Splitter?>splitters[axis]
            self.ghosts[axis] = <void*><GhostCells?>ghosts[axis]
            self.ratios[axis] = ratios[axis] if ratios else 0.0
        self.radius, self.uses_history = first.radius, first.uses_history
        self.evaluated = 1 if first.looks_around else self.radius + 1
        self.batched = first.batched
        self.basis_rows = 0 if first.batched is None else first.batched.basis_rows
        self.senses_shocks = h_correction
        if self.radius >= tiling.halo or boundaries.points < tiling.halo:
            raise ValueError("the parts of the sweep do not fit each other")
        self.in_tile = self.reserve_cells(tiling.pitch, 0, self.basis_rows)
        self.gathered = self.reserve_cells(STENCIL_PITCH, law.rows, 0)
        self.sensors = reserve_array(&self.arena, tiling, tiling.dims)
        self.gathered_fluxes = reserve(&self.arena, law.variables * STRIP)
        self.for_parts = reserve(&self.arena, max(
            first.arena.size, (<GhostCells>ghosts[0]).arena.size,
            0 if dissipation is None else dissipation.arena.size,
        ))

    cdef CellPieces reserve_cells(self, Py_ssize_t pitch, int states, int bases) noexcept:
        """With this many rows of states and of bases."""
        cdef Py_ssize_t array = self.law.rows * pitch + MARGIN
        cdef CellPieces pieces
        pieces.state = reserve(&self.arena, states * pitch + MARGIN)
        pieces.flux = reserve(&self.arena, array)
        pieces.speeds = reserve(&self.arena, array)
        pieces.damped = reserve(&self.arena, array)
        pieces.old_state = reserve(&self.arena, array)
        pieces.shocks = reserve(&self.arena, STRIP + MARGIN)
        pieces.bases = reserve(&self.arena, bases * pitch + MARGIN)
        return pieces

    cdef void set_step(self, double dt) noexcept nogil:
        cdef int axis
        for axis in range(self.tiling.dims if self.ratios[0] else 0):
            (<Splitter>self.splitter[axis]).ratio = self.ratios[axis] * dt

    cdef void start(self, const Tile* tile, int only_axis, double* scratch) noexcept nogil:
        if self.senses_shocks:
            sense_shocks(self.tiling, self.law, None, None, tile, only_axis, True,
                         take_array(scratch, self.sensors), take_array(scratch, self.in_tile.flux),
                         take_array(scratch, self.in_tile.speeds))

    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* fluxes, double* scratch
    ) noexcept nogil:
        cdef Py_ssize_t run, start
        cdef Cells cells = take_cells(scratch, &self.in_tile, self.tiling.pitch,
                                      self.tiling.stride[axis])
        cdef double* for_parts = take(scratch, self.for_parts)
        cdef Runs runs = self.tiling.runs_along(tile, axis, self.evaluated, self.evaluated)
        cdef Tile old = tile[0]
        cdef int margins[3]
        margins[0] = margins[1] = margins[2] = 0
        cells.state = tile.state
        cells.shocks = take_array(scratch, self.sensors) + axis * self.tiling.pitch
        (<GhostCells>self.ghosts[axis]).fill(tile, margins, tile.state, for_parts)
        if self.uses_history:
            old.state = cells.old_state
            self.tiling.load_rows(tile, tile.base, self.law.variables, old.state)
            (<GhostCells>self.ghosts[axis]).fill(tile, margins, old.state, for_parts)
        if self.velocity is not None:
            self.velocity.load(tile, axis, 0, cells.speeds)
        for run in range(runs.count):
            self.evaluate(axis, moved(cells, runs.first + run * runs.step), runs.length, for_parts)
        tile.cell_fluxes = cells.flux

        runs = self.tiling.runs_along(tile, axis, 0, 1)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            if self.batched is not None:
                self.find_bases(axis, moved(cells, start), runs.length, fluxes + start)
            self.faces(tile, axis, adjoint, cells, start, start + runs.length, fluxes, scratch)

    cdef void evaluate(self, int axis, Cells cells, int count, double* scratch) noexcept nogil:
        """The flux and wave speeds of some cells. A velocity field's speeds are there already."""
        cdef Py_ssize_t i, n, done
        while count > 0:
            n = min(self.law.lanes_per_call, count)
            if self.velocity is None:
                (<Splitter>self.splitter[axis]).evaluate(axis, cells, n, scratch)
            for i in range(0 if self.velocity is None else lanes(n)):
                cells.flux[i] = cells.speeds[i] * cells.state[i]
            done = 0
            while done < n and self.dissipation is not None:
                self.dissipation.fill(axis, moved(cells, done), min(STRIP, n - done), scratch)
                done += STRIP
            cells, count = moved(cells, n), count - n

    cdef void find_bases(self, int axis, Cells cells, Py_ssize_t n, double* means) noexcept nogil:
        cdef Py_ssize_t row, at
        for row in range(self.law.rows):
            for at in range(row * cells.pitch, row * cells.pitch + n):
                means[at] = 0.5 * (cells.state[at - cells.step] + cells.state[at])
        self.batched.all_bases(axis, means, cells.pitch, n, cells.bases)

    cdef Stencils stencils(self, const Tile* tile, Cells cells) noexcept nogil:
        cdef Stencils stencils = Stencils(
            cells.state, cells.flux, cells.speeds, cells.damped, cells.old_state, cells.shocks,
            cells.bases, cells.pitch, cells.step, tile.later_stage,
        )
        if self.dissipation is None:
            stencils.damped = cells.state
        if not self.senses_shocks:
            stencils.shocks = NULL
        if self.batched is None:
            stencils.bases = NULL
        return stencils

    cdef void faces(
        self, const Tile* tile, int axis, bint adjoint, Cells cells, int first, int stop,
        double* fluxes, double* scratch,
    ) noexcept nogil:
        cdef const unsigned char* marks = tile.marks[axis]
        cdef int chosen[STRIP]
        cdef int n, count = 0, lane
        for lane from first <= lane < stop by STRIP:
            self.strip(tile, axis, adjoint, moved(cells, lane), min(STRIP, stop - lane),
                       fluxes + lane, take(scratch, self.for_parts))
        lane = first - 1 if self.tiling.has_mirrors and tile.marked & NEAR else stop
        while lane < stop:  # a face is near a boundary if either of its cells is
            n = next_marked(marks, lane + 1, min(lane + 1 + STRIP, stop), NEAR)
            lane = next_marked(marks - cells.step, lane + 1, n, NEAR)
            if lane < stop and (marks[lane] | marks[lane - cells.step]) & NEAR:
                chosen[count] = lane
                count += 1
            if count == STRIP or (count and lane >= stop):
                self.redo(tile, axis, adjoint, cells, chosen, count, fluxes, scratch)
                count = 0
        if self.law.has_bed:
            self.law.face_source(cells.state + first, cells.pitch, cells.step, stop - first,
                                 fluxes + self.law.variables * cells.pitch + first)
        self.boundaries.set_wall_fluxes(
            tile, axis, first, stop - first, fluxes + first, cells.pitch
        )

    cdef void strip(
        self, const Tile* tile, int axis, bint adjoint, Cells cells, int n, double* out,
        double* scratch,
    ) noexcept nogil:
        """Where nothing varies along the axis, each face's flux is its cells' own."""
        cdef int rows = self.law.variables
        cdef Span span = Span(0, n)
        if self.velocity is None and not (<Splitter>self.splitter[axis]).looks_around:
            span = varying_lanes(self.law.rows, cells.state - (self.radius + 1) * cells.step,
                                 cells.pitch, cells.step, 2 * self.radius + 1, n)
        if span.start < span.stop:
            (<Splitter>self.splitter[axis]).split(
                axis, self.stencils(tile, moved(cells, span.start)), span.stop - span.start,
                adjoint, out + span.start, cells.pitch, scratch)
        copy_rows(rows, cells.flux, cells.pitch, span.start, out, cells.pitch)
        copy_rows(rows, cells.flux + span.stop, cells.pitch, n - span.stop, out + span.stop,
                  cells.pitch)

    cdef void redo(
        self, const Tile* tile, int axis, bint adjoint, Cells source, const int* chosen, int count,
        double* fluxes, double* scratch,
    ) noexcept nogil:
        cdef int k, row, cell, lane, rows = self.law.variables
        cdef Py_ssize_t step = lanes(count), size = 2 * (self.radius + 1) * step
        cdef double* values = take(scratch, self.gathered_fluxes)
        cdef double* for_parts = take(scratch, self.for_parts)
        cdef Cells whole = take_cells(scratch, &self.gathered, STENCIL_PITCH, step)
        cdef Cells cells = moved(whole, size // 2)
        cells.shocks = whole.shocks  # which are the faces' own
        for k in range(step):
            lane = chosen[min(k, count - 1)]  # spare lanes repeat the last
            self.boundaries.gather_face(tile, axis, lane, source.state + lane,
                                        self.radius, cells.state + k, step)
            if self.uses_history:
                self.boundaries.gather_face(tile, axis, lane, source.old_state + lane,
                                            self.radius, cells.old_state + k, step)
            if self.senses_shocks:
                cells.shocks[k] = source.shocks[lane]
            if self.velocity is not None:
                for cell in range(-self.radius - 1, self.radius + 1):
                    cells.speeds[cell * step + k] = source.speeds[cell * source.step + lane]
        self.evaluate(axis, moved(cells, -self.evaluated * step), 2 * self.evaluated * step,
                      for_parts)
        cells.bases = NULL
        (<Splitter>self.splitter[axis]).split(axis, self.stencils(tile, cells), count, adjoint,
                                              values, STRIP, for_parts)
        for row in range(rows):
            for k in range(count):
                fluxes[row * source.pitch + chosen[k]] = values[row * STRIP + k]


cdef inline Cells take_cells(
    double* scratch, const CellPieces* pieces, Py_ssize_t pitch, Py_ssize_t step
) noexcept nogil:
    return Cells(take_array(scratch, pieces.state), take_array(scratch, pieces.flux),
                 take_array(scratch, pieces.speeds), take_array(scratch, pieces.damped),
                 take_array(scratch, pieces.old_state), take_array(scratch, pieces.shocks),
                 take_array(scratch, pieces.bases), pitch, step)
