"""Splits a flux into the parts that travel up and down, and reconstructs each from upwind.

Every splitting is g+ = w df + (a / 2) dv and g- = (1 - w) df - (a / 2) dv, in differences along
the stencil: upwinding has a = 0 and w = 0 or 1, and the Lax-Friedrichs kinds have w = 1/2. The
downward part is mirrored, so one reconstruction, at a cell's upper face, serves both.
"""

from libc.math cimport fabs

from eno._compiled.any_law cimport godunov_flux
from eno._compiled.arrays cimport aligned_zeros, writable
from eno._compiled.law cimport DEFECTIVE, MAX_VARIABLES, SOUND, UNIT, Law, Variables
from eno._compiled.method cimport (
    COURANT,
    HISTORY_REACH,
    HISTORY_ROWS,
    JUMPS,
    LATER_STAGE,
    Reconstruction,
)
from eno._compiled.smoothness cimport find_non_convex_jumps
from eno._compiled.splitter cimport (
    GLOBAL,
    PER_CELL,
    ROE,
    ROE_FIXED,
    Splitter,
    Stencils,
    Viscosity,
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
    upwind,
    upwind_unless_sonic,
)


cdef class FieldSplitter(Splitter):
    """`variables` are those reconstructed, and `waves` the characteristic ones.

    If they differ, the viscosity is one speed for all fields, or with `matrix` that of each wave.
    """

    cdef Law law
    cdef Variables variables, waves
    cdef Reconstruction method, sharpener
    cdef Viscosity viscosity
    cdef bint roe_mean, matrix, entropy_fix, finds_fronts, rings, needs_basis
    cdef double global_speed
    cdef const double* zeros
    cdef object memory

    def __init__(self, Law law not None, Variables variables not None, Variables waves not None,
                 Reconstruction method not None, Reconstruction sharpener, Viscosity viscosity,
                 bint roe_mean, bint matrix, bint is_default, bint rings):
        self.law, self.variables, self.waves = law, variables, waves
        self.method, self.sharpener = method, sharpener
        self.viscosity, self.roe_mean, self.matrix = viscosity, roe_mean, matrix
        self.entropy_fix = is_default and law.variables == 1 and method.reach > 0
        self.finds_fronts, self.rings = is_default and law.confines, rings
        self.reach = method.reach if sharpener is None else max(method.reach, sharpener.reach)
        self.uses_history = sharpener is not None and sharpener.uses_history
        self.needs_basis = waves.basis_rows and (variables is waves or matrix)
        if self.needs_basis and waves.is_batched:
            self.batched = waves
        self.memory = aligned_zeros(law.variables * STRIP)
        self.zeros = writable(self.memory, self.memory.size)
        self.scratch_size = (
            (waves.basis_rows + HISTORY_ROWS + 9) * STRIP + STENCIL_PITCH
            + law.variables * (3 * STENCIL_PITCH + POINTS_PITCH + 5 * STRIP)
        )

    def prepare(self, double global_speed, double dt_over_dx):
        self.global_speed, self.ratio = global_speed, dt_over_dx

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef int field, count, rows = self.law.variables, jumps = 2 * self.reach + 1
        cdef Py_ssize_t back = (self.reach + 1) * cells.step
        cdef double* basis = scratch
        cdef double* speeds = basis + self.waves.basis_rows * STRIP  # of the mean state
        cdef double* upwinding = speeds + rows * STRIP
        cdef double* viscosity = upwinding + rows * STRIP
        cdef double* mean_flux = viscosity + rows * STRIP
        cdef double* flux_jumps = mean_flux + rows * STRIP
        cdef double* state_jumps = flux_jumps + rows * STENCIL_PITCH
        cdef double* old_jumps = state_jumps + rows * STENCIL_PITCH
        cdef double* deviations = old_jumps + rows * STENCIL_PITCH
        cdef double* unit = deviations + rows * POINTS_PITCH
        cdef double* twice = unit + STRIP  # 1 on the faces where any field is split
        cdef Field whole = Field(flux_jumps, state_jumps, old_jumps, upwinding, viscosity, speeds,
                                 NULL, deviations, adjoint, cells.later_stage)
        cdef int thin_faces[STRIP]
        cdef int first, thin = 0
        cdef bint split[MAX_VARIABLES]
        scratch = twice + STRIP

        self.mean_state(axis, cells, n, basis, speeds, scratch)
        self.choose(axis, cells, speeds, n, upwinding, viscosity, scratch)
        if self.needs_basis and not self.waves.has_units and self.viscosity != PER_CELL:
            damp_defects(rows, cells, basis + DEFECTIVE * STRIP, n, upwinding, viscosity)
        if cells.shocks != NULL:
            damp_shocks(rows, cells, basis + SOUND * STRIP, speeds, n, upwinding, viscosity)
            thin = find_thinning(cells, n, upwinding + STRIP, viscosity + STRIP, thin_faces)
        self.variables.differences(axis, basis, cells.flux - back, cells.pitch, cells.step, jumps,
                                   n, flux_jumps)
        flatten(thin_faces, thin, self.reach, flux_jumps)
        if self.matrix:
            self.wave_viscosity(axis, cells, basis, n, viscosity, state_jumps, old_jumps,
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
                self.variables.differences(axis, basis + first, cells.viscous - back + first,
                                           cells.pitch, cells.step, jumps, count,
                                           state_jumps + first)
                flatten(thin_faces, thin, self.reach, state_jumps)
            for field in range(rows):
                if split[field]:
                    self.add_parts(field, part_of(whole, field, first), 2, count, scratch)
            first += count
        mean(rows, cells.flux, cells.pitch, cells.step, n, mean_flux)
        self.variables.restore(axis, basis, mean_flux, STRIP, deviations, 1, n, out, out_pitch)
        if self.finds_fronts:
            limit_at_wet_dry_fronts(rows, cells, self.reach, adjoint, n, out, out_pitch)
        count = self.method.reach if self.rings else 1  # ENO and WENO turn away from a jump
        if self.entropy_fix and find_non_convex_jumps(
            self.law, axis, cells.state, cells.step, count + 1, count, n, twice
        ):
            self.lower_order(axis, cells, twice, adjoint, n, out, scratch)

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
            mean(rows, cells.state, cells.pitch, cells.step, n, scratch)
            self.waves.basis(axis, scratch, STRIP, n, basis)
        if self.needs_basis and self.waves.has_roe_mean:
            self.law.wave_speeds(axis, scratch, STRIP, n, speeds, STRIP)
        else:
            mean(rows, cells.speeds, cells.pitch, cells.step, n, speeds)
            if rows == 1 and not self.law.is_linear(0):
                speed_of_jump(cells, n, speeds)

    cdef void choose(
        self, int axis, Stencils cells, In speeds, int n, Out upwinding, Out viscosity,
        double* scratch,
    ) noexcept nogil:
        """Find w and a / 2 for each field."""
        cdef int field, rows = self.law.variables
        cdef bint linear, is_scalar = rows == 1 and not self.law.is_linear(0)
        cdef const double* left
        cdef const double* right
        cdef Py_ssize_t i, at
        cdef double least = self.global_speed if self.viscosity == GLOBAL else 0.0
        if is_scalar:  # its speed may peak, or pass through zero twice, between the two states
            self.law.speed_range(axis, cells.state - cells.step, cells.state, n, scratch)
        for field in range(rows):
            at, linear = field * STRIP, self.law.is_linear(field)
            right = cells.speeds + field * cells.pitch
            left = right - cells.step
            if is_scalar:
                left, right = scratch, scratch + STRIP
            if self.viscosity == ROE or linear and (
                self.viscosity == ROE_FIXED or self.sharpener is not None
            ):
                upwind(speeds + at, n, upwinding + at, viscosity + at)
            elif self.viscosity == ROE_FIXED:
                upwind_unless_sonic(left, speeds + at, right, n, upwinding + at, viscosity + at)
            else:
                for i in range(lanes(n)):
                    upwinding[at + i] = 0.5
                    viscosity[at + i] = 0.5 * max(max(fabs(left[i]), fabs(right[i])), least)
        if self.viscosity == PER_CELL:  # the speeds are in `cells.viscous` already
            for field in range(rows):
                fill(0.5, n, viscosity + field * STRIP)
        elif self.variables is not self.waves and not self.matrix:
            for i in range(lanes(n)):
                viscosity[i] = max(viscosity[i], viscosity[(rows - 1) * STRIP + i])
            for field in range(1, rows):
                copy_rows(1, viscosity, 0, lanes(n), viscosity + field * STRIP, 0)

    cdef void wave_viscosity(
        self, int axis, Stencils cells, const double* basis, int n, double* viscosity,
        double* out, double* amplitudes, double* scaled,
    ) noexcept nogil:
        """R |D| L times each difference of the state, which leaves a = 1."""
        cdef int k, field, rows = self.law.variables, count = 2 * self.reach + 1
        self.waves.differences(axis, basis, cells.state - (self.reach + 1) * cells.step,
                               cells.pitch, cells.step, count, n, amplitudes)
        for k in range(count):
            for field in range(rows):
                multiply(amplitudes + field * STENCIL_PITCH + k * STRIP, viscosity + field * STRIP,
                         n, scaled + field * POINTS_PITCH)
            self.waves.restore(axis, basis, self.zeros, STRIP, scaled, 1, n, out + k * STRIP,
                               STENCIL_PITCH)
        for field in range(rows):
            fill(1.0, n, viscosity + field * STRIP)

    cdef bint upwind_field(
        self, int index, Field field, int n, Out twice, double* scratch
    ) noexcept nogil:
        """Do the faces at which the field travels one way. Mark the rest, and return if any."""
        cdef const double* part = scratch
        cdef int reach = self.method.reach
        cdef Py_ssize_t i, split = 0, upward = 0, centre = self.reach * STRIP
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
            part = field.flux_jumps + centre - reach * STRIP
        else:
            mirror(field.flux_jumps + centre, reach, n, scratch)
        self.method.apply(index, part, self.method.table, field.unit, n, field.out)
        for i in range(lanes(n)):
            field.out[i] -= 0.5 * part[reach * STRIP + i]
        return False

    cdef inline bint sharpens(self, int index, Field field) noexcept nogil:
        return self.sharpener is not None and self.law.is_linear(index) and not field.adjoint

    cdef void add_parts(
        self, int index, Field field, int parts, int n, double* scratch
    ) noexcept nogil:
        """The field's flux, from its greater part or from both."""
        cdef double* leads = scratch  # 1 where the part travels up, else 0
        cdef double* weight = leads + STRIP
        cdef double* value = weight + STRIP
        cdef double* history = value + STRIP
        cdef double* part = history + HISTORY_ROWS * STRIP
        cdef bint sharp = self.sharpens(index, field)
        cdef int reach = self.sharpener.reach if sharp else self.method.reach
        cdef Py_ssize_t i, centre = self.reach * STRIP
        cdef double lead = 0.0 if field.adjoint else 1.0
        for i in range(lanes(n)):
            leads[i] = select(field.upwinding[i] < 0.5, 1 - lead, lead)
            weight[i] = select(field.upwinding[i] == 0.5, 0.5, 1.0)
            field.out[i] = 0.0
        for _ in range(parts):
            orient(field.flux_jumps + centre, field.state_jumps + centre, parts == 2,
                   leads, weight, field.viscosity, 2 * lead - 1, reach, n, part)
            if not sharp:
                self.method.apply(index, part, self.method.table, field.unit, n, value)
            elif self.uses_history:
                self.recall(field, leads, n, history)
                self.sharpener.apply(index, part, NULL, history, n, value)
            else:
                self.sharpener.apply(index, part, NULL, field.unit, n, value)
            for i in range(lanes(n)):
                field.out[i] += value[i] - 0.5 * part[reach * STRIP + i]
                leads[i], weight[i] = 1 - leads[i], 1 - weight[i]

    cdef void recall(self, Field field, In leads, int n, Out history) noexcept nogil:
        """What subcell resolution needs of the start of the step."""
        cdef double ones[STRIP]
        cdef Py_ssize_t i
        fill(1.0, n, ones)
        orient(field.old_jumps + self.reach * STRIP, NULL, False, leads, ones, NULL, 1.0,
               HISTORY_REACH, n, history + JUMPS * STRIP)
        fill(field.later_stage, n, history + LATER_STAGE * STRIP)
        for i in range(lanes(n)):
            history[COURANT * STRIP + i] = fabs(field.speed[i]) * self.ratio


cdef struct Field:  # strips of one field
    const double* flux_jumps
    const double* state_jumps
    const double* old_jumps
    const double* upwinding
    const double* viscosity
    const double* speed
    const double* unit
    double* out  # its flux at each face, less the mean of the two cells' fluxes
    bint adjoint, later_stage


cdef inline Field part_of(Field whole, int field, int lane) noexcept nogil:
    """One field from some lane on, given the first."""
    cdef int jumps = field * STENCIL_PITCH + lane, row = field * STRIP + lane
    return Field(whole.flux_jumps + jumps, whole.state_jumps + jumps, whole.old_jumps + jumps,
                 whole.upwinding + row, whole.viscosity + row, whole.speed + row,
                 whole.unit + (0 if whole.unit == NULL else lane),
                 whole.out + field * POINTS_PITCH + lane, whole.adjoint, whole.later_stage)


cdef void orient(
    In flux_jumps, In state_jumps, bint viscous, In upward, In weight, In viscosity, double sense,
    int reach, int n, Out out,
) noexcept nogil:
    """The differences of one part round its upwind cell, mirrored where it travels down.

    The jumps are given from the row of the face itself.
    """
    cdef Py_ssize_t k, i, up, down
    for k in range(max(2 * reach, reach + 1)):
        up, down = (k - reach) * STRIP, (reach - k) * STRIP
        if not viscous:
            for i in range(lanes(n)):
                out[k * STRIP + i] = weight[i] * select(
                    upward[i] != 0, flux_jumps[up + i], -flux_jumps[down + i])
        else:
            for i in range(lanes(n)):
                out[k * STRIP + i] = weight[i] * select(
                    upward[i] != 0, flux_jumps[up + i], -flux_jumps[down + i]
                ) + sense * viscosity[i] * select(
                    upward[i] != 0, state_jumps[up + i], state_jumps[down + i])


cdef inline void mirror(In flux_jumps, int reach, int n, Out out) noexcept nogil:
    """`orient`, for a part that is the whole flux and travels down in every lane."""
    cdef Py_ssize_t k, i
    for k in range(max(2 * reach, reach + 1)):
        for i in range(lanes(n)):
            out[k * STRIP + i] = -flux_jumps[(reach - k) * STRIP + i]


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
