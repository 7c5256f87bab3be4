"""The classical schemes that treat each wave of Roe's linearisation as a scalar law.

For one wave at one face, alpha is its amplitude, nu its Courant number, and Q >= |nu| the
viscosity of the first-order upwind scheme. A scheme's flux is the mean of the two cells' fluxes,
less dx / (2 dt) times the sum over waves of its own `diffusion`, which for that one is Q alpha.
"""

from libc.math cimport copysign, fabs

from eno._compiled.law cimport Law, Variables
from eno._compiled.limiters cimport limit, minmod
from eno._compiled.method cimport Limiter
from eno._compiled.solver cimport HARTEN, RiemannSolver, fixed_speed
from eno._compiled.splitter cimport Splitter, Stencils
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    Out,
    copy_rows,
    lanes,
    select,
)

cdef enum:
    MAX_FACES = 5


cdef struct Face:  # strips with a row for each wave
    double* alpha  # STENCIL_PITCH apart
    double* courant
    double* viscosity
    double* basis


cdef struct Wave:  # one row of those, at the face and at its two neighbours
    const double* alpha[3]
    const double* courant[3]
    const double* viscosity[3]


cdef class WaveStep(Splitter):
    """`godunov` gives a scalar law its Q, which finds the entropy solution of any flux."""

    cdef Law law
    cdef Variables waves
    cdef RiemannSolver godunov
    cdef Py_ssize_t face_size

    def __init__(self, Law law not None, Variables waves not None, RiemannSolver godunov,
                 int reach):
        self.law, self.waves, self.godunov, self.reach = law, waves, godunov, reach
        self.face_size = law.variables * (STENCIL_PITCH + 2 * STRIP) + waves.basis_rows * STRIP
        self.scratch_size = (
            MAX_FACES * self.face_size
            + law.variables * (POINTS_PITCH + STENCIL_PITCH + (2 * MAX_FACES + 8) * STRIP)
        )

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Face faces[MAX_FACES]
        cdef Face* own = &faces[self.reach]
        cdef double* diffusion = scratch + MAX_FACES * self.face_size
        cdef double* spare = diffusion + self.law.variables * POINTS_PITCH
        cdef int k
        for k in range(2 * self.reach + 1):
            faces[k] = self.analyse(axis, cells, (k - self.reach) * cells.step, n,
                                    scratch + k * self.face_size, spare)
        self.diffuse(axis, cells, own, n, diffusion, spare)
        self.assemble(axis, cells, 0, own, diffusion, n, out, out_pitch, spare)

    cdef Face analyse(
        self, int axis, Stencils cells, Py_ssize_t at, int n, double* memory, double* spare
    ) noexcept nogil:
        cdef Py_ssize_t i, k, field, rows = self.law.variables, step = cells.step
        cdef const double* u = cells.state + at
        cdef const double* f = cells.flux + at
        cdef const double* speeds
        cdef double jump, ratio = self.ratio
        cdef Face face
        face.alpha, face.courant = memory, memory + rows * STENCIL_PITCH
        face.viscosity, face.basis = face.courant + rows * STRIP, face.courant + 2 * rows * STRIP
        if rows == 1:
            self.godunov.flux(axis, u - step, u, NULL, n, face.viscosity, spare)
            self.law.speed_range(axis, u - step, u, n, spare)
            for i in range(lanes(n)):
                face.alpha[i] = jump = u[i] - u[i - step]
                # The bounds take out the round-off of a tiny jump.
                face.courant[i] = ratio * min(spare[STRIP + i], max(
                    spare[i], select(jump != 0, (f[i] - f[i - step]) / jump, 0.0)))
                face.viscosity[i] = max(fabs(face.courant[i]), ratio * min(
                    max(-spare[i], spare[STRIP + i]),
                    select(jump != 0, (f[i] + f[i - step] - 2 * face.viscosity[i]) / jump, 0.0)))
            return face
        self.waves.roe_basis(axis, u - step, u, cells.pitch, n, face.basis, face.courant)
        self.waves.differences(axis, face.basis, u - step, cells.pitch, step, 1, n, face.alpha)
        for field in range(rows):
            speeds = cells.speeds + field * cells.pitch + at
            for i in range(lanes(n)):
                k = field * STRIP + i
                face.viscosity[k] = ratio * fixed_speed(
                    HARTEN, speeds[i - step], face.courant[k], speeds[i], 0.0, 1.0)
                face.courant[k] *= ratio
        return face

    cdef void assemble(
        self, int axis, Stencils cells, Py_ssize_t at, const Face* face, double* diffusion, int n,
        double* out, Py_ssize_t out_pitch, double* mean,
    ) noexcept nogil:
        cdef Py_ssize_t row, i
        cdef const double* f
        cdef double factor = -0.5 / self.ratio
        for row in range(self.law.variables):
            f = cells.flux + row * cells.pitch + at
            for i in range(lanes(n)):
                mean[row * STRIP + i] = 0.5 * (f[i - cells.step] + f[i])
                diffusion[row * POINTS_PITCH + i] *= factor
        self.waves.restore(axis, face.basis, mean, STRIP, diffusion, 1, n, out, out_pitch)

    cdef void diffuse(
        self, int axis, Stencils cells, const Face* face, int n, double* out, double* spare
    ) noexcept nogil:
        cdef int field, k, at
        cdef Wave wave
        for field in range(self.law.variables):
            for k in range(3):
                at = (k - 1) * min(self.reach, 1)
                wave.alpha[k] = face[at].alpha + field * STENCIL_PITCH
                wave.courant[k] = face[at].courant + field * STRIP
                wave.viscosity[k] = face[at].viscosity + field * STRIP
            self.diffusion(wave, n, out + field * POINTS_PITCH)

    cdef void diffusion(self, Wave wave, int n, Out out) noexcept nogil:
        """Here, Lax and Wendroff's."""
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = wave.courant[1][i] * wave.courant[1][i] * wave.alpha[1][i]


