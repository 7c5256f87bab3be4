"""The steady flows that the tests and the benchmark share."""

import numpy as np

import eno

STREAM = (1.0, 2.9, 0.0, 1 / 1.4)


def reflection_states():
    """Before, between and behind the two shocks of Yee, Warming and Harten's (1985) reflection."""
    between = eno.Euler().oblique_shock(STREAM, -10.94).behind
    return STREAM, between, eno.Euler().oblique_shock(between, 10.94).behind


def reflection(grid, wall="ymin", equation=None):
    """The stream runs along the first axis that is not the wall's. A third axis is periodic."""
    dims, across = len(grid.shape), "xyz".index(wall[0])
    along = int(across == 0)

    def turned(state):
        velocity = [0.0] * dims
        velocity[along], velocity[across] = state[1], state[2] * (1 if "min" in wall else -1)
        return state[0], *velocity, state[3]

    ahead, between, _ = map(turned, reflection_states())
    sides = {x: eno.Periodic() for k, x in enumerate("xyz"[:dims]) if k not in (along, across)}
    sides |= {"xyz"[along] + "min": eno.Inflow(ahead), "xyz"[along] + "max": eno.Outflow()}
    sides |= {wall: eno.Wall(), wall[0] + ("max" if "min" in wall else "min"): eno.Inflow(between)}
    return eno.Problem(equation or eno.Euler(), grid, ahead, sides, 1.0)


def bump(cells, clustering=0.0):
    """Mach 0.5 in a channel. Its top cells are exp(clustering) times as tall as the first."""

    def mapping(x, eta):
        height = 0.0625 * np.exp(-25 * x**2)
        share = np.expm1(clustering * eta) / np.expm1(clustering) if clustering else eta
        return x, height + (0.8 - height) * share

    grid = eno.CurvilinearGrid.from_mapping(mapping, (-1.5, 1.5), (0, 1), cells=cells)
    inlet = eno.Reservoir(1.4 * 1.05**2.5, 1.05**3.5)
    sides = {"xmin": inlet, "xmax": eno.Outflow(pressure=1), "y": eno.Wall()}
    return eno.Problem(eno.Euler(), grid, (1.4, 0.5, 0, 1), sides, 1.0)


def root_mean_square(values, grid):
    return np.sqrt(np.average(values**2, weights=grid.volumes))


def entropy_error(solution):
    return root_mean_square(solution["entropy"] + 1.4 * np.log(1.4), solution.grid)


def thin_c_grid(cells, wall=1e-6, far=500.0):
    """The airfoil's own lines, with cells that double in height from the wall, and grow on."""
    x, y = eno.problems.airfoil(cells).grid.nodes
    nodes, beyond = x + 1j * y, np.geomspace(1, far / np.abs(x[:, -1] + 1j * y[:, -1]).min(), 4)
    first = nodes[:, 1] - nodes[:, 0]
    halvings = round(np.log2(np.median(np.abs(first)) / wall))
    layers = nodes[:, :1] + np.outer(first, [0, *0.5 ** np.arange(halvings, 0, -1)])
    nodes = np.hstack([layers, nodes[:, 1:-1], np.outer(nodes[:, -1], beyond)])
    return eno.CurvilinearGrid.from_nodes(nodes.real, nodes.imag)


def lift_and_drag(solution):
    stream = complex(*solution.problem.initial[1:3])
    force = complex(*solution.force("ymin")) / (0.7 * stream * abs(stream))
    return force.imag, force.real
