"""The classical schemes that treat each wave of Roe's linearisation as a scalar law.

For one wave at one face, alpha is its amplitude, nu its Courant number, and Q >= |nu| the
dissipation of the first-order upwind scheme. A scheme's flux is the mean of the two cells' fluxes,
less dx / (2 dt) times the sum over waves of its own `diffusion`, which for that one is Q alpha.
"""

from libc.math cimport copysign, fabs

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.law cimport Law, Variables
from eno._compiled.limiters cimport limit, minmod
from eno._compiled.method cimport Limiter
from eno._compiled.solver cimport HARTEN, RiemannSolver, fixed_speed
from eno._compiled.splitter cimport Splitter, Stencils
from eno._compiled.strips cimport POINTS_PITCH, STENCIL_PITCH, STRIP, Out, lanes, select

cdef enum:
    MAX_FACES = 5


cdef struct Face:  # strips with a row for each wave
    double* alpha  # STENCIL_PITCH apart
    double* courant
    double* dissipation
    double* basis


cdef struct Wave:  # one row of those, at the face and at its two neighbours
    const double* alpha[3]
    const double* courant[3]
    const double* dissipation[3]


cdef class WaveStep(Splitter):
    """`godunov` gives a scalar law its Q, which finds the entropy solution of any flux."""

    cdef Variables waves
    cdef RiemannSolver godunov
    cdef Piece alphas[MAX_FACES]
    cdef Piece courants[MAX_FACES]
    cdef Piece dissipations[MAX_FACES]
    cdef Piece bases[MAX_FACES]
    cdef Piece diffusions, means, for_solver

    def __init__(self, Law law not None, Variables waves not None, RiemannSolver godunov,
                 int radius):
        self.law, self.waves, self.godunov, self.radius = law, waves, godunov, radius
        cdef Py_ssize_t block = law.variables * STRIP
        for k in range(2 * radius + 1):
            self.alphas[k] = reserve(&self.arena, law.variables * STENCIL_PITCH)
            self.courants[k] = reserve(&self.arena, block)
            self.dissipations[k] = reserve(&self.arena, block)
            self.bases[k] = reserve(&self.arena, waves.basis_rows * STRIP)
        self.diffusions = reserve(&self.arena, law.variables * POINTS_PITCH)
        self.means = reserve(&self.arena, max(block, 2 * STRIP))
        self.for_solver = reserve(&self.arena, 0 if godunov is None else godunov.arena.size)

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Face faces[MAX_FACES]
        cdef Face* own = &faces[self.radius]
        cdef double* diffusion = take(scratch, self.diffusions)
        cdef int k
        for k in range(2 * self.radius + 1):
            faces[k] = Face(take(scratch, self.alphas[k]), take(scratch, self.courants[k]),
                            take(scratch, self.dissipations[k]), take(scratch, self.bases[k]))
            self.analyse(axis, cells, (k - self.radius) * cells.step, n, faces[k], scratch)
        self.diffuse(axis, cells, own, n, diffusion, scratch)
        self.assemble(axis, cells, 0, own, diffusion, n, out, out_pitch, take(scratch, self.means))

    cdef void analyse(
        self, int axis, Stencils cells, Py_ssize_t at, int n, Face face, double* scratch
    ) noexcept nogil:
        cdef double* fan = take(scratch, self.means)
        cdef Py_ssize_t i, k, field, rows = self.law.variables, step = cells.step
        cdef const double* u = cells.state + at
        cdef const double* f = cells.flux + at
        cdef const double* speeds
        cdef double jump, ratio = self.ratio
        if rows == 1:
            self.godunov.flux(axis, u - step, u, NULL, n, face.dissipation,
                              take(scratch, self.for_solver))
            self.law.speed_range(axis, u - step, u, n, fan)
            for i in range(lanes(n)):
                face.alpha[i] = jump = u[i] - u[i - step]
                # The bounds take out the round-off of a tiny jump.
                face.courant[i] = ratio * min(fan[STRIP + i], max(
                    fan[i], select(jump != 0, (f[i] - f[i - step]) / jump, 0.0)))
                face.dissipation[i] = max(fabs(face.courant[i]), ratio * min(
                    max(-fan[i], fan[STRIP + i]),
                    select(jump != 0, (f[i] + f[i - step] - 2 * face.dissipation[i]) / jump, 0.0)))
            return
        self.waves.roe_basis(axis, u - step, u, cells.pitch, n, face.basis, face.courant)
        self.waves.differences(axis, face.basis, u - step, cells.pitch, step, 1, n, face.alpha)
        for field in range(rows):
            speeds = cells.speeds + field * cells.pitch + at
            for i in range(lanes(n)):
                k = field * STRIP + i
                face.dissipation[k] = ratio * fixed_speed(
                    HARTEN, speeds[i - step], face.courant[k], speeds[i], 0.0, 1.0)
                face.courant[k] *= ratio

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
        self, int axis, Stencils cells, const Face* face, int n, double* out, double* scratch
    ) noexcept nogil:
        cdef int field, k, at
        cdef Wave wave
        for field in range(self.law.variables):
            for k in range(3):
                at = (k - 1) * min(self.radius, 1)
                wave.alpha[k] = face[at].alpha + field * STENCIL_PITCH
                wave.courant[k] = face[at].courant + field * STRIP
                wave.dissipation[k] = face[at].dissipation + field * STRIP
            self.diffusion(wave, n, out + field * POINTS_PITCH)

    cdef void diffusion(self, Wave wave, int n, Out out) noexcept nogil:
        """Here, Lax and Wendroff's."""
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = wave.courant[1][i] * wave.courant[1][i] * wave.alpha[1][i]


