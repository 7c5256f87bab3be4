"""Essentially non-oscillatory shock-capturing schemes for hyperbolic conservation laws.

>>> import eno
>>> solution = eno.solve(eno.problems.sod(cells=200))
>>> solution["density"].shape
(200,)
"""

import lazy_loader

from ._core import after_fork as _after_fork  # noqa: F401, which must come before the kernels
from ._core import config as _config  # noqa: F401, which loads them
from ._core import moved as _moved

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_moved.install()
