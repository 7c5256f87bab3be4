import pickle
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot

import eno
from eno.riemann import flux, solve

GAS, WATER = eno.Euler(), eno.ShallowWater(2.0)
SOD = solve(GAS, (1, 0, 1), (0.125, 0, 0.1))
SOLVERS = ["roe", eno.Roe(None), eno.Roe("smooth"), eno.Roe(floor=0.7), "hll", "hllc", "rusanov"]
ACOUSTICS = eno.LinearSystem([[0.5, 4], [1, 0.5]])

positive, signed = (st.integers(*ends).map(lambda k: k / 10) for ends in ((1, 40), (-30, 30)))
CASES = {
    "gas": (GAS, positive, signed, positive),
    "gas in 3D": (eno.Euler(5 / 3), positive, signed, signed, signed, positive),
    "water": (WATER, positive, signed),
    "water in 2D": (WATER, positive, signed, signed),
    "burgers": (eno.Burgers(), signed),
    "advection": (eno.Advection(-2), signed),
    "buckley": (eno.BuckleyLeverett(), positive.map(lambda u: u / 4)),
    "acoustics": (ACOUSTICS, signed, signed),
}


def assert_fan_gives_the_flux(equation, left, right, solver, tolerance=1e-9):
    fan = solve(equation, left, right, solver=solver)
    jumps = np.diff([equation.to_conserved(state).ravel() for state in fan.states], axis=0)
    speeds = np.array([wave.speeds[0] for wave in fan.waves])
    outer = [flux("rusanov", equation, state, state) for state in (left, right)]
    expected = pytest.approx(flux(solver, equation, left, right), rel=tolerance, abs=tolerance)
    assert outer[0] + np.minimum(speeds, 0) @ jumps == expected, solver
    assert outer[1] - np.maximum(speeds, 0) @ jumps == expected, solver


@pytest.mark.parametrize("case", CASES)
@given(data=st.data())
def test_an_approximate_fan_gives_the_kernels_flux(case, data):
    equation, *parts = CASES[case]
    left, right = (data.draw(st.tuples(*parts)) for _ in range(2))
    for solver in SOLVERS:
        assert_fan_gives_the_flux(
            equation, left, right, solver, 1e-6 if case == "buckley" else 1e-9
        )


@pytest.mark.parametrize("solver", ["hll", "hllc", "rusanov", "roe"])
@pytest.mark.parametrize("sides", [((1, 0.3), (0, 0)), ((0, 0, 0), (1, 0.2, 1)), ((0, 0), (0, 0))])
def test_approximate_fans_on_a_dry_bed(solver, sides):
    assert_fan_gives_the_flux(WATER, *sides, solver)


@pytest.mark.parametrize("solver", ["hll", "rusanov"])
def test_a_system_of_ones_own_has_approximate_fans(solver):
    law = eno.ConservationLaw(lambda q: [q[1], q[1] ** 2 / q[0] + q[0]], ["rho", "m"])
    assert_fan_gives_the_flux(law, (1, 0.2), (0.3, 0), solver, 1e-6)


def test_roe_and_hllc_are_exact_for_one_jump():
    behind = GAS.behind_shock((1, 0, 1), 2)
    for solver, left in (("roe", behind), ("hllc", behind), ("hllc", (3, 0, 1))):
        rays = np.linspace(-3.05, 3.05, 20)
        exact, fan = (solve(GAS, left, (1, 0, 1), solver=x).sample(rays) for x in ("exact", solver))
        assert fan == pytest.approx(exact, abs=1e-9)


def test_what_has_no_fan_is_refused():
    with pytest.raises(ValueError, match="no fan of jumps"):
        SOD.plot(solver="van-leer")
    with pytest.raises(ValueError, match="tracers"):
        solve(eno.Euler(tracers=["dye"]), (1, 0, 1, 0), (1, 0, 2, 1), solver="hll")
    with pytest.raises(ValueError, match="density must be positive"):
        solve(GAS, (1, 0, 1), (0, 0, 0), solver="hll")
    assert not pyplot.get_fignums()


def test_the_table_has_each_wave_between_its_states():
    rows = [line.split() for line in repr(pickle.loads(pickle.dumps(SOD))).splitlines()]
    assert rows[0] == ["density", "velocity", "pressure", "wave", "speed"]
    assert rows[5:7] == [["right", "star", "0.265574", "0.927453", "0.30313"], ["shock", "1.75216"]]
    assert (
        "<th>&lt;b&gt;</th>"
        in solve(eno.LinearSystem([[1]], variables=["<b>"]), 0, 1)._repr_html_()
    )


def paths_of(ax, label):
    (lines,) = (lines for lines in ax.collections if lines.get_label() == label)
    return lines.get_segments()


@pytest.mark.parametrize(
    "tube", [SOD, solve(WATER, (0, 0), (1, 0)), solve(GAS, (1, -7, 1), (2, 6, 1))]
)
def test_the_mass_between_two_particles_stays(tube):
    paths = paths_of(tube.plot(particles=True), "particles")
    assert len(paths) >= 12
    for first, second in pairwise(paths):
        start, end = (np.linspace(first[k, 0], second[k, 0], 4001) for k in (0, -1))
        before, after = tube.sample(1e9 * start)[0], tube.sample(end)[0]
        assert after.mean() * np.ptp(end) == pytest.approx(before.mean() * np.ptp(start), rel=0.03)


