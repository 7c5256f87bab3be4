"""Cylindrical, spherical and duct geometry."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import order_between, quick_and_slow, totals, wavy_edges

import eno
from eno._physics.averages import in_cells


def bulb(x):
    return 1 + 0.5 * np.sin(2 * np.pi * x)


def polar(radius, angle):
    return radius * np.cos(angle), radius * np.sin(angle)


GRIDS = {
    "cylinder": eno.Grid((0, 1), cells=30, geometry="cylindrical"),
    "sphere": eno.Grid((0, 1), cells=30, geometry="spherical"),
    "(z, r)": eno.Grid(
        (0, 1),
        (0, 1),
        cells=(15, 18),
        geometry="cylindrical",
        solid=lambda z, r: (z > 0.8) & (r < 0.3),
    ),
    "duct": eno.Grid((0, 1), cells=30, area=bulb),
    "stretched": eno.Grid.from_edges(wavy_edges(14), wavy_edges(17), geometry="cylindrical"),
    "shell": eno.CurvilinearGrid.from_mapping(
        polar, (0.2, 1), (0, np.pi), cells=(12, 21), geometry="cylindrical"
    ),
}
CASES = [
    *((k, s) for k in GRIDS for s in ("fv-eno3", "fv-weno5")),
    *((k, "fd-weno5") for k in list(GRIDS)[:4]),
]


def test_volumes_are_the_true_ones():
    expected = [np.pi, 4 * np.pi / 3, np.pi, 1, np.pi, 4 * np.pi / 3 * (1 - 0.2**3)]
    assert_allclose([grid.volumes.sum() for grid in GRIDS.values()], expected, rtol=1e-9)
    for grid in GRIDS.values():
        assert pickle.loads(pickle.dumps(grid)) == grid
    assert GRIDS["cylinder"] != GRIDS["sphere"] != GRIDS["duct"] != eno.Grid((0, 1), cells=30)


@pytest.mark.parametrize(("name", "scheme"), CASES)
def test_still_gas_stays_still(name, scheme):
    def layers(*x):
        return 1 + (x[-1] > 0.5), *[0] * len(x), 1

    solution = eno.solve(eno.Problem(eno.Euler(), GRIDS[name], layers, eno.Wall(), 0.5), scheme)
    assert np.nanmax(solution["speed"]) < 1e-12


@pytest.mark.parametrize(
    ("name", "scheme"), [case for case in CASES if case != ("duct", "fd-weno5")]
)
def test_mass_and_energy_are_kept_as_a_shock_meets_the_axis(name, scheme):
    def implosion(*x):
        outside = x[-1] + 0.2 * x[0] > 0.45
        return 1 + 7 * outside, *[0] * len(x), 1 + 9 * outside, outside

    problem = eno.Problem(eno.Euler(tracers=["shell"]), GRIDS[name], implosion, eno.Wall(), 0.5)
    solution, kept = eno.solve(problem, scheme), [0, -2, -1]
    assert_allclose(
        totals(solution)[kept], totals(eno.Simulation(problem, scheme).solution())[kept], rtol=1e-12
    )
    assert -1e-12 <= np.nanmin(solution["shell"]) <= np.nanmax(solution["shell"]) <= 1 + 1e-12


@pytest.mark.parametrize("name", ["stretched", "shell"])
def test_a_stream_along_the_axis_stays_uniform(name):
    stream = (1, 0.7, 0, 1)
    solution = eno.solve(eno.Problem(eno.Euler(), GRIDS[name], stream, eno.Inflow(stream), 0.3))
    assert np.abs(solution.state - solution.state[:, :1, :1]).max() < 1e-12


@pytest.mark.parametrize(
    ("scheme", "order"),
    [("fv-eno3", 2.7), ("fv-eno4", 3.5), ("fv-weno5-z", 4), ("fd-weno5-z", 4.6)],
)
def test_a_steady_stream_in_a_duct_has_the_order_of_the_scheme(scheme, order):
    def stream(x, t=0.0):
        density = 0.8 + 0.1 * np.sin(2 * np.pi * x)
        return density, np.sqrt(7 * (1 - density**0.4)), density**1.4

    def make(cells):
        grid = eno.Grid((0, 1), cells=cells, area=lambda x: 1 / (stream(x)[0] * stream(x)[1]))
        return eno.Problem(eno.Euler(), grid, stream, eno.Periodic(), 0.3, exact=stream)

    assert eno.convergence(make, scheme, [30, 120]).orders()[0] > order


@pytest.mark.parametrize(
    ("scheme", "order", "grid"),
    [
        ("fv-weno5-z", 4.3, lambda n: eno.Grid((0.3, 2.5), cells=2 * n, geometry="spherical")),
        (
            "fv-weno5-z",
            4,
            lambda n: eno.Grid((-1, 1), (0.3, 2.5), cells=(n // 2, n), geometry="cylindrical"),
        ),
        (
            "fd-weno5-z",
            4.3,
            lambda n: eno.Grid((-1, 1), (0.3, 2.5), cells=(n // 2, n), geometry="cylindrical"),
        ),
        (
            "fv-weno5-z",
            3.8,
            lambda n: eno.CurvilinearGrid.from_mapping(
                polar, (0.3, 2.5), (0.5, 2), cells=(n, n // 2), geometry="cylindrical"
            ),
        ),
    ],
)
def test_the_rates_of_a_smooth_gas_have_the_order_of_the_scheme(scheme, order, grid):
    """For a radial flow from the origin, against differences of its fluxes."""

    def radial(radius):
        bump = np.exp(-6 * (radius - 1.4) ** 2)
        return 1 + 0.3 * bump, 0.4 * bump, 1 + 0.5 * bump

    def flow(*x):
        radius = np.sqrt(sum(line**2 for line in x))
        density, speed, pressure = radial(radius)
        return density, *(speed * line / radius for line in x), pressure

    def rates(*x):
        def fluxes(r):
            density, u, pressure = radial(r)
            advected = u * np.array([density, density * u, 3.5 * pressure + density * u**2 / 2])
            return np.array([*r**2 * advected, pressure])

        radius = np.sqrt(sum(line**2 for line in x))
        *changes, gradient = fluxes(radius + 1e-20j).imag / 1e-20
        mass, momentum, energy = -np.array(changes) / radius**2
        return np.array([mass, *((momentum - gradient) * line / radius for line in x), energy])

    def error(n):
        simulation = eno.Simulation(
            eno.Problem(eno.Euler(), grid(n), flow, eno.Outflow(), 1), scheme
        )
        exact = in_cells(grid(n), lambda x: rates(*x), scheme.startswith("fv"))
        inner = (slice(None), *(slice(k // 4, -k // 4) for k in exact.shape[1:]))
        return np.abs(simulation.rhs(0, simulation.state) - exact)[inner].mean()

    assert order_between(error(48), error(96)) > order


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_spherical_pulse_of_sound_passes_through_the_centre(scheme):
    def exact(r, t=0.0):
        def profile(s):
            return np.exp(-40 * s**2)

        pressure = ((r - t) * profile(r - t) + (r + t) * profile(r + t)) / (2 * r)
        tail = (profile(r + t) - profile(r - t)) / (160 * r**2)
        return pressure, ((r - t) * profile(r - t) - (r + t) * profile(r + t)) / (2 * r) - tail

    def error(cells):
        sound = eno.LinearSystem([[0, 1], [1, 0]], variables=("p", "u"), vector="u")
        grid = eno.Grid((0, 1.5), cells=cells, geometry="spherical")
        problem = eno.Problem(
            sound,
            grid,
            lambda r: exact(r, -0.4),
            eno.Outflow(),
            0.8,
            exact=lambda r, t: exact(r, t - 0.4),
        )
        return eno.solve(problem, scheme).error()

    assert order_between(error(60), error(120)) > (2.6 if scheme == "fv-eno3" else 1.9)


@quick_and_slow(
    ("scheme", "dims", "cells"),
    [("fv-eno3", 1, 120), ("fd-weno5", 1, 120), ("fd-weno5", 2, 30)],
    [("fv-eno3", 2, 60), ("fv-weno5", 2, 40)],
)
def test_sedovs_blast(scheme, dims, cells):
    solution = eno.solve(eno.problems.spherical_sedov(cells, dims), scheme)
    radius, density = np.sqrt(sum(x**2 for x in solution.grid.centers)), solution["density"]
    lines = [(slice(None),)] if dims == 1 else [(0,), (slice(None), 0), np.diag_indices(cells)]
    for line in lines:
        assert radius[line][density[line].argmax()] == pytest.approx(1, abs=2.4 / cells + 0.005)
    assert_allclose(solution["pressure"][radius < 0.6], 0.0487, rtol=0.12)


def short_of(reason):
    return [pytest.mark.slow, pytest.mark.xfail(raises=AssertionError, reason=reason)]


@pytest.mark.parametrize(
    ("scheme", "dims", "cells"),
    [
        ("fv-eno3", 1, 200),
        ("fd-weno5", 1, 200),
        ("fv-eno3", 2, 40),
        pytest.param("fv-eno3", 2, 100, marks=short_of("2.5% off on the axis, before the shock")),
        pytest.param("fd-weno5", 2, 80, marks=short_of("13.5% off by the axis, behind the shock")),
    ],
)
def test_nohs_implosion(scheme, dims, cells):
    solution = eno.solve(eno.problems.spherical_noh(cells, dims), scheme)
    radius, density = np.sqrt(sum(x**2 for x in solution.grid.centers)), solution["density"]
    assert_allclose(solution["pressure"][radius < 0.15], 64 / 3, rtol=0.02 + 5 / cells)
    assert_allclose(density[(radius > 0.08) & (radius < 0.16)], 64, rtol=0.02 + 8 / cells)
    assert_allclose(
        density[radius > 0.25], (1 + 0.6 / radius[radius > 0.25]) ** 2, rtol=0.005 + 1 / cells
    )


@pytest.mark.slow
def test_repairs_that_spread_along_the_axis_need_no_shorter_step():
    solution = eno.solve(replace(eno.problems.spherical_noh(100, 2), t_end=0.02))
    assert solution.stats["retries"] == 0 < solution.stats["flux_blends"]
    assert solution["pressure"].min() > 0


@quick_and_slow("cells", [48], [144])
def test_a_cone_has_the_shock_and_the_pressure_of_taylor_and_maccoll(cells):
    problem = eno.problems.cone(cells)
    pressure, (x, y) = eno.solve(problem)["pressure"], problem.grid.centers
    assert_allclose(pressure[x[:, 0] > 0.7, 0], 1.374, rtol=0.003)
    # The exact pressure just behind the shock is 1.138.
    heights = [np.interp(-1.069, -p, line) for p, line in zip(pressure, y, strict=True)]
    behind = (x[:, 0] > 0.5) & (x[:, 0] < 1.05)
    slope = np.polyfit(x[behind, 0], np.array(heights)[behind], 1)[0]
    assert np.degrees(np.arctan(slope)) == pytest.approx(26.74, abs=10 / cells)


def test_the_flux_through_a_side_counts_its_area():
    grid = eno.Grid((0, 1), (0, 2), cells=(8, 10), geometry="cylindrical")
    simulation = eno.Simulation(eno.Problem(eno.Euler(), grid, (1, 0.5, 0, 1), eno.Outflow(), 1))
    simulation.step()
    assert simulation.boundary_flux("xmax")[0].sum() == pytest.approx(0.5 * 4 * np.pi)
    assert simulation.boundary_flux("ymax")[2].sum() == pytest.approx(4 * np.pi)


def test_a_source_is_averaged_over_the_true_volume():
    def error(cells):
        def exact(r, t=0.0):
            return (1 + r**3) * np.exp(-t * r)

        grid = eno.Grid((1, 2), cells=cells, geometry="spherical")
        problem = eno.Problem(
            eno.Advection(0), grid, exact, eno.Outflow(), 0.2, lambda u, r, t: -r * u, exact
        )
        return eno.solve(problem, "fv-eno4", dt=0.004).error()

    assert order_between(error(20), error(40)) > 3.4


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: eno.Grid((0, 1), cells=9, area=lambda x: 0.5 - x),
            "area must be positive.* at x = 0.5",
        ),
        (lambda: eno.Grid((0, 1), cells=9, area=2), r"area must be a function of \(x\)"),
        (lambda: eno.Grid((0, 1), (0, 1), cells=9, area=bulb), "1D grid"),
        (
            lambda: eno.Grid((0, 1), (-1, 1), cells=9, geometry="cylindrical"),
            "is y, which must not be negative",
        ),
        (
            lambda: eno.Grid((-1, 1), cells=9, geometry="spherical"),
            "is x, which must not be negative",
        ),
        (lambda: eno.Grid((0, 1), (0, 1), cells=9, geometry="spherical"), "must be 1D"),
        (lambda: eno.Grid((0, 1), cells=9, geometry="polar"), "unknown geometry"),
        (lambda: eno.Grid((0, 1), cells=9, geometry="spherical", area=bulb), "not both"),
        (
            lambda: eno.Problem(eno.Burgers(), GRIDS["sphere"], 1, eno.Periodic(), 1),
            "cannot be periodic",
        ),
        (lambda: eno.solve(eno.problems.nozzle(), "hancock"), "no stages"),
        (
            lambda: eno.solve(replace(eno.problems.impedance_jump(), grid=GRIDS["duct"])),
            "is pressure",
        ),
    ],
)
def test_bad_geometry_is_refused(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
