"""The most used reconstructions on a uniform grid, with coefficients that the compiler knows.

Each takes the differences round a cell, lowest first, and gives deviations from the cell's average.
x runs from -1/2 to 1/2 across the cell. A mirror image of the data gives the mirrored bits.
"""

from eno._compiled.lanes cimport (
    Lanes,
    Mask,
    equal,
    inverse_scale,
    less,
    magnitude,
    minimum,
    opposite,
    pick,
    signs_differ,
    spread,
    square,
    zero,
)
from eno._compiled.limiters cimport half_monotonised_central
from eno._compiled.method cimport (
    BOTH_FACES,
    ENO2,
    ENO3,
    ENO4,
    GAUSS_POINTS,
    MC_SLOPE,
    WENO5,
    WENO5_Z,
    Formula,
    Places,
    Reconstruction,
)

cdef enum:
    MAX_JUMPS = 7  # round a face
    MAX_PLACES = 3


cdef inline bint is_weighted(Formula formula) noexcept nogil:
    return formula == WENO5 or formula == WENO5_Z


cdef inline int radius_of(Formula formula) noexcept nogil:
    return 1 if formula == ENO2 or formula == MC_SLOPE else 3 if formula == ENO4 else 2


cdef inline int count_of(Formula formula, Places places) noexcept nogil:
    return 3 if places == GAUSS_POINTS and is_weighted(formula) else 2


cdef inline double outer_node(int count) noexcept nogil:
    """Of Gauss's rule with two or three."""
    return 0.3872983346207417 if count == 3 else 0.28867513459481287


cdef inline bint is_odd(Formula formula, Places places) noexcept nogil:
    """Whether the two deviations differ only in sign. Curvature drops out at two Gauss points."""
    return radius_of(formula) == 1 or (places == GAUSS_POINTS and not is_weighted(formula))


cdef inline double parameter_of(Reconstruction method, int field) noexcept nogil:
    """In the form that the formulas take: one over ENO's bias, or four times WENO's eps."""
    return 4 * method.parameters[field] if is_weighted(method.formula) else 1 / method.parameters[0]


# What a unit second, third or fourth difference adds at x, without changing the averages of the
# cell or, for the last two, of its neighbours.

cdef inline double quadratic(double x) noexcept nogil:
    return (12 * x * x - 1) / 24


cdef inline double cubic(double x) noexcept nogil:
    return x * (4 * x * x - 5) / 24


cdef inline double quartic(double x) noexcept nogil:
    return (80 * x * x * x * x - 120 * x * x + 9) / 1920


cdef struct Polynomial:
    Lanes rise  # twice the slope; but of a straight line, its deviation at the upper face
    Lanes second, third  # differences


cdef inline Lanes smaller(Lanes a, Lanes b) noexcept nogil:
    """ENO's choice between two differences: that of smaller magnitude, or on a tie their mean."""
    return pick(less(magnitude(a), magnitude(b)), a,
                pick(less(magnitude(b), magnitude(a)), b, 0.5 * (a + b)))


cdef inline Polynomial eno(int order, Lanes share, const Lanes* jumps) noexcept nogil:
    """Of order 3 or 4. A stencil leans only for a difference under `share` of the centred one."""
    cdef Polynomial p
    cdef Lanes below = jumps[order - 2], above = jumps[order - 1]
    cdef Lanes centred = above - below, total = above + below
    # 1. The smaller first difference names the side to which the stencil may lean.
    cdef Mask up = signs_differ(centred, total)  # their product is above^2 - below^2
    cdef Lanes nearest = pick(up, above, below)
    cdef Lanes next_out = pick(up, jumps[order], jumps[order - 3]), bend = nearest - next_out
    # 2. It does if the second difference there is much the smaller, and the first were no tie.
    cdef Mask leans = less(magnitude(bend), share * magnitude(centred)) & opposite(
        equal(total, zero()))
    cdef Lanes lower, upper, inner, outer
    p.third = zero()
    if order == 3:
        p.rise = pick(leans, (nearest + nearest) + bend, total)
        p.second = pick(leans, pick(up, -bend, bend), centred)
        return p
    # 3. A fourth cell comes from the smoother side, or further out only if much smoother.
    lower, upper = centred - (below - jumps[1]), (jumps[4] - above) - centred
    inner = pick(up, upper, lower)
    outer = bend - (next_out - pick(up, jumps[5], jumps[0]))
    outer = pick(less(magnitude(outer), share * magnitude(inner)), outer, inner)
    p.third = pick(leans, outer, smaller(lower, upper))
    bend += outer
    p.rise = pick(leans, (nearest + nearest) + bend, total)
    p.second = pick(leans, pick(up, -bend, bend), centred)
    return p


cdef inline Lanes odd_part(int order, Polynomial p, double x) noexcept nogil:
    """Of the deviation at x, for a polynomial from `eno`."""
    return 0.5 * x * p.rise if order == 3 else 0.5 * x * p.rise + cubic(x) * p.third


cdef struct Parabolas:  # WENO5's three, lowest first
    Lanes rise[3]
    Lanes second[3]
    Lanes rough[3]  # (beta + eps)^2, scaled
    Lanes tau  # squared and scaled alike


