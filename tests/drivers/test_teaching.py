"""Exact solutions, diagnostics, comparisons and pictures of the methods."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from support import ring

import eno
from eno._cli import main
from eno._plots.methods import chosen_stencils
from eno._reconstruction.base import Scale
from eno.problems._scalar import burgers_sine

X = np.linspace(-0.987, 0.987, 100)


@pytest.mark.parametrize("t", [0, 0.2, 0.5, 3])
def test_characteristics_of_a_sine_before_and_after_it_breaks(t):
    exact = eno.characteristics(eno.Burgers(), lambda x: 0.3 + np.sin(np.pi * x))
    assert exact(X, t) == pytest.approx(0.3 + burgers_sine(X - 0.3 * t, t), abs=1e-11)


def test_a_pulse_becomes_a_triangle_of_the_same_area():
    exact, x = (
        eno.characteristics(eno.Burgers(), lambda x: (x > 0) & (x < 1)),
        np.linspace(-1, 6, 1000),
    )
    assert exact(x, 8) == pytest.approx(np.where((x > 0) & (x < 4), x / 8, 0), abs=1e-11)


def test_a_concave_flux_and_periodic_data():
    road = eno.problems.traffic(behind=0.25, ahead=1)
    assert eno.characteristics(road.equation, road.initial)(X, 0.8) == pytest.approx(
        road.exact(X, 0.8)[0]
    )
    exact = pickle.loads(pickle.dumps(eno.characteristics(eno.Advection(1), np.square, (-1, 1))))
    assert exact(X, 4.0) == pytest.approx(X**2)


def test_a_non_convex_flux_is_solved_until_it_breaks():
    exact = eno.characteristics(eno.ConservationLaw(lambda u: u**3, 1), np.sin)
    assert exact(X, 0.2) == pytest.approx(np.sin(X - 0.6 * exact(X, 0.2) ** 2), abs=1e-9)
    with pytest.raises(ValueError, match="shock has formed, and the flux is not convex"):
        exact(X, 2)
    with pytest.raises(ValueError, match="scalar"):
        eno.characteristics(eno.Euler(), np.sin)


def test_diagnostics_of_a_standing_shock():
    problem = eno.Problem(
        eno.Burgers(), eno.Grid((-1, 1), cells=200), lambda x: np.sin(np.pi * x), eno.Periodic(), 1
    )
    run, end = eno.diagnostics(problem, "fv-mc"), burgers_sine(np.linspace(-1, 1, 20001), 1)
    assert (run.t[0], run.t[-1], run.t.size) == (0, 1, run.solution.steps + 1)
    assert run.total_variation[[0, -1]] == pytest.approx([4, 4 * end.max()], rel=0.01)
    assert run.entropy[[0, -1]] == pytest.approx([0.5, np.mean(end**2)], rel=0.002)
    assert np.abs(run.totals).max() < 1e-14
    assert len(run.plot(run.plot()).axes[0].lines) == 2


@pytest.mark.parametrize(
    "problem",
    [eno.problems.blast_waves(60), replace(eno.problems.dam_break(60), boundary=eno.Wall())],
)
def test_shocks_destroy_a_systems_entropy(problem):
    assert (np.diff(eno.diagnostics(problem, "fv-eno1").entropy) < 0).all()


@pytest.mark.parametrize(
    ("grid", "jump", "size"),
    [
        (eno.Grid((0, 2), (0, 3), cells=(4, 6)), lambda x, y: x < 1, 3),
        (eno.Grid((0, 2), (0, 3), (0, 5), cells=(4, 6, 3)), lambda x, y, z: y < 1, 10),
        (ring((4, 200)), lambda x, y: np.hypot(x, y) < 1.5, 3 * np.pi),
    ],
)
def test_the_variation_of_a_unit_jump_is_its_size(grid, jump, size):
    run = eno.diagnostics(eno.Problem(eno.Burgers(), grid, jump, eno.Outflow(), 0))
    assert run.total_variation == pytest.approx([size], rel=1e-4)


def test_compare_has_each_schemes_error_and_shows_a_failure():
    problem = eno.problems.double_rarefaction(50)
    result = eno.compare(
        problem,
        {"<b>$\\x$": "fv-eno3", "roe": eno.FiniteVolume("eno1", eno.Roe(None), safeguard=False)},
    )
    assert result.errors["<b>$\\x$"] == eno.solve(problem).error()
    assert list(result.failures) == ["roe"]
    assert "failed at t = 0" in repr(result)
    assert "&lt;b&gt;" in result._repr_html_()
    result.figure.canvas.draw()


def test_compare_without_an_exact_solution():
    problem = eno.problems.sod(50)
    fine = eno.compare(
        replace(problem, exact=None), ["davis", eno.classic.MacCormack(2)], plot=False
    )
    assert list(fine.errors) == ["davis", "MacCormack(dissipation=2.0)"]
    assert fine.errors["davis"] == pytest.approx(eno.solve(problem, "davis").error(), rel=0.15)
    assert np.isnan(eno.compare(eno.problems.quadrants(8), ["fct"]).errors["fct"])
    with pytest.raises(TypeError, match="must be a list"):
        eno.compare(problem, "davis")


def test_a_convergence_table_renders_and_plots():
    table = eno.convergence(eno.problems.sod, "davis", [20, 40])
    assert f"<td>{table.errors()[1]:.3e}</td>" in table._repr_html_()
    assert np.array_equal(table.plot().lines[0].get_ydata(), table.errors())


def test_the_stencils_shown_never_cross_the_jump():
    averages = np.sin(np.arange(14) / 3) + 3 * (np.arange(14) >= 7)
    pieces = eno.reconstruct(averages, eno.ENO(4), np.linspace(-0.5, 0.5, 17))
    stencils = chosen_stencils(averages, pieces, 4)
    assert stencils[5:9] == [(3, 6), (3, 6), (7, 10), (7, 10)]
    assert len(eno.ENO(4).plot(averages).axes[0].lines) == 14


@pytest.mark.parametrize("weights", ["js", "z"])
def test_the_weights_shown_are_the_kernels(weights):
    u, method = np.random.default_rng(0).normal(size=12), eno.WENO(5, weights, eps=1e-3)
    stencils = np.array([[2, -7, 11, 0, 0], [0, -1, 5, 2, 0], [0, 0, 2, 5, -1]]) / 6
    values = stencils @ np.lib.stride_tricks.sliding_window_view(u, 8)
    blend = (method._weights(u, Scale(12, 1, None)) * values).sum(axis=0)
    assert blend == pytest.approx(eno.reconstruct(u, method, 0.5)[2:-2])
    assert len(method.plot(u).axes[1].patches) == 3 * 8


def test_a_limiter_and_a_wave_diagram():
    r, psi = eno.MUSCL("two-thirds-1").plot().lines[0].get_data()
    assert psi == pytest.approx((4 * r**2 + 2 * r) / (3 * r**2 + 3))
    tube = eno.riemann.solve(eno.Euler(), (1, 0, 1), (0.125, 0, 0.1))
    assert tube.plot().lines[-1].get_xdata()[1] == pytest.approx(1.75216, rel=1e-5)


@pytest.mark.parametrize("problem", [eno.problems.sod(30), eno.problems.obstacle(12)])
def test_a_film_has_every_frame(problem, tmp_path):
    film = eno.solve(problem, save_at=[0, 0.1]).animate()
    film.save(tmp_path / "run.gif")
    with Image.open(tmp_path / "run.gif") as gif:
        assert gif.n_frames == 3
    assert film._repr_html_().count("data:image/png") == 3
    with pytest.raises(ValueError, match="save_at"):
        eno.solve(problem).animate()


def test_compare_and_animate_from_the_shell(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("eno._cli.running._FRAMES", 2)
    assert main(["compare", "sod", "davis", "fv-eno3", "--cells", "40", "--plot", "a.png"]) == 0
    assert f"{eno.solve(eno.problems.sod(40)).error():.3e}" in capsys.readouterr().out
    assert main(["run", "sod", "--cells", "40", "--animate", "a.gif", "--quiet"]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.gif", "a.png"]
    assert main(["run", "sod", "--animate", "a.png"]) == 2


def test_characteristics_reach_points_that_lie_close_together():
    shock = eno.characteristics(eno.Burgers(), lambda x: 1.0 * (x < 0))
    assert shock([0.3, 0.31], 1) == pytest.approx([1, 1])
    assert shock([0.5 - 1e-6, 0.5 + 1e-6], 1) == pytest.approx([1, 0])
    sine, x = eno.characteristics(eno.Burgers(), np.sin), np.array([-1e-6, 1e-6])
    assert sine(np.pi + x, 0.99) == pytest.approx(-100 * x, rel=1e-3)
    growing = eno.characteristics(eno.Burgers(), np.exp)
    assert growing([0.1, 0.11], 0.1)[0] == pytest.approx(1)


def test_a_comparison_with_nothing_to_measure_against_has_no_column_of_errors():
    table = str(eno.compare(eno.problems.quadrants(8), ["fv-eno1"], plot=False))
    assert table.splitlines()[0].split() == ["scheme", "steps", "seconds"]
