"""The classical schemes and reconstructions: their orders, their bounds and their symmetry."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import density_wave, random_gas, totals, wavy_edges, wavy_grid

import eno
from eno import classic
from eno._schemes.names import name_of

LIMITERS = [
    "minmod",
    "van-leer",
    "superbee",
    "van-albada",
    "mc",
    "generalised-minmod",
    "two-thirds-1",
    "two-thirds-2",
]
ONE_STEP = [
    classic.LaxFriedrichs(),
    classic.LaxWendroff(),
    classic.MacCormack(),
    classic.MacCormack(2),
    classic.Davis(),
    classic.ModifiedFlux(),
    classic.FluxLimited("van-leer"),
    classic.FluxLimited(symmetric=True),
    classic.FCT(),
    classic.FCT("original"),
    classic.Hancock(),
    classic.Hancock("minmod", "hllc"),
]
GAS_ONLY = [
    family("eno3", name)
    for family in (eno.FiniteVolume, eno.FiniteDifference)
    for name in ("steger-warming", "van-leer", "pressure-split")
]
TAYLOR = [classic.TaylorENO(order) for order in (2, 3, 4)]  # test_taylor.py has the rest
SEMI_DISCRETE = [
    classic.Central4(),
    classic.Central4(0),
    *(
        family(name)
        for family in (eno.FiniteVolume, eno.FiniteDifference)
        for name in (*LIMITERS, "kappa", "ppm")
    ),
    *(eno.FiniteVolume("van-leer", variables=kind) for kind in ("conserved", "primitive", "roe")),
    *(eno.FiniteVolume(eno.DeconvolutionENO(order)) for order in range(2, 7)),
    *GAS_ONLY,
]


def front(x):
    """Smooth and monotone, so that no limiter has an extremum to clip."""
    return 1.5 + 0.5 * np.tanh(x)


def burgers_front(cells):
    exact = eno.characteristics(eno.Burgers(), front)
    return eno.Problem(
        eno.Burgers(), eno.Grid((-14, 16), cells=cells), front, eno.Outflow(), 0.6, exact=exact
    )


def simple_wave(cells):
    """A gas's forward wave, in which u + c obeys Burgers' equation."""
    speed = eno.characteristics(eno.Burgers(), front)

    def exact(x, t=0.0):
        sound = (speed(x, t) + 4) / 6
        return sound**5, 5 * sound - 4, sound**7 / 1.4

    return eno.Problem(
        eno.Euler(), eno.Grid((-14, 16), cells=cells), exact, eno.Outflow(), 0.6, exact=exact
    )


FRONTS = {
    make.__name__: [make(cells) for cells in (240, 480)] for make in (burgers_front, simple_wave)
}


@pytest.fixture(scope="module")
def fronts():
    """Each problem's initial data and its exact end, as arrays of averages and of points."""
    return {
        (name, averaged): [
            (
                replace(
                    problem, initial=problem.equation.to_primitive(problem._initial_state(averaged))
                ),
                problem._discretise("exact", problem._exact_at(0.6), averaged)[0],
            )
            for problem in problems
        ]
        for name, problems in FRONTS.items()
        for averaged in (True, False)
    }


@pytest.mark.parametrize("name", FRONTS)
@pytest.mark.parametrize("scheme", ONE_STEP + TAYLOR + SEMI_DISCRETE, ids=name_of)
def test_each_schemes_order(fronts, scheme, name):
    if name == "burgers_front" and scheme in GAS_ONLY:
        with pytest.raises(ValueError, match="for Euler only"):
            eno.Simulation(FRONTS[name][0], scheme)
        return
    options = {"cfl": 0.1} if scheme.order > 4 else {}
    coarse, fine = (
        np.abs(eno.solve(problem, scheme, **options).state[0] - exact).mean()
        for problem, exact in fronts[name, scheme._averaged]
    )
    flattens = name == "simple_wave" and "PPM" in repr(scheme)  # as its docstring says
    assert np.log2(coarse / fine) > scheme.order - flattens - 0.35


