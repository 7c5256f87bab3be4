"""Programs, files and pickles made with a release work with this one. See record.py."""

import json
import lzma
import pickle
import runpy
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import eno
from eno._core.values import KINDS

HERE = Path(__file__).parent
RECORD = runpy.run_path(str(HERE / "record.py"))
present_interface = cache(RECORD["interface"])

pytestmark = pytest.mark.parametrize(
    "release", sorted(path.parent for path in HERE.glob("*/interface.json")), ids=lambda x: x.name
)


def promised(release, part):
    return json.loads((release / "interface.json").read_text())[part]


def objects(release):
    return pickle.loads(lzma.decompress((release / "objects.pickle.xz").read_bytes()))


def first_steps(problem, scheme=None):
    simulation = eno.Simulation(problem, scheme)
    simulation.step()
    simulation.step()
    return simulation.state


def test_every_call_still_means_the_same(release):
    present = present_interface()["python"]
    for name, old in promised(release, "python").items():
        assert name in present
        if old is None:
            continue
        new = present[name]
        by_place = [parameter for parameter in old if "POSITIONAL" in parameter[1]]
        assert new[: len(by_place)] == by_place, name
        assert [parameter for parameter in old if parameter not in new] == [], name
        assert all(added[2] is not None or "VAR" in added[1] for added in new if added not in old)


@pytest.mark.parametrize("part", ["flags", "choices", "c functions", "pxd", "header"])
def test_the_command_line_and_the_c_api_keep_what_they_had(release, part):
    assert set(promised(release, part)) <= set(present_interface()[part])


@pytest.mark.parametrize("name", RECORD["RUNS"])
def test_checkpoints_resume(release, name):
    make, scheme = RECORD["RUNS"][name]
    stored, simulation = objects(release)["solutions"][name], eno.Simulation(make(), scheme)
    simulation.restore(release / f"{name}.checkpoint")
    assert (simulation.t, simulation.steps) == (stored.t, stored.steps)
    assert np.array_equal(simulation.state, stored.state)
    simulation.advance(simulation.problem.t_end)
    unbroken = eno.solve(make(), scheme).state
    assert np.abs(simulation.state - unbroken).mean() < 0.02 * np.abs(unbroken).mean()


def test_a_field_that_a_checkpoint_lacks_means_its_default(release, monkeypatch):
    @dataclass(frozen=True)
    class Euler(eno.Euler):
        ions: tuple = ()

    monkeypatch.setitem(KINDS, "Euler", Euler)
    make, scheme = RECORD["RUNS"]["step"]
    simulation = eno.Simulation(replace(make(), equation=Euler()), scheme)
    simulation.restore(release / "step.checkpoint")
    assert simulation.t == 0.1
    other = eno.Simulation(replace(make(), equation=Euler(ions=("fuel",))), scheme)
    with pytest.raises(ValueError, match=r"equation ions is \[\] in the file"):
        other.restore(release / "step.checkpoint")


def test_a_result_opens_whole(release):
    loaded, stored = eno.load(release / "ramp.nc"), objects(release)["solutions"]["loaded"]
    assert (loaded.scheme, loaded.grid, loaded.stats) == (stored.scheme, stored.grid, stored.stats)
    assert [frame.t for frame in loaded.frames] == [0.1]
    assert np.array_equal(loaded["mach"], stored["mach"])
    assert np.array_equal(loaded.frames[0].state, stored.frames[0].state)


def test_pickled_schemes_and_functions_are_the_present_ones(release):
    stored = objects(release)
    assert [scheme for scheme in stored["schemes"] if scheme not in RECORD["schemes"]()] == []
    assert stored["functions"][:2] == [eno.solve, eno.load]
    assert stored["exact"](np.zeros(1), 0.5) == pytest.approx(0, abs=1e-12)


def test_pickled_problems_run_as_new_ones_do(release):
    present = RECORD["problems"]()
    for name, problem in objects(release)["problems"].items():
        if name == "sedov":  # its stored energy has the last bit of one processor's powers
            np.testing.assert_array_max_ulp(problem.initial, present[name].initial, 4)
            present[name] = replace(present[name], initial=problem.initial)
        assert np.array_equal(first_steps(problem), first_steps(present[name])), name


def test_pickled_results_can_be_read_drawn_and_saved(release, tmp_path):
    stored = objects(release)
    for solution in stored["solutions"].values():
        solution.plot()
        solution.save(tmp_path / "again.nc")
        assert np.array_equal(eno.load(tmp_path / "again.nc").state, solution.state)
        assert np.array_equal(pickle.loads(pickle.dumps(solution)).state, solution.state)
    assert stored["results"]["convergence"].orders().shape == (1,)
    assert "fv-eno2" in repr(stored["results"]["compare"])
    assert stored["results"]["riemann.solve"].sample(10).tolist() == [1, 0, 2]
    assert isinstance(stored["error"], eno.SolverError)
    assert (stored["error"].cell, stored["error"].solution.t) == ((3,), 0.1)
