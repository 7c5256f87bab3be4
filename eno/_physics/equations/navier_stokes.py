"""A viscous gas that conducts heat."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..._core.checks import Array, accepts, first_index, number, settle, spread_over
from ..._core.values import public
from .euler import Euler


@public
@dataclass(frozen=True, repr=False)
class NavierStokes(Euler):
    """The Navier-Stokes equations of an ideal gas.

    They are the Euler equations, with Newton's stress and Fourier's flux of heat::

        (rho u)_t + div(rho u u) + grad p = div(tau)
        E_t + div((E + p) u) = div(tau u + k grad T)
        tau = mu (grad u + grad u^T - 2/3 div u I)
        p = rho R T,    k = mu gamma R / ((gamma - 1) Pr)

    The variables and the fields are those of `Euler`, and "temperature" is T.

    Parameters
    ----------
    gamma : float, default 1.4
        The ratio of specific heats, above 1.
    tracers : sequence of str, optional
        The names of fractions of the mass, as for `Euler`. They do not diffuse.
    potential : function(*x), optional
        That of gravity, as for `Euler`.
    viscosity : float or function(temperature)
        The dynamic viscosity mu. A function is tabulated, for temperatures within a factor of 16
        million of the initial ones.
    prandtl : float, default 0.72
        The Prandtl number Pr, which sets the conductivity k.
    gas_constant : float, default 1
        R, which sets the unit of temperature.

    See Also
    --------
    NoSlip : A wall to which the gas sticks. A `Wall` still slips.
    solve_steady : For grids so fine that the viscous terms would make the steps too short.

    Examples
    --------
    A shear wave decays as exp(-mu t / rho), which is 0.905 here:

    >>> import eno
    >>> import numpy as np
    >>> gas, grid = eno.NavierStokes(viscosity=0.1), eno.Grid((0, 1), (0, 2 * np.pi), cells=(1, 30))
    >>> shear = eno.Problem(gas, grid, lambda x, y: (1, 0.01 * np.sin(y), 0, 1), eno.Periodic(), 1)
    >>> round(float(eno.solve(shear, "fd-weno5")["velocity_x"].max() / 0.01), 3)
    0.905

    Air in SI units, with Sutherland's law:

    >>> def sutherland(temperature):
    ...     return 1.458e-6 * temperature**1.5 / (temperature + 110.4)
    >>> air = eno.NavierStokes(viscosity=sutherland, gas_constant=287.05)
    """

    _: KW_ONLY
    viscosity: Any
    prandtl: float = 0.72
    gas_constant: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if callable(self.viscosity):
            accepts("viscosity", self.viscosity, ["temperature"])
        else:
            settle(self, viscosity=number("viscosity", self.viscosity, at_least=0))
        for name in ("prandtl", "gas_constant"):
            settle(self, **{name: number(name, getattr(self, name), above=0)})

    def __repr__(self) -> str:
        viscosity = "<function>" if callable(self.viscosity) else self.viscosity
        own = f"viscosity={viscosity}, prandtl={self.prandtl}, gas_constant={self.gas_constant}"
        return f"NavierStokes{super().__repr__().removeprefix('Euler')[:-1]}, {own})"

    @property
    def _gas_constant(self) -> float:
        return self.gas_constant

    @property
    def _diffusivities(self) -> tuple[float, ...]:
        return (0.0,) if callable(self.viscosity) else (self.viscosity,) * (self.viscosity > 0)

    def _temperatures(self, states: Array) -> Array:
        density, *_, pressure = self._without_tracers().to_primitive(states)
        return np.asarray(pressure / (self.gas_constant * density))

    def _viscosity_at(self, temperatures: Array) -> Array:
        with np.errstate(all="ignore"):
            values = self.viscosity(temperatures.flatten())
        return spread_over("the viscosity", values, (temperatures.size,)).reshape(
            temperatures.shape
        )

    def _examine(self, states: Array, place: Any) -> None:
        if not callable(self.viscosity):
            return
        temperatures = self._temperatures(states)
        values = self._viscosity_at(temperatures)
        if (broken := ~(np.isfinite(values) & (values >= 0))).any():
            (first,) = first_index(broken)
            raise ValueError(
                f"{place(first)}: the viscosity must be finite and not negative, but is "
                f"{values[first]:g} at a temperature of {temperatures[first]:g}"
            )
