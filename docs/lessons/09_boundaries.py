# %% [markdown]
# # 9. Boundaries
#
# At the end of a domain some waves leave and others enter. Those that leave are decided by the flow
# inside. Those that enter are yours to give. So *a boundary takes one condition for each
# characteristic that points inward*. A gas has the speeds $u - c$, $u$ and $u + c$:
#
# | The gas | Waves in | You give | In eno |
# |---|---|---|---|
# | Enters faster than sound | 3 | The whole state | `Inflow(state)` |
# | Enters slower than sound | 2 | The state of a vessel upstream | `Reservoir(density, pressure)` |
# | Meets a wall | 1 | That its velocity is zero | `Wall()` |
# | Leaves slower than sound | 1 | The pressure, or no echo | `Outflow(pressure=p)`, `Outflow()` |
# | Leaves faster than sound | 0 | Nothing | `Outflow()` |
#
# A scheme meets these conditions through *ghost cells* beyond the end, which it fills before each
# stage. The simplest wall is a mirror image with the velocity reversed, and the simplest open end
# is a copy of the last cell. A Riemann solver between the ghost and the inside then takes just the
# waves that enter.
#
# ## Three echoes
#
# Weak sound is the sum of two waves, which carry
#
# $$ w_\pm = p' \pm \rho c \, u' $$
#
# to the right and to the left. Here $p'$ and $u'$ are the small changes of pressure and velocity.
# At the right end, the condition sets $w_-$ from $w_+$. A wall has $u' = 0$, so $w_- = w_+$. A
# fixed pressure has $p' = 0$, so $w_- = -w_+$. An end that lets sound out has $w_- = 0$.

# %%
import numpy as np
from matplotlib import pyplot

import eno

gas, grid, still = eno.Euler(), eno.Grid((0, 1), cells=150), (1.4, 0, 1)  # so that c = 1
x, height = grid.centers[0], 1e-3


def pulse(x):
    """Sound that runs to the right only."""
    p = height * np.exp(-(((x - 0.5) / 0.07) ** 2))
    return 1.4 + p, p / 1.4, 1 + p


def pipe(end):
    return eno.Problem(gas, grid, pulse, {"xmin": eno.Outflow(), "xmax": end}, t_end=1)


ends = {
    "Wall()": eno.Wall(),
    "Outflow(pressure=1)": eno.Outflow(pressure=1),
    "Outflow()": eno.Outflow(),
}
times, echoes = np.linspace(0, 1, 101), {}
blue_to_red = pyplot.get_cmap("RdBu_r", 101)
figure, axes = pyplot.subplots(1, 3, figsize=(11, 3.4), sharey=True, layout="constrained")
for ax, (name, end) in zip(axes, ends.items(), strict=True):
    run = eno.solve(pipe(end), "fv-weno5", save_at=times)
    echoes[name] = np.array([(frame["pressure"] - 1) / height for frame in run.frames])
    colors = ax.pcolormesh(x, times, echoes[name], cmap=blue_to_red, vmin=-2, vmax=2)
    ax.set(title=name, xlabel="x")
axes[0].set_ylabel("t")
figure.colorbar(colors, label="change of pressure / height")

# %% [markdown]
# **What to see.** The wall returns the pulse as it came. The fixed pressure returns it upside down,
# as the open end of an organ pipe does. Only the third lets it go. So fixing the pressure at an
# exit is not harmless: it keeps sound in your domain. This command makes a film of sound between
# two walls:
#
# ```sh
# eno run acoustics --animate echoes.gif
# ```
#
# ## Sending waves in
#
# An `Inflow` may be a function of position and time. This one is a loudspeaker, which plays a
# strong, pure tone into still gas.


# %%
def speaker(x, t):
    u = 0.03 * np.sin(2 * np.pi * t / 0.15)
    c = 1 + 0.2 * u  # so that no wave runs to the left
    return 1.4 * c**5, u, c**7


sides = {"xmin": eno.Inflow(speaker), "xmax": eno.Outflow()}
loud = eno.Problem(gas, eno.Grid((0, 1.5), cells=450), still, sides, t_end=2)
tone = eno.solve(loud, "fv-weno5")
tone.plot("velocity", marker="", legend=False, figsize=(10, 3))

# %% [markdown]
# **What to see.** The tone enters as a sine and steepens as it goes, like the wave of lesson 2.
# From about $x = 0.66$ it has shocks, and further on it is a sawtooth that loses height. The
# speaker gives all three variables, but only the waves that enter are taken from it.
#
# ## Exercises
#
# 1. What is the greatest pressure that the wall feels from the pulse?
# 2. Advect to the right, and give `Inflow(5)` at the *right* end, where no wave enters. What
#    happens?
# 3. Build your own wall with `GhostState`, which takes a function of the primitive state inside,
#    the position and the time, and returns the state outside.
# 4. A Mach 2 shock raises the pressure from 1 to 4.5. Sound would double that rise at a wall, to 8.
#    What does the shock do?
# 5. Where should the tone first break? A point of the wave with velocity $u$ travels at
#    $1 + 1.2 u$.
#
# ## Answers
#
# **1.** It feels twice the pulse's height, since the pulse and its echo overlap there.

# %%
assert abs(echoes["Wall()"][:, -1].max() - 2) < 0.02

# %% [markdown]
# **2.** Nothing happens. The Riemann solver takes the value from upwind, so the 5 is never used.

# %%
sides = {"xmin": eno.Inflow(1), "xmax": eno.Inflow(5)}
assert np.allclose(eno.solve(eno.Problem(eno.Advection(1), grid, 0, sides, t_end=2))["u"], 1)

# %% [markdown]
# **3.** Keep the density and the pressure, and reverse the velocity.

# %%
mirror = eno.GhostState(lambda inside, x, t: (inside[0], -inside[1], inside[2]))
echo = (eno.solve(pipe(mirror), "fv-weno5")["pressure"] - 1) / height
assert abs(echo - echoes["Wall()"][-1]).max() < 0.01

# %% [markdown]
# **4.** The pressure reaches 15. A wall is the middle of a Riemann problem between the gas and its
# mirror image, so the exact solver gives the figure too.

# %%
density, u, p = behind = gas.behind_shock(still, mach=2)
assert np.isclose(eno.riemann.solve(gas, behind, (density, -u, p)).states[1][2], 15)
sides = {"xmin": eno.Inflow(behind), "xmax": eno.Wall()}
assert abs(eno.solve(eno.Problem(gas, grid, still, sides, t_end=0.8))["pressure"][-1] - 15) < 0.1

# %% [markdown]
# **5.** The steepest slope at the speaker is $0.03 \cdot 2 \pi / 0.15$, so the wave breaks after a
# time, and a distance, of $0.15 / (1.2 \cdot 0.03 \cdot 2 \pi) = 0.66$. On the way, the reciprocal
# of a front's slope falls to zero along a straight line. We draw that line through the first two
# fronts.

# %%
x, u = tone.grid.centers[0], tone["velocity"]
fronts = np.flatnonzero((u[:-1] > 0) & (u[1:] <= 0))[:2]
line = np.polyfit(x[fronts], 1 / np.diff(u)[fronts], 1)
assert abs(np.roots(line)[0] - 0.66) < 0.02

# %%
pyplot.show()
