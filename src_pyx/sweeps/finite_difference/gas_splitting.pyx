"""A gas's default splitting, fused: splitting.pyx's steps for one vector of faces at a time."""

from eno._compiled.gas cimport (
    Densities,
    Face,
    Gas,
    Vector,
    densities_of,
    face_of,
    in_fan,
    load_gas,
    load_state,
    plus,
    sound_of,
    store_state,
    times,
)
from eno._compiled.gas_waves cimport (
    COLD,
    MAX_WAVES,
    Basis,
    Waves,
    basis_of_mean,
    from_waves,
    stencil_waves,
    wave_speed,
)
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    equal,
    everywhere,
    load,
    magnitude,
    opposite,
    pick,
    positive,
    rarely,
    some,
    spread,
    square,
    zero,
)
from eno._compiled.law cimport Variables
from eno._compiled.method cimport (
    ENO2,
    ENO3,
    ENO4,
    MC_SLOPE,
    TABLE,
    WENO5,
    WENO5_Z,
    Formula,
    Reconstruction,
)
from eno._compiled.splitter cimport Cells, Splitter, Stencils
from eno._compiled.strips cimport BLOCK
from eno._compiled.uniform cimport (
    MAX_JUMPS,
    Fit,
    excess_at_face,
    fit,
    is_weighted,
    parameter_of,
    radius_of,
)
from eno._compiled.upwinding cimport (
    Split,
    is_strong,
    is_thinning,
    is_uneven,
    shock_gain,
    upwind,
    upwind_unless_sonic,
    with_shock_damping,
    with_thinning,
)


cdef struct Job:
    Stencils cells
    double* out
    Py_ssize_t out_pitch
    int axis, n
    double gamma, cold
    double parameters[MAX_WAVES]
    bint uses_units


def fuse(Splitter general not None, Variables waves not None, Reconstruction method not None):
    """The fused form of a default splitting with the H-correction, or `general` if it has none."""
    if not waves.gamma or method.formula in (TABLE, MC_SLOPE):
        return general
    return GasSplitter(general, waves, method)


