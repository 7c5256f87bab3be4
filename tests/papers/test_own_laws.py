"""The manual's laws that eno does not have, against exact and published solutions."""

import layered_medium
import mhd
import numpy as np
import pytest
import real_gases
from scipy import integrate, optimize

import eno

SCHEMES = ["fv-eno3", "fd-weno5"]


def solved(problem, scheme, **options):
    assert ", traced>" in repr(problem.equation)
    return eno.solve(problem, scheme, **options)


def at(solution, name, x):
    return np.interp(x, solution.grid.centers[0], solution[name])


@pytest.mark.parametrize("scheme", SCHEMES)
def test_ryu_and_joness_plateaus(scheme):
    density = at(solved(mhd.ryu_jones(400), scheme), "density", [0.42, 0.585, 0.648, 0.83])
    assert density == pytest.approx([1.4903, 1.6343, 1.4735, 1.3090], abs=2e-3)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_brio_and_wus_tube(scheme):
    """The fast rarefactions are simple waves, so the states behind them lie on known curves."""
    end = solved(mhd.brio_wu(400), scheme)
    names = ("density", "u", "by", "pressure")
    for x, side, (rho, by, p) in [(0.44, -1, (1, 1, 1)), (0.74, 1, (0.125, -1, 0.1))]:

        def slopes(density, w, side=side):
            sound, along = 2 * w[2] / density, 0.75**2 / density
            both = sound + along + w[1] ** 2 / density
            fast = (both + np.sqrt(both**2 - 4 * sound * along)) / 2
            return [side * fast**0.5 / density, w[1] / density * fast / (fast - along), sound]

        found = [at(end, name, x) for name in names]
        curve = integrate.solve_ivp(slopes, (rho, found[0]), [0, by, p], rtol=1e-8)
        assert found[0] < 0.95 * rho
        assert found[1:] == pytest.approx(curve.y[:, -1], abs=2e-3)
    compound = end["density"][180:200]
    assert compound.max() > 0.76 > 0.71 > max(compound[0], compound[-1])


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_alfven_wave_has_the_schemes_order(scheme):
    errors = [solved(mhd.alfven_wave(n), scheme, cfl=0.4).error(field="by") for n in (24, 48)]
    assert np.log2(errors[0] / errors[1]) > int(scheme[-1]) - 0.3


def test_the_magnetic_wave_speeds_are_the_derived_ones():
    states = mhd.mhd(2, 0.75).to_conserved(np.random.default_rng(0).uniform(0.2, 2, (7, 50)))
    derived, given = (
        mhd.mhd(2, 0.75, flag)._law_for(1, lambda: states).evaluate(0, states) for flag in (0, 1)
    )
    assert derived == pytest.approx(given, abs=1e-11)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_stiffened_gas_is_an_ideal_one_at_a_higher_pressure(scheme):
    left, right, shift = np.array([1000, 0, 1e9]), np.array([1000, 0, 1e5]), np.array([0, 0, 6e8])
    end = solved(
        real_gases.tube(real_gases.stiffened_gas(4.4, 6e8), left, right, 1.5e-4, 400), scheme
    )
    waves = eno.riemann.solve(eno.Euler(4.4), left + shift, right + shift)
    exact = waves.sample(end.grid.centers[0] / 1.5e-4) - shift[:, None]
    for name, values in zip(("density", "velocity", "pressure"), exact, strict=True):
        assert np.abs(end[name] - values).mean() < 0.012 * np.ptp(values)
    assert at(end, "pressure", 0.1) == pytest.approx(waves.states[1][2] - 6e8, rel=1e-3)


def van_der_waals_tube(speeds, gamma=1.4, a=0.3, b=0.3):
    """The exact density at each x / t, from Sod's states."""

    def isentrope(rho):
        return (1 + a) * ((1 - b) / (1 / rho - b)) ** gamma - a * rho**2

    def sound(rho):
        return np.sqrt(gamma * (isentrope(rho) + a * rho**2) / (rho * (1 - b * rho)) - 2 * a * rho)

    def velocity(rho):
        return integrate.quad(lambda x: sound(x) / x, rho, 1)[0]

    def energy(rho, p):
        return (p + a * rho**2) * (1 / rho - b) / (gamma - 1) - a * rho

    def misses(densities):
        fan, shocked = densities
        p, squeeze = isentrope(fan), 8 - 1 / shocked
        hugoniot = energy(shocked, p) - energy(0.125, 0.1) - (p + 0.1) / 2 * squeeze
        return hugoniot, velocity(fan) ** 2 - (p - 0.1) * squeeze

    fan, shocked = optimize.fsolve(misses, (0.45, 0.25))
    u, inside = velocity(fan), np.linspace(1, fan, 200)
    rarefied = np.interp(speeds, [velocity(rho) - sound(rho) for rho in inside], inside)
    return np.select(
        [speeds < u, speeds < u * shocked / (shocked - 0.125)], [rarefied, shocked], 0.125
    )


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_van_der_waals_tube_converges_to_the_exact_one(scheme):
    law, errors = real_gases.van_der_waals(1.4, 0.3, 0.3), []
    for cells in (100, 400):
        end = solved(real_gases.tube(law, (1, 0, 1), (0.125, 0, 0.1), 0.2, cells), scheme)
        errors.append(np.abs(end["density"] - van_der_waals_tube(end.grid.centers[0] / 0.2)).mean())
    assert errors[1] < min(2e-3, errors[0] / 2.8)


def test_a_weak_pulse_crosses_the_layers_at_the_homogenised_speed():
    """That is 0.8, from the harmonic mean of the modulus, though sound has a speed of 1 in both."""
    end = solved(layered_medium.pulse(1e-4, 70, 50, 4), "fv-weno5")
    centre = np.average(end.grid.centers[0], weights=end["stress"])
    assert centre == pytest.approx(0.8 * 50, rel=0.01)


def test_a_strong_pulse_breaks_into_solitary_waves_and_keeps_its_energy():
    end = solved(layered_medium.pulse(1, 110, 100, 12), "fv-weno5", save_at=0)
    density, modulus = layered_medium.layers(end.grid.centers[0])

    def energy(frame):
        elastic = frame["stress"] / modulus - frame["strain"]
        return np.sum(elastic + density * frame["velocity"] ** 2 / 2)

    assert energy(end) == pytest.approx(energy(end.frames[0]), rel=0.01)
    assert end["stress"].max() > 0.6  # half of the pulse would have 0.5, and a shock less
