"""Records what a release promises. With that release installed: python -P record.py FOLDER"""

import argparse
import inspect
import json
import lzma
import pickle
import re
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from io import StringIO
from pathlib import Path

import numpy as np

import eno
import eno.cython_api
from eno._cli import main

COMMANDS = ("run", "converge", "compare", "plot", "riemann", "list", "info")
# Users get these from public functions, though their classes have no public name.
RESULTS = {
    "convergence": lambda: eno.convergence(eno.problems.sod, None, [8, 16]),
    "compare": lambda: eno.compare(eno.problems.sod(8), ["fv-eno2"], plot=False),
    "diagnostics": lambda: eno.diagnostics(eno.problems.sod(8)),
    "riemann.solve": lambda: eno.riemann.solve(eno.Euler(), (1, 0, 1), (1, 0, 2)),
}
RUNS = {
    "step": (lambda: replace(eno.problems.step(30), t_end=0.2), "fv-eno3"),
    "ramp": (lambda: replace(eno.problems.ramp((12, 8)), t_end=0.2), "fv-weno5"),
    "dam_break": (lambda: eno.problems.dam_break(24), "hancock"),
    "traffic": (lambda: eno.problems.traffic(24), "fd-weno5"),
    "solid_rotation": (lambda: replace(eno.problems.solid_rotation((9, 8)), t_end=2), "fd-eno3"),
}


def parameters(value):
    """The name, the kind and the default of each, or None for what is not called."""
    with suppress(TypeError, ValueError):
        return [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(value).parameters.values()
            if not p.name.startswith("_")
        ]
    return None


def members(name, value):
    names = {*dir(value), *getattr(value, "__dataclass_fields__", ())}
    return {
        f"{name}.{member}": parameters(getattr(value, member, None))
        for member in sorted(names)
        if not member.startswith("_")
    }


def python_names():
    found = {}
    for module in (eno, eno.classic, eno.problems, eno.riemann):
        for name in module.__all__:
            value, title = getattr(module, name), f"{module.__name__}.{name}"
            found[title] = parameters(value)
            found |= members(title, value) if isinstance(value, type) else {}
    for name, make in RESULTS.items():
        found |= members(f"eno.{name}()", make())
    return found


def printed(*arguments):
    with redirect_stdout(StringIO()) as text, suppress(SystemExit):
        main(arguments)
    return text.getvalue()


def declarations(path, comment):
    text = re.sub(comment, "", Path(path).read_text())
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def interface():
    listed = printed("list").partition("Schemes:")[2]
    return {
        "python": python_names(),
        "flags": [
            f"{command} {flag}"
            for command in COMMANDS
            for flag in sorted(set(re.findall(r"--[a-z-]+", printed(command, "--help"))))
        ],
        "choices": sorted(set(re.findall(r"\b[a-z][a-z\d-]+(?=,|$)", listed, re.MULTILINE))),
        "c functions": [
            f"{name}: {repr(capsule).split(chr(34))[1]}"
            for name, capsule in sorted(eno.cython_api.__pyx_capi__.items())
        ],
        "pxd": declarations(Path(eno.__file__).with_name("cython_api.pxd"), r'(?s:""".*?""")|#.*'),
        "header": declarations(Path(eno.get_include(), "eno.h"), r"(?s:/\*.*?\*/)|//.*"),
    }


def schemes():
    return [
        eno.FiniteVolume(eno.ENO(4, bias=1), eno.Roe("smooth", 0.1), "primitive"),
        eno.FiniteVolume(eno.MUSCL("kappa", 0), eno.Osher("o"), safeguard=False),
        eno.FiniteVolume(eno.PPM(steepen=False), "hllc"),
        eno.FiniteVolume(eno.DeconvolutionENO(3)),
        eno.FiniteDifference(eno.WENO(5, "z", 1e-6), "llf", sharpen=eno.Compression(5, 0)),
        eno.FiniteDifference(eno.ENO(3), sharpen=eno.Subcell("quadratic")),
        eno.FiniteDifference(eno.ESWENO(5)),
        eno.FiniteDifference(eno.Upwind(3)),
        *(getattr(eno.classic, name)() for name in eno.classic.__all__),
        eno.RungeKutta([[1], [0.5, 0.5]], [[1], [0, 0.5]]),
    ]


def problems():
    sizes = {"blast_3d": 6, "sedov": 8, "step": 30, "quirk": (20, 6), "shock_diffraction": 26}
    named = {
        name: getattr(eno.problems, name)(sizes.get(name, 20)) for name in eno.problems.__all__
    }
    return named | {"treated step": eno.problems.step(30, corner_treatment=True)}


def record(folder):
    folder.mkdir()
    sections = [
        f"{json.dumps(key)}: " + re.sub(r'(?<=[\]"l],) (?="eno\.)', "\n", json.dumps(value))
        for key, value in interface().items()
    ]
    (folder / "interface.json").write_text("{" + ",\n".join(sections) + "}\n")
    solutions = {}
    for name, (make, scheme) in RUNS.items():
        simulation = eno.Simulation(make(), scheme)
        simulation.advance(simulation.problem.t_end / 2)
        simulation.checkpoint(folder / f"{name}.checkpoint")
        solutions[name] = simulation.solution()
    eno.solve(RUNS["ramp"][0](), save_at=[0.1]).save(folder / "ramp.nc")
    objects = {
        "schemes": schemes(),
        "problems": problems(),
        "solutions": solutions | {"loaded": eno.load(folder / "ramp.nc")},
        "results": {name: make() for name, make in RESULTS.items()},
        "functions": [eno.solve, eno.load, eno.reconstruct, eno.characteristics, eno.problems.sod],
        "exact": eno.characteristics(eno.Burgers(), np.sin),
        "error": eno.SolverError("it failed", 0.5, (3,), solutions["step"]),
    }
    (folder / "objects.pickle.xz").write_bytes(lzma.compress(pickle.dumps(objects)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    record(parser.parse_args().folder)
