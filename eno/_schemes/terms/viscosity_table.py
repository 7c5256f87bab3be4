"""A viscosity law as a table, which the kernels read at one cost however the law is written."""

import numpy as np

from ..._compiled import viscous
from ..._core.checks import Array
from ..._physics.equations.navier_stokes import NavierStokes
from ..._tracing.watch import on_refresh


class ViscosityTable:
    """A cubic for each piece of each octave of internal energy, centred on those of `states`.

    `scale` is one over the first energy. Where the law has no usable value, the table holds the
    nearest that it has.
    """

    def __init__(self, gas: NavierStokes, states: Array) -> None:
        octaves, pieces, points = viscous.TABLE_SHAPE
        logs = np.log2(gas._temperatures(states))
        lowest = 2.0 ** (round(logs.min() + logs.max()) // 2 - octaves // 2)
        nodes = (1 - np.cos(np.linspace(0, np.pi, points))) / 2
        within = 1 + np.add.outer(np.arange(pieces), nodes) / pieces
        self.scale = float((gas.gamma - 1) / (gas.gas_constant * lowest))
        self.cubics = np.empty(viscous.TABLE_SHAPE)
        self._temperatures = np.multiply.outer(lowest * 2.0 ** np.arange(octaves), within).ravel()
        self._powers = np.linalg.inv(np.vander(nodes, increasing=True))
        self._gas, self._values = gas, b""
        self.refresh()
        on_refresh(self.refresh)

    def refresh(self) -> None:
        """The law may read a variable that the user has changed."""
        temperatures = self._temperatures
        values = self._gas._viscosity_at(temperatures)
        if values.tobytes() == self._values:
            return
        usable = np.isfinite(values) & (values >= 0)
        if not usable.any():
            raise ValueError("the viscosity is negative or not finite at every temperature")
        self._values = values.tobytes()
        values = np.where(
            usable, values, np.interp(temperatures, temperatures[usable], values[usable])
        )
        self.cubics[...] = (values.reshape(*self.cubics.shape[:2], 1, -1) * self._powers).sum(-1)
