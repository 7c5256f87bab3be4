# %% [markdown]
# # 8. Your own equation
#
# To model something new, ask what is conserved and how fast it flows. That flux is all that eno
# needs: it works out the wave speeds, and the methods of lessons 4 to 7 do the rest.
#
# ## Traffic
#
# Let $\rho$ be the density of cars, from 0 on an empty road to 1 in a jam. If drivers choose the
# speed $1 - \rho$, then
#
# $$ \rho_t + \big( \rho \, (1 - \rho) \big)_x = 0 . $$
#
# Cars never go backward, but news travels at $f' = 1 - 2 \rho$, which is backward in heavy traffic.
# Here a queue stands at a light that turns green, while more cars come up behind.

# %%
from dataclasses import replace

import numpy as np
from matplotlib import pyplot

import eno


def queue(x):
    return np.select([x < -0.5, x < 0], [0.2, 1.0], 0.0)


road = eno.ConservationLaw(lambda rho: rho * (1 - rho), ["density"])
light = eno.Problem(road, eno.Grid((-1.5, 1.5), cells=300), queue, eno.Outflow(), t_end=3)
times = np.linspace(0, 3, 121)
run = eno.solve(light, save_at=times)

x = light.grid.centers[0]
density = np.array([frame["density"] for frame in run.frames])
_, ax = pyplot.subplots(figsize=(7, 4), layout="constrained")
pyplot.colorbar(ax.pcolormesh(x, times, density, cmap="YlOrRd"), label="density")
starts = [(car, 0) for car in (-1.45, -1.2, -0.95, -0.7, -0.45, -0.25, -0.05)]
dx, dt = 1 - density, np.ones_like(density)
ax.streamplot(x, times, dx, dt, start_points=starts, broken_streamlines=False, color="k")
ax.set(xlabel="x", ylabel="t", title="the paths of seven cars")

# %% [markdown]
# **What to see.** The back of the queue is a shock, which moves upstream. Cars that reach it brake
# at once. The front is a rarefaction: each car waits until the news reaches it, and then gathers
# speed gradually. At $t = 0.625$ the fan catches up with the shock, which then weakens and turns
# round. This flux is concave, so its shocks are jumps *up*, unlike those of Burgers' equation. From
# the shell, here are the back of the queue and its front:
#
# ```sh
# eno run traffic --set behind=0.2 --set ahead=1 --plot jam.png
# eno run traffic --set behind=1 --set ahead=0 --plot green.png
# ```
#
# ## A flux that bends both ways
#
# When water pushes oil through rock, the share of water $u$ has Buckley and Leverett's flux,
#
# $$ f(u) = \frac{u^2}{u^2 + (1 - u)^2 / 4} . $$
#
# The speed $f'$ rises and then falls, so neither a shock nor a fan alone can join 1 to 0. Oleinik's
# rule for a jump down is to stretch a string over the top of the graph of $f$. Where the string is
# straight there is a shock, whose speed is its slope. Where it lies on the graph there is a fan.


# %%
def water_flux(u):
    return u**2 / (u**2 + (1 - u) ** 2 / 4)


rock = eno.ConservationLaw(water_flux, 1)
flood = eno.riemann.solve(rock, left=1, right=0)
front = flood.states[1][0]

_, (graph, profile) = pyplot.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
u = np.linspace(0, 1, 200)
graph.plot(u, water_flux(u), label="the flux")
graph.plot([0, front], [0, water_flux(front)], "o-", color="C3", label="the shock")
graph.set(xlabel="u", ylabel="f(u)")
graph.legend()

sides = {"xmin": eno.Inflow(1), "xmax": eno.Outflow()}
well = eno.Problem(rock, eno.Grid((0, 1), cells=80), 0, sides, t_end=0.5)
eno.solve(replace(well, exact=lambda x, t: flood.sample(x / (t or 1e-12)))).plot(ax=profile)

# %% [markdown]
# **What to see.** The chord touches the graph at $u = 0.447$. So the water arrives as a shock of
# that height, with a fan attached to its back, and the rest of the oil comes out only slowly. The
# named problem has a slug of water, with such a wave at each end:
#
# ```sh
# eno run buckley_leverett --plot flood.png
# ```
#
# ## A system
#
# A gas at a fixed temperature has the pressure $c^2 \rho$. With $c = 1$ and the momentum $m$,
#
# $$ \rho_t + m_x = 0, \qquad m_t + \left( m^2 / \rho + \rho \right)_x = 0 . $$
#
# The flux now returns a row for each variable. Naming the `vector` tells a wall what to reflect. We
# blow this gas at a wall, at 1.5 times the speed of sound.


# %%
def isothermal_flux(q):
    rho, m = q
    return m, m**2 / rho + rho


isothermal = eno.ConservationLaw(isothermal_flux, ["density", "momentum"], vector="momentum")
sides = {"xmin": eno.Inflow((1, 1.5)), "xmax": eno.Wall()}
impact = eno.solve(eno.Problem(isothermal, eno.Grid((0, 1), cells=100), (1, 1.5), sides, t_end=1))
impact.plot(["density", "momentum"], legend=False)

# %% [markdown]
# **What to see.** A shock runs back from the wall, and leaves the gas at rest. The ripples of about
# 1% behind it are numerical: a slow shock sheds one each time that it crosses a cell. Never trust a
# new model until it has matched something that you worked out by hand, as in exercise 4.
#
# ## Exercises
#
# 1. How fast does the back of the queue move at first?
# 2. How many cars pass the light in the first unit of time?
# 3. Find the height and the speed of the water's front by hand, from $f(u) / u = f'(u)$.
# 4. Find the density at the wall, and the speed of the shock, from the Rankine-Hugoniot conditions.
#
# ## Answers
#
# **1.** Its speed is $(f(1) - f(0.2)) / 0.8 = -0.2$.

# %%
early = run.frames[20]
assert abs(x[early["density"] > 0.6].min() - (-0.5 - 0.2 * early.t)) < 0.01

# %% [markdown]
# **2.** A quarter of a unit passes. The fan holds the density at the light at 1/2, where $f' = 0$,
# and there the flux has its greatest value, 1/4.

# %%
passed = run.frames[40]["density"] @ (light.grid.volumes * (x > 0))
assert run.frames[40].t == 1
assert abs(passed - 0.25) < 1e-3

# %% [markdown]
# **3.** The condition reduces to $5 u^2 = 1$. So the height is $1 / \sqrt5$, and the speed is
# $(1 + \sqrt5) / 2$.

# %%
assert np.isclose(front, 5**-0.5)
assert np.allclose(flood.waves[-1].speeds, (1 + 5**0.5) / 2)

# %% [markdown]
# **4.** Mass gives $s \, (\rho - 1) = -1.5$, and momentum gives $-1.5 \, s = \rho - 3.25$. So
# $\rho = 4$ and $s = -0.5$.

# %%
x, density = impact.grid.centers[0], impact["density"]
assert abs(density[x > 0.6].mean() - 4) < 0.01
assert abs(x[density > 2.5].min() - 0.5) < 0.01

# %%
pyplot.show()
