# %% [markdown]
# # 2. Shocks, and why conservation form matters
#
# A *conservation law* says that the amount of $u$ in any interval changes only by the flux $f(u)$
# through its ends:
#
# $$ \frac{d}{dt} \int_a^b u \, dx = f(u(a, t)) - f(u(b, t)). $$
#
# Where $u$ is smooth, this is $u_t + f(u)_x = 0$, or $u_t + f'(u) \, u_x = 0$. That is advection
# again, but now each value travels at its own speed $f'(u)$, along a straight line called a
# *characteristic*. The simplest case is Burgers' equation, with $f = u^2 / 2$ and the speed $u$.
#
# ## A wave breaks

# %%
from dataclasses import replace

import numpy as np
from matplotlib import pyplot

import eno


def wave(x):
    return 0.5 + np.sin(x)


exact = eno.characteristics(eno.Burgers(), wave)
_, (plane, profiles) = pyplot.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
for foot in np.arange(-3, 7.5, 0.15):
    plane.plot([foot, foot + 2 * wave(foot)], [0, 2], color="C0", linewidth=0.6)
plane.plot([np.pi + 0.5, np.pi + 1], [1, 2], color="C3", linewidth=3)
plane.set(xlabel="x", ylabel="t", xlim=(0, 2 * np.pi), ylim=(0, 2), title="characteristics")

x = np.linspace(0, 2 * np.pi, 600)
for t in (0, 0.5, 1, 2):
    profiles.plot(x, exact(x, t), label=f"t = {t}")
profiles.set(xlabel="x", ylabel="u", title="the exact solution")
profiles.legend()

# %% [markdown]
# **What to see.** The crest overtakes the trough, and the front steepens. Characteristics first
# cross at
#
# $$ t_b = -1 / \min_x \frac{d}{dx} f'(u(x, 0)), $$
#
# which is 1 here. After that, three of them would reach each point of a wedge. The true solution
# has a jump instead, a *shock* (the red line), and each characteristic ends when it meets that. By
# $t = 2$ the shock has swallowed the crest itself.
#
# ## The speed of a shock
#
# A jump has no derivative, but the integral law still holds. Applied to a short interval round a
# jump from $u_L$ to $u_R$, it gives the *Rankine-Hugoniot condition* for the jump's speed:
#
# $$ s \, (u_R - u_L) = f(u_R) - f(u_L). $$
#
# For Burgers' equation $s = (u_L + u_R) / 2$. A scheme is in *conservation form* if it copies the
# integral law, with one numerical flux $F$ for each face between two cells:
#
# $$ u_i^{n+1} = u_i^n - \frac{\Delta t}{\Delta x} \left( F_{i+1/2} - F_{i-1/2} \right). $$
#
# What leaves one cell then enters the next. Here are two upwind schemes for $u > 0$. One takes
# differences of $u^2 / 2$, and is in that form. The other starts from $u_t + u u_x = 0$. Both are
# of first order on smooth data. We give them a jump from 2 to 0.5, whose speed is 1.25.


# %%
def conservative(u):
    return np.diff(u**2 / 2, prepend=u[0] ** 2 / 2)


def advective(u):
    return u * np.diff(u, prepend=u[0])


def march(difference, cells, left=2.0, right=0.5):
    """The centres, and the solution at t = 1 from a jump at x = 0."""
    x = eno.Grid((-0.5, 2), cells=cells).centers[0]
    u = np.where(x < 0, left, right)
    for _ in range(cells):  # dt = 1 / cells, and dx = 2.5 / cells
        u = u - difference(u) / 2.5
    return x, u


_, axes = pyplot.subplots(1, 2, figsize=(10, 3.4), sharey=True, layout="constrained")
for ax, difference in zip(axes, (conservative, advective), strict=True):
    ax.axvline(1.25, color="k", linestyle=":", label="the true shock")
    for cells in (50, 200, 800):
        ax.plot(*march(difference, cells), label=f"{cells} cells")
    ax.set(title=difference.__name__, xlabel="x", ylabel="u")
axes[0].legend()