cdef class GasSplitter(Splitter):
    cdef Splitter general
    cdef Variables waves
    cdef Reconstruction method

    def __init__(self, Splitter general not None, Variables waves not None,
                 Reconstruction method not None):
        self.general, self.waves, self.method = general, waves, method
        self.law, self.radius, self.arena = general.law, general.radius, general.arena

    cdef void evaluate(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        """The few faces that need their cells' wave speeds find those themselves."""
        self.law.flux(axis, cells.state, cells.pitch, n, cells.flux, cells.pitch)

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Job job
        cdef int wave
        cdef Py_ssize_t side
        if adjoint:
            for side in range(2):
                self.law.wave_speeds(axis, cells.state - side * cells.step, cells.pitch, n,
                                     <double*>cells.speeds - side * cells.step, cells.pitch)
            self.general.split(axis, cells, n, adjoint, out, out_pitch, scratch)
            return
        job.cells, job.axis, job.n, job.out, job.out_pitch = cells, axis, n, out, out_pitch
        job.gamma, job.cold = self.waves.gamma, COLD * self.waves.for_cold_gas
        job.uses_units = self.method.uses_units
        for wave in range(self.law.variables):
            job.parameters[wave] = parameter_of(self.method, wave)
        if self.law.dims == 1:
            in_1d(self.method.formula, &job)
        elif self.law.dims == 2:
            in_2d(self.method.formula, &job)
        else:
            in_3d(self.method.formula, &job)


cdef void in_1d(Formula formula, const Job* job) noexcept nogil:
    by_blocks(1, formula, job[0])


cdef void in_2d(Formula formula, const Job* job) noexcept nogil:
    by_blocks(2, formula, job[0])


cdef void in_3d(Formula formula, const Job* job) noexcept nogil:
    by_blocks(3, formula, job[0])


cdef struct Block:  # of faces, with what one loop over them hands to the next
    Py_ssize_t first, count
    Basis bases[BLOCK]
    Mask may_split[BLOCK]  # at least where a face is sonic or thinning
    Waves excess[BLOCK]  # of the numerical flux over the mean of the two cells'


cdef inline void by_blocks(int dims, Formula formula, Job job) noexcept nogil:
    cdef Block block
    cdef Py_ssize_t first
    if dims == 1:
        job.axis, job.cells.step = 0, 1
    for first from 0 <= first < job.n by BLOCK * WIDTH:
        block.first, block.count = first, min((job.n - first + WIDTH - 1) // WIDTH, BLOCK)
        find_bases(dims, job, &block)
        if formula == ENO2:
            split_faces(dims, ENO2, job, &block)
        elif formula == ENO3:
            split_faces(dims, ENO3, job, &block)
        elif formula == ENO4:
            split_faces(dims, ENO4, job, &block)
        elif formula == WENO5:
            split_faces(dims, WENO5, job, &block)
        else:
            split_faces(dims, WENO5_Z, job, &block)


cdef inline void find_bases(int dims, Job job, Block* block) noexcept nogil:
    cdef Densities densities[BLOCK]
    cdef Face face
    cdef const double* state
    cdef Py_ssize_t m, step = job.cells.step, pitch = job.cells.pitch, count = block.count
    for m in range(count):
        state = job.cells.state + block.first + m * WIDTH
        densities[m] = densities_of(load(state - step), load(state))
    for m in range(count):
        state = job.cells.state + block.first + m * WIDTH
        face = face_of(dims, job.gamma, load_state(dims, job.axis, state - step, pitch),
                       load_state(dims, job.axis, state, pitch), densities[m])
        block.bases[m] = basis_of_mean(dims, job.cold, face.mean)
        block.may_split[m] = (in_fan(face, -1, 1e-9) | in_fan(face, 1, 1e-9)
                              | is_uneven(face.left.density, face.right.density))


cdef inline Lanes unit_of(Formula formula, Job job, Basis basis) noexcept nogil:
    """Of the parameter."""
    if is_weighted(formula) and job.uses_units:
        return square(basis.density * basis.sound)
    return spread(1)


cdef inline void split_faces(int dims, Formula formula, Job job, Block* block) noexcept nogil:
    cdef Py_ssize_t i, m, first = block.first, count = block.count
    cdef Waves jumps[MAX_JUMPS]
    for m in range(count):
        find_jumps(dims, formula, job, job.cells.flux + first + m * WIDTH, block.bases[m], jumps)
        block.excess[m] = upwind_excess(dims, formula, job, block.bases[m], jumps)
    for m in range(count):
        i = first + m * WIDTH
        if rarely(needs_split(dims, formula, job, i, block.bases[m], block.may_split[m])):
            split_waves(dims, formula, job, i, block.bases[m], &block.excess[m])
        store_flux(dims, job, i, block.bases[m], block.excess[m])


cdef inline void find_jumps(
    int dims, Formula formula, Job job, const double* above, Basis basis, Waves* out
) noexcept nogil:
    """Round a face, in the waves of Roe's mean. `above` is the state or flux of its upper cell."""
    cdef int radius = radius_of(formula)
    stencil_waves(dims, job.axis, job.gamma, basis, above - (radius + 1) * job.cells.step,
                  job.cells.pitch, job.cells.step, 2 * radius + 1, out)


cdef inline Waves upwind_excess(
    int dims, Formula formula, Job job, Basis basis, const Waves* jumps
) noexcept nogil:
    """Each wave's, from its upwind side alone."""
    cdef int wave, k, radius = radius_of(formula)
    cdef Lanes row[MAX_JUMPS]
    cdef Lanes value, unit = unit_of(formula, job, basis)
    cdef Mask forward[MAX_WAVES]
    cdef Fit fits[MAX_WAVES]
    cdef Waves excess
    for wave in range(dims + 2):
        forward[wave] = positive(wave_speed(dims, wave, basis.u, basis.sound))
        for k in range(2 * radius):
            row[k] = pick(forward[wave], jumps[k].of[wave], jumps[2 * radius - k].of[wave])
        row[radius] = jumps[radius].of[wave]
        fits[wave] = fit(formula, job.parameters[wave] * unit, row)
    for wave in range(dims + 2):
        value = excess_at_face(formula, fits[wave])
        excess.of[wave] = pick(forward[wave], value, -value)
    return excess


cdef inline void store_flux(
    int dims, Job job, Py_ssize_t i, Basis basis, Waves excess
) noexcept nogil:
    cdef const double* above = job.cells.flux + i
    cdef Vector both = plus(load_state(dims, job.axis, above - job.cells.step, job.cells.pitch),
                            load_state(dims, job.axis, above, job.cells.pitch))
    store_state(dims, job.axis,
                plus(times(spread(0.5), both), from_waves(dims, job.gamma, basis, excess)),
                job.out + i, job.out_pitch)


cdef inline bint needs_split(
    int dims, Formula formula, Job job, Py_ssize_t i, Basis basis, Mask may_split
) noexcept nogil:
    """A wave that stands still is split too, but that changes nothing if the flux is constant."""
    cdef Mask varies = everywhere(False), still = equal(basis.u, zero())
    cdef const double* flux
    cdef int row, k
    may_split = (may_split | is_strong(load(job.cells.shocks + i), basis.sound)
                 | equal(magnitude(basis.u), basis.sound))
    if not rarely(some(may_split | still)):
        return False
    for row in range(0 if some(may_split) else dims + 2):
        flux = job.cells.flux + row * job.cells.pitch + i
        for k in range(-radius_of(formula) - 1, radius_of(formula) + 1):
            varies = varies | opposite(equal(load(flux + k * job.cells.step), load(flux)))
    return some(may_split | (still & varies))


cdef inline void split_waves(
    int dims, Formula formula, Job job, Py_ssize_t i, Basis basis, Waves* excess
) noexcept nogil:
    """From both sides, at sonic points and in shocks."""
    cdef Stencils cells = job.cells
    cdef int wave, k, radius = radius_of(formula)
    cdef Split splits[MAX_WAVES]
    cdef Waves jumps[MAX_JUMPS]  # of the flux
    cdef Waves changes[MAX_JUMPS]  # of the state
    cdef Lanes upward[MAX_JUMPS]
    cdef Lanes downward[MAX_JUMPS]
    cdef Lanes left, right, speed, half, damping, parameter
    cdef Gas below = load_gas(dims, job.axis, job.gamma, cells.state + i - cells.step, cells.pitch)
    cdef Gas above = load_gas(dims, job.axis, job.gamma, cells.state + i, cells.pitch)
    cdef Lanes below_sound = sound_of(job.gamma, below), above_sound = sound_of(job.gamma, above)
    cdef Mask twice, thinning = is_thinning(below.density, above.density, below.u, above.u)
    cdef Fit up, down
    cdef bint needed = False
    for wave in range(dims + 2):
        speed = wave_speed(dims, wave, basis.u, basis.sound)
        left = wave_speed(dims, wave, below.u, below_sound)
        right = wave_speed(dims, wave, above.u, above_sound)
        splits[wave] = with_shock_damping(
            upwind(speed) if 0 < wave <= dims else upwind_unless_sonic(left, speed, right),
            left, speed, right, load(cells.shocks + i), basis.sound, shock_gain(wave, dims + 2),
        )
        if wave == 1:
            splits[wave] = with_thinning(splits[wave], thinning, left, right)
        needed |= some(equal(splits[wave].upwinding, spread(0.5)))
    if not needed:
        return
    find_jumps(dims, formula, job, cells.flux + i, basis, jumps)
    find_jumps(dims, formula, job, cells.state + i, basis, changes)
    for wave in range(dims + 2):
        twice = equal(splits[wave].upwinding, spread(0.5))
        if not some(twice):
            continue
        for k in range(2 * radius + 1):
            half, damping = 0.5 * jumps[k].of[wave], splits[wave].dissipation * changes[k].of[wave]
            upward[k], downward[2 * radius - k] = half + damping, damping - half
            if wave == 1 and k != radius:  # which leaves an adaptive stencil first order
                upward[k] = pick(thinning, zero(), upward[k])
                downward[2 * radius - k] = pick(thinning, zero(), downward[2 * radius - k])
        parameter = job.parameters[wave] * unit_of(formula, job, basis)
        up, down = fit(formula, parameter, upward), fit(formula, parameter, downward)
        excess.of[wave] = pick(twice, excess_at_face(formula, up) + excess_at_face(formula, down),
                               excess.of[wave])
