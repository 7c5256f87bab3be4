"""What the sweeps ask of a reconstruction."""

from eno._compiled.arrays cimport readable
from eno._compiled.strips cimport MAX_POINTS, STENCIL_PITCH, STRIP, lanes

import numpy as np


cdef class Reconstruction:
    """Values at fixed points of a cell, from the `radius` cells on each side of it.

    The table holds the method's coefficients: shaped (entries,) on a uniform grid, and
    (entries, cells) on a stretched one.
    """

    def __init__(self, int order, int radius, int points, table):
        if not (0 < points <= MAX_POINTS and 0 <= (2 * radius + 1) * STRIP <= STENCIL_PITCH):
            raise ValueError("the reconstruction does not fit a strip")
        self.order = order
        self.radius = radius
        self.points = points
        self.stretched = table.ndim == 2
        self.entries = table.shape[0]
        self.positions = table.shape[1] if self.stretched else 1
        self.table = readable(table, table.size)
        self.table_array = table

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        """From one field's 2 radius differences, find its point values less the cell's average.

        On a stretched grid `table` is a strip with a row for each entry. `extra` is NULL, or for
        ENO the limits of each lane's stencil, or what `uses_units` or `uses_history` asks for.
        """

    cdef void excess(self, int field, In differences, In unit, int n, Out out) noexcept nogil:
        """For one point, at the upper face: its value less the mean of the two cells there."""
        cdef Py_ssize_t i
        self.apply(field, differences, self.table, unit, n, out)
        for i in range(lanes(n)):
            out[i] -= 0.5 * differences[self.radius * STRIP + i]

    cdef void apply_biased(self, double bias, In differences, int n, Out deviations) noexcept nogil:
        """For ENO on a uniform grid: `apply`, with another bias than its own."""


cdef class Grouped(Reconstruction):
    """Many points, from kernels that take a few each. The table is theirs, end to end."""

    cdef list parts
    cdef void* part[MAX_POINTS]
    cdef int count

    def __init__(self, parts, int points):
        cdef Reconstruction first = parts[0]
        table = np.concatenate([(<Reconstruction?>part).table_array for part in parts])
        super().__init__(first.order, first.radius, points, table)
        if sum([part.points for part in parts]) > MAX_POINTS:
            raise ValueError("the reconstruction does not fit a strip")
        self.parts, self.count, self.uses_units = list(parts), len(parts), first.uses_units
        for k in range(self.count):
            self.part[k] = <void*>parts[k]

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef Py_ssize_t k, entries = 0, points = 0
        for k in range(self.count):
            (<Reconstruction>self.part[k]).apply(
                field, differences, table + entries * (STRIP if self.stretched else 1), extra, n,
                deviations + points * STRIP,
            )
            entries += (<Reconstruction>self.part[k]).entries
            points += (<Reconstruction>self.part[k]).points
