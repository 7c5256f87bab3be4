# %% [markdown]
# # 7. Order of accuracy
#
# A scheme is of order $p$ if its error on a smooth solution behaves as $C \Delta x^p$ on fine
# grids. Two runs, with $N$ and $2N$ cells, measure it:
#
# $$ p \approx \log_2 \frac{E_N}{E_{2N}}, \qquad E = \sum_i |u_i - u_i^\text{true}| \, \Delta x . $$
#
# This $E$ is the L1 error. The largest error of any cell is called $L^\infty$. Measuring the order
# is the sharpest test that a code can get, since almost any slip lowers it.
#
# ## A sine and a square

# %%
import numpy as np
from matplotlib import pyplot

import eno


def wave(x, t=0.0):
    return np.sin(np.pi * (x - t))


def sine(cells):
    grid = eno.Grid((-1, 1), cells=cells)
    return eno.Problem(eno.Advection(1), grid, wave, eno.Periodic(), t_end=2, exact=wave)


square = eno.problems.advected_profile
schemes, grids = ["fv-eno1", "fv-mc", "fv-eno3", "fv-weno5"], [30, 60, 120, 240]
_, axes = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
for ax, problem, title in zip(axes, (sine, square), ("sine", "square"), strict=True):
    for scheme in schemes:
        eno.convergence(problem, scheme, grids).plot(ax=ax).set_title(title)

# %% [markdown]
# **What to see.** On logarithmic axes the order is the slope. On the sine the schemes show about
# their orders of 1, 2, 3 and 5, and at 240 cells the best is nearly a million times better than the
# worst.
#
# On the square, *none reaches even first order*. A scheme of order $p$ spreads a jump over a width
# proportional to $\Delta x^{p / (p + 1)}$, and the L1 error is about that width. So we expect 1/2,
# 2/3, 3/4 and 5/6. High order still wins, but by much less.
#
# ```sh
# eno converge advected_profile --cells 30 60 120 240 \
#     --scheme fv-eno1 --scheme fv-mc --scheme fv-eno3 --scheme fv-weno5 --plot square.png
# ```
#
# ## Time has an order too
#
# The fluxes turn the law into ordinary differential equations, $du/dt = L(u)$, and a Runge-Kutta
# method steps those. The usual one is Shu and Osher's, of third order:
#
# $$
# \begin{aligned}
# u' &= u + \Delta t \, L(u), \\
# u'' &= \tfrac34 u + \tfrac14 \left( u' + \Delta t \, L(u') \right), \\
# u^{n+1} &= \tfrac13 u + \tfrac23 \left( u'' + \Delta t \, L(u'') \right).
# \end{aligned}
# $$
#
# Each line is a mean of forward Euler steps, so it keeps any bound that such a step keeps. That is
# called *strong stability preserving*. At a fixed Courant number $\Delta t$ is proportional to
# $\Delta x$, so on a fine enough grid the lower of the two orders wins.

# %%
print(eno.convergence(sine, "fv-weno5", grids, stepper="rk3"))

# %% [markdown]
# **What to see.** WENO5 with this stepper tends to order 3. eno's default for it is a stepper of
# fourth order, whose error is so small that it only begins to show at the right of the first
# picture.
#
# ```sh
# eno converge advection_2d --scheme fv-weno5 --stepper rk3 --cells 20 40 80
# ```
#
# ## Exercises
#
# 1. From its error on 240 cells, predict how many cells the upwind scheme needs to carry the sine
#    with an error of $10^{-3}$. Can WENO5 do it with 30?
# 2. Keep `"rk3"`, and shorten the steps so that WENO5 shows its fifth order. How must the Courant
#    number depend on $\Delta x$?
# 3. Measure the order at a shock, with `eno.problems.burgers_step`. Why is it better than on the
#    square?
# 4. A finite-volume scheme holds cell averages. What order do you find for WENO5 if you compare
#    those with the exact values at the cells' centres?
#
# ## Answers
#
# **1.** It needs about 2,500 cells, and 2,800 steps. WENO5 does it with 30 cells and 34 steps.

# %%
cells = round(240 * eno.solve(sine(240), "fv-eno1").error() / 1e-3)
low, high = eno.solve(sine(cells), "fv-eno1"), eno.solve(sine(30), "fv-weno5")
assert (round(cells, -2), round(low.steps, -2), high.steps) == (2500, 2800, 34)
assert abs(low.error() / 1e-3 - 1) < 0.02
assert high.error() < 1e-3

# %% [markdown]
# **2.** We need $\Delta t^3 \propto \Delta x^5$, so the Courant number must go as $\Delta x^{2/3}$.

# %%
coarse, fine = (
    eno.solve(sine(n), "fv-weno5", stepper="rk3", cfl=0.6 * (30 / n) ** (2 / 3)) for n in (60, 120)
)
assert abs(np.log2(coarse.error() / fine.error()) - 5) < 0.1

# %% [markdown]
# **3.** It is 1 for all four schemes. Characteristics run into a shock and keep it a fixed number
# of cells wide. Those beside the square's edges are parallel, so nothing undoes the spreading. A
# gas's contact is of the second kind.

# %%
for scheme in schemes:
    (order,) = eno.convergence(eno.problems.burgers_step, scheme, [40, 320]).orders()
    assert abs(order - 1) < 0.05

# %% [markdown]
# **4.** You find 2, since an average differs from the value at the centre by
# $\Delta x^2 u_{xx} / 24$. The fault is then in the test, and not in the scheme. `Solution.error`
# compares averages with averages.

# %%
runs = [eno.solve(sine(n), "fv-weno5") for n in (60, 120)]
coarse, fine = (abs(run["u"] - wave(run.grid.centers[0], 2)).mean() for run in runs)
assert abs(np.log2(coarse / fine) - 2) < 0.05

# %%
pyplot.show()