cdef inline double excess(Wave wave, int face, Py_ssize_t i) noexcept nogil:
    """The upwind scheme's diffusion less that of Lax and Wendroff."""
    return (
        wave.dissipation[face][i] - wave.courant[face][i] * wave.courant[face][i]
    ) * wave.alpha[face][i]


cdef class ModifiedFlux(WaveStep):
    cdef void diffusion(self, Wave wave, int n, Out out) noexcept nogil:
        cdef Py_ssize_t i
        cdef double below, above
        for i in range(lanes(n)):
            below = 0.5 * minmod(excess(wave, 0, i), excess(wave, 1, i))
            above = 0.5 * minmod(excess(wave, 1, i), excess(wave, 2, i))
            out[i] = (
                wave.dissipation[1][i] * wave.alpha[1][i]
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
            out[i] = wave.dissipation[1][i] * wave.alpha[1][i] - (
                out[i] - select(symmetric, own[i], 0.0))


cdef inline double excess_from(int side, Wave wave, int face, Py_ssize_t i) noexcept nogil:
    """The part of `excess` that comes from below (0) or above (1). A sonic face has both."""
    cdef double courant = 0.5 * (wave.dissipation[face][i] + (1 - 2 * side) * wave.courant[face][i])
    return courant * (1 - courant) * wave.alpha[face][i]


cdef class FCT(WaveStep):
    """A first-order step in the four cells round the face, and a correction from their jumps."""

    cdef public bint original, compresses
    cdef Piece fluxes, predicted, jumps

    def __init__(self, Law law, Variables waves, RiemannSolver godunov, int radius):
        super().__init__(law, waves, godunov, radius)
        self.fluxes = reserve(&self.arena, MAX_FACES * law.variables * STRIP)
        self.predicted = reserve(&self.arena, MAX_FACES * law.variables * STRIP)
        self.jumps = reserve(&self.arena, law.variables * STENCIL_PITCH)

    cdef inline double first_order(self, const Face* face, Py_ssize_t at) noexcept nogil:
        cdef double courant = face.courant[at]
        return select(self.original, courant * courant + 0.25, face.dissipation[at])

    cdef void predictor(self, const Face* face, int n, double* out) noexcept nogil:
        cdef Py_ssize_t field, i
        for field in range(self.law.variables):
            for i in range(lanes(n)):
                out[field * POINTS_PITCH + i] = (
                    self.first_order(face, field * STRIP + i)
                    * face.alpha[field * STENCIL_PITCH + i]
                )

    cdef void diffuse(
        self, int axis, Stencils cells, const Face* face, int n, double* out, double* scratch
    ) noexcept nogil:
        cdef Py_ssize_t k, row, i, at, rows = self.law.variables, block = rows * STRIP
        cdef double* fluxes = take(scratch, self.fluxes)
        cdef double* predicted = take(scratch, self.predicted)
        cdef double* jumps = take(scratch, self.jumps)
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
