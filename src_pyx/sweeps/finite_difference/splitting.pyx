"""Splits a flux into the parts that travel up and down, and reconstructs each from upwind.

Every splitting is g+ = w df + (a / 2) dv and g- = (1 - w) df - (a / 2) dv, in differences along
the stencil: upwinding has a = 0 and w = 0 or 1, and the Lax-Friedrichs kinds have w = 1/2. The
downward part is mirrored, so one reconstruction, at a cell's upper face, serves both.
"""

from libc.math cimport fabs

from eno._compiled.any_law cimport godunov_flux
from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.arrays cimport aligned_zeros, writable
from eno._compiled.lanes cimport WIDTH, load
from eno._compiled.law cimport DEFECTIVE, MAX_VARIABLES, SOUND, UNIT, Law, Variables
from eno._compiled.method cimport (
    COURANT,
    HISTORY_RADIUS,
    HISTORY_ROWS,
    JUMPS,
    LATER_STAGE,
    Reconstruction,
)
from eno._compiled.non_convex cimport find_non_convex_jumps
from eno._compiled.splitter cimport (
    GLOBAL,
    PER_CELL,
    ROE,
    ROE_FIXED,
    Splitter,
    Stencils,
    Dissipation,
)
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    In,
    Out,
    copy_rows,
    lanes,
    next_run,
    select,
)
from eno._compiled.upwinding cimport (
    damp_defects,
    damp_shocks,
    find_thinning,
    flatten,
    limit_at_wet_dry_fronts,
    speed_of_jump,
    store_split,
    upwind,
    upwind_unless_sonic,
)


