"""Builds the two example hosts against the installed package, and calls all of the API."""

import ctypes
import importlib
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from support import SOLVERS, random_gas

import eno
from eno import cython_api as api
from eno.cython_api import End, Equation, Method, Solver, Status

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
EQUATIONS = {
    Equation.ADVECTION: (eno.Advection(-0.7), -0.7, [0]),
    Equation.BURGERS: (eno.Burgers(), 0, [1]),
    Equation.BUCKLEY_LEVERETT: (eno.BuckleyLeverett(), 0, [1]),
    Equation.EULER: (eno.Euler(1.6), 1.6, [0, 1, 2, 3]),
    Equation.SHALLOW_WATER: (eno.ShallowWater(2), 2, [0, 1, 2]),
}


def built(folder, name, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES / folder, tmp_path, dirs_exist_ok=True)
    # In an editable install Cython cannot find the package's folder by itself.
    paths = {"PYTHONPATH": str(Path(eno.__file__).parents[1]), "CFLAGS": "-O0"}
    command = [sys.executable, "setup.py", "build_ext", "--inplace"]
    result = subprocess.run(command, cwd=tmp_path, env=os.environ | paths, capture_output=True)
    assert result.returncode == 0, result.stderr.decode()
    monkeypatch.syspath_prepend(tmp_path)
    return importlib.import_module(name)


def test_a_cython_project_gets_the_python_apis_numbers(tmp_path, monkeypatch):
    gas, host = eno.Euler(1.3), built("cython_host", "host", tmp_path, monkeypatch)
    cells = gas.to_conserved(random_gas((300,)) + np.array([[1], [0], [1]]))
    lower, upper = eno.reconstruct(cells, eno.WENO(5, eps=1e-6))
    left, right = gas.to_primitive(upper[:, 2:-3]), gas.to_primitive(lower[:, 3:-2])
    assert host.face_fluxes(cells, 1.3) == pytest.approx(
        eno.riemann.flux("hllc", gas, left, right), abs=1e-13
    )
    with pytest.raises(ValueError, match="status is 2"):
        host.face_fluxes(-cells, 1.3)


def test_so_does_a_c_extension(tmp_path, monkeypatch):
    gas, host = eno.Euler(), built("c_host", "c_host", tmp_path, monkeypatch)
    expected = eno.riemann.flux("exact", gas, (1, 2, 1), (1, -2, 1))[1]
    assert host.wall_force(*gas.to_conserved((1, 2, 1))) == pytest.approx(expected, rel=1e-14)


def test_the_header_has_the_numbers_of_the_pxd():
    lists = re.findall(r"enum \{ (.*) \}", Path(eno.get_include(), "eno.h").read_text())
    header = [[name.removeprefix("ENO_") for name in names.split(", ")] for names in lists]
    enums = (Status, Equation, Solver, Method, End)
    assert header == [[enum(k).name for k in range(len(enum))] for enum in enums]


def call(name, *arguments):
    """Without the GIL, and with the types that the function's capsule names."""
    capsule, python = api.__pyx_capi__[name], ctypes.pythonapi
    signature = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", python))(
        capsule
    )
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", python)
    )(capsule, signature)
    kinds = {"int": ctypes.c_int, "double": ctypes.c_double, "Py_ssize_t": ctypes.c_ssize_t}
    types = [kinds.get(kind, ctypes.c_void_p) for kind in signature.decode()[5:-1].split(", ")]
    values = [x.ctypes.data if isinstance(x, np.ndarray) else x for x in arguments]
    return ctypes.CFUNCTYPE(ctypes.c_int, *types)(address)(*values)


