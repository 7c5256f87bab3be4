"""`eno plot` reads the CSV files that eno writes, also after a spreadsheet has had them."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import eno
from eno import problems
from eno._files.csv_frames import read_frames


def scalar(name, grid):
    law = eno.ConservationLaw(lambda q: q, [name])
    return eno.Problem(law, grid, lambda x: x, eno.Outflow(), 1)


PROBLEMS = {
    "1D": lambda: problems.sod(10),
    "2D with a solid": lambda: problems.step((15, 10)),
    "one row": lambda: eno.Problem(
        eno.Burgers(), eno.Grid((0, 1), (0, 1), cells=(6, 1)), np.add, eno.Periodic(), 1
    ),
    "3D": lambda: problems.blast_3d((4, 5, 6)),
    "curved": lambda: problems.ramp((12, 8)),
    "stretched": lambda: scalar("=1,2", eno.Grid.from_edges(np.arange(9.0) ** 2)),
    "a field called y": lambda: scalar("y", eno.Grid((0, 1), cells=6)),
    "a field called x": lambda: scalar("x", eno.Grid((0, 1), cells=6)),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_digit_comes_back(name, tmp_path):
    solution = eno.solve(PROBLEMS[name](), "fv-eno1", steps=2, save_at=[0])
    solution.save(tmp_path / "run.csv")
    for frame, true in zip(
        read_frames(tmp_path / "run.csv"), [*solution.frames, solution], strict=True
    ):
        assert (frame.t, tuple(frame.fields)) == (true.t, true.fields)
        assert_array_equal(frame.grid.solid, true.grid.solid)
        assert_allclose(frame.grid.centers, true.grid.centers, atol=0.01 * (name == "curved"))
        for field, values in frame.fields.items():
            assert_array_equal(values, true[field])


def test_plot_draws_what_run_wrote(shell, drawn):
    shell("run lax --cells 20 --output a.csv --save-every 0.1")
    shell("run lax --cells 30 --output b.nc --save-every 0.1")
    shell("plot a.csv b.nc --time 0.09 --field pressure")
    for line, cells in zip(drawn[0].axes[0].lines, (20, 30), strict=True):
        frame = eno.solve(problems.lax(cells), save_at=[0.1]).frames[0]
        assert_array_equal(line.get_data(), [frame.grid.centers[0], frame["pressure"]])
    shell("plot a.csv --to a.gif")
    with Image.open("a.gif") as film:
        assert film.n_frames == 3

    shell("run step --cells 15x10 --steps 3 --output c.csv")
    shell("plot c.csv")
    mesh, solution = drawn[1].axes[0].collections[0], eno.solve(problems.step((15, 10)), steps=3)
    assert_array_equal(mesh.get_array().filled(np.nan), solution["density"])
    assert_allclose(mesh.get_coordinates(), np.stack(solution.grid.nodes, axis=-1), atol=1e-14)
    shell("plot c.csv --xlim 0.5,1 --ylim -1,2")
    assert drawn.pop().axes[0].axis() == (0.5, 1, -1, 2)
    shell("plot c.csv --at 0,0:3,1")
    cut = solution.plot(at=[(0, 0), (3, 1)]).lines[-1]
    assert_allclose(drawn[2].axes[0].lines[-1].get_ydata(), cut.get_ydata())


TABLE = "t,x,u\n0.5,0.25,-1.5\n0.5,0.75,nan\n0.5,1.25,1e-05\n"
SEMICOLONS = TABLE.replace(",", ";")


@pytest.mark.parametrize(
    "data",
    [
        TABLE.replace("\n", "\r").encode("utf-8-sig"),
        TABLE.replace(",", "\t").encode("utf-16"),
        ("Température à t = 0.5\n\n" + TABLE + ",,\n").encode("cp1252"),
        ("sep=;\n" + SEMICOLONS.replace(".", ",")).encode(),
        re.sub("([^;\n]+)", r'"\1"', SEMICOLONS.replace(".", ",")).replace(";", ",").encode(),
        TABLE.replace(",", "   ").encode(),
        b"t,x,u,Remarks\ns,m,m/s,\n0.5,0.25,-1.5,checked\n0.5,0.75,#DIV/0!,\n0.5,1.25,1e-5,ok\n```",
        SEMICOLONS.replace("0.5", "0,5").encode(),
        TABLE.replace("nan", "").replace("\n", ",\n").encode(),
        b"u, X, T\n1E-05, 1.25, .5\n#N/A, 0.75, 0.5\n# a note\n-1.5, 0.25, 0.5",
    ],
)
def test_as_other_programs_save_it(data, tmp_path):
    (tmp_path / "a.csv").write_bytes(data)
    (frame,) = read_frames(tmp_path / "a.csv")
    assert frame.t == 0.5
    assert_array_equal(frame.grid.centers[0], [0.25, 0.75, 1.25])
    assert_array_equal(frame.fields["u"], [-1.5, np.nan, 1e-5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no line names the columns t and x"),
        ("t,x,u\n", "no rows"),
        ("t,x\n0,1\n", "no field"),
        (TABLE + "1,0.25", "line 5 has 2 values for 3 columns; is it cut short"),
        (TABLE + "1,0.25,0", "4 rows do not fill 2 of t x 3 of x"),
        (TABLE + "0.5,0.25,0", "two rows have t = 0.5, x = 0.25"),
        (TABLE + "0.5,,0", "row 4 of the table has no finite x"),
        (TABLE.replace("-1.5", "1,5"), "line 2 has 4 values"),
        (TABLE.replace("-1.5", "high"), "line 2 has 'high' for u"),
        (SEMICOLONS.replace("-1.5", "1,500"), "decimals or thousands"),
        ("t;x;u\n0;1;1,500\n0;2;2", "decimals or thousands"),
        ("t;x;u\n0;0,5;1.500\n0;2;2", "decimals or thousands"),
        (TABLE + "#REF!,1.75,0", "row 4 of the table has no finite t"),
        ("t,x,p,u\n0,0,1 Pa,0", "line 2 has '1 Pa' for p"),
        ("t,x,y,i,j,u\n0,1,1,0,0,1", "too few"),
    ],
)
def test_a_bad_file_is_explained(shell, text, message):
    Path("a.csv").write_text(text)
    status, _, err = shell("plot a.csv")
    assert (status, err.count("\n")) == (2, 1)
    assert message in err