cdef inline double excess(Wave wave, int face, Py_ssize_t i) noexcept nogil:
    """The upwind scheme's diffusion less that of Lax and Wendroff."""
    return (
        wave.viscosity[face][i] - wave.courant[face][i] * wave.courant[face][i]
    ) * wave.alpha[face][i]


cdef class ModifiedFlux(WaveStep):
    cdef void diffusion(self, Wave wave, int n, Out out) noexcept nogil:
        cdef Py_ssize_t i
        cdef double below, above
        for i in range(lanes(n)):
            below = 0.5 * minmod(excess(wave, 0, i), excess(wave, 1, i))
            above = 0.5 * minmod(excess(wave, 1, i), excess(wave, 2, i))
            out[i] = (
                wave.viscosity[1][i] * wave.alpha[1][i]
                + copysign(above - below, wave.alpha[1][i]) - (below + above)
            )


cdef class FluxLimited(WaveStep):
    cdef public Limiter limiter
    cdef public double parameter
    cdef public bint symmetric

    cdef void diffusion(self, Wave wave, int n, Out out) noexcept nogil:
        cdef double own[STRIP]
        cdef double upwind[STRIP]
        cdef double limited[STRIP]
        cdef Py_ssize_t i
        cdef int side
        cdef bint symmetric = self.symmetric
        for i in range(lanes(n)):
            out[i] = 0.0
        for side in range(2):
            for i in range(lanes(n)):
                own[i] = select(symmetric, excess(wave, 1, i), excess_from(side, wave, 1, i))
                upwind[i] = select(symmetric, excess(wave, 2 * side, i),
                                   excess_from(side, wave, 2 * side, i))
            limit(self.limiter, self.parameter, own, upwind, n, limited)
            for i in range(lanes(n)):
                out[i] += limited[i]
        for i in range(lanes(n)):
            out[i] = wave.viscosity[1][i] * wave.alpha[1][i] - (
                out[i] - select(symmetric, own[i], 0.0))


cdef inline double excess_from(int side, Wave wave, int face, Py_ssize_t i) noexcept nogil:
    """The part of `excess` that comes from below (0) or above (1). A sonic face has both."""
    cdef double courant = 0.5 * (wave.viscosity[face][i] + (1 - 2 * side) * wave.courant[face][i])
    return courant * (1 - courant) * wave.alpha[face][i]


cdef class FCT(WaveStep):
    """A first-order step in the four cells round the face, and a correction from their jumps."""

    cdef public bint original, compresses

    cdef inline double first_order(self, const Face* face, Py_ssize_t at) noexcept nogil:
        return select(self.original, face.courant[at] * face.courant[at] + 0.25, face.viscosity[at])

    cdef void predictor(self, const Face* face, int n, double* out) noexcept nogil:
        cdef Py_ssize_t field, i
        for field in range(self.law.variables):
            for i in range(lanes(n)):
                out[field * POINTS_PITCH + i] = (
                    self.first_order(face, field * STRIP + i)
                    * face.alpha[field * STENCIL_PITCH + i]
                )

    cdef void diffuse(
        self, int axis, Stencils cells, const Face* face, int n, double* out, double* spare
    ) noexcept nogil:
        cdef Py_ssize_t k, row, i, at, rows = self.law.variables, block = rows * STRIP
        cdef double* fluxes = spare
        cdef double* predicted = fluxes + MAX_FACES * block
        cdef double* jumps = predicted + MAX_FACES * block
        cdef const double* speeds
        cdef double own, others, correction, share = 1.0 if self.original else 0.5
        for k in range(MAX_FACES):
            self.predictor(face + k - 2, n, out)
            self.assemble(axis, cells, (k - 2) * cells.step, face + k - 2, out, n,
                          fluxes + k * block, STRIP, predicted)
        for k in range(MAX_FACES - 1):
            for row in range(rows):
                for i in range(lanes(n)):
                    at = k * block + row * STRIP + i
                    predicted[at] = cells.state[row * cells.pitch + (k - 2) * cells.step + i] - (
                        self.ratio * (fluxes[block + at] - fluxes[at]))
        self.waves.differences(axis, face.basis, predicted, STRIP, block, 3, n, jumps)
        self.predictor(face, n, out)
        for row in range(rows):
            speeds = cells.speeds + row * cells.pitch
            for i in range(lanes(n)):
                at, k = row * STENCIL_PITCH + i, row * STRIP + i
                own, others = jumps[at + STRIP], minmod(jumps[at], jumps[at + 2 * STRIP])
                correction = minmod(share * others, 0.5 * own * (
                    self.first_order(face, k) - face.courant[k] * face.courant[k]))
                # Compression would break a rarefaction into steps.
                out[row * POINTS_PITCH + i] -= 2 * select(
                    self.compresses & (speeds[i - cells.step] >= speeds[i]),
                    minmod(others, own), correction)


