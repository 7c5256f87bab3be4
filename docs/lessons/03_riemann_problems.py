# %% [markdown]
# # 3. Riemann problems
#
# A *Riemann problem* starts from two constant states, $q_L$ and $q_R$, with a jump at $x = 0$. It
# has no length of its own, so its solution depends only on $x / t$. A system of $m$ laws has $m$
# wave speeds, the eigenvalues of $f'(q)$, and the jump falls apart into a wave of each family, with
# constant states between them.
#
# It matters because a grid of cell averages has such a jump at every face. *Godunov's scheme* takes
# the flux there from the exact solution on the line $x / t = 0$.
#
# ## A dam breaks
#
# Shallow water of depth $h$ and velocity $u$ has two waves, with the speeds $u \mp \sqrt{g h}$:
#
# $$ h_t + (h u)_x = 0, \qquad (h u)_t + \left( h u^2 + \tfrac12 g h^2 \right)_x = 0 . $$
#
# So there is one middle state to find. Ask which states a single wave can join to a given one,
# $(h_0, u_0)$. If the water gets deeper as the wave passes, the wave is a shock, and obeys the
# Rankine-Hugoniot conditions. If it gets shallower, the wave is a rarefaction, across which
# $u \pm 2 \sqrt{g h}$ is constant. Either way, the velocity changes by
#
# $$
# \varphi(h, h_0) = \begin{cases}
# (h - h_0) \sqrt{g \, (h + h_0) / (2 h h_0)} & \text{if } h > h_0, \\
# 2 \left( \sqrt{g h} - \sqrt{g h_0} \right) & \text{otherwise.}
# \end{cases}
# $$
#
# The middle state must lie on the *wave curve* $u = u_L - \varphi(h, h_L)$ of the left state, and
# on the curve $u = u_R + \varphi(h, h_R)$ of the right one. That is one equation for $h$. We take
# $g = 1$.

# %%
import numpy as np
from matplotlib import pyplot
from scipy.optimize import brentq

import eno


def phi(h, h0):
    if h > h0:
        return (h - h0) * np.sqrt((h + h0) / (2 * h * h0))
    return 2 * (np.sqrt(h) - np.sqrt(h0))


depth = brentq(lambda h: phi(h, 3) + phi(h, 1), 1, 3)
print(f"by hand: depth {depth:.4f}, velocity {phi(depth, 1):.4f}\n")

water = eno.ShallowWater(gravity=1)
dam = eno.riemann.solve(water, left=(3, 0), right=(1, 0))
print(dam)
_, (phase, plane) = pyplot.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
dam.plot(phase, kind="phase")
dam.plot(plane)

# %% [markdown]
# **What to see.** The *phase plane* shows states and no positions. From the left state we go down a
# rarefaction curve to the crossing, and from there along a shock curve to the right state. The
# $x$-$t$ plane shows positions and no states: a fan runs back into the deep water, and a shock runs
# forward into the shallow.
#
# ```sh
# eno riemann 3,0 1,0 --equation 'ShallowWater(gravity=1)' --kind phase,waves --plot dam.png
# ```
#
# ## A shock tube
#
# A gas conserves mass, momentum and energy:
#
# $$
# \rho_t + (\rho u)_x = 0, \qquad (\rho u)_t + (\rho u^2 + p)_x = 0, \qquad
# E_t + \big( u (E + p) \big)_x = 0,
# $$
#
# with $E = p / (\gamma - 1) + \rho u^2 / 2$. Its waves travel at $u - c$, $u$ and $u + c$, where
# $c = \sqrt{\gamma p / \rho}$ is the speed of sound. The new one in the middle is a *contact*: a
# jump in density that drifts with the gas, and across which $p$ and $u$ do not change. So two wave
# curves still decide everything, now in the plane of $p$ and $u$. In Sod's tube, a diaphragm bursts
# between two gases at rest. States are given as $(\rho, u, p)$.

# %%
gas, left, right = eno.Euler(gamma=1.4), (1, 0, 1), (0.125, 0, 0.1)
sod = eno.riemann.solve(gas, left, right)
print(sod)
_, axes = pyplot.subplots(1, 3, figsize=(12, 3.8), layout="constrained")
sod.plot(axes[0], kind="phase")
sod.plot(axes[1], particles=True, legend={"loc": "lower left"})
sod.plot(axes[2], characteristics=3, legend={"loc": "lower left"})

