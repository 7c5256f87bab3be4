"""The strip kernels of a metric."""

from eno._compiled.frames cimport COSINE, SINE, SIZE, WEIGHT, Frames, turn_vector, weigh
from eno._compiled.lanes cimport WIDTH, load, store
from eno._compiled.metric cimport Metric
from eno._compiled.strips cimport STENCIL_PITCH, STRIP, In, Out, copy_rows, lanes


cdef class Curved(Metric):
    cdef void straighten(
        self, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step, int radius, int n,
        Out out,
    ) noexcept nogil:
        cdef double per_size[STRIP]
        cdef double ratio[STRIP]
        cdef const double* size = frames.row[SIZE]
        cdef const double* own
        cdef Py_ssize_t i, m, row
        copy_rows(self.variables, cells, pitch, lanes(n), out, STENCIL_PITCH)
        self.turn(frames, 1, n, out, STENCIL_PITCH)
        for i in range(lanes(n) if radius else 0):
            per_size[i] = frames.row[WEIGHT][i] / size[i]
        for m in range(-radius, radius + 1):
            if m == 0:
                continue
            for i from 0 <= i < lanes(n) by WIDTH:
                store(ratio + i, weigh(load(size + m * step + i), load(frames.row[WEIGHT] + i),
                                       load(per_size + i)))
            for row in range(self.variables):
                own = cells + row * pitch
                for i in range(lanes(n)):
                    out[row * STENCIL_PITCH + m * STRIP + i] = (
                        own[i] + ratio[i] * (own[m * step + i] - own[i])
                    )
            self.turn(frames, 1, n, out + m * STRIP, STENCIL_PITCH)

    cdef void turn(
        self, const Frames* frames, double sense, int n, double* states, Py_ssize_t pitch
    ) noexcept nogil:
        if self.momentum >= 0:
            turn_rows(frames.row[COSINE], frames.row[SINE], sense, n,
                      states + self.momentum * pitch, states + (self.momentum + 1) * pitch)

    cdef void scale(self, In factor, int n, Out values, Py_ssize_t pitch) noexcept nogil:
        cdef Py_ssize_t row, i
        for row in range(self.variables):
            for i in range(lanes(n)):
                values[row * pitch + i] *= factor[i]


cdef inline void turn_rows(In cosine, In sine, double sense, int n, Out x, Out y) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(lanes(n)):
        turn_vector(cosine[i], sense * sine[i], x + i, y + i)
