"""Pictures. Nothing imports this package until one is asked for."""

from importlib.util import find_spec

if find_spec("matplotlib") is None:
    raise ImportError("plots need matplotlib: pip install matplotlib")
