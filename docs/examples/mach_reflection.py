"""Double Mach reflections (Casper 1990, figures 23 to 25).

Usage: python mach_reflection.py [CELLS [FILE]]
"""

import sys

from matplotlib import pyplot

import eno

cells = int(sys.argv[1]) if len(sys.argv) > 1 else 360
figure, columns = pyplot.subplots(2, 2, figsize=(11, 7), height_ratios=(5, 2), layout="constrained")
for mach, (above, below) in zip((2.87, 3.72), columns.T, strict=True):
    solution = eno.solve(eno.problems.mach_reflection(cells, mach), progress=True)
    solution.plot(kind="contour", ax=above)
    above.set(xlim=(0.3, 0.7), ylim=(0.32, 0.66), title=f"density at Mach {mach}")
    solution.plot(at="ymin", ax=below, marker="")
figure.savefig(sys.argv[2] if len(sys.argv) > 2 else "mach_reflection.png", dpi=80)
