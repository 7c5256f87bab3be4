"""The only way from a layer to a later one, for methods such as `Solution.plot`.

Each module is loaded on first use, since it needs an optional library that is slow to import.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .._drivers import plotting as plotting
    from .._drivers import riemann_pictures as riemann_pictures
    from .._drivers import saving as saving
    from .._plots import methods as methods
    from .._plots import pictures as pictures
else:
    _LAYERS = {
        "plotting": "_drivers",
        "riemann_pictures": "_drivers",
        "saving": "_drivers",
        "methods": "_plots",
        "pictures": "_plots",
    }

    def __getattr__(name):
        if name not in _LAYERS:
            raise AttributeError(name)
        return import_module(f"eno.{_LAYERS[name]}.{name}")
