"""Accuracy of the flux-based schemes, and of WENO and fixed stencils in both families."""

import re
from dataclasses import replace

import numpy as np
import pytest
from support import density_wave, random_gas, wavy_edges

import eno
from eno._schemes import names

FD = eno.FiniteDifference
SPLITTINGS = ["rf", "roe", "llf", "lf", "rndl", "nrdl", "ndrl", "nfu", "nfa"]
SCHEMES = {  # test_classic.py has the orders of the others
    name: build()
    for name, build in names.SCHEMES.items()
    if re.match(r"f[vd]-(eno|weno|esweno|upwind)\d", name)
}
NEW_SCHEMES = [name for name in SCHEMES if not name.startswith("fv-eno")]


def burgers(dims, t_end=0.02):
    """A wave that steepens, with no sonic point, on grids that differ along each axis."""

    def exact(*x_and_t):
        *x, t = x_and_t
        u = 1.0
        for _ in range(25):
            u = 1 + 0.25 * np.sin(np.pi * (sum(x) - dims * u * t))
        return u

    def problem(n):
        grid = eno.Grid(*[(-1, 1)] * dims, cells=(n, 5 * n // 4, 3 * n // 2)[:dims])
        initial = lambda *x: 1 + 0.25 * np.sin(np.pi * sum(x))  # noqa: E731
        return eno.Problem(eno.Burgers(), grid, initial, eno.Periodic(), t_end, exact=exact)

    return problem


def observed_order(problem, scheme, cells):
    return eno.convergence(problem, scheme, cells, dt=0.002, stepper="rk5").orders()[0]


@pytest.mark.parametrize("name", NEW_SCHEMES)
@pytest.mark.parametrize("dims", [1, 2])
def test_design_order_with_a_nonlinear_flux(name, dims):
    order = SCHEMES[name].order
    cells = [24, 48] if order > 5 else [48, 96]
    assert observed_order(burgers(dims), name, cells) > order - 0.4


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(
            name, marks=[] if name in ("fv-eno3", "fd-eno3", "fd-weno5") else pytest.mark.slow
        )
        for name in SCHEMES
    ],
)
def test_design_order_in_3d(name):
    assert observed_order(burgers(3, 0.002), name, [20, 40]) > SCHEMES[name].order - 0.4


def vortex(cells):
    return replace(eno.problems.isentropic_vortex(cells), t_end=0.1)


@pytest.mark.parametrize(
    "scheme",
    [
        *(FD("weno5-z", name) for name in SPLITTINGS if name not in ("nfu", "nfa")),
        FD("weno5"),
        FD("weno5", mean="arithmetic"),
        FD("weno5", sharpen="compression"),
        pytest.param(FD("esweno5"), marks=pytest.mark.slow),
        eno.FiniteVolume("weno5"),
    ],
    ids=str,
)
def test_fifth_order_on_the_vortex(scheme):
    assert eno.convergence(vortex, scheme, [(80, 96), (160, 192)], cfl=0.4).orders()[0] > 4.6


