"""Shu and Osher's (1989) conservative finite differences: reconstruct the fluxes of the cells.

Every face first gets the plain stencil, which reads ghost cells past a boundary. Those near a solid
too thin to hold any are then gathered with their mirror images, and done again by the same kernels.
"""

from eno._compiled.arrays cimport aligned_zeros, writable
from eno._compiled.face_fluxes cimport FaceFluxes
from eno._compiled.faces cimport Boundaries
from eno._compiled.ghost_cells cimport GhostCells
from eno._compiled.law cimport Law, Variables
from eno._compiled.shock_sensor cimport sense_shocks
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.splitter cimport Splitter, Stencils
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    constant_along,
    copy_rows,
    fill_rows,
    lanes,
)
from eno._compiled.tiling cimport MARGIN, NEAR, Runs, Tile, Tiling, next_marked
from eno._compiled.wind cimport Wind


cdef struct Cells:  # the arrays of `Stencils`, to be filled
    double* state
    double* flux
    double* speeds
    double* viscous
    double* old_state
    double* shocks
    double* bases
    Py_ssize_t pitch, step


cdef class CellViscosity:
    """f+ less f- in each cell: its largest wave speed times its state (Katzer and Osher's NFU)."""

    cdef Law law
    cdef const double* zeros
    cdef object memory

    def __init__(self, Law law not None):
        self.law, self.memory = law, aligned_zeros(law.variables * STRIP)
        self.zeros = writable(self.memory, self.memory.size)

    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        cdef Py_ssize_t row, i, last = (self.law.variables - 1) * cells.pitch
        for row in range(self.law.variables):
            for i in range(lanes(n)):
                cells.viscous[row * cells.pitch + i] = cells.state[row * cells.pitch + i] * max(
                    -cells.speeds[i], cells.speeds[last + i]
                )


cdef class MatrixViscosity(CellViscosity):
    """R |D| L times the state (NFA). For a gas that is Steger and Warming's splitting."""

    cdef Variables waves

    def __init__(self, Law law, Variables waves not None):
        super().__init__(law)
        self.waves = waves

    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        cdef Py_ssize_t row, i, rows = self.law.variables
        cdef double* basis = scratch
        # The state is its difference from zero.
        cdef double* pair = basis + self.waves.basis_rows * STRIP
        cdef double* amplitudes = pair + 2 * rows * STRIP
        cdef double* scaled = amplitudes + rows * STENCIL_PITCH
        cdef double speed
        copy_rows(rows, self.zeros, STRIP, lanes(n), pair, STRIP)
        copy_rows(rows, cells.state, cells.pitch, lanes(n), pair + rows * STRIP, STRIP)
        self.waves.basis(axis, cells.state, cells.pitch, n, basis)
        self.waves.differences(axis, basis, pair, STRIP, rows * STRIP, 1, n, amplitudes)
        for row in range(rows):
            for i in range(lanes(n)):
                speed = cells.speeds[row * cells.pitch + i]
                scaled[row * POINTS_PITCH + i] = (
                    max(speed, -speed) * amplitudes[row * STENCIL_PITCH + i]
                )
        self.waves.restore(axis, basis, self.zeros, STRIP, scaled, 1, n, cells.viscous, cells.pitch)


cdef class FluxViscosity(CellViscosity):
    """From a solver of the form f+(left) + f-(right), against one fixed state: a gas's vacuum,
    or a scalar law's first sonic point."""

    cdef RiemannSolver solver

    def __init__(self, Law law, RiemannSolver solver not None):
        super().__init__(law)
        self.solver = solver

    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        cdef Py_ssize_t row, i, rows = self.law.variables, block = rows * STRIP
        cdef double* fixed = scratch + block
        cdef double* upward = fixed + block
        cdef double* downward = upward + block
        copy_rows(rows, cells.state, cells.pitch, lanes(n), scratch, STRIP)
        copy_rows(rows, self.zeros, STRIP, lanes(n), fixed, STRIP)
        if self.law.sonic_points[axis].count:
            fill_rows(1, self.law.sonic_points[axis].state, n, fixed, STRIP)
        self.solver.flux(axis, scratch, fixed, self.zeros, n, upward, downward + block)
        self.solver.flux(axis, fixed, scratch, self.zeros, n, downward, downward + block)
        for row in range(rows):
            for i in range(lanes(n)):
                cells.viscous[row * cells.pitch + i] = (
                    upward[row * STRIP + i] - downward[row * STRIP + i]
                )


