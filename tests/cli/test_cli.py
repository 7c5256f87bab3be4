import pytest

from eno._cli import main

CASE = """
import eno

def problem(cells=20):
    return eno.problems.lax(cells)

scheme = "fv-eno2"
"""


@pytest.fixture
def eno_command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    for name, text in {
        "case.py": CASE,
        "fixed.py": "import eno\nproblem = eno.problems.sod(30)",
        "broken.py": "x = 1\nundefined",
        "empty.py": "",
    }.items():
        (tmp_path / name).write_text(text)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_run_with_a_picture(eno_command, tmp_path):
    status, out, err = eno_command(
        "run step --cells 30x10 --scheme FV-ENO2 --riemann hllc --cfl 0.5 --t-end 0.5 --plot s.png"
    )
    assert status == 0
    assert out.startswith("t = 0.5 after")
    assert "30 x 10 cells" in out
    assert "100%" in err
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("run case.py --cells 50", "on 50 cells"),
        ("run sod --scheme fd-eno3 --splitting llf --sharpen subcell", "L1 error"),
        ("run blast_3d --cells 8 --plot slice.png", "8 x 8 x 8"),
        ("run fixed.py", "L1 error of density"),
        ("converge advection_2d --cells 16x24 32x48", "2.95"),
        ("converge case.py", "   40  "),
        ("converge sod --cells 20,40", "   40  "),
        ("riemann 1,0,1 0.125,0,0.1", "speed 1.75216"),
        ("riemann 1,-4,0.4 1,4,0.4", "vacuum"),
        ("list", "double_mach"),
        ("info", "instruction set"),
    ],
)
def test_commands(eno_command, line, expected):
    status, out, _ = eno_command(line)
    assert status == 0
    assert expected in out


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("", "required"),
        ("run sid", "nearest is sod"),
        ("run sod --scheme eno", "unknown scheme"),
        ("run sod --scheme fd-eno3 --riemann roe", "does not apply"),
        ("run sod --cells many", "such as 400"),
        ("run sod --cells 10x10", "1 axes"),
        ("run sod --cfl -1", "greater than 0"),
        ("run sod --plot missing/a.png", "cannot write"),
        ("run sod --plot a.xyz", "picture format"),
        ("run sod --field colour", "unknown field"),
        ("run absent.py", "no file absent.py"),
        ("run broken.py", "broken.py, line 2: NameError"),
        ("run empty.py", "must define `problem`"),
        ("run fixed.py --cells 10", "function problem(cells)"),
        ("converge airfoil --cells 32x8", "no exact solution"),
        ("riemann -1,0,1 1,0,1", "density must be positive"),
    ],
)
def test_a_mistake_gives_one_line(eno_command, line, expected):
    status, out, err = eno_command(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert expected in err
