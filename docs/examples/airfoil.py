"""Transonic flow round a NACA 0012. Usage: python airfoil.py [CELLS [PICTURE]]"""

import sys

import numpy as np
from matplotlib import pyplot

import eno

cells = int(sys.argv[1]) if len(sys.argv) > 1 else 256
flow = eno.solve_steady(eno.problems.airfoil(cells, mach=0.8, angle=1.25))
x, dynamic_pressure = flow.grid.centers[0][:, 0], 0.7 * 0.8**2
force = complex(*flow.force("ymin")) / (np.exp(1j * np.radians(1.25)) * dynamic_pressure)

figure, (field, surface) = pyplot.subplots(1, 2, figsize=(11, 4), layout="constrained")
flow.plot("mach", ax=field).set(xlim=(-0.4, 1.5), ylim=(-0.6, 1.0), title="Mach number")
surface.plot(x[x < 1], (flow["pressure"][x < 1, 0] - 1) / dynamic_pressure, ".-")
surface.set(xlabel="x", ylabel="Cp", title=f"lift {force.imag:.4f}, drag {force.real:.4f}")
surface.invert_yaxis()
figure.savefig(sys.argv[2] if len(sys.argv) > 2 else "airfoil.png", dpi=80)