@pytest.mark.parametrize(
    "scheme", [*ONE_STEP, classic.Central4(0), eno.FiniteVolume("mc", variables="roe")], ids=name_of
)
def test_the_order_holds_in_2d(scheme):
    def wave(cells):
        return density_wave(eno.Grid((0, 1), (0, 1), cells=cells), t_end=0.1)

    # Limited schemes lose a little at the wave's extrema.
    assert eno.convergence(wave, scheme, [(48, 40), (96, 80)]).orders()[0] > scheme.order - 0.4


def test_strang_splitting_is_of_order_2_where_the_axes_do_not_commute():
    table = eno.convergence(eno.problems.isentropic_vortex, "lax-wendroff", [(60, 50), (120, 100)])
    assert table.orders()[0] > 1.9


LINEAR, NONLINEAR = [eno.Advection(1), eno.Advection(-1)], [eno.Burgers()]
TVD = [
    *(
        (eno.FiniteVolume(name), laws, cfl)
        for name in LIMITERS
        for laws, cfl in ((LINEAR, 0.5), (NONLINEAR, 0.25))
    ),
    *(
        (eno.FiniteDifference(name), laws, cfl)
        for name in LIMITERS
        for laws, cfl in ((LINEAR, 0.5), (NONLINEAR, 0.25))
    ),
    *(
        (classic.FluxLimited(name), laws, cfl)
        for name in LIMITERS
        for laws, cfl in ((LINEAR, 1), (NONLINEAR, 2 / 3))
    ),
    *((classic.Hancock(name), LINEAR, 1) for name in LIMITERS[:5]),
    (classic.Davis(), LINEAR, 0.4),
    (classic.LaxFriedrichs(), LINEAR + NONLINEAR, 1),
    (classic.ModifiedFlux(), LINEAR + NONLINEAR, 2 / 3),
    (classic.FluxLimited(symmetric=True), LINEAR + NONLINEAR, 1 / 3),
    (classic.FCT(), LINEAR + NONLINEAR, 1),
    (classic.Glimm(), LINEAR + NONLINEAR, 0.5),
]


@pytest.mark.parametrize(("scheme", "laws", "cfl"), TVD)
@settings(max_examples=4)
@given(seed=st.integers(0, 10**6), share=st.sampled_from([1, 0.97, 0.6]))
def test_tvd_schemes_never_raise_the_variation(scheme, laws, cfl, seed, share):
    rng = np.random.default_rng(seed)
    for law in laws:
        simulation = eno.Simulation(
            eno.Problem(law, eno.Grid((0, 1), cells=12), 1, eno.Periodic(), 1e9),
            scheme,
            cfl=share * cfl,
        )
        for _ in range(40):  # short rows, so that no cell's fall can hide another's rise
            u = rng.uniform(-1, 1, 12).round(rng.integers(0, 4))
            simulation.state = u = np.sort(u) if rng.random() < 0.7 else u
            simulation.step(min(simulation.stable_dt(), 1.0))
            variations = [np.abs(v - np.roll(v, 1)).sum() for v in (u, simulation.state[0])]
            assert variations[1] <= variations[0] + 1e-13


@pytest.mark.parametrize(
    "scheme",
    [*ONE_STEP, classic.FCT("compression"), "central4", "fv-ppm", "fv-deconvolution4"],
    ids=str,
)
def test_walls_and_solids_conserve_a_gas(scheme):
    grid = eno.Grid(
        (0, 1), (0, 2), cells=(14, 19), solid=lambda x, y: np.hypot(x - 0.5, y - 1) < 0.2
    )
    end = eno.solve(
        eno.Problem(eno.Euler(), grid, random_gas(grid.shape), eno.Wall(), 0.1), scheme, save_at=0
    )
    assert totals(end)[[0, 3]] == pytest.approx(totals(end.frames[0])[[0, 3]], rel=1e-13)


@pytest.mark.parametrize(
    "scheme",
    [
        "lax-wendroff",
        "modified-flux",
        "flux-limited",
        "fct",
        "hancock",
        *TAYLOR,
        "central4",
        "fv-two-thirds-1",
        "fv-ppm",
        "fv-deconvolution4",
        eno.FiniteVolume("mc", "van-leer", "roe"),
    ],
)
def test_mirrored_data_give_the_mirrored_answer(scheme):
    flip = np.array([[1], [-1], [1]])
    plain, mirrored = (
        eno.solve(
            eno.Problem(eno.Euler(), eno.Grid((0, 1), cells=40), data, eno.Periodic(), 0.05), scheme
        ).state
        for data in (random_gas((40,)), flip * random_gas((40,))[:, ::-1])
    )
    assert np.array_equal(plain, flip * mirrored[:, ::-1])