cdef class FieldSplitter(Splitter):
    """`variables` are those reconstructed, and `waves` the characteristic ones.

    If they differ, the dissipation is one speed for all fields, or with `matrix` that of each wave.
    """

    cdef public double beta  # a factor on every dissipation (Katzer and Osher 3.32)
    cdef Variables variables, waves
    cdef Reconstruction method, sharpener
    cdef Dissipation dissipation
    cdef bint roe_mean, matrix, entropy_fix, finds_fronts, rings, needs_basis
    cdef double global_speed
    cdef const double* zeros
    cdef object memory
    cdef Piece basis, speeds, upwinding, damping, mean_flux, flux_jumps, state_jumps, old_jumps
    cdef Piece deviations, unit, twice, means, leads, weight, value, history, part

    def __init__(self, Law law not None, Variables variables not None, Variables waves not None,
                 Reconstruction method not None, Reconstruction sharpener, Dissipation dissipation,
                 bint roe_mean, bint matrix, bint is_default, bint rings):
        self.law, self.variables, self.waves = law, variables, waves
        self.method, self.sharpener, self.beta = method, sharpener, 1.0
        self.dissipation, self.roe_mean, self.matrix = dissipation, roe_mean, matrix
        self.entropy_fix = is_default and law.rows == 1 and method.radius > 0
        self.finds_fronts, self.rings = is_default and law.has_wet_dry_limiter, rings
        self.radius = method.radius if sharpener is None else max(method.radius, sharpener.radius)
        self.uses_history = sharpener is not None and sharpener.uses_history
        self.needs_basis = waves.basis_rows and (variables is waves or matrix)
        if self.needs_basis and waves.is_batched:
            self.batched = waves
        self.memory = aligned_zeros(law.variables * STRIP)
        self.zeros = writable(self.memory, self.memory.size)
        cdef Py_ssize_t block = law.rows * STRIP, stencils = law.rows * STENCIL_PITCH
        self.basis = reserve(&self.arena, waves.basis_rows * STRIP)
        self.speeds = reserve(&self.arena, block)
        self.upwinding = reserve(&self.arena, block)
        self.damping = reserve(&self.arena, block)
        self.mean_flux = reserve(&self.arena, block)
        self.flux_jumps = reserve(&self.arena, stencils)
        self.state_jumps = reserve(&self.arena, stencils)
        self.old_jumps = reserve(&self.arena, stencils)
        self.deviations = reserve(&self.arena, law.variables * POINTS_PITCH)
        self.unit = reserve(&self.arena, STRIP)
        self.twice = reserve(&self.arena, STRIP)
        self.means = reserve(&self.arena, max(block, 2 * STRIP))
        self.leads = reserve(&self.arena, STRIP)
        self.weight = reserve(&self.arena, STRIP)
        self.value = reserve(&self.arena, STRIP)
        self.history = reserve(&self.arena, HISTORY_ROWS * STRIP)
        self.part = reserve(&self.arena, STENCIL_PITCH)

    def prepare(self, double global_speed, double dt_over_dx):
        self.global_speed, self.ratio = global_speed, dt_over_dx

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef int field, count, rows = self.law.variables, jumps = 2 * self.radius + 1
        cdef Py_ssize_t back = (self.radius + 1) * cells.step
        cdef double* basis = take(scratch, self.basis)
        cdef double* speeds = take(scratch, self.speeds)  # of the mean state
        cdef double* upwinding = take(scratch, self.upwinding)
        cdef double* dissipation = take(scratch, self.damping)
        cdef double* mean_flux = take(scratch, self.mean_flux)
        cdef double* flux_jumps = take(scratch, self.flux_jumps)
        cdef double* state_jumps = take(scratch, self.state_jumps)
        cdef double* old_jumps = take(scratch, self.old_jumps)
        cdef double* deviations = take(scratch, self.deviations)
        cdef double* unit = take(scratch, self.unit)
        cdef double* twice = take(scratch, self.twice)  # 1 on the faces where any field is split
        cdef Field whole = Field(flux_jumps, state_jumps, old_jumps, upwinding, dissipation, speeds,
                                 NULL, deviations, adjoint, cells.later_stage)
        cdef int thin_faces[STRIP]
        cdef int first, thin = 0
        cdef bint split[MAX_VARIABLES]

        self.mean_state(axis, cells, n, basis, speeds, take(scratch, self.means))
        self.choose(axis, cells, speeds, n, upwinding, dissipation, take(scratch, self.means))
        if self.needs_basis and not self.waves.has_units and self.dissipation != PER_CELL:
            damp_defects(rows, cells, basis + DEFECTIVE * STRIP, n, upwinding, dissipation)
        if cells.shocks != NULL:
            damp_shocks(rows, cells, basis + SOUND * STRIP, speeds, n, upwinding, dissipation)
            thin = find_thinning(cells, n, upwinding + STRIP, dissipation + STRIP, thin_faces)
        self.variables.flux_differences(axis, basis, cells.flux - back, cells.state - back,
                                        cells.pitch, cells.step, jumps, n, flux_jumps)
        flatten(thin_faces, thin, self.radius, flux_jumps)
        if self.matrix:
            self.wave_dissipation(axis, cells, basis, n, dissipation, state_jumps, old_jumps,
                                  deviations)
        if self.uses_history:
            self.variables.differences(axis, basis, cells.old_state - back, cells.pitch, cells.step,
                                       jumps, n, old_jumps)
        if self.method.uses_units and self.variables.has_units:
            multiply(basis + UNIT * STRIP, basis + SOUND * STRIP, n, unit)
            whole.unit = unit

        fill(0.0, n, twice)
        for field in range(rows):
            split[field] = self.upwind_field(field, part_of(whole, field, 0), n, twice, scratch)
        first = 0
        while next_run(twice, n, &first, &count):
            if not self.matrix:
                self.variables.differences(axis, basis + first, cells.damped - back + first,
                                           cells.pitch, cells.step, jumps, count,
                                           state_jumps + first)
                flatten(thin_faces, thin, self.radius, state_jumps)
            for field in range(rows):
                if split[field]:
                    self.add_parts(field, part_of(whole, field, first), 2, count, scratch)
            first += count
        mean(rows, cells.flux, cells.pitch, cells.step, n, mean_flux)
        self.variables.restore_flux(axis, basis, mean_flux, deviations, n, out, out_pitch)
        if self.finds_fronts:
            limit_at_wet_dry_fronts(rows, self.law.has_bed, cells, self.radius, adjoint, n, out,
                                    out_pitch)
        count = self.method.radius if self.rings else 1  # ENO and WENO turn away from a jump
        if self.entropy_fix and find_non_convex_jumps(
            self.law, axis, cells.state, cells.step, count + 1, count, n, twice
        ):
            self.lower_order(axis, cells, twice, adjoint, n, out, take(scratch, self.value))

    cdef void lower_order(
        self, int axis, Stencils cells, In shares, bint adjoint, int n, Out out, Out monotone
    ) noexcept nogil:
        """Keep only a share of a scalar flux's difference from Godunov's of first order."""
        cdef Py_ssize_t i, left = 0 if adjoint else -cells.step, right = -cells.step - left
        godunov_flux(self.law, axis, cells.state + left, cells.state + right, cells.flux + left,
                     cells.flux + right, n, monotone)
        for i in range(n):
            out[i] = select(shares[i] < 1, monotone[i] + shares[i] * (out[i] - monotone[i]), out[i])

    cdef void mean_state(
        self, int axis, Stencils cells, int n, double* basis, double* speeds, double* scratch
    ) noexcept nogil:
        """The eigenvectors and the wave speeds at each face."""
        cdef int rows = self.law.variables
        if self.needs_basis and self.waves.has_roe_mean and self.roe_mean:
            self.waves.roe_basis(axis, cells.state - cells.step, cells.state, cells.pitch, n, basis,
                                 speeds)
            return
        if cells.bases != NULL:
            copy_rows(self.waves.basis_rows, cells.bases, cells.pitch, n, basis, STRIP)
        elif self.needs_basis:
            mean(self.law.rows, cells.state, cells.pitch, cells.step, n, scratch)
            self.waves.basis(axis, scratch, STRIP, n, basis)
        if self.needs_basis and self.waves.has_roe_mean:
            self.law.wave_speeds(axis, scratch, STRIP, n, speeds, STRIP)
        else:
            mean(rows, cells.speeds, cells.pitch, cells.step, n, speeds)
            if rows == 1 and not self.law.is_linear(0):
                speed_of_jump(cells, self.law.auxiliary, n, speeds)

    cdef void choose(
        self, int axis, Stencils cells, In speeds, int n, Out upwinding, Out dissipation,
        double* scratch,
    ) noexcept nogil:
        """Find w and a / 2 for each field."""
        cdef int field, rows = self.law.variables
        cdef bint linear, is_scalar = rows == 1 and not self.law.is_linear(0)
        cdef const double* left
        cdef const double* right
        cdef Py_ssize_t i, at
        cdef double least = self.global_speed if self.dissipation == GLOBAL else 0.0
        if is_scalar:  # its speed may peak, or pass through zero twice, between the two states
            self.law.speed_range(axis, cells.state - cells.step, cells.state, n, scratch)
        for field in range(rows):
            at, linear = field * STRIP, self.law.is_linear(field)
            right = cells.speeds + field * cells.pitch
            left = right - cells.step
            if is_scalar:
                left, right = scratch, scratch + STRIP
            if self.dissipation == ROE or linear and (
                self.dissipation == ROE_FIXED or self.sharpener is not None
            ):
                for i from at <= i < at + lanes(n) by WIDTH:
                    store_split(upwind(load(speeds + i)), upwinding + i, dissipation + i)
            elif self.dissipation == ROE_FIXED:
                for i from 0 <= i < lanes(n) by WIDTH:
                    store_split(
                        upwind_unless_sonic(load(left + i), load(speeds + at + i), load(right + i)),
                        upwinding + at + i, dissipation + at + i)
            else:
                for i in range(lanes(n)):
                    upwinding[at + i] = 0.5
                    dissipation[at + i] = 0.5 * max(max(fabs(left[i]), fabs(right[i])), least)
        if self.dissipation == PER_CELL:  # the speeds are in `cells.damped` already
            for field in range(rows):
                fill(0.5, n, dissipation + field * STRIP)
        elif self.variables is not self.waves and not self.matrix:
            for i in range(lanes(n)):
                dissipation[i] = max(dissipation[i], dissipation[(rows - 1) * STRIP + i])
            for field in range(1, rows):
                copy_rows(1, dissipation, 0, lanes(n), dissipation + field * STRIP, 0)
        for field in range(rows if self.beta != 1 else 0):
            for i in range(field * STRIP, field * STRIP + lanes(n)):
                dissipation[i] *= self.beta

    cdef void wave_dissipation(
        self, int axis, Stencils cells, const double* basis, int n, double* dissipation,
        double* out, double* amplitudes, double* scaled,
    ) noexcept nogil:
        """R |D| L times each difference of the state, which leaves a = 1."""
        cdef int k, field, rows = self.law.variables, count = 2 * self.radius + 1
        self.waves.differences(axis, basis, cells.state - (self.radius + 1) * cells.step,
                               cells.pitch, cells.step, count, n, amplitudes)
        for k in range(count):
            for field in range(rows):
                multiply(amplitudes + field * STENCIL_PITCH + k * STRIP,
                         dissipation + field * STRIP, n, scaled + field * POINTS_PITCH)
            self.waves.restore(axis, basis, self.zeros, STRIP, scaled, 1, n, out + k * STRIP,
                               STENCIL_PITCH)
        for field in range(rows):
            fill(1.0, n, dissipation + field * STRIP)

    cdef bint upwind_field(
        self, int index, Field field, int n, Out twice, double* scratch
    ) noexcept nogil:
        """Do the faces at which the field travels one way. Mark the rest, and return if any."""
        cdef const double* part = take(scratch, self.part)
        cdef int radius = self.method.radius
        cdef Py_ssize_t i, split = 0, upward = 0, centre = self.radius * STRIP
        for i in range(lanes(n)):
            split += field.upwinding[i] == 0.5
            upward += field.upwinding[i] == 1
        if split or 0 < upward < lanes(n) or field.adjoint or self.sharpens(index, field):
            for i in range(lanes(n) if split else 0):
                twice[i] = select(field.upwinding[i] == 0.5, 1.0, twice[i])
            if split < lanes(n):
                self.add_parts(index, field, 1, n, scratch)
            return split != 0
        # The usual strip, on which the whole field travels the same way.
        if upward:
            part = field.flux_jumps + centre - radius * STRIP
        else:
            mirror(field.flux_jumps + centre, radius, n, <double*>part)
        self.method.excess(index, part, field.unit, n, field.out)
        return False

    cdef inline bint sharpens(self, int index, Field field) noexcept nogil:
        return self.sharpener is not None and self.law.is_linear(index) and not field.adjoint

    cdef void add_parts(
        self, int index, Field field, int parts, int n, double* scratch
    ) noexcept nogil:
        """The field's flux, from its greater part or from both."""
        cdef double* leads = take(scratch, self.leads)  # 1 where the part travels up, else 0
        cdef double* weight = take(scratch, self.weight)
        cdef double* value = take(scratch, self.value)
        cdef double* history = take(scratch, self.history)
        cdef double* part = take(scratch, self.part)
        cdef bint sharp = self.sharpens(index, field)
        cdef int radius = self.sharpener.radius if sharp else self.method.radius
        cdef Py_ssize_t i, centre = self.radius * STRIP
        cdef double lead = 0.0 if field.adjoint else 1.0
        for i in range(lanes(n)):
            leads[i] = select(field.upwinding[i] < 0.5, 1 - lead, lead)
            weight[i] = select(field.upwinding[i] == 0.5, 0.5, 1.0)
            field.out[i] = 0.0
        for _ in range(parts):
            orient(field.flux_jumps + centre, field.state_jumps + centre, parts == 2,
                   leads, weight, field.dissipation, 2 * lead - 1, radius, n, part)
            if not sharp:
                self.method.excess(index, part, field.unit, n, value)
            elif self.uses_history:
                self.recall(field, leads, n, history)
                self.sharpener.excess(index, part, history, n, value)
            else:
                self.sharpener.excess(index, part, field.unit, n, value)
            for i in range(lanes(n)):
                field.out[i] += value[i]
                leads[i], weight[i] = 1 - leads[i], 1 - weight[i]

    cdef void recall(self, Field field, In leads, int n, Out history) noexcept nogil:
        """What subcell resolution needs of the start of the step."""
        cdef double ones[STRIP]
        cdef Py_ssize_t i
        fill(1.0, n, ones)
        orient(field.old_jumps + self.radius * STRIP, NULL, False, leads, ones, NULL, 1.0,
               HISTORY_RADIUS, n, history + JUMPS * STRIP)
        fill(field.later_stage, n, history + LATER_STAGE * STRIP)
        for i in range(lanes(n)):
            history[COURANT * STRIP + i] = fabs(field.speed[i]) * self.ratio