cdef class FiniteDifference(FaceFluxes):
    """`splitters` and `ghosts` have an entry for each axis. `viscosity` and `wind` may be None.

    A one-step scheme has `ratios`: for each axis, its share of a step over the cells' width.
    """

    cdef Tiling tiling
    cdef Law law
    cdef Boundaries boundaries
    cdef CellViscosity viscosity
    cdef Wind wind
    cdef list parts
    cdef void* splitter[3]
    cdef void* ghosts[3]
    cdef double ratios[3]
    cdef int reach, basis_rows
    cdef Variables batched
    cdef bint uses_history, states_suffice, senses_shocks

    def __init__(self, Tiling tiling not None, Law law not None, Boundaries boundaries not None,
                 splitters, ghosts, CellViscosity viscosity, Wind wind, bint h_correction,
                 ratios=()):
        cdef Splitter first = splitters[0]
        self.tiling, self.law, self.boundaries = tiling, law, boundaries
        self.parts, self.viscosity, self.wind = [*splitters, *ghosts], viscosity, wind
        for axis in range(tiling.dims):
            self.splitter[axis] = <void*><Splitter?>splitters[axis]
            self.ghosts[axis] = <void*><GhostCells?>ghosts[axis]
            self.ratios[axis] = ratios[axis] if ratios else 0.0
        self.reach, self.uses_history = first.reach, first.uses_history
        self.batched, self.states_suffice = first.batched, first.states_suffice
        self.basis_rows = 0 if first.batched is None else first.batched.basis_rows
        self.senses_shocks = h_correction and law.is_gas
        if self.reach >= tiling.halo or boundaries.points < tiling.halo:
            raise ValueError("the parts of the sweep do not fit each other")
        self.scratch_size = (
            MARGIN + (4 * law.variables + 1) * (tiling.pitch + STENCIL_PITCH)
            + law.variables * (STENCIL_PITCH + STRIP)
            + self.basis_rows * tiling.pitch
            + max(first.scratch_size, (<GhostCells>ghosts[0]).scratch_size)
        )

    cdef void set_step(self, double dt) noexcept nogil:
        cdef int axis
        for axis in range(self.tiling.dims if self.ratios[0] else 0):
            (<Splitter>self.splitter[axis]).ratio = self.ratios[axis] * dt

    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* fluxes, double* scratch
    ) noexcept nogil:
        cdef Py_ssize_t pitch = self.tiling.pitch, array = self.law.variables * pitch
        cdef Py_ssize_t run, start
        cdef double* first = scratch + MARGIN
        cdef Cells cells = Cells(tile.state, first, first + array, first + 2 * array,
                                 first + 3 * array, first + 4 * array, first + 4 * array + pitch,
                                 pitch, self.tiling.stride[axis])
        cdef Runs runs = self.tiling.runs_along(tile, axis, self.reach + 1, self.reach + 1)
        cdef Tile old = tile[0]
        cdef int margins[3]
        margins[0] = margins[1] = margins[2] = 0
        scratch = cells.bases + self.basis_rows * pitch
        if self.senses_shocks:
            sense_shocks(self.tiling, self.law, None, None, tile, axis, True, cells.shocks,
                         cells.flux)
        (<GhostCells>self.ghosts[axis]).fill(tile, margins, tile.state, scratch)
        if self.uses_history:
            old.state = cells.old_state
            self.tiling.load(&old, tile.base)
            (<GhostCells>self.ghosts[axis]).fill(tile, margins, old.state, scratch)
        if self.wind is not None:
            self.wind.load(tile, axis, 0, cells.speeds)
        for run in range(0 if self.states_suffice else runs.count):
            self.evaluate(axis, moved(cells, runs.first + run * runs.step), runs.length, scratch)

        runs = self.tiling.runs_along(tile, axis, 0, 1)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            if self.batched is not None:
                self.find_bases(axis, moved(cells, start), runs.length, fluxes + start)
            self.faces(tile, axis, adjoint, cells, start, start + runs.length, fluxes, scratch)

    cdef void evaluate(self, int axis, Cells cells, int count, double* scratch) noexcept nogil:
        """The flux and the wave speeds of some cells. A wind's speeds are there already."""
        cdef Py_ssize_t i, n
        if self.law.calls_python:
            self.law.flux_and_speeds(axis, cells.state, cells.pitch, count, cells.flux,
                                     cells.speeds)
        while count > 0:
            n = min(STRIP, count)
            if self.wind is not None:
                for i in range(lanes(n)):
                    cells.flux[i] = cells.speeds[i] * cells.state[i]
            elif not self.law.calls_python:
                self.law.flux_and_speeds(axis, cells.state, cells.pitch, n, cells.flux,
                                         cells.speeds)
            if self.viscosity is not None:
                self.viscosity.fill(axis, cells, n, scratch)
            cells, count = moved(cells, n), count - n

    cdef void find_bases(self, int axis, Cells cells, Py_ssize_t n, double* means) noexcept nogil:
        cdef Py_ssize_t row, at
        for row in range(self.law.variables):
            for at in range(row * cells.pitch, row * cells.pitch + n):
                means[at] = 0.5 * (cells.state[at - cells.step] + cells.state[at])
        self.batched.all_bases(axis, means, cells.pitch, n, cells.bases)

    cdef void split(
        self, const Tile* tile, int axis, bint adjoint, Cells cells, int n, double* out,
        Py_ssize_t out_pitch, double* scratch,
    ) noexcept nogil:
        if self.viscosity is None:
            cells.viscous = cells.state
        if not self.senses_shocks:
            cells.shocks = NULL
        if self.batched is None:
            cells.bases = NULL
        (<Splitter>self.splitter[axis]).split(
            axis,
            Stencils(cells.state, cells.flux, cells.speeds, cells.viscous, cells.old_state,
                     cells.shocks, cells.bases, cells.pitch, cells.step, tile.later_stage),
            n, adjoint, out, out_pitch, scratch,
        )

    cdef void faces(
        self, const Tile* tile, int axis, bint adjoint, Cells cells, int first, int stop,
        double* fluxes, double* scratch,
    ) noexcept nogil:
        cdef const unsigned char* marks = tile.marks[axis]
        cdef int batch[STRIP]
        cdef int n, row, count = 0, lane = first
        while lane < stop:
            n = min(STRIP, stop - lane)
            if not self.is_constant(moved(cells, lane), n):
                self.split(tile, axis, adjoint, moved(cells, lane), n, fluxes + lane, cells.pitch,
                           scratch)
            elif self.states_suffice:  # its flux rounds differently from the cells' own
                self.split(tile, axis, adjoint, moved(cells, lane), 1, fluxes + lane, cells.pitch,
                           scratch)
                for row in range(self.law.variables):
                    scratch[row] = fluxes[row * cells.pitch + lane]
                fill_rows(self.law.variables, scratch, n, fluxes + lane, cells.pitch)
            else:
                copy_rows(self.law.variables, cells.flux + lane, cells.pitch, n, fluxes + lane,
                          cells.pitch)
            lane += n
        lane = first - 1 if self.tiling.has_mirrors else stop
        while lane < stop:  # a face is near a boundary if either of its cells is
            n = next_marked(marks, lane + 1, min(lane + 1 + STRIP, stop), NEAR)
            lane = next_marked(marks - cells.step, lane + 1, n, NEAR)
            if lane < stop and (marks[lane] | marks[lane - cells.step]) & NEAR:
                batch[count] = lane
                count += 1
            if count == STRIP or (count and lane >= stop):
                self.redo(tile, axis, adjoint, cells, batch, count, fluxes, scratch)
                count = 0
        self.boundaries.seal_walls(tile, axis, first, stop - first, fluxes + first, cells.pitch)

    cdef bint is_constant(self, Cells cells, int n) noexcept nogil:
        """Whether nothing varies along the axis, so that each face's flux is its cells' own."""
        if self.states_suffice and cells.step != 1:  # the lanes may still differ
            return False
        return self.wind is None and constant_along(
            self.law.variables, cells.state - (self.reach + 1) * cells.step, cells.pitch,
            cells.step, 2 * self.reach + 1, n,
        )

    cdef void redo(
        self, const Tile* tile, int axis, bint adjoint, Cells source, const int* batch, int count,
        double* fluxes, double* scratch,
    ) noexcept nogil:
        cdef int k, row, cell, lane, rows = self.law.variables
        cdef Py_ssize_t array = rows * STENCIL_PITCH, step = lanes(count)
        cdef Py_ssize_t size = 2 * (self.reach + 1) * step
        cdef double* values = scratch + 5 * array + STENCIL_PITCH
        cdef Cells whole = Cells(scratch, scratch + array, scratch + 2 * array, scratch + 3 * array,
                                 scratch + 4 * array, scratch + 5 * array, scratch, STENCIL_PITCH,
                                 step)
        cdef Cells cells = moved(whole, size // 2)
        scratch = values + rows * STRIP
        for k in range(step):
            lane = batch[min(k, count - 1)]  # spare lanes repeat the last
            self.boundaries.gather_face(tile, axis, lane, source.state + lane,
                                        self.reach, cells.state + k, step)
            if self.uses_history:
                self.boundaries.gather_face(tile, axis, lane, source.old_state + lane,
                                            self.reach, cells.old_state + k, step)
            if self.senses_shocks:
                cells.shocks[k] = source.shocks[lane]
            if self.wind is not None:
                for cell in range(-self.reach - 1, self.reach + 1):
                    cells.speeds[cell * step + k] = source.speeds[cell * source.step + lane]
        self.evaluate(axis, whole, size, scratch)
        cells.bases = NULL
        self.split(tile, axis, adjoint, cells, count, values, STRIP, scratch)
        for row in range(rows):
            for k in range(count):
                fluxes[row * source.pitch + batch[k]] = values[row * STRIP + k]


cdef inline Cells moved(Cells cells, Py_ssize_t by) noexcept nogil:
    return Cells(cells.state + by, cells.flux + by, cells.speeds + by, cells.viscous + by,
                 cells.old_state + by, cells.shocks + by, cells.bases + by, cells.pitch,
                 cells.step)
