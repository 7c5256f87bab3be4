"""The private names that released pickles hold, and where each is now."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MODULES = {
    "_boundary": "_physics.boundaries",
    "_building_blocks": "_reconstruction.arrays",
    "_characteristics": "_drivers.characteristics",
    "_compare": "_drivers.compare",
    "_compiled.shallow_water": "_compiled.water_waves",
    "_config": "_core.config",
    "_convergence": "_drivers.convergence",
    "_diagnostics": "_drivers.diagnostics",
    "_equations": "_physics.equations",
    "_errors": "_core.errors",
    "_files.reading": "_drivers.saving",
    "_finite_difference": "_schemes.finite_difference",
    "_finite_volume": "_schemes.finite_volume",
    "_limited": "_reconstruction.limited",
    "_memory": "_core.memory",
    "_problem": "_physics.problem",
    "_riemann_solvers": "_schemes.riemann_solvers",
    "_sharpening": "_reconstruction.sharpening",
    "_simulation": "_solver.simulation",
    "_solution": "_solver.solution",
    "_solve": "_drivers.solve",
    "_steppers": "_schemes.steppers",
    "_team": "_core.communicator",
    "_weno": "_reconstruction.weno",
    "classic._central": "_schemes.classic.central",
    "classic._glimm": "_schemes.classic.glimm",
    "classic._upwind": "_schemes.classic.upwind",
} | {
    f"_equations.{name}": f"_physics.equations.{name}"
    for name in (
        *("base", "convex_hull", "euler", "fluid", "linear_system", "scalar", "shallow_water"),
        *("shock_relations", "user_law"),
    )
}
NAMES = {"Team": "Communicator", "_Loaded": "Solution"}


class _MovedModules:
    """An import hook that is asked last, and makes a module that forwards to the present one."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        if package != "eno" or rest not in MODULES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        present = import_module("eno." + MODULES[module.__name__.removeprefix("eno.")])

        def forward(name: str) -> Any:
            return getattr(present, NAMES.get(name, name))

        vars(module)["__getattr__"] = forward


def install() -> None:
    sys.meta_path.append(_MovedModules())
