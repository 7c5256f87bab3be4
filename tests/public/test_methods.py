"""The formulas of docs/methods, written out in NumPy, give what the kernels give."""

import numpy as np
import pytest

import eno

GAS = eno.Euler(gamma=1.4)
UPPER_FACE = np.array([[2, -7, 11], [-1, 5, 2], [2, 5, -1]]) / 6


def flux(q):
    _, u, p = GAS.to_primitive(q)
    return np.array([q[1], q[1] * u + p, (q[2] + p) * u])


def speeds(q):
    density, u, p = GAS.to_primitive(q)
    c = np.sqrt(1.4 * p / density)
    return np.array([u - c, u, u + c])


def roe_mean(left, right):
    """Its speeds and right eigenvectors."""
    q = np.stack([left, right], axis=1)
    density, u, p = GAS.to_primitive(q)
    u, h = np.average([u, (q[2] + p) / density], axis=1, weights=np.sqrt(density))
    c = np.sqrt(0.4 * (h - u * u / 2))
    waves = np.array([u - c, u, u + c])
    return waves, np.array([[1, 1, 1], waves, [h - u * c, u * u / 2, h + u * c]])


def eno3(values, bias=2):
    """At the upper face of the middle one of five cells."""
    first = 2
    for cells in (1, 2):
        below, above = np.abs(np.diff(values[first - 1 : first + cells + 1], cells))
        if cells == 2:
            below, above = (bias * below, above) if first == 1 else (below, bias * above)
        first -= below < above
    return UPPER_FACE[first] @ values[first : first + 3]


def test_roe_with_hartens_fix_and_hll_in_a_sonic_fan():
    states = (1, 0.75, 1), (0.5, 1.6, 0.4)
    left, right = map(GAS.to_conserved, states)
    (mean, vectors), below, above = roe_mean(left, right), speeds(left), speeds(right)
    assert below[0] < 0 < above[0]

    chord = ((above - mean) * abs(below) + (mean - below) * abs(above)) / (above - below)
    a = np.where((below < 0) & (above > 0), np.maximum(abs(mean), chord), abs(mean))
    roe = (flux(left) + flux(right) - vectors @ (a * np.linalg.solve(vectors, right - left))) / 2
    assert eno.riemann.flux("roe", GAS, *states) == pytest.approx(roe, rel=1e-13)

    slow, fast = min(below[0], mean[0]), max(above[2], mean[2])
    hll = (fast * flux(left) - slow * flux(right) + fast * slow * (right - left)) / (fast - slow)
    assert eno.riemann.flux("hll", GAS, *states) == pytest.approx(hll, rel=1e-13)


def face_flux(q, splitting, fastest):
    """In the middle of six cells."""
    (mean, vectors), below, above = roe_mean(q[:, 2], q[:, 3]), speeds(q[:, 2]), speeds(q[:, 3])
    local = np.maximum(abs(below), abs(above))
    sonic = (below < 0) & (above > 0) & [True, False, True]
    a = {"roe": 0 * local, "llf": local, "lf": 0 * local + fastest}.get(splitting, sonic * local)
    eta = abs(np.diff(q[1, 1:5] / q[0, 1:5])).max() / 2
    if splitting is None and eta > 0.1 * (mean[2] - mean[1]):
        a = np.where(abs(mean) < eta, np.maximum(local, 2 * eta), a)
    w = np.where(a > 0, 0.5, mean > 0)[:, None]
    fields = np.linalg.solve(vectors, flux(q))
    up = w * fields + a[:, None] / 2 * np.linalg.solve(vectors, q)
    down = fields - up
    return vectors @ [eno3(up[k, :5]) + eno3(down[k, :0:-1]) for k in range(3)]


@pytest.mark.parametrize("splitting", ["roe", "llf", "lf", "rf", None])
def test_finite_differences_on_rough_transonic_data(splitting):
    cells = 40
    rough = [[1], [0.8], [1]] + [[0.3], [0.7], [0.3]] * np.random.default_rng(0).random((3, cells))
    problem = eno.Problem(GAS, eno.Grid((0, cells), cells=cells), rough, eno.Periodic(), 1)
    simulation = eno.Simulation(problem, eno.FiniteDifference("eno3", splitting))
    q = simulation.state
    stencils = (q.take(range(i - 3, i + 3), axis=1, mode="wrap") for i in range(cells + 1))
    fluxes = np.transpose([face_flux(one, splitting, abs(speeds(q)).max()) for one in stencils])
    assert simulation.rhs(0, q) == pytest.approx(-np.diff(fluxes), abs=1e-12)
