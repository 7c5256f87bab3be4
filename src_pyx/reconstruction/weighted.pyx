"""WENO and ESWENO: every stencil has a say, weighted by its smoothness.

A method of order 2 k - 1 has k stencils, each with k - 1 differences. The table holds each
stencil's k - 1 linear forms, whose squares add up to its smoothness indicator. Then, for each
point, it holds the stencils' linear weights, their coefficients, and those of the remainder: the
full stencil's value less the stencils' linear mean. That is zero where ideal weights exist.
"""

from libc.math cimport fabs, sqrt

from eno._compiled.arrays cimport readable
from eno._compiled.lanes cimport inverse_scale
from eno._compiled.method cimport Reconstruction
from eno._compiled.strips cimport STRIP, In, Out, lanes, select

cdef enum:
    MAX_STENCILS = 5


cdef struct Shape:  # constants in each compiled copy of the loop
    int stencils, points
    bint stretched, z


cdef class Weighted(Reconstruction):
    """`eps` has an entry for each field. With `uses_units` it is in the lane's unit, squared."""

    cdef const double* eps
    cdef object eps_array  # which its owner may change between steps
    cdef double ones[STRIP]

    def __init__(self, int order, int radius, int points, table, eps, bint uses_units):
        super().__init__(order, radius, points, table)
        self.eps, self.eps_array = readable(eps, eps.size), eps
        for lane in range(STRIP):
            self.ones[lane] = 1.0
        self.uses_units = uses_units


