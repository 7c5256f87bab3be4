"""Casper's finite-volume fluxes (5.12 and 5.26).

A first sweep, across the faces, turns cell averages into face averages. One more sweep along each
other axis turns those into values at the faces' Gauss points, where the Riemann fluxes are taken.
"""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.cell_sweep cimport CellSweep, Strip
from eno._compiled.face_fluxes cimport FaceFluxes
from eno._compiled.faces cimport Boundaries
from eno._compiled.frames cimport COSINE, SINE, SIZE, Frames
from eno._compiled.metric cimport Metric
from eno._compiled.shock_sensor cimport keep_beside_walls, sense_shocks
from eno._compiled.solver cimport Faces, Neighbours, RiemannSolver, solve_distinct
from eno._compiled.strips cimport (
    MAX_POINTS,
    MAX_BATCH,
    STRIP,
    In,
    Out,
    Batch,
    copy_rows,
    lanes,
    same_rows,
)
from eno._compiled.tiling cimport Runs, Tile, Tiling, reserve_array, take_array
from eno._compiled.auxiliary cimport TiledField


cdef struct Lines:  # a tile's faces across one axis; in 3D, one line through each
    Tile* tile
    int axis, line
    bint adjoint
    double* lower  # each cell's mean over its lower line
    double* upper
    const double* lower_bases
    const double* upper_bases
    const double* sensor
    const double* velocities  # of a velocity field, at each point


