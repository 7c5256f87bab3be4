"""The kernels of src_pyx, in the fastest instruction set that this processor runs."""

import os
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

if find_spec(f"{__name__}.machine") is None:
    raise ImportError(
        f"this is eno's source folder, {os.path.dirname(os.path.dirname(__file__))}, which has no "
        "compiled kernels. Install it with `pip install .`, then start Python in another "
        "directory or as `python -P`. Run the tests as `pytest`, not `python -m pytest`."
    )


def _import_machine() -> ModuleType:
    """Load OpenMP. Left to itself, GNU's spins for milliseconds whenever a thread waits, which
    makes runs ten times slower on a machine that has other work."""
    if "GOMP_SPINCOUNT" in os.environ or "OMP_WAIT_POLICY" in os.environ:
        return import_module(f"{__name__}.machine")
    os.environ["GOMP_SPINCOUNT"] = "2000"
    try:
        return import_module(f"{__name__}.machine")
    finally:
        del os.environ["GOMP_SPINCOUNT"]


if TYPE_CHECKING:
    from . import machine as machine
else:
    machine = _import_machine()
AVAILABLE = [name for name in machine.instruction_sets() if find_spec(f"{__name__}.stages_{name}")]
INSTRUCTION_SET = os.environ.get("ENO_SIMD", "").strip().lower() or AVAILABLE[-1]
if INSTRUCTION_SET not in AVAILABLE:
    raise ImportError(
        f"ENO_SIMD={INSTRUCTION_SET} is not available with this processor and build; "
        f"choose from {', '.join(AVAILABLE)}"
    )


if not TYPE_CHECKING:  # which finds each module as a stub

    def __getattr__(name: str) -> ModuleType:
        if name.startswith("_") or find_spec(f"{__name__}.{name}_{INSTRUCTION_SET}") is None:
            raise AttributeError(name)
        globals()[name] = import_module(f"{__name__}.{name}_{INSTRUCTION_SET}")
        return globals()[name]
