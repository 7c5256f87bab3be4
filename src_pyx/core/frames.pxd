"""A strip of a curvilinear grid's metric. metric.pyx says what its rows hold."""

from eno._compiled.lanes cimport Lanes
from eno._compiled.strips cimport MAX_POINTS

cdef enum:  # the rows of a metric
    COSINE = 0  # of the angle from the x axis to the local frame
    SINE = 1
    SIZE = 2
    WEIGHT = 3  # from 0 to 1: how far a reconstruction heeds the sizes
    GAIN = 4  # and one more for each further point
    METRIC_ROWS = GAIN + MAX_POINTS


cdef struct Frames:  # a strip of each row
    const double* row[METRIC_ROWS]


ctypedef fused Real:
    double
    Lanes


cdef inline Lanes weigh(Lanes size, Lanes weight, Lanes weight_over_size) noexcept nogil:
    """What a neighbour of this size counts for in a stencil. The other two are the cell's own."""
    return (1 - weight) + weight_over_size * size


cdef inline void turn_vector(Real cosine, Real sine, Real* x, Real* y) noexcept nogil:
    """Give a vector's components in the frame at this angle."""
    x[0], y[0] = cosine * x[0] + sine * y[0], cosine * y[0] - sine * x[0]
