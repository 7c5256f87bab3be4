"""Keeps a scheme's dissipation away from the variables that have no flux."""

from libc.string cimport memset

from eno._compiled.law cimport MAX_VARIABLES, Law
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport Tile, Tiling


cdef class NoFlux(Term):
    cdef bint is_still[MAX_VARIABLES]

    def __init__(self, Tiling tiling, Law law, rows):
        super().__init__(tiling, law)
        for row in range(law.variables):
            self.is_still[row] = row in rows

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        cdef int row
        for row in range(self.law.variables):
            if self.is_still[row]:
                memset(fluxes + row * self.tiling.pitch, 0, self.tiling.volume * sizeof(double))
