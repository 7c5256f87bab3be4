# %% [markdown]
# # 1. Advection and the CFL condition
#
# A dye that is carried along a pipe at a constant speed $a > 0$ obeys
#
# $$ u_t + a u_x = 0, \qquad u(x, t) = u(x - a t, 0). $$
#
# The profile moves and keeps its shape. Since we know the answer, any change of shape in a
# computation is the fault of the scheme, and that makes this the best equation to start with.
#
# ## The upwind scheme
#
# Cut the pipe into cells of width $\Delta x$, and let $u_i$ be the average over cell $i$. In a step
# $\Delta t$ the dye moves a fraction $\nu = a \Delta t / \Delta x$ of a cell. That fraction is the
# *Courant number*. Each cell hands so much of its content to the next one:
#
# $$ u_i^{n+1} = (1 - \nu) \, u_i^n + \nu \, u_{i-1}^n . $$
#
# It is one line of NumPy. eno calls the scheme `"fv-eno1"`, and the Courant number `cfl`. The test
# is a square pulse on a ring of length 2, so at $t = 2$ it should be back where it started.

# %%
from dataclasses import replace

import numpy as np
from matplotlib import pyplot

import eno

square = replace(eno.problems.advected_profile(120, "square"), t_end=2)


def upwind(u, courant, steps):
    for _ in range(steps):
        u = (1 - courant) * u + courant * np.roll(u, 1)
    return u


start = eno.Simulation(square).state[0]
by_hand = upwind(start, courant=0.5, steps=240)
print("eno agrees:", np.allclose(by_hand, eno.solve(square, "fv-eno1", cfl=0.5)["u"]))

# %% [markdown]
# ## How long may a step be?
#
# The true new value comes from a distance $a \Delta t$ upstream, but the scheme looks only one cell
# upstream. If $\nu > 1$, it never sees the data that decide the answer, so it cannot converge. This
# is the condition of Courant, Friedrichs and Lewy (CFL): *a scheme's domain of dependence must
# contain the equation's.* eno refuses such a step unless you turn its safeguards off.

# %%
unguarded = eno.FiniteVolume("eno1", safeguard=False)
_, axes = pyplot.subplots(1, 3, figsize=(11, 3.2), layout="constrained")
for ax, cfl in zip(axes, (0.5, 1.0, 1.02), strict=True):
    eno.solve(square, unguarded, cfl=cfl).plot(ax=ax, title=f"Courant number {cfl}", legend=False)

# %% [markdown]
# **What to see.** The black line is the exact solution. At $\nu = 0.5$ each new value is a mean of
# two old ones, so the pulse stays between 0 and 1, but its edges spread. At $\nu = 1$ every value
# moves exactly one cell, and there is no error at all. Just 2% beyond that, the weight $1 - \nu$ is
# negative, and a sawtooth grows out of each edge. Look at the scale of the third panel.
#
# ```sh
# eno run advected_profile --cells 120 --t-end 2 --scheme fv-eno1 --cfl 1.02 --no-safeguard \
#     --plot unstable.png
# ```
#
# ## Why a sawtooth?
#
# Put a wave $u_j = e^{i j \theta}$ into the scheme. One step multiplies it by
# $g = 1 - \nu + \nu e^{-i \theta}$, so
#
# $$ |g|^2 = 1 - 4 \nu (1 - \nu) \sin^2 (\theta / 2). $$
#
# This is von Neumann's analysis. Every wave decays if $0 < \nu < 1$, and grows if $\nu > 1$. The
# shortest one, the sawtooth with $\theta = \pi$, does so fastest.
#
# Taylor series tell the same story. The scheme's solution is closer to that of the *modified
# equation*
#
# $$ u_t + a u_x = D u_{xx}, \qquad D = \tfrac12 a \Delta x \, (1 - \nu), $$
#
# than to that of the equation we meant. The error acts as diffusion, and above $\nu = 1$ as
# diffusion that runs backward.
#
# ## Smear or ring
#
# Lax and Wendroff's scheme subtracts that diffusion, and so is of second order. Its leading error
# is a third derivative, which makes short waves travel too slowly.

# %%
print(eno.compare(square, ["fv-eno1", "lax-wendroff", "fv-eno3"], cfl=0.5))

# %% [markdown]
# **What to see.** Lax-Wendroff's edges are steeper, but a train of ripples lags behind each.
# Godunov proved that this choice is forced on us: a *linear* scheme that never makes new extrema is
# at most of first order. The third scheme escapes by not being linear, and lessons 5 and 6 show
# how.
#
# ```sh
# eno compare advected_profile fv-eno1 lax-wendroff fv-eno3 --cells 120 --t-end 2 --cfl 0.5 \
#     --plot three.png
# ```
#
# ## Exercises
#
# 1. Shorter steps sound safer. Does the upwind error fall when $\nu$ goes from 0.8 to 0.2? Predict
#    the factor from $D$ before you run it.
# 2. At $\nu = 1.1$, how many steps does a sawtooth of height $10^{-16}$, a mere rounding error,
#    need to reach 1?
# 3. The centred scheme $u_i^{n+1} = u_i^n - \tfrac12 \nu (u_{i+1}^n - u_{i-1}^n)$ meets the CFL
#    condition at $\nu = 0.5$. Is it stable?
#
# ## Answers
#
# **1.** The error doubles. An edge spreads over a width proportional to $\sqrt{D t}$, and $1 - \nu$
# has grown fourfold.

# %%
long, short = (eno.solve(square, "fv-eno1", cfl=cfl).error() for cfl in (0.8, 0.2))
assert abs(short / long - 2) < 0.01

# %% [markdown]
# **2.** It needs 203. Each step multiplies it by $1 - 2 \nu = -1.2$, and
# $\ln 10^{16} / \ln 1.2 = 202.07$. Smooth data only put off an instability.

# %%
sawtooth = 1e-16 * (-1.0) ** np.arange(120)
assert upwind(sawtooth, 1.1, 202).max() < 1 < upwind(sawtooth, 1.1, 203).max()

# %% [markdown]
# **3.** No. It has $|g|^2 = 1 + \nu^2 \sin^2 \theta$, which exceeds 1 for any step. After one lap
# the pulse is over a billion high. The CFL condition is necessary, but it is not sufficient.

# %%
u = start
for _ in range(240):
    u = u - 0.25 * (np.roll(u, -1) - np.roll(u, 1))
assert u.max() > 1e9

# %%
pyplot.show()
