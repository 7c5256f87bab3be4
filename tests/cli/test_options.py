"""Each option gives what the library's call of the same meaning does."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from PIL import Image

import eno
from eno import problems
from eno._cli.values import value


@pytest.mark.parametrize(
    ("line", "problem", "scheme", "options"),
    [
        (
            "shock_tube --set left=1,-0.5,2 --set 'right=(1, 0, 1e-1)' "
            "--set gamma=5/3 --set t_end=0.1",
            lambda n: problems.shock_tube((1, -0.5, 2), (1, 0, 0.1), n, gamma=5 / 3, t_end=0.1),
            None,
            {},
        ),
        ("toro --set TEST=3 --steps 4", lambda n: problems.toro(n, 3), None, {"steps": 4}),
        (
            "atmosphere --set kind=isentropic --set pulse=1e-3 --dt 1e-3 --steps 5",
            lambda n: problems.atmosphere(n, "isentropic", 1e-3),
            None,
            {"dt": 1e-3, "steps": 5},
        ),
        (
            "step --set corner-treatment=True --steps 9",
            lambda n: problems.step(n, True),
            None,
            {"steps": 9},
        ),
        ("step --set corner_treatment=no --steps 9", problems.step, None, {"steps": 9}),
        (
            "advected_step --scheme fv-eno1 --cfl 1.1 --no-safeguard",
            problems.advected_step,
            eno.FiniteVolume("eno1", safeguard=False),
            {"cfl": 1.1},
        ),
        (
            "toro --scheme 'FiniteVolume(eno.ENO(2, bias=1))' "
            "--riemann 'Roe(None)' --variables primitive",
            problems.toro,
            eno.FiniteVolume(eno.ENO(2, bias=1), eno.Roe(None), "primitive"),
            {},
        ),
        (
            "sod --scheme 'FluxLimited(van-leer)'",
            problems.sod,
            eno.classic.FluxLimited("van-leer"),
            {},
        ),
    ],
)
def test_a_run_has_the_librarys_bits(shell, line, problem, scheme, options):
    status, _, err = shell(f"run {line} --cells 30 --output run.nc --quiet")
    assert status == 0, err
    assert_array_equal(eno.load("run.nc").state, eno.solve(problem(30), scheme, **options).state)


def test_a_files_function_takes_any_value(shell):
    Path("case.py").write_text(
        "import eno\n"
        "def problem(sides, name='', size=1.0, flag=False):\n"
        "    print((sides, name, size, flag))\n"
        "    return eno.problems.sod(8)"
    )
    out = shell("run case.py --set 'sides=Wall()' --set name=0012 --set size=1,2 --set flag=1")[1]
    assert repr((eno.Wall(), "0012", (1, 2), True)) in out


plain = (
    st.integers() | st.floats(allow_nan=False) | st.booleans() | st.none() | st.text("a1,.'() \\é")
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(plain | st.lists(plain, max_size=3).map(tuple))
def test_a_value_is_read_as_python_writes_it(x):
    assert repr(value(repr(x))) == repr(x)


@pytest.mark.parametrize(
    "text", ["open('made', 'w')", "[open('made', 'w') for _ in 'a']", "9**9**9"]
)
def test_a_value_is_never_run(shell, text):
    assert shell(f'run toro --set "test={text}"')[0] == 2
    assert not Path("made").exists()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("run toro --set tset=1", "did you mean test?"),
        ("run toro --set test", "NAME=VALUE"),
        ("run toro --set test=two", "--set test takes a number, not 'two'"),
        ("run ramp --set mach=2,5", "takes a number"),
        ("run step --set corner_treatment=maybe", "true or false"),
        ("run sod --set gamma=2", "sod has no options"),
        ("run sod --set cells=2", "use --cells"),
        ("run shock_tube --set left=1,0,1", "needs --set right=VALUE"),
        ("run shock_tube --set left=1,0 --set right=1,0,1", "left needs a density"),
        ("run sod --cell 9", "did you mean --cells?"),
        ("run sod --scheme 'ENO(3'", "a call such as"),
        ("run sod --scheme 'FiniteVolum(eno3)'", "finitevolume"),
        ("run sod --steps 3 --t-end 1", "give one"),
        ("run sod --steps 3 --steady", "not for --steady"),
        ("run sod --steps 3 --output a.nc --save-every 0.1", "give --t-end"),
        ("run sod --output a.VTS --save-every 0.05", "holds one state"),
        ("run sod --output missing/a.csv", "cannot write"),
        ("run sod --plot picture", "picture format"),
        ("run sod --plot a.gif --animate a.gif", "different files"),
        ("run sod --animate missing/a.gif", "cannot write"),
        ("run sod --plot a.png --field density,presure", "did you mean pressure?"),
        ("run sod --plot a.png --kind contour", "for 2D grids"),
        ("run step --cells 30 --plot a.png --at y=7", "outside"),
        ("run step --cells 30 --plot a.png --at 5,5:6,6", "no fluid"),
        ("compare sod davis fct --riemann hll", "does not apply to Davis or FCT"),
        ("compare sod davis --plot missing/a.png", "cannot write"),
        ("converge sod --plot a.xyz", "picture format"),
        ("converge shu_osher --steps 3", "same time"),
        ("diagnose sod --plot missing/a.png", "cannot write"),
        ("riemann 1,0,1 1,0,2 --plot a.png --kind fase", "did you mean phase?"),
        ("riemann 1 0 --equation burger", "did you mean burgers?"),
        ("riemann 1 0 --equation advection", "as in --equation 'Advection(velocity)'"),
        ("run sod --plot a.png --xlim 1", "two ends"),
        ("reconstruct mc 1,2,3,4 --plot a.png", "eno limiter"),
        ("list sid", "sod"),
        ("plot a.vts", "reads .nc and .csv"),
        ("plot a.csv", "cannot read a.csv"),
    ],
)
def test_a_mistake_comes_before_the_run(shell, monkeypatch, line, expected):
    monkeypatch.setattr(eno.Simulation, "_advance", lambda *_: pytest.fail("it ran"))
    status, out, err = shell(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert expected in err
    assert len(err) < 300
    assert list(Path().iterdir()) == []


def test_a_format_that_needs_a_missing_program_comes_before_the_run(shell, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, out, err = shell("run sod --plot a.pgf")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "cannot write a.pgf" in err


def test_compare_tries_each_option_where_it_applies(shell):
    out = shell("compare sod fv-eno1 --cells 30 --riemann hll --riemann roe --cfl 0.5 davis")[1]
    schemes = {f"fv-eno1, {x}": eno.FiniteVolume("eno1", x) for x in ("hll", "roe")}
    for row, (label, scheme) in zip(
        out.splitlines()[1:], (schemes | {"davis": "davis"}).items(), strict=True
    ):
        assert row.startswith(label)
        assert f"{eno.solve(problems.sod(30), scheme, cfl=0.5).error():.3e}" in row
    line = "compare double_rarefaction fv-eno1 --riemann 'Roe(None)' --cells 30"
    assert ["failed" in shell(line + flag)[1] for flag in ("", " --no-safeguard")] == [False, True]


def test_runs_of_so_many_steps_meet_the_fine_run_at_their_own_times():
    problem = replace(problems.sod(40), exact=None)
    found = eno.compare(problem, ["davis", "fv-eno1", "fd-eno3"], steps=12, plot=False)
    assert len({solution.t for solution in found.solutions.values()}) == 3
    for scheme, solution in found.solutions.items():
        alone = eno.compare(replace(problem, t_end=solution.t), [scheme], plot=False)
        assert found.errors[scheme] == pytest.approx(alone.errors[scheme], rel=1e-3)


def test_converge_draws_each_scheme(shell, drawn):
    shell("converge sod --cells 20 40 --scheme davis --scheme fct --norm l2 --plot a.png")
    for line, scheme in zip(drawn[0].axes[0].lines, ["davis", "fct"], strict=True):
        table = eno.convergence(problems.sod, scheme, [20, 40])
        assert_array_equal(line.get_ydata(), table.errors("l2"))
        assert line.get_label() == f"{scheme}, order {table.orders('l2')[0]:.2f}"


def test_diagnose_shows_what_a_limiter_keeps(shell):
    out = shell("diagnose advected_profile lax-wendroff flux-limited --cells 40 --t-end 1")[1]
    wiggly, limited = (np.array(row.split()[1:], float) for row in out.splitlines()[1:])
    assert wiggly[1] > 1.2 * wiggly[0]
    assert limited[0] == limited[1] == 2
    assert abs(limited[3]) < 1e-14
    assert limited[4] < 0


def test_several_fields(shell, drawn):
    out = shell("run sod --cells 20 --field density,Mach --field pressure --plot a.png")[1]
    solution = eno.solve(problems.sod(20))
    for ax, field in zip(drawn[0].axes, ["density", "mach", "pressure"], strict=True):
        assert_array_equal(ax.lines[-1].get_ydata(), solution[field])
        assert f"L1 error of {field}: {solution.error(field=field):.3e}" in out


def test_a_film_of_steps(shell):
    shell("run sod --cells 20 --steps 2 --animate a.gif")
    with Image.open("a.gif") as film:
        assert film.n_frames == 3


def test_riemann_problems(shell, drawn):
    out = shell("riemann -1 1 --equation burgers --solver 'Roe(None)'")[1]
    assert "speeds -1 to 1" in out
    assert out.split()[-4:] == ["exact", "0", "Roe(None)", "0.5"]
    shell("riemann 1,0,1 0.125,0,0.1 --plot a.png")
    labels = [ax.get_ylabel() for ax in drawn[0].axes]
    assert labels == ["t", "pressure", "density", "velocity", "pressure"]


def test_limiters_and_reconstructions(shell):
    rows = [row.split()[1:] for row in shell("limiter superbee van-leer")[1].splitlines()]
    r, superbee, van_leer = np.array(rows, float)
    assert superbee == pytest.approx(
        np.max([0 * r, np.minimum(2 * r, 1), np.minimum(r, 2)], axis=0)
    )
    assert van_leer == pytest.approx((r + abs(r)) / (1 + abs(r)), rel=1e-3)
    assert shell("reconstruct eno2 0,2,4,9")[1].splitlines()[3].split() == ["2", "4", "3", "5"]


def test_the_list_has_a_line_on_each_problem_under_a_heading(shell):
    lines = shell("list")[1].splitlines()
    for name in [*problems.__all__, "shock_tube"]:
        summary = " ".join(getattr(problems, name).__doc__.split("\n\n")[0].split())
        assert [name, summary] in [line.split(maxsplit=1) for line in lines]
    assert "  Shallow water over a bed:" in lines
    assert "--cells 120x80\n  --set mach=2.0" in shell("list ramp")[1]
