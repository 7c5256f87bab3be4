import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from support import order_between, wavy_edges

import eno

ORDERS = range(1, 7)
AT = np.array([-0.5, 0.5, 0.0, 0.21, -0.4])


def textbook_eno(averages, edges, order, bias):
    """ENO with a moving index and a fitted primitive, as the papers describe it."""
    primitive = np.concatenate([[0], np.cumsum(averages * np.diff(edges))])

    def fit(first, last):
        return Polynomial.fit(
            edges[first : last + 2], primitive[first : last + 2], last + 1 - first
        )

    def roughness(first, last):
        if first < 0 or last >= averages.size:
            return np.inf
        return abs(fit(first, last).deriv(last + 1 - first)(0))

    values = []
    for i in range(averages.size):
        first = last = i
        for _ in range(order - 1):
            lean = first + last - 2 * i
            below = roughness(first - 1, last) * (bias if lean < 0 else 1)
            above = roughness(first, last + 1) * (bias if lean > 0 else 1)
            first, last = (first - 1, last) if below < above else (first, last + 1)
        values.append(fit(first, last).deriv()(edges[i] + (AT + 0.5) * (edges[i + 1] - edges[i])))
    return np.transpose(values)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("bias", [1, 2])
@pytest.mark.parametrize("stretched", [False, True])
def test_matches_the_textbook_algorithm(order, bias, stretched):
    rng = np.random.default_rng(order)
    averages = rng.normal(size=60)
    edges = np.cumsum(rng.uniform(0.5, 2, 61)) if stretched else np.arange(61.0)
    found = eno.reconstruct(averages, eno.ENO(order, bias), AT, edges=edges if stretched else None)
    np.testing.assert_allclose(found, textbook_eno(averages, edges, order, bias), atol=1e-9)


@pytest.mark.parametrize("order", ORDERS)
def test_polynomials_are_exact_up_to_the_ends(order):
    edges, exact = wavy_edges(13), Polynomial(np.cos(np.arange(order)))
    averages = np.diff(exact.integ()(edges)) / np.diff(edges)
    points = edges[:-1] + (AT[:, None] + 0.5) * np.diff(edges)
    found = eno.reconstruct(averages, f"ENO{order}", AT, edges=edges)
    np.testing.assert_allclose(found, exact(points), atol=1e-11)


@pytest.mark.parametrize("order", ORDERS)
def test_order_of_accuracy(order):
    def error(cells):
        edges = np.linspace(0, 2 * np.pi, cells + 1) + 0.3
        averages = -np.diff(np.cos(edges)) / np.diff(edges)
        found = eno.reconstruct(averages, eno.ENO(order), 0.5, periodic=True)
        return np.abs(found - np.sin(edges[1:])).mean()

    assert order_between(error(40), error(80)) > order - 0.15


@pytest.mark.parametrize("order", ORDERS)
def test_a_jump_stays_sharp(order):
    step = np.repeat([3.0, -1.0], 8)
    np.testing.assert_array_equal(eno.reconstruct(step, eno.ENO(order)), [step, step])


@given(st.lists(st.integers(-2, 2), min_size=6, max_size=30), st.integers(1, 6), st.booleans())
def test_ties_favour_neither_side(values, order, periodic):
    method = eno.ENO(order, bias=1)
    forward = eno.reconstruct(values, method, periodic=periodic)
    backward = eno.reconstruct(values[::-1], method, periodic=periodic)
    np.testing.assert_array_equal(forward, backward[::-1, ::-1])


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_any_axis_layout_and_type(axis):
    data = np.asfortranarray(np.random.default_rng(1).integers(0, 99, (7, 300, 5), dtype=np.int16))
    data.flags.writeable = False
    expected = np.apply_along_axis(lambda line: eno.reconstruct(line, "eno3", 0.3), axis, data)
    np.testing.assert_array_equal(eno.reconstruct(data, "eno3", [0.3], axis=axis), [expected])


