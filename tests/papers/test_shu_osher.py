"""The claims of Shu and Osher (1989), and Jiang and Shu's (1996) error for WENO5."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import eno

FD = eno.FiniteDifference
SHARPENERS = [eno.Subcell(), eno.Subcell("quadratic"), eno.Compression(), eno.Compression(4, 0)]


@cache
def fine_density(name):
    solution = eno.solve(
        getattr(eno.problems, name)(3200), FD("weno5", sharpen="compression"), stepper="rk3"
    )
    return solution["density"]


def density_error(name, cells, scheme):
    """The mean distance from the cell averages of a fine run."""
    found = eno.solve(getattr(eno.problems, name)(cells), scheme)["density"]
    return np.abs(found - fine_density(name).reshape(cells, -1).mean(axis=1)).mean()


def test_jiang_and_shus_error():
    def exact(x, t=0):
        return np.sin(np.pi * (x - t))

    # Their points include x = 0.
    grid = eno.Grid((-1 - 1 / 320, 1 - 1 / 320), cells=320)
    problem = eno.Problem(eno.Advection(1), grid, exact, eno.Periodic(), 1, exact=exact)
    solution = eno.solve(
        problem, FD(eno.WENO(5, eps=1e-6)), stepper="rk4", dt=(2 / 320) ** 1.25 / 2
    )
    assert solution.error() / 2 == pytest.approx(6.79e-10, rel=0.002)


@pytest.mark.parametrize(
    ("equation", "states"), [(eno.Burgers(), (-1, 1)), (eno.BuckleyLeverett(), (2, -0.5))], ids=str
)
def test_rf_finds_the_entropy_solution_where_roe_does_not(equation, states):
    exact = eno.riemann.solve(equation, *states)

    def problem(n):
        return eno.Problem(
            equation, eno.Grid((-1, 1), cells=n), lambda x: np.where(x < 0, *states), eno.Outflow(),
            0.3, exact=lambda x, t: exact.sample(x / t),
        )  # fmt: skip

    fixed, plain = (
        eno.convergence(problem, FD("eno3", name), [200, 800]) for name in ("rf", "roe")
    )
    assert fixed.orders()[0] > 0.6
    assert plain.orders()[0] < 0.2
    assert plain.errors()[-1] > 5 * fixed.errors()[-1]


@pytest.mark.parametrize(
    "scheme", [*(FD("eno3", s) for s in ("rf", "llf", "lf", "engquist-osher")), "fv-eno3"], ids=str
)
def test_buckley_leverett_converges(scheme):
    table = eno.convergence(eno.problems.buckley_leverett, scheme, [200, 800])
    assert table.orders()[0] > 0.6
    assert table.errors()[-1] < 0.01


def jump_width(scheme, velocity):
    """Cells in each jump of a square wave, after ten periods."""
    problem = replace(eno.problems.advected_profile(), equation=eno.Advection(velocity), t_end=20)
    u = eno.solve(problem, scheme, cfl=0.2)["u"]
    assert -0.01 < u.min() < u.max() < 1.01
    return np.count_nonzero((u > 0.02) & (u < 0.98)) / 2


@pytest.mark.parametrize("sharpen", SHARPENERS, ids=str)
@pytest.mark.parametrize("velocity", [1, -1])
def test_a_sharpened_contact_stays_a_few_cells_wide(sharpen, velocity):
    assert jump_width(FD("eno3", sharpen=sharpen), velocity) <= 5
    assert jump_width(FD("eno3"), velocity) > 12


@pytest.mark.parametrize("sharpen", SHARPENERS, ids=str)
@pytest.mark.parametrize("order", [3, 4])
def test_sharpening_improves_hartens_profile(sharpen, order):
    problem = eno.problems.advected_profile(profile="harten")
    sharp, plain = (eno.solve(problem, FD(eno.ENO(order), sharpen=s)) for s in (sharpen, None))
    assert sharp.error() < 0.8 * plain.error()


@pytest.mark.parametrize("method", ["eno3", "eno4", "weno3", "weno5-z"])
@pytest.mark.parametrize("sharpen", [eno.Compression(), eno.Compression(5, 0)], ids=str)
@pytest.mark.parametrize("profile", ["harten", "gaussian"])
def test_compression_keeps_a_profile_within_its_bounds(method, sharpen, profile):
    problem = eno.problems.advected_profile(400, profile=profile)
    assert abs(eno.solve(problem, FD(method, sharpen=sharpen))["u"]).max() < 1.05


@pytest.mark.parametrize(("method", "order"), [("eno3", 3), ("weno5-z", 4)])
def test_compression_keeps_the_order_of_a_smooth_wave(method, order):
    def wave(x, t=0.0):
        return np.sin(np.pi * (x - t))

    def problem(cells):
        grid = eno.Grid((-1, 1), cells=cells)
        return eno.Problem(eno.Advection(1), grid, wave, eno.Periodic(), 1, exact=wave)

    table = eno.convergence(problem, FD(method, sharpen="compression"), [80, 160])
    assert table.orders()[0] > order - 0.2


def test_compression_sharpens_a_disc_in_2d():
    plain, sharp = (
        eno.solve(eno.problems.advected_disc(), FD("eno3", sharpen=s))
        for s in (None, "compression")
    )
    assert sharp.error() < 0.75 * plain.error()


@pytest.mark.slow
@pytest.mark.parametrize("sharpen", ["subcell", "compression"])
def test_blast_waves_sharpened_at_200_points_against_plain_at_400(sharpen):
    """The paper finds them better. In the mean error they come close."""
    sharp = density_error("blast_waves", 200, FD("eno3", sharpen=sharpen))
    assert sharp < 0.7 * density_error("blast_waves", 200, "fd-eno3")
    assert sharp == pytest.approx(density_error("blast_waves", 400, "fd-eno3"), rel=0.15)


@pytest.mark.slow
def test_third_order_resolves_the_shocked_sine_wave_better_than_second():
    """The paper claims a factor of 4 in cells. In the mean error it is between 2 and 4."""
    second = density_error("shu_osher", 800, "fd-eno2")
    assert (
        density_error("shu_osher", 400, "fd-eno3")
        < second
        < density_error("shu_osher", 200, "fd-eno3")
    )


@pytest.mark.parametrize(("name", "pyclaws_best"), [("sod", 9.65e-4), ("lax", 3.44e-3)])
def test_a_sharpened_scheme_beats_pyclaw(name, pyclaws_best):
    problem = getattr(eno.problems, name)(400)
    solution = eno.solve(problem, FD("weno5-z", sharpen="compression"))
    x = (np.arange(400_000) + 0.5) / 400_000
    averages = problem.exact(x, problem.t_end)[0].reshape(400, -1).mean(axis=1)
    assert np.abs(solution["density"] - averages).mean() < pyclaws_best


@pytest.mark.parametrize("mean", [0, 2])
def test_the_boundary_layer_reaches_its_steady_state(mean):
    table = eno.convergence(
        lambda n: eno.problems.burgers_layer((n, n + 10), mean), "fd-eno3", [30, 90]
    )
    assert table.orders()[0] > 0.8


@pytest.mark.parametrize("scheme", ["fd-eno3", "fv-eno3"])
@pytest.mark.parametrize(
    "states", [(-1, -0.2, 0.5, 0.8), (0.8, -1, 0.5, -0.2), (-0.2, 0.8, -1, 0.5)], ids=str
)
def test_burgers_quadrants_follow_the_formula_of_hopf_and_lax(scheme, states):
    """Each diagonal is a problem in 1D. Waves enter where the diagonals leave the square."""
    problem = replace(eno.problems.burgers_quadrants((120, 100), states), t_end=0.5)
    x, y = (line[20:-20, 20:-20, None] for line in problem.grid.centers)
    shift = np.linspace(-0.6, 0.6, 601)
    primitive = np.cumsum(problem.initial(x + shift, y + shift), axis=-1) * 0.002
    exact = -shift[np.argmin(primitive + shift**2, axis=-1)] / 0.5
    assert np.abs(eno.solve(problem, scheme)["u"][20:-20, 20:-20] - exact).mean() < 0.016


@pytest.mark.parametrize("scheme", ["fd-eno3", "fv-weno5"])
def test_a_shock_compresses_a_vorticity_wave_as_it_does_the_gas(scheme):
    """At Mach 8 the density rises 5.565 times, and the shock reaches x = 0.893."""
    problem = eno.problems.shock_vorticity((240, 30))
    end, (x, y) = eno.solve(problem, scheme), problem.grid.centers
    assert x[np.argmax(end["pressure"] < 37, axis=0), 0].mean() == pytest.approx(0.893, abs=0.02)
    ahead = x > 1
    assert end["velocity_y"][ahead] == pytest.approx(problem.initial(x, y)[2][ahead], abs=0.03)
    behind = (x[:, 0] > 0.6) & (x[:, 0] < 0.8)
    mode = (end["vorticity"] * np.exp(-1j * np.pi * y)).sum(axis=1)[behind]
    wavenumber = np.polyfit(x[behind, 0], np.unwrap(np.angle(mode)), 1)[0]
    assert wavenumber == pytest.approx(5.565 * 2 * np.pi * np.cos(np.pi / 6), rel=0.1)