# %% [markdown]
# **What to see.** The two states beside the contact, called the *star* states, share one point of
# the phase plane. The middle panel follows bits of gas. Each rests until a wave reaches it. The fan
# speeds it up gradually, and the shock all at once. No path crosses the contact, which divides the
# gas that began on the left from the gas that began on the right. In the last panel, the
# characteristics of speed $u + c$ run into the shock from both sides, as the entropy condition
# demands.
#
# In a notebook, `sod.interact()` gives sliders for both states. Try to make two shocks, and then
# two fans.
#
# Now let Godunov's scheme solve the same problem.

# %%
godunov = eno.FiniteVolume("eno1", riemann="exact")
run = eno.solve(eno.problems.shock_tube(left, right, cells=100, t_end=0.2), godunov)
run.plot(["density", "velocity", "pressure", "temperature"], label="Godunov")

# %% [markdown]
# **What to see.** The contact shows in the density and the temperature, but not in the velocity or
# the pressure. It is smeared over many more cells than the shock is. Characteristics run into a
# shock and keep it narrow, but they run parallel to a contact.
#
# ```sh
# eno riemann 1,0,1 0.125,0,0.1 --kind phase,particles,characteristics --plot waves.png
# eno run sod --cells 100 --scheme fv-eno1 --riemann exact \
#     --field density,velocity,pressure,temperature --plot sod.png
# ```
#
# ## Exercises
#
# 1. Two streams of depth 1 meet head on. How fast must each be for the depth between them to
#    double?
# 2. Now let them part. From what speed on does the bed between them fall dry?
# 3. The dam of depth 3 breaks onto a dry bed. How fast is the front, and how deep is the water
#    where the dam stood?
# 4. Find a left state that joins the gas $(1.4, 0, 1)$ by one shock alone, which moves at twice the
#    speed of sound. How much denser can any shock make this gas?
# 5. Add the same velocity to both sides of Sod's tube. From what velocity on is Godunov's flux just
#    $f(q_L)$?
#
# ## Answers
#
# **1.** By symmetry the middle is at rest, so the speed is $\varphi(2, 1) = \sqrt3 / 2$.

# %%
speed = 3**0.5 / 2
assert np.allclose(eno.riemann.solve(water, (1, speed), (1, -speed)).states[1], (2, 0))

# %% [markdown]
# **2.** It does so from the speed 2. A rarefaction can change the velocity by $2 \sqrt{g h_0}$ at
# most, and beyond that the two curves do not cross.

# %%
wet, dry = (eno.riemann.solve(water, (1, -u), (1, u)).sample(0.0)[0] for u in (1.99, 2.01))
assert wet > 0 == dry

# %% [markdown]
# **3.** There is no shock, only a fan in which $u + 2 \sqrt{h} = 2 \sqrt3$. Its front has $h = 0$,
# and so the speed $2 \sqrt3$. At $x = 0$ the wave stands still, so $u = \sqrt{h}$, and the depth is
# 4/9 of the dam's.

# %%
flood = eno.riemann.solve(water, (3, 0), (0, 0))
assert np.isclose(flood.waves[0].speeds[1], 2 * 3**0.5)
assert np.isclose(flood.sample(0.0)[0], 3 * 4 / 9)

# %% [markdown]
# **4.** The Rankine-Hugoniot conditions with $s = 2$ give $(56/15, \, 5/4, \, 9/2)$. However strong
# the shock, the ratio of densities stays under $(\gamma + 1) / (\gamma - 1) = 6$.

# %%
lone = eno.riemann.solve(gas, (56 / 15, 5 / 4, 9 / 2), (1.4, 0, 1))
assert np.allclose(lone.states[-2], lone.states[0])
assert np.allclose(lone.waves[-1].speeds, 2)
assert 5.999 < gas.behind_shock((1.4, 0, 1), mach=1000)[0] / 1.4 < 6

# %% [markdown]
# **5.** It is so from $c_L = \sqrt{1.4} = 1.183$ on. The whole pattern is carried along, and then
# even the head of the fan moves to the right. Nothing can travel upstream in a supersonic flow.

# %%
for u, upwind in ((1.1, False), (1.19, True)):
    flux = eno.riemann.flux("exact", gas, (1, u, 1), (0.125, u, 0.1))
    assert np.allclose(flux, (u, u**2 + 1, u * (3.5 + u**2 / 2))) == upwind

# %%
pyplot.show()
