# %% [markdown]
# # 10. Two dimensions
#
# In the plane a law has a flux along each axis, $q_t + f(q)_x + g(q)_y = 0$, and a cell has four
# faces:
#
# $$
# \frac{d q_{ij}}{dt} = - \frac{F_{i+1/2,j} - F_{i-1/2,j}}{\Delta x}
#                       - \frac{G_{i,j+1/2} - G_{i,j-1/2}}{\Delta y} .
# $$
#
# Each flux comes from a 1D Riemann problem across its face. A cell now loses through two faces at
# once, so it is the *sum* of the two Courant numbers that is limited. That sum is eno's `cfl`:
#
# $$ \Delta t \left( \frac{|u| + c}{\Delta x} + \frac{|v| + c}{\Delta y} \right). $$
#
# $F$ is a mean over the face, and the flux of the mean state matches that only to second order. For
# more, finite volumes reconstruct along the face too, and solve at its Gauss points. *Finite
# differences*, the schemes named `"fd-..."`, hold point values and reconstruct the flux itself.
# They need one reconstruction a face, but also a uniform grid.
#
# ## The grid shows through
#
# The equations have no favourite direction, but the grid has two. We carry a round hill the same
# distance along an axis and along the diagonal.

# %%
from dataclasses import replace

import numpy as np
from matplotlib import pyplot

import eno

grid = eno.Grid((0, 1), (0, 1), cells=(60, 60))


def hill(x, y):
    return np.exp(-((x - 0.25) ** 2 + (y - 0.25) ** 2) / 0.07**2)


def carried(degrees):
    velocity = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return eno.Problem(eno.Advection(velocity), grid, hill, eno.Inflow(0), t_end=0.5)


cases = [(0, "fv-eno1"), (45, "fv-eno1"), (45, "fv-weno5")]
_, axes = pyplot.subplots(1, 3, figsize=(10, 3.5), layout="constrained")
for ax, (degrees, scheme) in zip(axes, cases, strict=True):
    u = eno.solve(carried(degrees), scheme, cfl=0.8)["u"]
    ax.contour(*grid.centers, hill(*grid.centers), [0.1], colors="0.6", linestyles="dashed")
    ax.contour(*grid.centers, u, np.arange(0.1, 1, 0.2), colors="C0")
    ax.set(title=f"{scheme} at {degrees}°: peak {u.max():.2f}", xlabel="x", ylabel="y", aspect=1)

# %% [markdown]
# **What to see.** The dashed circle is where the hill started. Along the axis, the upwind scheme
# spreads it only in the direction of travel. Along the diagonal it spreads it mostly *sideways*,
# and loses far more of the peak. At fifth order the hill stays round.
#
# ## Four shocks
#
# A Riemann problem in 2D has a constant state in each quadrant. Here each pair of neighbours is
# joined by one shock. There is no exact solution for what happens where they meet.

# %%
four = eno.problems.quadrants(100)
_, axes = pyplot.subplots(1, 3, figsize=(11, 3.5), layout="constrained")
runs = {scheme: eno.solve(four, scheme) for scheme in ("fv-eno1", "fv-minmod", "fd-weno5")}
for ax, (scheme, run) in zip(axes, runs.items(), strict=True):
    run.plot(ax=ax, vmin=0.1, vmax=1.8, title=scheme, colorbar=ax is axes[-1])

# %% [markdown]
# **What to see.** The colour is the density. The three nearly agree on where the shocks are. They
# differ in the jet that runs down the diagonal between two shear layers: it is a blur at first
# order, and a mushroom at fifth. A shear layer, like a contact, does not sharpen itself, so it
# shows how much a scheme smears. The faint lines at $x = 0.8$ and $y = 0.8$ are errors, left behind
# where the sharp shocks started.
#
# ```sh
# eno compare quadrants fv-eno1 fv-minmod fd-weno5 --cells 100 --plot quadrants.png
# ```
#
# ## A fault that 1D cannot show
#
# Quirk sent a plane shock down a duct whose middle grid line zigzags by a thousandth of a cell.
# Nothing should happen. But a solver that keeps contacts and shear sharp has no dissipation *along*
# such a shock, and the disturbance can grow.

# %%
duct = eno.problems.quirk((300, 20))
solvers = {"HLLC": "hllc", "HLL": "hll", "eno's default": None}
_, axes = pyplot.subplots(1, 3, figsize=(11, 2.3), layout="constrained")
for ax, (name, solver) in zip(axes, solvers.items(), strict=True):
    run = eno.solve(duct, eno.FiniteVolume("eno1", solver))
    run.plot(ax=ax, vmin=1, vmax=9, title=name, xlim=(205, 245), colorbar=ax is axes[-1])

# %% [markdown]
# **What to see.** With HLLC the shock breaks up. In front of a blunt body the same fault is called
# the *carbuncle*. HLL is immune, at the price that lesson 4 showed. eno's default is Roe's solver
# with dissipation added only where the velocity jumps, so it keeps both shock and contact.
#
# ```sh
# eno run quirk --cells 300x20 --scheme fv-eno1 --riemann hllc --plot quirk.png
# ```
#
# ## Exercises
#
# 1. On the diagonal, take a Courant number of 0.7 along each axis. Is the upwind scheme stable?
# 2. By what factor does the work grow, counted as cells times steps, if you halve the cells' width?
# 3. The four shocks are symmetric about the diagonal. Is the computed density?
# 4. A Mach 2 stream meets a ramp of 10°. Find the pressure ratio across the oblique shock with
#    `Euler.oblique_shock`, and check it with `eno.problems.ramp`.
#
# ## Answers
#
# **1.** No. The sum is 1.4, so a cell's own weight in its new value is $-0.4$, and a chequerboard
# grows by a factor of 1.8 in each step.

# %%
unguarded = eno.FiniteVolume("eno1", safeguard=False)
board = (-1.0) ** np.indices(grid.shape).sum(axis=0)
checked = replace(carried(45), initial=board, boundary=eno.Periodic())
assert np.allclose(eno.solve(checked, unguarded, cfl=1.4, steps=5)["u"], (-1.8) ** 5 * board)

# %% [markdown]
# **2.** It grows eightfold: there are four times the cells, and twice the steps. In 3D the factor
# is 16. So halving the error of a first-order scheme is dear, and high order pays more than in 1D.

# %%
coarse, fine = (eno.solve(eno.problems.advection_2d(n), "fv-eno1") for n in (18, 36))
assert round(fine["u"].size * fine.steps / (coarse["u"].size * coarse.steps)) == 8

# %% [markdown]
# **3.** Yes, to the last bit. That takes care in the code, because the jet is unstable: on a fine
# grid it would magnify a difference in rounding between $x$ and $y$ until you could see it.

# %%
assert all(np.array_equal(run["density"], run["density"].T) for run in runs.values())

# %% [markdown]
# **4.** The shock stands at 39.3°, and the ratio is 1.707.

# %%
angle, behind = eno.Euler().oblique_shock((1.4, 2, 0, 1), deflection=10)
assert (round(angle, 1), round(behind[-1], 3)) == (39.3, 1.707)
pressure = eno.solve(eno.problems.ramp((36, 24), mach=2, angle=10))["pressure"]
assert abs(pressure[-1, 0] / pressure[0, -1] - 1.707) < 0.01

# %%
pyplot.show()