cdef class FiniteVolume(FaceFluxes):
    """`to_faces` and `to_points` hold a CellSweep for each axis. One-point faces need no second.

    A curvilinear grid has `normals`: for each axis, a Metric for each point of the faces.
    """

    cdef Tiling tiling
    cdef Boundaries boundaries
    cdef RiemannSolver solver
    cdef TiledField velocity
    cdef int points  # along each axis of a face
    cdef int wall_band  # cells from a wall that get the H-correction, if the solver has none
    cdef int at_once  # strips of faces whose states are found before any is solved
    cdef double weights[MAX_POINTS]
    cdef bint curved, senses_shocks, solves_in_place
    cdef Piece sensors, faces, lower_lines, upper_lines, line_fluxes, velocities, lower_bases
    cdef Piece upper_bases, states, point_fluxes, for_parts
    cdef double no_shocks[STRIP]
    cdef list sweeps, metrics
    cdef void* normals[2][MAX_POINTS]
    cdef void* to_faces[3]
    cdef void* to_points[3]

    def __init__(self, Tiling tiling not None, Boundaries boundaries not None,
                 RiemannSolver solver not None, to_faces, to_points, weights, TiledField velocity,
                 normals=(), int wall_band=0):
        cdef CellSweep sweep
        cdef Py_ssize_t bases_rows = 0, for_sweeps = 0
        self.tiling, self.boundaries, self.solver = tiling, boundaries, solver
        self.velocity = velocity
        self.sweeps, self.wall_band = [*to_faces, *to_points], wall_band
        self.points = (<CellSweep?>to_points[0]).points if to_points else 1
        strips = min(solver.law.lanes_per_call // STRIP, MAX_BATCH)
        self.at_once = max(strips // (2 * self.points), 1)
        for point in range(self.points):
            self.weights[point] = weights[point]
        for axis in range(tiling.dims):
            self.to_faces[axis] = <void*><CellSweep?>to_faces[axis]
            if to_points:
                self.to_points[axis] = <void*><CellSweep?>to_points[axis]
        self.metrics, self.curved = [list(metrics) for metrics in normals], bool(normals)
        for axis in range(2 * self.curved):
            for point in range(self.points):
                self.normals[axis][point] = <void*><Metric?>normals[axis][point]
        self.solves_in_place = self.points == strips == 1 and not self.curved and velocity is None
        for sweep in self.sweeps:
            for_sweeps = max(for_sweeps, sweep.arena.size)
            bases_rows = max(bases_rows, sweep.bases_rows)
        cdef Py_ssize_t rows = tiling.variables, lines = self.points * rows * (tiling.dims == 3)
        self.senses_shocks = solver.senses_shocks or wall_band
        self.sensors = reserve_array(&self.arena, tiling, tiling.dims * self.senses_shocks)
        self.faces = reserve_array(&self.arena, tiling, 2 * rows)
        self.lower_lines = reserve_array(&self.arena, tiling, lines)
        self.upper_lines = reserve_array(&self.arena, tiling, lines)
        self.line_fluxes = reserve_array(&self.arena, tiling, lines)
        self.velocities = reserve_array(&self.arena, tiling, self.points)
        self.lower_bases = reserve_array(&self.arena, tiling, bases_rows)
        self.upper_bases = reserve_array(&self.arena, tiling, bases_rows)
        self.states = reserve(&self.arena, 2 * self.at_once * self.points * rows * STRIP)
        self.point_fluxes = reserve(&self.arena, self.points * rows * STRIP)
        self.for_parts = reserve(&self.arena, max(for_sweeps, solver.arena.size))

    cdef void start(self, const Tile* tile, int only_axis, double* scratch) noexcept nogil:
        cdef double* sensors = take_array(scratch, self.sensors)
        cdef double* spare = take_array(scratch, self.faces)
        cdef int axis
        if not self.senses_shocks:
            return
        sense_shocks(self.tiling, self.solver.law, (<CellSweep>self.to_faces[0]).metric,
                     (<CellSweep>self.to_faces[self.curved]).metric, tile, only_axis,
                     not self.wall_band, sensors, spare,
                     spare + self.tiling.dims * self.tiling.pitch)
        for axis in range(self.tiling.dims if self.wall_band else 0):
            keep_beside_walls(self.tiling, tile, axis, self.wall_band,
                              sensors + axis * self.tiling.pitch, spare)

    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* fluxes, double* scratch
    ) noexcept nogil:
        cdef Py_ssize_t array = self.tiling.variables * self.tiling.pitch
        cdef const double* sensor = take_array(scratch, self.sensors) + axis * self.tiling.pitch
        cdef double* lower = take_array(scratch, self.faces)  # each cell's state on its lower face
        cdef double* upper = lower + array
        cdef int below[3]
        cdef int above[3]
        cdef int other
        if not self.senses_shocks:
            sensor = NULL
        for other in range(self.tiling.dims):
            below[other] = above[other] = (
                (<CellSweep>self.to_points[other]).margin if self.points > 1 else 0
            )
        below[axis] = above[axis] = 1
        self.sweep_tile(<CellSweep>self.to_faces[axis], tile, below, above, tile.state, lower,
                        scratch)
        if self.tiling.dims == 3 and self.points > 1:
            self.integrate_planes(tile, axis, adjoint, below, above, lower, sensor, fluxes, scratch)
        else:
            self.integrate_lines(tile, axis, adjoint, 0, lower, upper, sensor, fluxes, scratch)

    cdef void sweep_tile(
        self, CellSweep sweep, Tile* tile, const int* below, const int* above, double* source,
        double* out, double* scratch,
    ) noexcept nogil:
        """Fill one tile array for each of the sweep's points."""
        cdef Runs runs = self.tiling.runs(tile, below, above)
        cdef double* for_sweep = take(scratch, self.for_parts)
        cdef const double* bases
        cdef Py_ssize_t run, start, stop
        sweep.fill_ghosts(tile, below, source, for_sweep)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            stop = start + runs.length
            bases = sweep.prepare(source, start, runs.length, take_array(scratch, self.lower_bases))
            while start < stop:
                sweep.strip(Strip(tile, source, start, min(STRIP, stop - start), out + start,
                                  self.tiling.pitch, for_sweep, 0, bases))
                start += STRIP

    cdef void fill_strip(
        self, Tile* tile, int axis, bint adjoint, Py_ssize_t start, int n, double* out,
        double* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t side, at, pitch = self.tiling.pitch, array = self.tiling.variables * pitch
        cdef double* lower = take_array(scratch, self.faces)
        cdef double* states = take(scratch, self.states)
        cdef double* for_sweep = take(scratch, self.for_parts)
        cdef Lines lines = Lines(tile, axis, 0, adjoint, lower, lower + array, NULL, NULL, NULL,
                                 NULL)
        for side in range(2):
            at = start - side * self.tiling.stride[axis]
            (<CellSweep>self.to_faces[axis]).strip(
                Strip(tile, tile.state, at, n, lower + at, pitch, for_sweep, 0, NULL))
            copy_rows(self.tiling.variables, lower + side * array + at, pitch, lanes(n),
                      states + (1 - side) * self.tiling.variables * STRIP, STRIP)
        self.complete_states(&lines, start, n, states)
        self.find_fluxes(&lines, start, n, states, out, STRIP, scratch)

    cdef void integrate_planes(
        self, Tile* tile, int axis, bint adjoint, int* below, int* above, double* faces,
        const double* sensor, double* fluxes, double* scratch,
    ) noexcept nogil:
        """In 3D, cut each face into lines through its Gauss points, and integrate along those."""
        cdef Py_ssize_t line, run, pitch = self.tiling.pitch, array = self.tiling.variables * pitch
        cdef int across = 1 if axis == 0 else 0
        cdef double* lower = take_array(scratch, self.lower_lines)
        cdef double* upper = take_array(scratch, self.upper_lines)
        cdef double* line_fluxes = take_array(scratch, self.line_fluxes)
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 1)
        below[across] = above[across] = 0
        self.sweep_tile(<CellSweep>self.to_points[across], tile, below, above, faces, lower,
                        scratch)
        self.sweep_tile(<CellSweep>self.to_points[across], tile, below, above, faces + array,
                        upper, scratch)
        for line in range(self.points):
            self.integrate_lines(tile, axis, adjoint, line, lower + line * array,
                                 upper + line * array, sensor, line_fluxes + line * array, scratch)
        for run in range(runs.count):
            gauss_mean(self.points, self.weights, self.solver.law.variables, array,
                       line_fluxes + runs.first + run * runs.step, pitch, runs.length,
                       fluxes + runs.first + run * runs.step, pitch)

    cdef void integrate_lines(
        self, Tile* tile, int axis, bint adjoint, int line, double* lower,
        double* upper, const double* sensor, double* fluxes, double* scratch,
    ) noexcept nogil:
        cdef int k, point, last = self.tiling.dims - 1, sides = 2 * self.points
        cdef int along = last - 1 if axis == last else last
        cdef Py_ssize_t run, first, start, stop, done, block = self.tiling.variables * STRIP
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 1)
        cdef double* states = take(scratch, self.states)
        cdef double* velocities = take_array(scratch, self.velocities)
        cdef double* lower_bases = take_array(scratch, self.lower_bases)
        cdef double* upper_bases = take_array(scratch, self.upper_bases)
        cdef double* for_sweep = take(scratch, self.for_parts)
        cdef Lines lines = Lines(tile, axis, line, adjoint, lower, upper, NULL, NULL, sensor,
                                 velocities)
        cdef Batch batch
        cdef int margins[3]
        if self.points > 1:
            for k in range(3):
                margins[k] = k == axis
            (<CellSweep>self.to_points[along]).fill_ghosts(tile, margins, lower, for_sweep)
            (<CellSweep>self.to_points[along]).fill_ghosts(tile, margins, upper, for_sweep)
        batch.strips, batch.before[0] = states, 0
        for point in range(0 if self.velocity is None else self.points):
            self.velocity.load(tile, axis, line * self.points + point,
                               velocities + point * self.tiling.pitch)
        for run in range(runs.count):
            first = runs.first + run * runs.step
            stop = first + runs.length
            if self.points > 1:
                lines.upper_bases = (<CellSweep>self.to_points[along]).prepare(
                    upper, first - self.tiling.stride[axis], runs.length, upper_bases)
                lines.lower_bases = (<CellSweep>self.to_points[along]).prepare(
                    lower, first, runs.length, lower_bases)
            while first < stop and self.solves_in_place:
                self.solve_in_place(&lines, first, min(STRIP, stop - first), fluxes, scratch)
                first += STRIP
            while first < stop:
                start, batch.count = first, 0
                while start < stop and batch.count < self.at_once * sides:
                    self.find_states(&lines, along, start, min(STRIP, stop - start),
                                     states + batch.count * block, for_sweep)
                    for k in range(batch.count, batch.count + sides):
                        batch.before[k + 1] = batch.before[k] + min(STRIP, stop - start)
                    start, batch.count = start + STRIP, batch.count + sides
                self.solver.law.expect(&batch)
                for done in range(batch.count // sides):
                    self.find_fluxes(&lines, first, min(STRIP, stop - first),
                                     states + done * sides * block, fluxes + first,
                                     self.tiling.pitch, scratch)
                    first += STRIP
                self.solver.law.expect(NULL)

    cdef void find_states(
        self, const Lines* lines, int along, Py_ssize_t start, int n, double* left, double* scratch
    ) noexcept nogil:
        """A strip for each point on the faces' left, then on their right, in the faces' frames."""
        cdef int rows = self.tiling.variables
        cdef Py_ssize_t step = self.tiling.stride[lines.axis]
        cdef double* right = left + self.points * rows * STRIP
        if self.points == 1:
            copy_rows(rows, lines.upper + start - step, self.tiling.pitch, lanes(n), left, STRIP)
            copy_rows(rows, lines.lower + start, self.tiling.pitch, lanes(n), right, STRIP)
        else:
            (<CellSweep>self.to_points[along]).strip(Strip(
                lines.tile, lines.upper, start - step, n, left, STRIP, scratch, step,
                lines.upper_bases))
            (<CellSweep>self.to_points[along]).strip(Strip(
                lines.tile, lines.lower, start, n, right, STRIP, scratch, 0, lines.lower_bases))
        self.complete_states(lines, start, n, left)

    cdef void complete_states(
        self, const Lines* lines, Py_ssize_t start, int n, double* left
    ) noexcept nogil:
        """Turn them into the faces' frames, and supply those outside a boundary."""
        cdef int point, axis = lines.axis
        cdef Py_ssize_t block = self.tiling.variables * STRIP
        cdef double* right = left + self.points * block
        cdef Frames frames
        for point in range(self.points):
            if self.curved:
                frames = (<Metric>self.normals[axis][point]).at(lines.tile, start)
                (<Metric>self.normals[axis][point]).turn(&frames, 1, n, left, STRIP)
                (<Metric>self.normals[axis][point]).turn(&frames, 1, n, right, STRIP)
            self.boundaries.set_outside(lines.tile, axis, start, n,
                                        lines.line * self.points + point, lines.adjoint,
                                        &frames if self.curved else NULL, left, right, STRIP)
            left, right = left + block, right + block

    cdef void find_fluxes(
        self, const Lines* lines, Py_ssize_t start, int n, const double* left, double* out,
        Py_ssize_t out_pitch, double* scratch,
    ) noexcept nogil:
        """Solve the Riemann problems between the states of `find_states`, and integrate."""
        cdef int point, axis = lines.axis, rows = self.tiling.variables
        cdef Py_ssize_t at, block = rows * STRIP, pitch = self.tiling.pitch
        cdef const double* right = left + self.points * block
        cdef Faces faces = Faces(NULL, NULL, self.least_speeds(lines, start), NULL, STRIP, STRIP,
                                 axis, n)
        cdef double* point_fluxes = take(scratch, self.point_fluxes)
        for point in range(self.points):
            at = point * block
            if self.velocity is not None:
                faces.aux = lines.velocities + point * pitch + start
            elif point and (same_rows(rows, left, left + at, STRIP, n)
                            and same_rows(rows, right, right + at, STRIP, n)):
                copy_rows(rows, point_fluxes, STRIP, lanes(n), point_fluxes + at, STRIP)
                continue
            faces.left, faces.right, faces.out = left + at, right + at, point_fluxes + at
            self.solve(lines, start, faces, scratch)
        for point in range(self.points if self.curved else 0):
            self.leave_frame(<Metric>self.normals[axis][point], lines.tile, axis, start, n,
                             point_fluxes + point * block)
        gauss_mean(self.points, self.weights, self.solver.law.variables + self.solver.law.has_bed,
                   block, point_fluxes, STRIP, n, out, out_pitch)
        if not self.curved:
            self.boundaries.set_wall_fluxes(lines.tile, axis, start, n, out, out_pitch)
        elif self.solver.law.has_bed:
            self.resolve_source(lines, start, n, point_fluxes, out, out_pitch)

    cdef void resolve_source(
        self, const Lines* lines, Py_ssize_t start, int n, double* point_fluxes, double* out,
        Py_ssize_t out_pitch,
    ) noexcept nogil:
        """Integrate a face's source, which is along its normal, as two rows for x and y."""
        cdef int point, axis = lines.axis, rows = self.tiling.variables
        cdef Py_ssize_t i, row = self.solver.law.variables
        cdef double* vector
        cdef double source
        cdef Frames frames
        for point in range(self.points):
            frames = (<Metric>self.normals[axis][point]).at(lines.tile, start)
            vector = point_fluxes + point * rows * STRIP
            for i in range(lanes(n)):
                source = vector[row * STRIP + i]
                vector[axis * STRIP + i] = frames.row[COSINE][i] * source
                vector[(1 - axis) * STRIP + i] = (1 - 2 * axis) * frames.row[SINE][i] * source
        gauss_mean(self.points, self.weights, 2, rows * STRIP, point_fluxes, STRIP, n,
                   out + row * out_pitch, out_pitch)

    cdef void solve_in_place(
        self, const Lines* lines, Py_ssize_t start, int n, double* fluxes, double* scratch
    ) noexcept nogil:
        """`find_states` and `find_fluxes`, for faces of one point whose states need no copy."""
        cdef Py_ssize_t pitch = self.tiling.pitch
        cdef double* left = lines.upper + start - self.tiling.stride[lines.axis]
        cdef double* right = lines.lower + start
        self.boundaries.set_outside(lines.tile, lines.axis, start, n, 0, lines.adjoint, NULL, left,
                                    right, pitch)
        self.solve(lines, start, Faces(left, right, self.least_speeds(lines, start), fluxes + start,
                                       pitch, pitch, lines.axis, n), scratch)
        self.boundaries.set_wall_fluxes(lines.tile, lines.axis, start, n, fluxes + start, pitch)

    cdef inline const double* least_speeds(
        self, const Lines* lines, Py_ssize_t start
    ) noexcept nogil:
        return <const double*>self.no_shocks if lines.sensor == NULL else lines.sensor + start

    cdef void solve(
        self, const Lines* lines, Py_ssize_t start, Faces faces, double* scratch
    ) noexcept nogil:
        cdef Neighbours cells
        if self.solver.law.has_bed:
            cells = Neighbours(lines.tile.state + start, lines.tile.marks[lines.axis] + start,
                               self.tiling.pitch, self.tiling.stride[lines.axis], lines.adjoint)
            lines.tile.failures += self.solver.flux_and_source(&faces, &cells,
                                                               take(scratch, self.for_parts))
            return
        if lines.adjoint:
            faces.left, faces.right = faces.right, faces.left
        lines.tile.failures += solve_distinct(self.solver, faces, take(scratch, self.for_parts))

    cdef void leave_frame(
        self, Metric normals, const Tile* tile, int axis, Py_ssize_t start, int n, double* flux
    ) noexcept nogil:
        """From the flux along a unit normal to that through the whole face, in x and y."""
        cdef Frames frames = normals.at(tile, start)
        self.boundaries.set_wall_fluxes(tile, axis, start, n, flux, STRIP)
        normals.turn(&frames, -1, n, flux, STRIP)
        normals.scale(frames.row[SIZE], n, flux, STRIP)


cdef void gauss_mean(
    int points, In weights, int rows, Py_ssize_t block, In values, Py_ssize_t pitch, Py_ssize_t n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    """Gauss's rule, in a form that is exact for a constant and the same from either end."""
    cdef Py_ssize_t row, i, point
    cdef const double* first
    cdef const double* last
    cdef const double* inner
    cdef const double* inner_twin
    for row in range(rows):
        inner = values + row * pitch + (points - 1) // 2 * block
        inner_twin = values + row * pitch + points // 2 * block
        for i in range(lanes(n)):
            out[row * out_pitch + i] = 0.5 * (inner[i] + inner_twin[i])
        for point in range((points - 1) // 2):
            first = values + row * pitch + point * block
            last = values + row * pitch + (points - 1 - point) * block
            for i in range(lanes(n)):
                out[row * out_pitch + i] += weights[point] * (
                    (first[i] + last[i]) - (inner[i] + inner_twin[i])
                )