@pytest.mark.parametrize(
    "scheme", [*ONE_STEP[3:], "fv-ppm", "fv-deconvolution3", "fd-mc", *GAS_ONLY], ids=str
)
def test_sods_problem_converges(scheme):
    table = eno.convergence(eno.problems.sod, scheme, [100, 400])
    assert table.orders()[0] > 0.65
    assert table.errors()[1] < 5e-3


def test_steepening_sharpens_a_contact():
    plain, steep = (
        eno.solve(eno.problems.advected_profile(), eno.FiniteVolume(eno.PPM(k)))
        for k in (False, True)
    )
    assert steep.error() < 0.6 * plain.error()
    assert -1e-12 < steep["u"].min() <= steep["u"].max() < 1 + 1e-12


@pytest.mark.parametrize("order", range(2, 7))
def test_deconvolution_is_exact_for_its_polynomials(order):
    edges = np.arange(-10, 11) / 7
    faces = eno.reconstruct(7 * np.diff(edges**order), eno.DeconvolutionENO(order))
    assert faces[1, 7:-7] == pytest.approx(order * edges[8:-7] ** (order - 1), abs=1e-12)


def test_muscl_works_on_stretched_and_curved_grids():
    for make in (
        lambda n: eno.Grid.from_edges(wavy_edges(n), wavy_edges(n - 8)),
        lambda n: wavy_grid((n, n - 8)),
    ):
        assert (
            eno.convergence(
                lambda n, make=make: density_wave(make(n), t_end=0.05), "fv-mc", [40, 80]
            ).orders()[0]
            > 1.7
        )


def test_the_outer_form_is_the_notes_formula():
    u = np.random.default_rng(1).uniform(-1, 1, 30)
    simulation = eno.Simulation(
        eno.Problem(eno.Burgers(), eno.Grid((0, 30), cells=30), u, eno.Periodic(), 1),
        "fd-two-thirds-2",
    )
    f, h = u**2 / 2, eno.riemann.flux("osher", eno.Burgers(), u, np.roll(u, -1))[0]

    def limited(own, other):
        r = np.divide(other, own, out=np.zeros(30), where=np.abs(own) > 1e-15)
        return own * (2 * r**2 + r) / (2 * r**2 - r + 2)

    ahead, behind = np.roll(f, -1) - h, f - h
    flux = h + (limited(ahead, np.roll(ahead, 1)) + limited(behind, np.roll(behind, -1))) / 2
    assert simulation.rhs(0, u) == pytest.approx(np.roll(flux, 1) - flux, abs=1e-13)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: eno.Simulation(eno.problems.sod(), "davis", stepper="rk3"), "takes no stepper"),
        (lambda: eno.Simulation(eno.problems.sod(), "glimm", cfl=0.6), "up to 0.5"),
        (
            lambda: eno.Simulation(eno.problems.sod(), "fct").rhs(0, np.ones(600)),
            "no time derivative",
        ),
        (lambda: eno.Simulation(eno.problems.quadrants(8), "glimm"), "for 1D"),
        (lambda: eno.Simulation(eno.problems.acoustics(), "glimm"), "LinearSystem has none"),
        (lambda: eno.Simulation(eno.problems.obstacle(12), "hancock"), "Cartesian"),
        (
            lambda: eno.Simulation(
                replace(eno.problems.sod(), source=lambda q, x, t: 0 * q), "fct"
            ),
            "source",
        ),
        (lambda: eno.reconstruct(np.ones(9), "ppm", edges=wavy_edges(9)), "equal width"),
        (lambda: eno.FiniteVolume("eno3", variables="roe"), "such as MUSCL"),
        (lambda: eno.MUSCL("mc", 2), "takes no parameter"),
        (lambda: eno.MUSCL("generalised-minmod", 3), "from 1 to 2"),
        (lambda: classic.FluxLimited("superbee", symmetric=True), "only with 'minmod'"),
        (lambda: classic.Hancock("kappa"), "slope limiter"),
    ],
)
def test_what_cannot_work_is_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