@pytest.mark.parametrize("order", range(2, 8))
def test_interpolation_is_exact_for_polynomials_and_does_not_ring(order):
    x, at = wavy_edges(20), np.linspace(0, 1, 300)
    exact = Polynomial(np.sin(1 + np.arange(order)))
    np.testing.assert_allclose(eno.interpolate(x, exact(x), at, order), exact(at), atol=1e-12)
    np.testing.assert_array_equal(eno.interpolate(x, np.sin(9 * x), x, order), np.sin(9 * x))
    assert (np.diff(eno.interpolate(x, x > 0.4, at, order)) >= -1e-14).all()


def test_interpolation_of_order_one_takes_the_nearest_point():
    assert eno.interpolate([0, 1, 3], [[5, 6, 7]], [0.4, 0.6, 2.1], 1).tolist() == [[5, 6, 7]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: eno.ENO(7), "from 1 to 6"),
        (lambda: eno.ENO(3, bias=0.5), "bias must be at least 1"),
        (lambda: eno.reconstruct([1, 2], "eno3"), "too few cells"),
        (lambda: eno.reconstruct([1, np.nan, 2], "eno3"), r"NaN or infinity at index \(1,\)"),
        (lambda: eno.reconstruct([1, 2, 3], "eno3", at=0.7), "inside the cell"),
        (lambda: eno.reconstruct([1, 2, 3], "eno3", edges=[0, 1, 2]), "need 4 edges"),
        (lambda: eno.reconstruct([1, 2, 3], "eno3", edges=[0, 2, 1, 3]), "must rise"),
        (lambda: eno.interpolate([0, 1, 2], [0, 1, 2], 2.5, 2), "between 0 and 2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "name", ["upwind2", "upwind5", "weno3", "weno5", "weno5-z", "weno7", "weno9-z"]
)
@pytest.mark.parametrize("at", [0.5, 0.0, -0.29, 0.1])
def test_fixed_stencils_keep_their_order_at_any_point(name, at):
    def error(cells):
        edges = wavy_edges(cells, 0, 2 * np.pi)
        averages = -np.diff(np.cos(edges + 0.3)) / np.diff(edges)
        found = eno.reconstruct(averages, name, at, edges=edges, periodic=True)
        return np.abs(found - np.sin(edges[:-1] + (at + 0.5) * np.diff(edges) + 0.3)).mean()

    assert order_between(error(40), error(80)) > int(name.removesuffix("-z")[-1]) - 0.3


@pytest.mark.parametrize("order", [3, 5, 7, 9])
def test_weno_keeps_a_jump_sharp_also_where_ideal_weights_are_negative(order):
    step = np.repeat([3.0, -1.0], 10)
    found = eno.reconstruct(step, eno.WENO(order, eps=1e-12), AT)
    np.testing.assert_allclose(found, [step] * AT.size, atol=1e-15)


def test_weno5_is_jiang_and_shus_formula():
    u = np.random.default_rng(0).normal(size=30)
    a, b, c, d, e = (np.roll(u, shift) for shift in (2, 1, 0, -1, -2))
    values = np.array([2 * a - 7 * b + 11 * c, -b + 5 * c + 2 * d, 2 * c + 5 * d - e]) / 6
    curvature = np.array([a - 2 * b + c, b - 2 * c + d, c - 2 * d + e])
    beta = 13 / 12 * curvature**2 + np.array([a - 4 * b + 3 * c, b - d, 3 * c - 4 * d + e]) ** 2 / 4
    factors = {"js": 1 / (0.1 + beta) ** 2, "z": 1 + ((beta[0] - beta[2]) / (0.1 + beta)) ** 2}
    for weights, factor in factors.items():
        alpha = np.array([[0.1], [0.6], [0.3]]) * factor
        found = eno.reconstruct(u, eno.WENO(5, weights, eps=0.1), 0.5, periodic=True)
        np.testing.assert_allclose(found, (alpha * values).sum(0) / alpha.sum(0), atol=1e-13)
