"""The classical schemes that need no upwinding. Each gives the flux at a strip of faces.

The face lies between cells j and j + 1, and `ratio` is dt / dx.
"""

from libc.math cimport fabs

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.law cimport Law
from eno._compiled.limiters cimport ratio as quotient
from eno._compiled.splitter cimport Splitter, Stencils
from eno._compiled.strips cimport STRIP, lanes


cdef class CentralStep(Splitter):
    cdef double strength  # of the artificial dissipation
    cdef Piece predicted, predicted_flux

    def __init__(self, Law law not None, int radius, double strength=0):
        self.law, self.radius, self.strength = law, radius, strength
        self.predicted = reserve(&self.arena, law.variables * STRIP)
        self.predicted_flux = reserve(&self.arena, law.variables * STRIP)


cdef inline double fastest(Stencils cells, int rows, Py_ssize_t at) noexcept nogil:
    return max(-cells.speeds[at], cells.speeds[(rows - 1) * cells.pitch + at])


cdef class LaxFriedrichs(CentralStep):
    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t row, i, at, step = cells.step
        cdef double speed = 1 / self.ratio
        for row in range(self.law.variables):
            for i in range(lanes(n)):
                at = row * cells.pitch + i
                out[row * out_pitch + i] = 0.5 * (
                    (cells.flux[at - step] + cells.flux[at])
                    - speed * (cells.state[at] - cells.state[at - step])
                )


cdef class Central4(CentralStep):
    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t row, i, step = cells.step, rows = self.law.variables
        cdef double damping[STRIP]
        cdef double strength = -self.strength if adjoint else self.strength
        cdef const double* f
        cdef const double* u
        for i in range(lanes(n)):
            damping[i] = strength * max(fastest(cells, rows, i - step), fastest(cells, rows, i))
        for row in range(rows):
            f, u = cells.flux + row * cells.pitch, cells.state + row * cells.pitch
            for i in range(lanes(n)):
                out[row * out_pitch + i] = 0.5 * (f[i - step] + f[i]) + (
                    (f[i - step] + f[i]) - (f[i - 2 * step] + f[i + step])
                ) * (1.0 / 12) + damping[i] * (
                    (u[i + step] - u[i - 2 * step]) - 3 * (u[i] - u[i - step])
                )


cdef class MacCormack(CentralStep):
    """The mean of f[j + 1] and of the flux of cell j's forward prediction, less a dissipation."""

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t row, i, at, step = cells.step, rows = self.law.variables
        cdef double* predicted = take(scratch, self.predicted)
        cdef double* predicted_flux = take(scratch, self.predicted_flux)
        cdef double damping[STRIP]
        cdef double ratio = self.ratio
        for row in range(rows):
            for i in range(lanes(n)):
                at = row * cells.pitch + i
                predicted[row * STRIP + i] = (
                    cells.state[at - step] - ratio * (cells.flux[at] - cells.flux[at - step])
                )
        self.law.flux(axis, predicted, STRIP, n, predicted_flux, STRIP)
        self.dissipation(axis, cells, n, damping)
        for row in range(rows):
            for i in range(lanes(n)):
                at = row * cells.pitch + i
                out[row * out_pitch + i] = (
                    0.5 * (cells.flux[at] + predicted_flux[row * STRIP + i])
                    - damping[i] * (cells.state[at] - cells.state[at - step])
                )

    cdef void dissipation(self, int axis, Stencils cells, int n, double* out) noexcept nogil:
        """Jameson and Schmidt's, as far as the step stays stable."""
        cdef Py_ssize_t i, k, at, step = cells.step, rows = self.law.variables
        cdef double p[4 * STRIP]
        cdef double speed, courant
        for i in range(lanes(n)):
            out[i] = 0.0
        for k in range(4 if self.strength else 0):
            at = (k - 2) * step
            self.law.shock_variable(axis, cells.state + at, cells.flux + at, cells.pitch, n,
                                    p + k * STRIP)
        for i in range(lanes(n) if self.strength else 0):
            speed = max(fastest(cells, rows, i - step), fastest(cells, rows, i))
            courant = self.ratio * speed
            out[i] = min(self.strength * speed * max(kink(p + i), kink(p + STRIP + i)),
                         max(1 - courant * courant, 0.0) / (2 * self.ratio))


cdef inline double kink(const double* p) noexcept nogil:
    cdef double a = p[0], b = p[STRIP], c = p[2 * STRIP]
    return quotient(fabs((a + c) - 2 * b), (fabs(a) + fabs(c)) + 2 * fabs(b))


cdef class Davis(MacCormack):
    cdef void dissipation(self, int axis, Stencils cells, int n, double* out) noexcept nogil:
        cdef Py_ssize_t row, i, step = cells.step, rows = self.law.variables
        cdef double behind[STRIP]
        cdef double own[STRIP]
        cdef double ahead[STRIP]
        cdef double jump, ratio = self.ratio
        cdef const double* u
        for i in range(lanes(n)):
            behind[i] = own[i] = ahead[i] = 0.0
        for row in range(rows):
            u = cells.state + row * cells.pitch
            for i in range(lanes(n)):
                jump = u[i] - u[i - step]
                behind[i] += jump * (u[i - step] - u[i - 2 * step])
                own[i] += jump * jump
                ahead[i] += jump * (u[i + step] - u[i])
        for i in range(lanes(n)):
            out[i] = (
                davis_term(quotient(behind[i], own[i]), ratio * fastest(cells, rows, i - step))
                + davis_term(quotient(ahead[i], own[i]), ratio * fastest(cells, rows, i))
            ) / ratio


cdef inline double davis_term(double smoothness, double courant) noexcept nogil:
    courant = min(courant, 0.5)
    return 0.5 * courant * (1 - courant) * (1 - max(0.0, min(2 * smoothness, 1.0)))