@pytest.mark.parametrize("number", EQUATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_each_riemann_solver(number, solver):
    equation, parameter, rows = EQUATIONS[number]
    left, right = (random_gas((1, 301), seed)[rows, 0] for seed in (0, 1))
    states, flux = [equation.to_conserved(side) for side in (left, right)], np.empty_like(left)
    request = (number, parameter, 2 if len(rows) > 1 else 1, 0, 301, *states, flux)
    if solver == "lax-friedrichs":
        status = call("lax_friedrichs_flux", 3.0, *request)
    else:
        status = call("riemann_flux", Solver[solver.upper()], *request)
    if (number, solver) == (Equation.SHALLOW_WATER, "osher"):
        assert status == Status.BAD_ARGUMENT
    else:
        assert status == Status.OK
        assert np.array_equal(flux, eno.riemann.flux(solver, equation, left, right, grid_speed=3))


@pytest.mark.parametrize(
    ("number", "option", "method"),
    [
        *((Method.ENO, 1.5, eno.ENO(order, 1.5)) for order in range(1, 7)),
        *((Method.WENO, 0.25, eno.WENO(order, eps=0.25)) for order in (3, 5, 7, 9)),
        (Method.WENO_Z, 0, eno.WENO(5, "z", eps=0)),
        (Method.UPWIND, 0, eno.Upwind(4)),
    ],
)
def test_each_reconstruction(number, option, method):
    averages, faces = np.random.default_rng(0).normal(size=301), np.empty((2, 301))
    padded = np.pad(averages, call("reach", number, method.order), mode="wrap")
    assert call("reconstruct", number, method.order, option, 301, padded, *faces) == Status.OK
    assert np.array_equal(faces, eno.reconstruct(averages, method, periodic=True))


@pytest.mark.parametrize("end", [End.LOWER, End.UPPER])
@pytest.mark.parametrize("axis", [0, 1])
def test_wall_and_inflow_fluxes_are_a_simulations(axis, end):
    gas, stream, side = eno.Euler(), (1, 0.4, -0.3, 2), "xy"[axis] + ("min", "max")[end]
    for name, boundary in (("wall_flux", eno.Wall()), ("inflow_flux", eno.Inflow(stream))):
        problem = eno.Problem(
            gas, eno.Grid((0, 5), (0, 4), cells=(5, 4)), random_gas((5, 4)), boundary, 1
        )
        simulation = eno.Simulation(problem, eno.FiniteVolume("eno1", "hllc"))
        simulation.rhs(0, simulation.state)
        inside = np.ascontiguousarray(simulation.inside(side)[0])
        outside, flux = np.tile(gas.to_conserved(stream)[:, None], inside.shape[1]), 0 * inside
        states = (inside,) if name == "wall_flux" else (inside, outside)
        assert (
            call(
                name, Solver.HLLC, Equation.EULER, 1.4, 2, axis, end, inside.shape[1], *states, flux
            )
            == 0
        )
        assert np.array_equal((2 * end - 1) * flux, simulation.boundary_flux(side))


def test_threads_may_differ_in_gamma():
    left, right = random_gas((5000,), 0), random_gas((5000,), 1)

    def agrees(gamma):
        gas, flux = eno.Euler(gamma), np.empty_like(left)
        call(
            "riemann_flux",
            Solver.EXACT,
            Equation.EULER,
            gamma,
            1,
            0,
            5000,
            gas.to_conserved(left),
            gas.to_conserved(right),
            flux,
        )
        return np.array_equal(flux, eno.riemann.flux("exact", gas, left, right))

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(agrees, np.linspace(1.1, 2, 40)))


@pytest.mark.parametrize(
    ("place", "value"),
    [(0, -1), (0, 6), (1, 5), (2, 1.0), (2, np.nan), (3, 4), (4, 1), (5, -1), (6, None), (8, None)],
)
def test_bad_arguments_give_a_status(place, value):
    state = np.array([1.0, 0, 1])
    arguments = [Solver.ROE, Equation.EULER, 1.4, 1, 0, 1, state, state, np.empty(3)]
    arguments[place] = value
    assert call("riemann_flux", *arguments) == Status.BAD_ARGUMENT
    assert call("reach", Method.WENO, 4) == -1