@pytest.mark.parametrize("splitting", ["nfu", "nfa"])
def test_pointwise_splittings_keep_the_order_away_from_sonic_points(splitting):
    def problem(n):
        return density_wave(eno.Grid((0, 1), (0, 1), cells=(n, 3 * n // 4)), velocity=(0.5, -0.3))

    assert eno.convergence(problem, FD("weno5", splitting), [32, 64]).orders()[0] > 4.6


@pytest.mark.parametrize("scheme", ["fv-weno3", "fv-weno5", "fv-weno7", "fv-upwind4", "fv-upwind5"])
def test_order_on_a_stretched_grid(scheme):
    def problem(n):
        return density_wave(eno.Grid.from_edges(wavy_edges(n), wavy_edges(3 * n // 4)), t_end=0.01)

    assert (
        observed_order(
            problem, scheme, [64, 128] if scheme in ("fv-weno3", "fv-weno7") else [32, 64]
        )
        > SCHEMES[scheme].order - 0.4
    )


@pytest.mark.parametrize("name", ["eno3", "weno3-z", "weno5-z", "esweno3", "esweno5"])
def test_flat_points_do_not_cost_order(name):
    def exact(x, t=0):
        return np.sin(np.pi * (x - t)) ** 4

    def problem(n):
        grid = eno.Grid((-1, 1), cells=n)
        return eno.Problem(eno.Advection(1), grid, exact, eno.Periodic(), 1, exact=exact)

    table = eno.convergence(problem, FD(name), [320, 640], cfl=0.4)
    assert table.orders()[0] > FD(name).order - 0.2


@pytest.mark.parametrize(
    "scheme", [*(FD("eno3", name) for name in SPLITTINGS), "fv-weno5"], ids=str
)
@pytest.mark.parametrize("name", ["sod", "lax", "double_rarefaction"])
def test_shock_tubes_converge(name, scheme):
    table = eno.convergence(getattr(eno.problems, name), scheme, [100, 400])
    assert table.orders()[0] > 0.6
    assert table.errors()[-1] < 0.015


def test_nfa_is_steger_and_warmings_splitting():
    density, u, pressure = initial = random_gas((12,))
    sound = np.sqrt(1.4 * pressure / density)
    enthalpy = sound**2 / 0.4 + u**2 / 2
    waves = [
        (u - sound, 1, [1 + 0 * u, u - sound, enthalpy - u * sound]),
        (u, 0.8, [1 + 0 * u, u, u**2 / 2]),
        (u + sound, 1, [1 + 0 * u, u + sound, enthalpy + u * sound]),
    ]
    up, down = (
        density / 2.8 * sum(part(speed, 0) * share * np.array(r) for speed, share, r in waves)
        for part in (np.maximum, np.minimum)
    )
    face = up + np.roll(down, -1, 1)
    problem = eno.Problem(eno.Euler(), eno.Grid((0, 12), cells=12), initial, eno.Periodic(), 1)
    simulation = eno.Simulation(problem, FD("upwind1", "NFA"))
    np.testing.assert_allclose(
        simulation.rhs(0, simulation.state), np.roll(face, 1, 1) - face, atol=1e-13
    )


@pytest.mark.parametrize(
    "equation", [eno.Burgers(), eno.BuckleyLeverett(), eno.Advection(-2)], ids=str
)
@pytest.mark.parametrize(
    ("splitting", "solver"),
    [("engquist-osher", "osher"), ("llf", "rusanov"), ("roe", eno.Roe(None))],
)
def test_first_order_splittings_are_the_riemann_fluxes(equation, splitting, solver):
    u = np.random.default_rng(0).uniform(-1.5, 1.5, 50)
    face = eno.riemann.flux(solver, equation, u, np.roll(u, -1))[0]
    problem = eno.Problem(equation, eno.Grid((0, 50), cells=50), u, eno.Periodic(), 1)
    rate = eno.Simulation(problem, FD("eno1", splitting)).rhs(0, u)
    np.testing.assert_allclose(rate, np.roll(face, 1) - face, atol=1e-13)


@pytest.mark.parametrize(
    "scheme",
    ["fd-eno3", "fd-weno5", "fd-esweno5", FD("eno3", sharpen="compression"), "fv-eno3", "fv-weno5"],
    ids=str,
)
@pytest.mark.parametrize("axis", [0, 1, 2])
def test_a_tube_along_any_axis_is_the_1d_answer(scheme, axis):
    tube = replace(eno.problems.lax(40), boundary={"xmin": eno.Wall(), "xmax": eno.Outflow()})
    cells, bounds = [2, 3], [(0, 1e9)] * 2
    cells.insert(axis, 40)
    bounds.insert(axis, (0, 1))

    def initial(*x):
        density, u, pressure = tube.initial(x[axis])
        return density, *(u * (k == axis) for k in range(3)), pressure

    name = "xyz"[axis]
    boundary = dict.fromkeys("xyz", eno.Periodic()) | {
        name: eno.Outflow(),
        name + "min": eno.Wall(),
    }
    problem = eno.Problem(tube.equation, eno.Grid(*bounds, cells=cells), initial, boundary, 0.13)
    found = np.moveaxis(eno.solve(problem, scheme, dt=0.002)["density"], axis, -1)
    np.testing.assert_allclose(
        found,
        np.broadcast_to(eno.solve(tube, scheme, dt=0.002)["density"], found.shape),
        rtol=1e-10,
    )


@pytest.mark.parametrize("scheme", ["fd-eno3", "fd-weno5", "fv-eno3", "fv-weno5"])
def test_design_order_in_a_wind(scheme):
    """A spiral, in which u is not constant along the paths."""

    def exact(x, y, t):
        z = (x + 1j * y) * np.exp(-(0.5 + 1j) * t)
        return np.exp(-t - 30 * np.abs(z - 0.2) ** 2)

    def problem(n):
        advection = eno.Advection(lambda x, y: (0.5 * x - y, x + 0.5 * y))
        grid = eno.Grid((-1, 1.2), (-1, 1.1), cells=(n, 5 * n // 4))
        return eno.Problem(
            advection, grid, lambda x, y: exact(x, y, 0), eno.Inflow(exact), 0.2, exact=exact
        )

    assert eno.convergence(problem, scheme, [64, 128]).orders()[0] > SCHEMES[scheme].order - 0.4


@pytest.mark.parametrize("scheme", ["fd-eno3", pytest.param("fd-weno5", marks=pytest.mark.slow)])
def test_inflow_and_sources_keep_the_order(scheme):
    def problem(n):
        wave = density_wave(eno.Grid((0, 1), (0, 1), cells=(n, 3 * n // 4)))

        def exact(x, y, t):
            density, u, v, pressure = wave.exact(x, y, t)
            return density * np.exp(-t), u, v, pressure * np.exp(-t)

        return replace(wave, boundary=eno.Inflow(exact), source=lambda q, x, y, t: -q, exact=exact)

    table = eno.convergence(problem, scheme, [32, 64], cfl=0.2)
    assert table.orders()[0] > SCHEMES[scheme].order - 0.4


@pytest.mark.parametrize("scheme", ["fd-weno5", "fd-weno5-z", "fv-weno5", "fd-esweno3"])
def test_the_default_eps_scales_with_the_data(scheme):
    square = eno.problems.advected_profile(50)
    small = replace(square, initial=lambda x: 7 + 1e-6 * square.initial(x), t_end=0.5)
    plain = eno.solve(replace(square, t_end=0.5), scheme)["u"]
    np.testing.assert_allclose((eno.solve(small, scheme)["u"] - 7) * 1e6, plain, atol=1e-6)
    assert plain.max() < 1.02


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5", "fd-eno3", "fd-weno5"])
def test_the_3d_blast_keeps_its_symmetry_and_its_mass(scheme):
    problem = replace(eno.problems.blast_3d((16, 18, 20)), boundary=eno.Wall(), t_end=0.5)
    solution = eno.solve(problem, scheme, save_at=0)
    for axis in range(3):
        np.testing.assert_array_equal(solution["density"], np.flip(solution["density"], axis))
    assert solution["density"].sum() == pytest.approx(
        solution.frames[0]["density"].sum(), rel=1e-14
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: eno.FiniteVolume("esweno5"), "only in FiniteDifference"),
        (lambda: eno.reconstruct(np.ones(9), "esweno3"), "only in FiniteDifference"),
        (lambda: eno.WENO(4), "must be odd"),
        (lambda: FD("eno3", "roe", "conserved"), "needs characteristic"),
        (lambda: FD("eno3", variables="primitive"), "choose from characteristic, conserved"),
        (lambda: FD("eno3", "nfu", sharpen="compression"), "in characteristic variables"),
        (lambda: FD("weno5", sharpen="subcell"), "needs ENO"),
        (lambda: FD("esweno5", sharpen="compression"), "energy stability"),
        (
            lambda: eno.Simulation(eno.problems.quadrants(9), FD("eno3", sharpen="subcell")),
            "1D only",
        ),
        (lambda: eno.Simulation(eno.problems.sod(), FD("eno3", "engquist-osher")), "scalar laws"),
        (
            lambda: eno.Simulation(eno.problems.burgers_step(), FD("eno3", sharpen="subcell")),
            "no contacts",
        ),
        (
            lambda: eno.Simulation(density_wave(eno.Grid.from_edges(wavy_edges(9))), "fd-eno3"),
            "uniform grid",
        ),
        (
            lambda: replace(eno.problems.solid_rotation(9), equation=eno.Advection(lambda x, y: x)),
            "2 components",
        ),
        (
            lambda: replace(
                eno.problems.advected_step(), equation=eno.Advection(lambda x: x * np.nan)
            ),
            "must be finite",
        ),
    ],
)
def test_what_makes_no_sense_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_default_splitting_keeps_the_mach_stem_straight():
    def foot(scheme):
        solution = eno.solve(eno.problems.double_mach(240), scheme, stepper="rk3")
        return solution.grid.centers[0][solution["density"][:, 0] > 3, 0].max()

    assert foot("fd-weno5") == pytest.approx(2.78, abs=0.06)
