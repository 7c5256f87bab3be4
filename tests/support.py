"""Small problems and measures that several test files share."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

import eno

MAIN_SCHEMES = ["fv-eno3", "fv-eno5", "fv-weno5", "fd-eno3", "fd-weno5"]
SOLVERS = ["exact", "roe", "osher", "hll", "hllc", "rusanov", "lax-friedrichs"]
GAS_SPLITTINGS = ["steger-warming", "van-leer", "pressure-split"]

positive = st.floats(0.05, 20)
velocity = st.floats(-4, 4, allow_subnormal=False)
gas_states = st.tuples(positive, velocity, velocity, positive)


def quick_and_slow(names, quick, slow):
    """`parametrize`, with some of the cases left to the slow run."""
    single = isinstance(names, str)
    later = [pytest.param(*([case] if single else case), marks=pytest.mark.slow) for case in slow]
    return pytest.mark.parametrize(names, [*quick, *later])


def order_between(coarse, fine, refinement=2):
    return np.log(coarse / fine) / np.log(refinement)


def totals(solution):
    """The integral of each conserved variable over the fluid cells."""
    fluid = ~solution.grid.solid
    return solution.state[:, fluid] @ solution.grid.volumes[fluid]


def random_gas(shape, seed=0):
    """Rough primitive data, with jumps between all cells."""
    rng = np.random.default_rng(seed)
    state = rng.uniform(-0.5, 0.5, (len(shape) + 2, *shape))
    state[[0, -1]] += 1.2
    return state


def wavy_edges(cells, lower=0.0, upper=1.0):
    s = np.linspace(0, 1, cells + 1)
    return lower + (upper - lower) * (s + 0.06 * np.sin(2 * np.pi * s))


def density_wave(grid, boundary=None, t_end=0.2, velocity=(1.0, -0.5, 0.7)):
    """A sine of density in a uniform stream, periodic on the unit box."""
    velocity = velocity[: len(grid.shape)]

    def exact(*x_and_t):
        *x, t = x_and_t
        phase = sum(position - speed * t for position, speed in zip(x, velocity, strict=True))
        return 1 + 0.2 * np.sin(2 * np.pi * phase), *velocity, 1

    boundary = eno.Periodic() if boundary is None else boundary(exact)
    return eno.Problem(eno.Euler(), grid, lambda *x: exact(*x, 0), boundary, t_end, exact=exact)


def run_python(code, env=None, timeout=120):
    """Run code in a new interpreter that does not see the working directory."""
    command = [sys.executable, "-P", "-c", code]
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=timeout)


def wavy(xi, eta):
    """Maps the unit square to a skewed, periodic tile."""
    shift = 0.05 * np.sin(2 * np.pi * xi) * np.sin(2 * np.pi * eta)
    return xi + shift + 0.03 * np.sin(2 * np.pi * eta), eta + shift


def wavy_grid(cells, from_nodes=False, solid=None):
    grid = eno.CurvilinearGrid.from_mapping(wavy, (0, 1), (0, 1), cells=cells, solid=solid)
    return eno.CurvilinearGrid.from_nodes(*grid.nodes, solid=solid) if from_nodes else grid


def rough_grid(cells, seed=0, roughness=0.3, from_nodes=True):
    """The unit square, with its inner nodes moved at random by up to this share of a cell."""
    lines = [np.linspace(0, 1, n + 1) for n in cells]
    nodes = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    inner = nodes[1:-1, 1:-1]
    inner += np.random.default_rng(seed).uniform(-roughness, roughness, inner.shape) / cells
    if from_nodes:
        return eno.CurvilinearGrid.from_nodes(nodes[..., 0], nodes[..., 1])
    bilinear = RegularGridInterpolator(lines, nodes)
    return eno.CurvilinearGrid.from_mapping(
        lambda *x: np.moveaxis(bilinear(x), -1, 0), (0, 1), (0, 1), cells=cells
    )


def ring(cells, inner=1.0):
    """An O-grid: outward, then round."""
    return eno.CurvilinearGrid.from_mapping(
        lambda r, a: (r * np.cos(a), r * np.sin(a)), (inner, 2), (0, 2 * np.pi), cells=cells
    )


def shared_grid(name):
    """A grid of NASA's CFL3D, from ENO_GRIDS or from shared/grids beside the project."""
    path = Path(os.environ.get("ENO_GRIDS", Path(__file__).parents[2] / "shared/grids")) / name
    if not path.exists():
        pytest.skip(f"{name} is not here")
    return path


def rough_problem(shape, t_end, transform=lambda state: state):
    """Few distinct values, for ties; fast enough to need the safeguards; with solids."""
    state = np.round(4 * random_gas(shape)) / 4 * np.reshape([1, 12, 12, 1], (4, 1, 1))
    solid = np.random.default_rng(2).random(shape) < 0.04
    *state, solid = transform(np.array([*state, solid]))
    grid = eno.Grid(*((0, n) for n in solid.shape), cells=solid.shape, solid=solid)
    return eno.Problem(eno.Euler(), grid, np.array(state), eno.Outflow(), t_end)


def in_python(function):
    """The same function of arrays, in a form that cannot be traced."""
    return lambda *arrays: function(*(np.asarray(x, dtype=float) for x in arrays))