cdef class WENO(Weighted):
    """One point, on a uniform grid, must be a face. Two may be anywhere."""

    cdef bint z

    def __init__(self, int order, int points, table, eps, bint uses_units, bint z):
        if order not in (3, 5, 7, 9) or not (points == 2 or points == table.ndim == 1):
            raise ValueError("there is no WENO kernel for this order and number of points")
        super().__init__(order, order // 2, points, table, eps, uses_units)
        self.z = z

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef Shape shape = Shape(0, self.points, self.stretched, self.z)
        cdef const double* unit = extra if extra != NULL else <const double*>self.ones
        if self.order == 3:
            fix_shape(2, shape, self.eps[field], unit, differences, table, n, deviations)
        elif self.order == 5:
            fix_shape(3, shape, self.eps[field], unit, differences, table, n, deviations)
        elif self.order == 7:
            fix_shape(4, shape, self.eps[field], unit, differences, table, n, deviations)
        else:
            fix_shape(5, shape, self.eps[field], unit, differences, table, n, deviations)


cdef inline void fix_shape(
    int k, Shape shape, double eps, In unit, In differences, In table, int n, Out out
) noexcept nogil:
    if shape.points == 1 and shape.z:
        weno(Shape(k, 1, False, True), eps, unit, differences, table, n, out)
    elif shape.points == 1:
        weno(Shape(k, 1, False, False), eps, unit, differences, table, n, out)
    elif shape.stretched:
        weno(Shape(k, 2, True, shape.z), eps, unit, differences, table, n, out)
    else:
        weno(Shape(k, 2, False, shape.z), eps, unit, differences, table, n, out)


cdef inline double total(int count, const double* terms) noexcept nogil:
    """A sum of up to eight terms that rounds alike from either end."""
    cdef double result = terms[count // 2] if count % 2 else terms[0] + terms[count - 1]
    cdef int done = 0 if count % 2 else 1
    if count // 2 > done:
        result += terms[done] + terms[count - 1 - done]
    if count // 2 > done + 1:
        result += terms[done + 1] + terms[count - 2 - done]
    if count // 2 > done + 2:
        result += terms[done + 2] + terms[count - 3 - done]
    return result


cdef inline double form(int count, const double* table, int step, const double* row) noexcept nogil:
    cdef double terms[2 * MAX_STENCILS]
    cdef int m
    if count == 2:  # GCC would vectorise so short a loop by itself, and not the one around it
        return table[0] * row[0] + table[step] * row[1]
    for m in range(count):
        terms[m] = table[m * step] * row[m]
    return total(count, terms)


cdef inline double indicator(
    int k, const double* forms, int step, const double* row
) noexcept nogil:
    """Jiang and Shu's measure: the squares of all derivatives, integrated over the cell."""
    cdef double squares[MAX_STENCILS]
    cdef int m
    for m in range(k - 1):
        squares[m] = form(k - 1, forms + m * (k - 1) * step, step, row)
        squares[m] *= squares[m]
    return total(k - 1, squares)


cdef inline double all_but(int k, int s, const double* factors) noexcept nogil:
    """The product of all factors but one, rounded alike from either end."""
    cdef double result = 1.0 if k % 2 == 0 or s == k // 2 else factors[k // 2]
    result *= pair_but(k, 0, s, factors)
    if k > 3:
        result *= pair_but(k, 1, s, factors)
    return result


cdef inline double pair_but(int k, int m, int s, const double* factors) noexcept nogil:
    return (1.0 if s == m else factors[m]) * (1.0 if s == k - 1 - m else factors[k - 1 - m])


cdef inline double z_measure(int k, const double* beta) noexcept nogil:
    """The combination of indicators of the highest order (Castro, Costa and Don 2011)."""
    if k < 4:
        return fabs(beta[0] - beta[k - 1])
    if k == 4:
        return fabs((beta[0] - beta[3]) + 3 * (beta[1] - beta[2]))
    return fabs((beta[0] + beta[4]) + 2 * (beta[1] + beta[3]) - 6 * beta[2])


cdef inline void weno(
    Shape shape, double eps, In unit, In differences, In table, int n, Out out
) noexcept nogil:
    """Three short loops run faster than one, which would wait on its long chain of arithmetic."""
    cdef int k = shape.stencils, s, step = STRIP if shape.stretched else 1
    cdef int forms = (k - 1) * (k - 1), per_point = k * k + 2 * k - 2
    cdef Py_ssize_t i
    cdef double row[2 * MAX_STENCILS]
    cdef double nonlinear[MAX_STENCILS]
    cdef double measures[MAX_STENCILS * STRIP]
    cdef const double* entries
    for i in range(lanes(n)):
        entries = table + i * shape.stretched
        for s in range(2 * k - 2):
            row[s] = differences[s * STRIP + i]
        for s in range(k):
            measures[s * STRIP + i] = indicator(k, entries + s * forms * step, step, row + s)
    for i in range(lanes(n)):
        find_nonlinear_weights(shape, eps * (unit[i] * unit[i]), measures + i)
    for i in range(lanes(n)):
        entries = table + i * shape.stretched + k * forms * step
        for s in range(2 * k - 2):
            row[s] = differences[s * STRIP + i]
        for s in range(k):
            nonlinear[s] = measures[s * STRIP + i]
        out[i] = blend(k, shape.points == 2, entries, step, nonlinear, row)
        if shape.points == 2:
            out[STRIP + i] = blend(k, True, entries + per_point * step, step, nonlinear, row)


cdef inline void find_nonlinear_weights(Shape shape, double floor, double* lane) noexcept nogil:
    """Turn a lane's indicators into the factors on its stencils' linear weights."""
    cdef int k = shape.stencils, s
    cdef double beta[MAX_STENCILS]
    cdef double roughness[MAX_STENCILS]
    cdef double scale, tau, nonlinear
    for s in range(k):
        beta[s] = lane[s * STRIP]
    scale = inverse_scale(total(k, beta) + floor)
    tau = z_measure(k, beta) * scale
    for s in range(k):
        # The constant acts only where eps is 0 or negligible, to keep the products normal.
        roughness[s] = (beta[s] + floor) * scale + 1e-30
        roughness[s] *= roughness[s]
    # 1 / roughness, or 1 + tau^2 / roughness, times the product of all the roughnesses.
    for s in range(k):
        nonlinear = all_but(k, s, roughness)
        if shape.points == 2:
            nonlinear *= select(shape.z, roughness[s] + tau * tau, 1.0)
        elif shape.z:
            nonlinear *= roughness[s] + tau * tau
        lane[s * STRIP] = nonlinear


cdef inline double blend(
    int k, bint remainder, const double* table, int step, const double* nonlinear, const double* row
) noexcept nogil:
    cdef double weights[MAX_STENCILS]
    cdef double values[MAX_STENCILS]
    cdef double value, least = nonlinear[0]
    cdef int s
    for s in range(k):
        weights[s] = table[s * step] * nonlinear[s]
        values[s] = weights[s] * form(k - 1, table + (k + s * (k - 1)) * step, step, row + s)
        least = min(least, nonlinear[s])
    value = total(k, values)
    if remainder:  # it counts as much as the roughest stencil
        value += least * form(2 * k - 2, table + k * k * step, step, row)
    return value / total(k, weights)


cdef class ESWENO(Weighted):
    """Yamaleev and Carpenter's (2009) weights and dissipation, at the upper face.

    The table is WENO's. `spacing` is one over the number of cells.
    """

    cdef double spacing

    def __init__(self, int order, table, eps, bint uses_units, double spacing):
        if order not in (3, 5) or table.ndim != 1:
            raise ValueError("there is no ESWENO kernel for this order and grid")
        super().__init__(order, order - 1, 1, table, eps, uses_units)
        self.spacing = spacing

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef const double* unit = extra if extra != NULL else <const double*>self.ones
        if self.order == 3:
            esweno3(self.eps[field], self.spacing, unit, differences, table, n, deviations)
        else:
            esweno5(self.eps[field], self.spacing, unit, differences, table, n, deviations)


cdef inline double stable_weights(
    int k, double floor, const double* table, const double* row, double* weights
) noexcept nogil:
    """Find the weights of the stencils on `row`, and return their value."""
    cdef int s, forms = (k - 1) * (k - 1)
    cdef double roughness[3]
    cdef double tau = row[1] - row[0] if k == 2 else (row[3] - row[0]) - 3 * (row[2] - row[1])
    cdef double scale, value = 0.0
    for s in range(k):
        roughness[s] = indicator(k, table + s * forms, 1, row + s) + floor
    scale = inverse_scale(total(k, roughness))
    table += k * forms
    for s in range(k):
        roughness[s] = max(roughness[s] * scale, 1e-60)
    for s in range(k):
        weights[s] = table[s] * (roughness[s] + tau * tau * scale) * all_but(k, s, roughness)
    scale = 1 / total(k, weights)
    for s in range(k):
        weights[s] *= scale
        value += weights[s] * form(k - 1, table + k + s * (k - 1), 1, row + s)
    return value


cdef inline double damping(double growth, double smoothing) noexcept nogil:
    """Just over the negative part of a coefficient of the weighted operator's symmetric part."""
    return 0.5 * (sqrt(growth * growth + smoothing * smoothing) - growth)


cdef inline void esweno3(
    double eps, double h, In unit, In differences, In table, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i, m
    cdef double p[3]  # from p[j - 1] on
    cdef double here[2]
    cdef double ahead[2]
    cdef double floor, value
    for i in range(lanes(n)):
        for m in range(3):
            p[m] = differences[(1 + m) * STRIP + i]
        floor = eps * (unit[i] * unit[i])
        value = stable_weights(2, floor, table, p, here)
        stable_weights(2, floor, table, p + 1, ahead)
        out[i] = value - damping(here[0] - ahead[0], h * h) / 4 * p[1]


cdef inline void esweno5(
    double eps, double h, In unit, In differences, In table, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i, m
    cdef double p[7]  # from p[j - 3] on
    cdef double w[4][3]  # the weights at the faces from j - 1/2 on
    cdef double floor, value, first, second, second_ahead
    for i in range(lanes(n)):
        for m in range(7):
            p[m] = differences[(1 + m) * STRIP + i]
        floor = eps * (unit[i] * unit[i])
        stable_weights(3, floor, table, p, w[0])
        value = stable_weights(3, floor, table, p + 1, w[1])
        stable_weights(3, floor, table, p + 2, w[2])
        stable_weights(3, floor, table, p + 3, w[3])
        first = (
            3 * w[1][0] - 5 * w[2][0] + 2 * w[3][0] + w[1][1] - w[2][1] + w[0][2] - w[1][2]
        ) / 12
        second = (w[1][0] - 4 * w[2][0] + w[1][1] - w[0][2]) / 12
        second_ahead = (w[2][0] - 4 * w[3][0] + w[2][1] - w[1][2]) / 12
        out[i] = (
            value
            - damping(first, h * h * h * h) * p[3]
            - damping(second, h * h) * (p[3] - p[2])
            + damping(second_ahead, h * h) * (p[4] - p[3])
        )