cdef struct Field:  # strips of one field
    const double* flux_jumps
    const double* state_jumps
    const double* old_jumps
    const double* upwinding
    const double* dissipation
    const double* speed
    const double* unit
    double* out  # its flux at each face, less the mean of the two cells' fluxes
    bint adjoint, later_stage


cdef inline Field part_of(Field whole, int field, int lane) noexcept nogil:
    """One field from some lane on, given the first."""
    cdef int jumps = field * STENCIL_PITCH + lane, row = field * STRIP + lane
    return Field(whole.flux_jumps + jumps, whole.state_jumps + jumps, whole.old_jumps + jumps,
                 whole.upwinding + row, whole.dissipation + row, whole.speed + row,
                 whole.unit + (0 if whole.unit == NULL else lane),
                 whole.out + field * POINTS_PITCH + lane, whole.adjoint, whole.later_stage)


cdef void orient(
    In flux_jumps, In state_jumps, bint damped, In upward, In weight, In dissipation, double sense,
    int radius, int n, Out out,
) noexcept nogil:
    """The differences of one part round its upwind cell, mirrored where it travels down.

    The jumps are given from the row of the face itself.
    """
    cdef Py_ssize_t k, i, up, down
    for k in range(max(2 * radius, radius + 1)):
        up, down = (k - radius) * STRIP, (radius - k) * STRIP
        if not damped:
            for i in range(lanes(n)):
                out[k * STRIP + i] = weight[i] * select(
                    upward[i] != 0, flux_jumps[up + i], -flux_jumps[down + i])
        else:
            for i in range(lanes(n)):
                out[k * STRIP + i] = weight[i] * select(
                    upward[i] != 0, flux_jumps[up + i], -flux_jumps[down + i]
                ) + sense * dissipation[i] * select(
                    upward[i] != 0, state_jumps[up + i], state_jumps[down + i])


cdef inline void mirror(In flux_jumps, int radius, int n, Out out) noexcept nogil:
    """`orient`, for a part that is the whole flux and travels down in every lane."""
    cdef Py_ssize_t k, i
    for k in range(max(2 * radius, radius + 1)):
        for i in range(lanes(n)):
            out[k * STRIP + i] = -flux_jumps[(radius - k) * STRIP + i]


cdef inline void mean(
    int rows, In upper, Py_ssize_t pitch, Py_ssize_t step, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t row, i
    for row in range(rows):
        for i in range(lanes(n)):
            out[row * STRIP + i] = 0.5 * (upper[row * pitch - step + i] + upper[row * pitch + i])


cdef inline void multiply(In a, In b, int n, Out out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(lanes(n)):
        out[i] = a[i] * b[i]


cdef inline void fill(double value, int n, Out out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(lanes(n)):
        out[i] = value
