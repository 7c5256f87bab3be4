"""The branch-free solver of shallow water."""

from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STRIP, In, Out
from eno._compiled.water cimport carry_along


cdef class HLLC(RiemannSolver):
    """HLL for the depth and the normal flow; the water carries its tangential velocity along."""

    cdef RiemannSolver hll

    def __init__(self, RiemannSolver hll not None):
        super().__init__(hll.law)
        self.hll, self.arena = hll, hll.arena

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        self.hll.flux(axis, left, right, aux, n, out, scratch)
        if self.law.dims == 2:
            carry_along(axis, left, right, out, n, out + (2 - axis) * STRIP)
        return 0