cdef class Hancock(Splitter):
    """Each cell's limited line moves on half a step by its own fluxes; then the Riemann flux."""

    cdef Law law
    cdef Variables waves
    cdef RiemannSolver solver
    cdef Limiter limiter
    cdef double parameter

    def __init__(self, Variables waves not None, RiemannSolver solver not None, Limiter limiter,
                 double parameter):
        self.law, self.waves, self.solver, self.reach = solver.law, waves, solver, 1
        self.limiter, self.parameter, self.states_suffice = limiter, parameter, True
        self.scratch_size = (
            (waves.basis_rows + 1) * STRIP + solver.scratch_size
            + waves.count * (STENCIL_PITCH + POINTS_PITCH + 7 * STRIP)
        )

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t i, rows = self.law.variables, block = rows * STRIP
        cdef double* left = scratch + block  # above the lower faces of the cells below
        cdef double* right = left + block
        cdef double* upper = right + block
        cdef double* spare = upper + block + STRIP
        self.half_step(axis, cells.state, cells, n, right, spare)
        self.half_step(axis, cells.state - cells.step, cells, min(cells.step, n), scratch, spare)
        if cells.step < n:  # the strip itself has the rest of the cells below
            copy_rows(rows, upper, STRIP, lanes(n) - cells.step, left + cells.step, STRIP)
        for i in range(lanes(n)):
            upper[block + i] = 0.0 if cells.shocks == NULL else cells.shocks[i]
        self.solver.flux(axis, left, right, upper + block, n, upper, spare)
        copy_rows(rows, upper, STRIP, n, out, out_pitch)

    cdef void half_step(
        self, int axis, const double* cell, Stencils cells, int n, double* faces, double* spare
    ) noexcept nogil:
        """The states on the cells' lower and then upper faces. Their averages, if that fails."""
        cdef Py_ssize_t row, i, at, rows = self.law.variables, block = rows * STRIP
        cdef double* jumps = spare + self.waves.basis_rows * STRIP
        cdef double* slopes = jumps + rows * STENCIL_PITCH
        cdef double* fluxes = slopes + rows * POINTS_PITCH
        cdef double faults[STRIP]
        cdef double change, half_ratio = 0.5 * self.ratio
        self.waves.basis(axis, cell, cells.pitch, n, spare)
        self.waves.differences(axis, spare, cell - cells.step, cells.pitch, cells.step, 2, n, jumps)
        for row in range(rows):
            at = row * POINTS_PITCH
            limit(self.limiter, self.parameter, jumps + row * STENCIL_PITCH,
                  jumps + row * STENCIL_PITCH + STRIP, n, slopes + at)
            for i in range(at, at + lanes(n)):
                slopes[i], slopes[STRIP + i] = -0.5 * slopes[i], 0.5 * slopes[i]
        self.waves.restore(axis, spare, cell, cells.pitch, slopes, 2, n, faces, STRIP)
        for at in range(2 if self.law.confines else 0):
            self.law.confine(cell, cells.pitch, n, faces + at * block, STRIP)
        self.law.flux_pair(axis, faces, faces + block, n, fluxes, fluxes + block)
        for row in range(rows):
            for at in range(row * STRIP, row * STRIP + lanes(n)):
                change = half_ratio * (fluxes[block + at] - fluxes[at])
                faces[at] -= change
                faces[block + at] -= change
        for at in range(2):
            if not self.law.check(faces + at * block, STRIP, n, faults):
                continue
            self.waves.mend(n, faces + at * block, STRIP)
            self.law.check(faces + at * block, STRIP, n, faults)
            for i in range(n):
                if faults[i]:
                    copy_rows(rows, cell + i, cells.pitch, 1, faces + at * block + i, STRIP)
