"""Mach 3 flow over a step. Usage: python step.py [CELLS [FILE]]"""

import sys

import eno

cells = int(sys.argv[1]) if len(sys.argv) > 1 else 240
solution = eno.solve(eno.problems.step(cells), progress=True)
solution.plot().figure.savefig(sys.argv[2] if len(sys.argv) > 2 else "step.png", dpi=80)
