# %% [markdown]
# # 11. A nozzle
#
# This lesson puts the course to work: a shock, a source, two boundaries, and a steady state. Gas
# flows from a vessel through a duct whose cross-section $A(x)$ narrows and then widens:
#
# $$
# (A \rho)_t + (A \rho u)_x = 0, \qquad
# (A \rho u)_t + \big( A (\rho u^2 + p) \big)_x = p A_x, \qquad
# (A E)_t + \big( A u (E + p) \big)_x = 0 .
# $$
#
# The source $p A_x$ is the push of the walls. In smooth, steady flow these give
#
# $$ (M^2 - 1) \, \frac{du}{u} = \frac{dA}{A}, $$
#
# where $M = u / c$ is the Mach number. Slow gas speeds up as the duct narrows, but supersonic gas
# speeds up as it *widens*. So the flow can pass smoothly through $M = 1$ only at the throat. With
# $\gamma = 1.4$, and $A^*$ the area at which it would be sonic,
#
# $$ \frac{A}{A^*} = \frac1M \left( \frac{5 + M^2}{6} \right)^3 . $$
#
# ## Lowering the back pressure
#
# By the count of lesson 9, the inlet takes two conditions, and a subsonic exit takes one. We fix
# the vessel's density and pressure at 1, and vary the pressure outside. `solve_steady` finds the
# flow that no longer changes, by Newton's method.

# %%
import numpy as np
from matplotlib import pyplot

import eno


def area(x):
    return 1 + 2.2 * (x - 1.5) ** 2


grid = eno.Grid((0, 3), cells=120, area=area)
x = grid.centers[0]


def nozzle(back_pressure):
    sides = {"xmin": eno.Reservoir(1, 1), "xmax": eno.Outflow(pressure=back_pressure)}
    return eno.Problem(eno.Euler(), grid, (1, 0, 1), sides, t_end=20)


flows = {p: eno.solve_steady(nozzle(p)) for p in (0.995, 0.9, 0.7, 0.4, 0.1)}
_, axes = pyplot.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
for ax, field in zip(axes, ("pressure", "mach"), strict=True):
    for p, flow in flows.items():
        ax.plot(x, flow[field], label=p)
    ax.axvline(1.5, color="0.6", linestyle=":")
    ax.set(xlabel="x", ylabel=field)
axes[1].legend(title="back pressure")


def mass_flow(flow):
    return np.median(flow["density"] * flow["velocity"] * area(x))


print("back pressure  mass flow  exit pressure")
for p, flow in flows.items():
    print(f"{p:13} {mass_flow(flow):10.3f} {flow['pressure'][-1]:14.3f}")

# %% [markdown]
# **What to see.** At 0.995 the gas is subsonic throughout, and regains its pressure after the
# throat (the dotted line). At 0.9 the throat is already sonic. The gas goes on to supersonic speed,
# and a shock brings it back so that it can meet the pressure outside. As that pressure falls, the
# shock moves downstream and grows. At 0.1 it has left the nozzle. The exit is then supersonic, no
# wave enters there, and the pressure that we asked for is ignored.
#
# Upstream of the throat, the last four curves are one, and so are their mass flows. The nozzle is
# *choked*: no news from outside can pass the sonic throat.
#
# ```sh
# eno run nozzle --set back_pressure=0.7 --steady --field mach --plot nozzle.png
# ```
#
# ## Getting there
#
# We could also open the valve and wait.

# %%
start = eno.solve(nozzle(0.7), save_at=[1, 3, 6, 12, 20])
_, ax = pyplot.subplots(figsize=(7, 3.8), layout="constrained")
for frame in start.frames:
    ax.plot(x, frame["mach"], label=f"t = {frame.t:g}")
ax.plot(x, flows[0.7]["mach"], "k--", label="steady")
ax.set(xlabel="x", ylabel="mach")
ax.legend()
print(f"about {round(start.steps, -2)} steps in time, or {round(flows[0.7].steps, -1)} of Newton's")

# %% [markdown]
# **What to see.** A rarefaction runs in from the exit and sets the gas moving. By $t = 3$ the
# throat is nearly sonic, and a shock is forming behind it. The shock overshoots its place and
# swings back, because sound echoes between it and the fixed pressure at the exit. Marching has to
# wait for the echoes to die, in steps that the CFL condition keeps short. Newton's method has no
# such limit, though each of its steps costs much more.
#
# ## Exercises
#
# 1. Predict the choked mass flow. At $M = 1$ the density is $(5/6)^{5/2}$ of the vessel's, and the
#    speed of sound is $(5/6)^{1/2}$ of the vessel's.
# 2. The exit is 5.95 times as wide as the throat. What is its Mach number when no shock is inside?
# 3. Below which back pressure does the nozzle choke?
# 4. Which of the total enthalpy, $3.5 \, p / \rho + u^2 / 2$, and the total pressure,
#    $p \, (1 + M^2 / 5)^{3.5}$, survives the shock at a back pressure of 0.7?
#
# ## Answers
#
# **1.** It is $(5/6)^3 \sqrt{1.4} = 0.685$, since the throat's area is 1.

# %%
assert all(abs(mass_flow(flows[p]) - (5 / 6) ** 3 * 1.4**0.5) < 1e-3 for p in (0.9, 0.7, 0.4, 0.1))

# %% [markdown]
# **2.** It is 3.36, the supersonic root of the formula for the area. The last cell's centre lies a
# little inside the exit, and has 3.34.

# %%
roots = (np.polynomial.Polynomial([5, 0, 1]) ** 3 / 216 - [0, 5.95]).roots()
subsonic, supersonic = np.sort(roots[roots.imag == 0].real)
assert (round(supersonic, 2), round(flows[0.1]["mach"][-1], 2)) == (3.36, 3.34)

# %% [markdown]
# **3.** It chokes below 0.9933. The subsonic root is $M = 0.098$, and without a shock
# $p = (1 + M^2 / 5)^{-3.5}$. A drop of under 1% is enough, because the wide part wins nearly all of
# the pressure back.

# %%
assert round((1 + subsonic**2 / 5) ** -3.5, 4) == 0.9933
above, below = (eno.solve_steady(nozzle(p))["mach"].max() for p in (0.994, 0.99))
assert above < 1 < below

# %% [markdown]
# **4.** The total enthalpy stays at 3.5, since energy is conserved. The total pressure falls from 1
# to 0.71, since the shock makes entropy. That loss is why an engine's intake avoids strong shocks.

# %%
rho, u, p, mach = (
    flows[0.7][name][[0, -1]] for name in ("density", "velocity", "pressure", "mach")
)
assert np.allclose(3.5 * p / rho + u**2 / 2, 3.5, atol=1e-3)
assert np.allclose(p * (1 + mach**2 / 5) ** 3.5, [1, 0.71], atol=0.002)

# %%
pyplot.show()