def test_characteristics_end_on_their_own_shock_and_cross_the_others():
    ax = SOD.plot(characteristics=[1, 3])
    assert all(path[-1, 1] == 1 for path in paths_of(ax, "1-characteristics"))
    ends = np.array([path[-1] for path in paths_of(ax, "3-characteristics") if path[-1, 1] < 1])
    assert len(ends) == 5  # four from ahead, and one from behind
    assert ends[:, 0] == pytest.approx(1.75216 * ends[:, 1], abs=0.005)
    for path in paths_of(solve(eno.Burgers(), -1, 2).plot(characteristics=True), "characteristics"):
        assert path[-1, 0] - path[0, 0] == pytest.approx(2 if path[0, 0] > 0 else -1)


def curves_of(ax, color):
    return [line.get_data() for line in ax.lines if line.get_color() == color]


def test_a_gas_has_hugoniots_and_isentropes():
    ax = SOD.plot(kind="phase", field=["density", "pressure"])
    for density, pressure in curves_of(ax, "C3"):
        ratio = pressure / pressure[0]
        if pressure[0] in (1, 0.1):
            assert density / density[0] == pytest.approx((6 * ratio + 1) / (ratio + 6))
    for density, pressure in curves_of(ax, "C0"):
        assert pressure == pytest.approx(pressure[0] * (density / density[0]) ** 1.4)
    thick = [line.get_xydata()[-1] for line in SOD.plot(kind="phase").lines if line.get_lw() > 2]
    assert np.array(thick) == pytest.approx(np.array([[0.927453, 0.30313]] * 2), rel=1e-5)


def test_water_has_its_wave_curves():
    ax = solve(WATER, (2, 0), (0.5, 0)).plot(kind="phase")
    (u, h), *_ = curves_of(ax, "C0")
    assert u + 2 * np.sqrt(2 * h) == pytest.approx(4)
    (u, h), *_ = curves_of(ax, "C3")
    assert u == pytest.approx((h - 0.5) * np.sqrt(1 / h + 2), abs=1e-9)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("velocity", "depth")


def test_a_scalar_shock_is_a_chord_of_the_flux():
    ((u, f),) = curves_of(solve(eno.BuckleyLeverett(), 1, 0).plot(kind="phase"), "C3")
    assert (u[0], u[1], f[1]) == pytest.approx((5**-0.5, 0, 0))
    assert f[0] == pytest.approx(4 * u[0] ** 2 / (4 * u[0] ** 2 + (1 - u[0]) ** 2))


def test_profiles_beside_an_approximate_solvers():
    axes = SOD.plot(kind="profiles", solver="hll")
    assert [ax.get_ylabel() for ax in axes] == ["density", "velocity", "pressure"]
    assert axes[0].get_legend_handles_labels()[1] == ["exact", "hll"]
    assert len(set(axes[0].lines[1].get_ydata())) == 3
    line = SOD.plot(kind="profiles", field="temperature").lines[0]
    assert np.interp(1.5, *line.get_data()) == pytest.approx(0.30313 / 0.265574, rel=1e-5)


@pytest.mark.parametrize(
    "arguments",
    [
        (GAS, (1, 0, 1), (1, 0, 1)),
        (GAS, (0, 0, 0), (0, 0, 0)),
        (GAS, (0, 0, 0, 0), (1, 0, 2, 1)),
        (eno.Euler(tracers=["$^"]), (1, 0, 1e5, 1), (1, 0, 1e4, 0)),
        (WATER, (1, -9, 1), (1, 9, 0)),
        (eno.Advection((0, 1)), 0, 0),
        (ACOUSTICS, (1, 0), (0, 0)),
        (eno.ConservationLaw(lambda q: q**1.5, 1), 1, 0.01),
    ],
)
def test_awkward_problems_have_every_picture(arguments):
    tube, (figure, axes) = solve(*arguments), pyplot.subplots(3)
    tube.plot(axes[0], characteristics=True)
    tube.plot(axes[1], kind="phase")
    tube.plot(axes[2], kind="profiles", field=tube._names[-1])
    figure.draw_without_rendering()
    assert np.isfinite([ax.axis() for ax in axes]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ax": "phase"}, "kind='phase'"),
        ({"kind": "phase", "particles": True}, "among the waves"),
        ({"kind": "phase", "field": "density"}, "each of two axes"),
        ({"characteristics": 0}, "from 1 to 3"),
        ({"field": "density"}, "take no field"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        SOD.plot(**options)
    assert not pyplot.get_fignums()


def test_sliders_move_the_states_and_show_errors():
    controls, message, image = SOD.interact(kind="waves", solver="hll", dpi=30).children
    left, right = (column.children for column in controls.children)
    assert [slider.value for slider in left + right] == [1, 0, 1, 0.125, 0, 0.1]
    first, left[2].value = image.value, 2
    assert image.value != first
    left[2].value = 1
    assert image.value == first
    left[0].min = left[0].value = -1
    assert "density must be positive" in message.value
    assert not pyplot.get_fignums()


def test_sliders_need_ipywidgets(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(ImportError, match="pip install ipywidgets"):
        SOD.interact()


def test_characteristics_refuse_a_diffusive_law():
    with pytest.raises(ValueError, match=r"Burgers\(diffusivity=0.1\) has a diffusivity"):
        eno.characteristics(eno.Burgers(diffusivity=0.1), np.sin)
