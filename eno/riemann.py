"""Riemann problems on their own. States are primitive, and the jump lies across x.

Examples
--------
>>> import eno
>>> sod = eno.riemann.solve(eno.Euler(), (1, 0, 1), (0.125, 0, 0.1))
>>> [wave.kind for wave in sod.waves]
['rarefaction', 'contact', 'shock']
"""

from ._drivers.riemann_problems import flux, solve

__all__ = ["flux", "solve"]
