# %% [markdown]
# # 5. Limiters
#
# Godunov's scheme takes the solution to be constant in each cell. For second order we give each
# cell a slope, and hand the values at its two ends to the Riemann solver. This is van Leer's MUSCL
# scheme. Next to a jump, a careless slope overshoots. So the slope depends on the ratio $r$ of the
# cell's two differences, through a *limiter* $\psi$:
#
# $$
# u_{i+1/2}^- = u_i + \tfrac12 \, \psi(r_i) \, (u_i - u_{i-1}), \qquad
# r_i = \frac{u_{i+1} - u_i}{u_i - u_{i-1}} .
# $$
#
# In smooth data $r$ is near 1. Beside a jump it is tiny or huge, and at an extremum it is negative.
#
# ## Sweby's diagram
#
# New wiggles would add to the *total variation*, $\sum_i |u_{i+1} - u_i|$. A scheme that never adds
# to it is called total variation diminishing (TVD). For advection, a forward Euler step is
#
# $$
# u_i^{n+1} = u_i - C_i \, (u_i - u_{i-1}), \qquad
# C_i = \nu \left( 1 + \frac{\psi(r_i)}{2} - \frac{\psi(r_{i-1})}{2 r_{i-1}} \right).
# $$
#
# Harten showed that such a step is TVD if $0 \le C_i \le 1$. For $\nu \le 1/2$ that holds if
# $\psi = 0$ for negative $r$, and otherwise
#
# $$ 0 \le \psi(r) \le \min(2r, 2). $$
#
# eno's Runge-Kutta step is a mean of such steps, so it is TVD too. Second order also needs
# $\psi(1) = 1$, which gives a straight line its own slope.

# %%
from dataclasses import replace

import numpy as np
from matplotlib import pyplot

import eno

limiters = ["minmod", "van-leer", "superbee", "kappa"]
ax = None
for limiter in limiters:
    ax = eno.MUSCL(limiter).plot(ax)

# %% [markdown]
# Minmod runs along the bottom of the dark region, and superbee along its top. The kappa scheme is a
# straight line, which means that it is linear, and not limited at all. We carry a square pulse once
# round a ring with each.

# %%
square = replace(eno.problems.advected_profile(120, "square"), t_end=2)
print(eno.compare(square, [f"fv-{limiter}" for limiter in limiters]))

# %% [markdown]
# **What to see.** Among the three that stay in the region, the higher the curve, the sharper the
# jumps. The kappa scheme leaves the region, and overshoots.
#
# ```sh
# eno limiter minmod van-leer superbee kappa --plot sweby.png
# eno compare advected_profile fv-minmod fv-van-leer fv-superbee fv-kappa --cells 120 --t-end 2 \
#     --plot limiters.png
# ```
#
# ## Your own limiter
#
# Any NumPy function of $r$ is a limiter. Koren's follows the kappa scheme, which is of third order
# in space, as far as the region allows. This time we carry a smooth hill for three laps, in short
# steps so that the error in time does not hide that in space.


# %%
def koren(r):
    return np.clip(np.minimum(2 * r, (1 + 2 * r) / 3), 0, 2)


def hill(x, t=0.0):
    return np.cos(np.pi * (x - t) / 2) ** 8


smooth = replace(square, grid=eno.Grid((-1, 1), cells=50), initial=hill, exact=hill, t_end=6)
own = eno.FiniteVolume(eno.MUSCL(koren))
schemes = {"minmod": "fv-minmod", "superbee": "fv-superbee", "koren": own}
print(eno.compare(smooth, schemes, cfl=0.2))

# %% [markdown]
# **What to see.** Minmod wears the hill down. Superbee keeps most of the height, but sharpens the
# feet and flattens the top, as if the hill were a smeared square. Koren's limiter has the least
# error, but it too cuts off the peak. Every limiter in the region does so, since it sets the slope
# to zero at an extremum. That is the price of TVD, and the reason for the next lesson.
#
# ## Exercises
#
# 1. Test $\psi = \max(0, \min(3r, 1))$, which leaves the region for $0 < r < 1/2$. Does it keep the
#    square between 0 and 1?
# 2. Which scheme is $\psi = 0$?
# 3. Refine the hill's grid from 100 to 400 cells, for one lap with minmod. At what order does the
#    mean (L1) error fall, and at what order the largest error?
# 4. A limiter treats left and right alike if $\psi(r) = r \, \psi(1 / r)$. Do minmod, van Leer's,
#    superbee and Koren's?
#
# ## Answers
#
# **1.** No. Where $\psi > 2r$, the value at the face lies beyond the next cell's average, $C_i$ can
# be negative, and the pulse overshoots by 9%. With Koren's limiter it does not.

# %%
greedy = eno.FiniteVolume(eno.MUSCL(lambda r: np.clip(3 * r, 0, 1)))
assert round(eno.solve(square, greedy)["u"].max(), 2) == 1.09
assert eno.solve(square, own)["u"].max() <= 1 + 1e-12

# %% [markdown]
# **2.** With no slopes it is the upwind scheme of lesson 1, given the same steps in time.

# %%
flat = eno.solve(square, eno.FiniteVolume(eno.MUSCL(lambda r: 0 * r)), stepper="euler", cfl=0.5)
assert np.allclose(flat["u"], eno.solve(square, "fv-eno1", cfl=0.5)["u"])

# %% [markdown]
# **3.** The orders are about 1.75 and 1.25. The largest error is at the clipped peak, which is too
# narrow to spoil the mean much.

# %%
table = eno.convergence(
    lambda n: replace(smooth, grid=eno.Grid((-1, 1), cells=n), t_end=2), "fv-minmod", [100, 400]
)
assert np.allclose([table.orders("l1"), table.orders("linf")], [[1.75], [1.25]], atol=0.03)

# %% [markdown]
# **4.** All but Koren's do. It has $\psi(2) = 5/3$ and $2 \, \psi(1/2) = 4/3$, so its values at a
# cell's two ends do not lie on one line through the average. They lie on a parabola, and that is
# where its extra order comes from.

# %%
for limiter in ("minmod", "van-leer", "superbee", koren):
    ends = eno.reconstruct([-1, 0, 2], eno.MUSCL(limiter), [-0.5, 0.5], periodic=True)[:, 1]
    assert np.isclose(ends.sum(), 0) == (limiter is not koren)
assert np.allclose(2 * ends, [-4 / 3, 5 / 3])

# %%
pyplot.show()
