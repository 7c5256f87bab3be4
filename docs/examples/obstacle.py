"""A Mach 3 shock over a hill (Casper 1990, figure 21). Usage: python obstacle.py [CELLS [FILE]]"""

import sys

from matplotlib import pyplot

import eno

cells = int(sys.argv[1]) if len(sys.argv) > 1 else 240
solution = eno.solve(eno.problems.obstacle(cells), progress=True)

figure, (whole, lee) = pyplot.subplots(
    1, 2, figsize=(11, 4.8), width_ratios=(3, 2), layout="constrained"
)
solution.plot(kind="contour", ax=whole)
solution.plot(kind="vectors", ax=lee, every=max(cells // 120, 1), scale=150)
lee.set(xlim=(0.9, 1.2), ylim=(0, 0.3))
figure.savefig(sys.argv[2] if len(sys.argv) > 2 else "obstacle.png", dpi=80)
