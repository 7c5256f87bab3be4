"""Every named problem, on a coarse grid. Usage: python gallery.py [CELLS [FOLDER]]"""

import sys
from pathlib import Path

from matplotlib import pyplot

import eno

cells = int(sys.argv[1]) if len(sys.argv) > 1 else 120
folder = Path(sys.argv[2] if len(sys.argv) > 2 else ".")
SHARE = {
    "blast_3d": 0.25,
    "sedov": 0.4,
    "implosion": 0.6,
    "cylinder": 0.5,
    "ramp": 0.5,
    "supersonic_vortex": 0.5,
    "burgers_layer": 0.3,
    "rayleigh_taylor": 0.3,
    "cone": 0.5,
    "flat_plate": 0.5,
    "thacker": 0.6,
    "swirl": 0.6,
}

lines, planes = {}, {}
for name in eno.problems.__all__:
    make = getattr(eno.problems, name)
    if len(make(30).grid.shape) == 1:
        lines[name] = make(2 * cells)
    else:
        planes[name] = make(max(round(cells * SHARE.get(name, 1)), 30))

for title, problems in (("1d", lines), ("2d", planes)):
    rows = -(-len(problems) // 4)
    figure, panels = pyplot.subplots(rows, 4, figsize=(12, 2.3 * rows), layout="constrained")
    for ax in panels.flat:
        ax.set_axis_off()
    for ax, (name, problem) in zip(panels.flat, problems.items(), strict=False):
        solution = eno.solve(problem)
        if title == "1d":
            solution.plot(ax=ax, marker="", linewidth=1.5).get_legend().remove()
        else:
            solution.plot(ax=ax).collections[0].colorbar.remove()
        ax.set(title=name, anchor="C")
    figure.savefig(folder / f"gallery_{title}.png", dpi=70)