cdef inline Parabolas weno5(Lanes eps, const Lanes* jumps) noexcept nogil:
    cdef Parabolas p
    cdef Lanes beta[3]  # four times Jiang and Shu's
    cdef Lanes scale
    cdef int s
    for s in range(3):
        p.second[s] = jumps[s + 1] - jumps[s]
    p.rise[0] = (jumps[1] + jumps[1]) + p.second[0]
    p.rise[1] = jumps[1] + jumps[2]
    p.rise[2] = (jumps[2] + jumps[2]) - p.second[2]
    for s in range(3):
        beta[s] = (13.0 / 3) * square(p.second[s]) + square(p.rise[s])
        p.rough[s] = beta[s] + eps
    scale = inverse_scale(p.rough[0] + p.rough[2])  # whose jumps include the middle stencil's
    p.tau = square((beta[0] - beta[2]) * scale)
    for s in range(3):
        p.rough[s] = square(p.rough[s] * scale)
    return p


cdef inline Lanes factor(bint z, Parabolas p, int s) noexcept nogil:
    """On a stencil's linear weight: 1 / rough, or with `z` 1 + tau / rough, times the product of
    all three. Where those all underflow, the middle stencil is as good as flat."""
    cdef Lanes product = p.rough[(s + 1) % 3] * p.rough[(s + 2) % 3]
    if z:
        product *= p.rough[s] + p.tau
    return product + 1e-280 if s == 1 else product


cdef inline Lanes blend(
    bint z, Parabolas p, double lower, double upper, const Lanes* value, Lanes extra
) noexcept nogil:
    """Of three values, whose linear weights are `lower`, 1 and `upper`."""
    cdef Lanes low = lower * factor(z, p, 0), middle = factor(z, p, 1)
    cdef Lanes high = upper * factor(z, p, 2)
    cdef Lanes total = (low + high) + middle
    return ((low * value[0] + high * value[2]) + middle * value[1] + extra) / total


cdef inline Lanes weno5_at(bint z, Parabolas p, double x) noexcept nogil:
    """No positive weights give fifth order at the centre. There the mean of the faces' weights
    stands in, and the remainder counts as much as the roughest stencil."""
    cdef double lower = (0.5 * cubic(x) - quartic(x)) / (-0.5 * x - quadratic(x))
    cdef double upper = (0.5 * cubic(x) + quartic(x)) / (-0.5 * x + quadratic(x))
    cdef double middle = 1 - (lower + upper)
    cdef Lanes value[3]
    cdef int s
    if x == 0:
        return quadratic(0) * blend(
            z, p, 1.0 / 3, 1.0 / 3, p.second,
            (quartic(0) / quadratic(0) - 0.2) / 0.6
            * minimum(minimum(factor(z, p, 0), factor(z, p, 2)), factor(z, p, 1))
            * ((p.second[0] + p.second[2]) - (p.second[1] + p.second[1])),
        )
    for s in range(3):
        value[s] = quadratic(x) * p.second[s] + 0.5 * x * p.rise[s]
    return blend(z, p, lower / middle, upper / middle, value, spread(-0.0))


# A reconstruction is fitted and then evaluated. A sweep that fits all its waves first has short,
# independent chains of arithmetic, which a processor overlaps.

cdef struct Fit:
    Polynomial polynomial
    Parabolas parabolas
    Lanes jump  # across the upper face


cdef inline Fit fit(Formula formula, Lanes parameter, const Lanes* jumps) noexcept nogil:
    cdef Fit found
    found.jump = jumps[radius_of(formula)]
    if is_weighted(formula):
        found.parabolas = weno5(parameter, jumps)
    elif formula == MC_SLOPE:
        found.polynomial.rise = half_monotonised_central(jumps[0], jumps[1])
    elif formula == ENO2:
        found.polynomial.rise = 0.5 * smaller(jumps[0], jumps[1])
    else:
        found.polynomial = eno(3 if formula == ENO3 else 4, parameter, jumps)
    return found


cdef inline Lanes deviation_at(Formula formula, Places places, int point, Fit found) noexcept nogil:
    cdef int last = count_of(formula, places) - 1
    cdef Polynomial p = found.polynomial
    cdef double x = 0.5
    cdef Lanes odd
    if places == GAUSS_POINTS:
        x = outer_node(last + 1)
    if is_weighted(formula):
        return weno5_at(formula == WENO5_Z, found.parabolas, x * (2 * point - last) / last)
    odd = p.rise if radius_of(formula) == 1 else odd_part(3 if formula == ENO3 else 4, p, x)
    odd = odd if point else -odd
    return odd if is_odd(formula, places) else quadratic(x) * p.second + odd


cdef inline Lanes excess_at_face(Formula formula, Fit found) noexcept nogil:
    """The value at the upper face, less the mean of the two cells there."""
    cdef Parabolas p = found.parabolas
    cdef Lanes value[3]  # times -6
    if not is_weighted(formula):
        return deviation_at(formula, BOTH_FACES, 1, found) - 0.5 * found.jump
    value[0] = 3 * p.second[1] - (p.second[0] + p.second[0])
    value[1], value[2] = p.second[1], p.second[2]
    return (-1.0 / 6) * blend(formula == WENO5_Z, p, 1.0 / 6, 0.5, value, spread(-0.0))