# %% [markdown]
# **What to see.** Both schemes converge to a clean, sharp shock, and the second puts it in the
# wrong place. No wiggle warns you, and no finer grid helps. Lax and Wendroff proved that this
# cannot happen in conservation form: if such a scheme converges, with a flux that is consistent
# with $f$, its limit obeys the integral law.
#
# ## Which jumps are real?
#
# A jump *up*, from $-1$ to 1, could stand still and meet the Rankine-Hugoniot condition. But
# characteristics would flow out of it, and the least viscosity would spread it into a fan, a
# *rarefaction*. So we also ask for the *entropy condition*: characteristics run into a shock,
#
# $$ f'(u_L) > s > f'(u_R). $$
#
# For Burgers' equation it says the same as that shocks destroy $\int u^2 / 2 \, dx$, which
# mathematicians call an entropy. Let us follow the breaking wave with two of eno's schemes.

# %%
ring = eno.Problem(eno.Burgers(), eno.Grid((0, 2 * np.pi), cells=100), wave, eno.Periodic(), 2)
figure = None
for scheme in ("lax-wendroff", "fv-eno3"):
    figure = eno.diagnostics(ring, scheme).plot(figure)

# %% [markdown]
# **What to see.** Both schemes keep the total of $u$ to rounding error: note the scale of the
# middle panel. The entropy is nearly constant until the wave breaks at $t = 1$, and then falls. The
# total variation, $\sum_i |u_{i+1} - u_i|$, never grows in the true solution. Lax-Wendroff's does
# grow, because it rings behind the shock. Conservation puts a shock in the right place, but does
# not make it clean. These commands show the ringing at a single shock. The totals grow there,
# because $u$ flows in at the left end.
#
# ```sh
# eno compare burgers_step lax-wendroff fv-eno3 --plot shock.png
# eno diagnose burgers_step lax-wendroff fv-eno3 --plot variation.png
# ```
#
# ## Exercises
#
# 1. Where does the advective scheme put a shock from 1 to 0 at $t = 1$, and where should it be?
# 2. Multiply Burgers' equation by $2u$, and you get $(u^2)_t + (2 u^3 / 3)_x = 0$: a conservation
#    law for $w = u^2$ with the same smooth solutions. How fast is its shock from $u = 1$ to
#    $u = 0$?
# 3. When does the wave $2 \sin 3x$ break?
# 4. At what rate does a standing shock from 1 to $-1$ destroy entropy? The flux of $u^2 / 2$ is
#    $u^3 / 3$.
#
# ## Answers
#
# **1.** It should be at $x = 0.5$, but it never moves. In every cell, either $u$ or its difference
# is zero.

# %%
x, u = march(advective, 200, left=1.0, right=0.0)
assert np.array_equal(u, x < 0)
x, u = march(conservative, 200, left=1.0, right=0.0)
assert abs(x[u > 0.5].max() - 0.5) < 0.02

# %% [markdown]
# **2.** Its speed is 2/3, not 1/2. The differential equation does not decide how shocks move. You
# have to know which quantity nature conserves.

# %%
squared = eno.ConservationLaw(lambda w: 2 / 3 * np.abs(w) ** 1.5, 1)
(shock,) = eno.riemann.solve(squared, 1, 0).waves
assert np.allclose(shock.speeds, 2 / 3)

# %% [markdown]
# **3.** Its steepest slope is $-6$, so it breaks at $t = 1/6$, at $x = \pi / 3$.

# %%
steep = eno.characteristics(eno.Burgers(), lambda x: 2 * np.sin(3 * x))
sides = np.pi / 3 + np.array([-1e-6, 1e-6])
assert np.ptp(steep(sides, 0.99 / 6)) < 0.01 < 0.5 < np.ptp(steep(sides, 1.01 / 6))

# %% [markdown]
# **4.** Entropy flows in at the rate 1/3 from each side, and none piles up, so the rate is 2/3. In
# general it is $(u_L - u_R)^3 / 12$, so weak shocks destroy very little. We check that on a ring,
# where the jump back up makes a fan, which destroys none.

# %%
run = eno.diagnostics(replace(ring, initial=lambda x: np.sign(np.pi - x)))
late = run.t > 1
assert abs(np.polyfit(run.t[late], run.entropy[late], 1)[0] + 2 / 3) < 0.01

# %%
pyplot.show()
