"""Keeps a user's ghost state from feeding on the polynomial inside its side.

A wave that enters must not be passed straight through from that polynomial. So the user's function
is tried with and without those waves' slopes, and where it passes one on, that repeats the cell's.
"""

from libc.math cimport fabs

from eno._compiled.arena cimport Arena, Piece, reserve, take
from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.frames cimport turn_vector
from eno._compiled.law cimport Law, Variables
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    copy_rows,
    lanes,
    repeat_lane,
)

import numpy as np


cdef class EnteringWaves:
    """For all the faces of one side. `normals` are their unit vectors up the axis, or None if they
    lie along it, and `auxiliary` has those rows of the cells beside them. States are shaped
    (places, conserved variables, faces)."""

    cdef Law law
    cdef Variables waves
    cdef int axis, outward, places, conserved
    cdef Py_ssize_t faces
    cdef const double* normals
    cdef const double* auxiliary
    cdef const double* cells
    cdef double* slopes
    cdef double* scratch
    cdef object arrays, cells_array
    cdef Piece basis, speeds, states, zeros, amplitudes, deviations, faults

    def __init__(self, Law law not None, Variables waves not None, int axis, int end, normals,
                 auxiliary, int places, int conserved):
        cdef Arena arena = Arena(0)
        self.law, self.waves, self.axis, self.outward = law, waves, axis, 2 * end - 1
        self.faces, self.places, self.conserved = auxiliary.shape[1], places, conserved
        self.normals = readable(normals, 2 * self.faces)
        self.auxiliary = readable(auxiliary, law.auxiliary * self.faces)
        self.basis = reserve(&arena, waves.basis_rows * STRIP)
        self.speeds = reserve(&arena, law.variables * STRIP)
        self.zeros = reserve(&arena, 2 * law.rows * STRIP)
        self.states = reserve(&arena, law.rows * STRIP)
        self.amplitudes = reserve(&arena, law.rows * STENCIL_PITCH)
        self.deviations = reserve(&arena, law.rows * POINTS_PITCH)
        self.faults = reserve(&arena, STRIP)
        memory, slopes = aligned_zeros(arena.size), np.zeros((places, conserved, self.faces))
        self.scratch, self.slopes = writable(memory, arena.size), writable(slopes, slopes.size)
        self.arrays = (normals, auxiliary, memory, slopes)

    def flatten(self, cells, inside):
        """Take the entering waves' slopes out of `inside`. Return whether it had any."""
        cdef Py_ssize_t start, place, field, i, at, block = self.conserved * self.faces
        cdef double* states = writable(inside, self.places * block)
        cdef double* speeds = take(self.scratch, self.speeds)
        cdef double* amplitudes = take(self.scratch, self.amplitudes)
        cdef double* removed = take(self.scratch, self.deviations)
        cdef double slope
        cdef bint found = False
        self.cells, self.cells_array = readable(cells, block), cells
        for start from 0 <= start < self.faces by STRIP:
            self.find_basis(start)
            self.law.wave_speeds(self.axis, take(self.scratch, self.states), STRIP,
                                 self.count(start), speeds, STRIP)
            for place in range(self.places):
                self.find_amplitudes(start, states + place * block, self.cells)
                for field in range(self.law.variables):
                    at = place * block + field * self.faces + start
                    for i in range(self.count(start)):
                        slope = amplitudes[field * STENCIL_PITCH + i]
                        if not (self.outward * speeds[field * STRIP + i] < 0 and slope == slope):
                            slope = 0.0
                        removed[field * POINTS_PITCH + i] = self.slopes[at + i] = slope
                        found |= slope != 0
                self.remove(start, states + place * block)
        self.law.raise_errors()
        return found

    def stop_passed(self, outside, flattened):
        """Take out of `outside` each slope by which it exceeds the `flattened` states' outside."""
        cdef Py_ssize_t start, place, field, i, block = self.conserved * self.faces
        cdef double* states = writable(outside, self.places * block)
        cdef const double* others = readable(flattened, self.places * block)
        cdef double* amplitudes = take(self.scratch, self.amplitudes)
        cdef double* removed = take(self.scratch, self.deviations)
        cdef double slope, gap
        for start from 0 <= start < (0 if self.cells == NULL else self.faces) by STRIP:
            self.find_basis(start)
            for place in range(self.places):
                self.find_amplitudes(start, states + place * block, others + place * block)
                for field in range(self.law.variables):
                    for i in range(self.count(start)):
                        slope = self.slopes[place * block + field * self.faces + start + i]
                        gap = fabs(amplitudes[field * STENCIL_PITCH + i] - slope)
                        removed[field * POINTS_PITCH + i] = slope * (gap < 0.25 * fabs(slope))
                self.remove(start, states + place * block)
        self.law.raise_errors()

    cdef inline int count(self, Py_ssize_t start) noexcept:
        return min(STRIP, self.faces - start)

    cdef double* load(self, Py_ssize_t start, const double* states) noexcept:
        """A strip of them, as the law takes it."""
        cdef double* strip = take(self.scratch, self.states)
        cdef int n = self.count(start), rows = self.law.variables
        copy_rows(rows, states + start, self.faces, n, strip, STRIP)
        copy_rows(self.law.auxiliary, self.auxiliary + start, self.faces, n, strip + rows * STRIP,
                  STRIP)
        repeat_lane(self.law.rows, strip, STRIP, n - 1, n, lanes(n))
        return strip

    cdef void turn(self, Py_ssize_t start, int sense, double* strip, Py_ssize_t pitch) noexcept:
        """Into the faces' frames, or with a negative `sense` out of them."""
        cdef double* x = strip + self.law.momentum * pitch
        cdef double cosine, sine
        cdef Py_ssize_t i
        for i in range(0 if self.normals == NULL else self.count(start)):
            cosine = self.normals[self.axis * self.faces + start + i]
            sine = self.normals[(1 - self.axis) * self.faces + start + i]
            turn_vector(cosine, sense * (1 - 2 * self.axis) * sine, x + i, x + pitch + i)

    cdef void find_basis(self, Py_ssize_t start) noexcept:
        cdef double* cells = self.load(start, self.cells)
        self.turn(start, 1, cells, STRIP)
        self.waves.basis(self.axis, cells, STRIP, self.count(start), take(self.scratch, self.basis))

    cdef void find_amplitudes(self, Py_ssize_t start, const double* a, const double* b) noexcept:
        """Of a - b. It follows a strip of zeros in each row, so that it is a difference."""
        cdef double* zeros = take(self.scratch, self.zeros)
        cdef Py_ssize_t row, i, at
        for row in range(self.law.variables):
            at = row * self.faces + start
            for i in range(self.count(start)):
                zeros[(2 * row + 1) * STRIP + i] = a[at + i] - b[at + i]
        self.turn(start, 1, zeros + STRIP, 2 * STRIP)
        self.waves.differences(self.axis, take(self.scratch, self.basis), zeros, 2 * STRIP, STRIP,
                               1, self.count(start), take(self.scratch, self.amplitudes))

    cdef void remove(self, Py_ssize_t start, double* states) noexcept:
        """The waves in `deviations`. A state that is then not admissible becomes its cell's."""
        cdef double* change = take(self.scratch, self.states)
        cdef double* faults = take(self.scratch, self.faults)
        cdef Py_ssize_t row, i, n = self.count(start)
        self.waves.restore(self.axis, take(self.scratch, self.basis),
                           take(self.scratch, self.zeros), 2 * STRIP,
                           take(self.scratch, self.deviations), 1, n, change, STRIP)
        self.turn(start, -1, change, STRIP)
        for row in range(self.law.variables):
            for i in range(n):
                states[row * self.faces + start + i] -= change[row * STRIP + i]
        for i in range(n if self.law.check(self.load(start, states), STRIP, n, faults) else 0):
            for row in range(self.conserved if faults[i] else 0):
                states[row * self.faces + start + i] = self.cells[row * self.faces + start + i]
