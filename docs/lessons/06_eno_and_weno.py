# %% [markdown]
# # 6. ENO and WENO
#
# A limiter cannot tell a smooth peak from a wiggle, and flattens both. *Essentially
# non-oscillatory* (ENO) schemes give up the strict bound on the total variation. They keep a
# polynomial of full degree in every cell, and choose *where its data come from*.
#
# A parabola is fixed by the averages of three neighbouring cells, its *stencil*. Cell $i$ belongs
# to three stencils, which give three values at its right face, each of third order:
#
# $$
# \begin{aligned}
# v_0 &= \tfrac16 (2 u_{i-2} - 7 u_{i-1} + 11 u_i), \\
# v_1 &= \tfrac16 (-u_{i-1} + 5 u_i + 2 u_{i+1}), \\
# v_2 &= \tfrac16 (2 u_i + 5 u_{i+1} - u_{i+2}).
# \end{aligned}
# $$
#
# ## ENO chooses
#
# ENO starts from the cell itself. It adds the neighbour, left or right, that gives the smaller
# first difference, and then the one that gives the smaller second difference. A difference across a
# jump is large, so the stencil grows away from it. With `bias=1` that is the whole rule. eno's
# default leans toward the central stencil, which is more accurate on smooth data.

# %%
import numpy as np
from matplotlib import pyplot

import eno

cells = np.arange(16)
averages = np.sin(cells / 3) + 2 * (cells >= 8)
figure = eno.ENO(3, bias=1).plot(averages)

# %% [markdown]
# **What to see.** The upper panel has the averages and each cell's parabola. In the lower one, each
# bar is the stencil of the cell that has the dot. No bar crosses the jump between cells 7 and 8.
# Cell 7 looks only left, and cell 8 only right, so the jump stays clean.
#
# ## WENO blends
#
# ENO looks at five cells and uses three. On smooth data that is a waste, since
# $0.1 v_0 + 0.6 v_1 + 0.3 v_2$ is of *fifth* order. Weighted ENO (WENO) takes
#
# $$
# u_{i+1/2}^- = \sum_k \omega_k v_k, \qquad
# \omega_k \propto \frac{d_k}{(\varepsilon + \beta_k)^2}, \qquad d = (0.1, 0.6, 0.3),
# $$
#
# with weights that sum to 1. The roughness $\beta_k$ adds up the squared derivatives of parabola
# $k$ over the cell. It is of size $\Delta x^2$ on smooth data and of size 1 across a jump. The
# small $\varepsilon$ keeps the division safe.

# %%
figure = eno.WENO(5).plot(averages)

# %% [markdown]
# **What to see.** Away from the jump, the weights are near 0.1, 0.6 and 0.3. Cells 6 and 9 each
# drop the one stencil that crosses it. Cells 7 and 8 have only one good stencil left, and give it
# all the weight, just as ENO did. To try averages of your own:
#
# ```sh
# eno reconstruct eno3 0,0.3,0.6,0.8,1,3,2.9,2.7,2.5,2.1 --plot stencils.png
# eno reconstruct weno5 0,0.3,0.6,0.8,1,3,2.9,2.7,2.5,2.1 --plot weights.png
# ```
#
# ## What it buys
#
# In Shu and Osher's problem a Mach 3 shock runs into ripples of density, and leaves them shorter
# and taller. A scheme has to damp wiggles at the shock, and keep the true ones just behind it.

# %%
print(eno.compare(eno.problems.shu_osher(300), ["fv-minmod", "fv-eno3", "fv-weno5"]))

# %% [markdown]
# **What to see.** All three capture the shock at $x = 2.4$ about equally well. They differ in the
# short waves between $x = 0.5$ and the shock. Minmod has lost those, ENO keeps about half of their
# height, and WENO keeps most of it.
#
# ```sh
# eno compare shu_osher fv-minmod fv-eno3 fv-weno5 --cells 300 --plot ripples.png
# ```
#
# ## Exercises
#
# 1. Five cells have the averages 0, 1, 3, 10 and 11. Which stencil does ENO3 choose for the middle
#    one, and what is the value at its right face?
# 2. ENO2 takes the smaller of a cell's two differences as its slope. Where does it differ from
#    minmod?
# 3. Take a plateau only two cells wide: 0, 0, 0, 0, 1, 1, 0, 0, 0, 0. Does ENO3 stay between 0 and
#    1? What if the plateau is three cells wide?
# 4. Show that the weights $d$ give $(2, -13, 47, 27, -3) / 60$ on the five cells. By how much does
#    that fixed formula overshoot at a step from 0 to 1, and by how much does WENO?
#
# ## Answers
#
# **1.** The first differences are 2 and 7, so it goes left. The second differences are then 1 and
# 5, so it goes left again. The value is $v_0 = 26 / 6$.

# %%
values = eno.reconstruct([0, 1, 3, 10, 11], eno.ENO(3, bias=1), 0.5)
assert np.isclose(values[2], 26 / 6)

# %% [markdown]
# **2.** They differ only at an extremum, where the two differences have opposite signs. Minmod
# takes no slope there, and ENO keeps the smaller.

# %%
u = np.random.default_rng(0).random(50)
eno2, minmod = (
    eno.reconstruct(u, method, 0.5, periodic=True) for method in (eno.ENO(2, bias=1), "minmod")
)
extremum = (u - np.roll(u, 1)) * (np.roll(u, -1) - u) < 0
assert np.array_equal(~np.isclose(eno2, minmod), extremum)

# %% [markdown]
# **3.** With two cells every stencil crosses a jump, and the value between them is 7/6. With three
# there is no overshoot. ENO needs as many cells between two jumps as its stencil has, which is why
# it is only *essentially* non-oscillatory.

# %%
for width, highest in ((2, 7 / 6), (3, 1)):
    plateau = np.pad(np.ones(width), 4)
    assert np.isclose(eno.reconstruct(plateau, eno.ENO(3, bias=1), 0.5).max(), highest)

# %% [markdown]
# **4.** In the first cell after the step, the fixed formula gives $(47 + 27 - 3) / 60$, which is
# 18% too high. WENO's overshoot is under a millionth.

# %%
stencils = np.array([[2, -7, 11, 0, 0], [0, -1, 5, 2, 0], [0, 0, 2, 5, -1]]) / 6
assert np.allclose([0.1, 0.6, 0.3] @ stencils, np.array([2, -13, 47, 27, -3]) / 60)
step = np.repeat([0.0, 1.0], 10)
assert np.isclose(eno.reconstruct(step, eno.Upwind(5), 0.5).max(), 71 / 60)
assert eno.reconstruct(step, "weno5", 0.5).max() < 1 + 1e-6

# %%
pyplot.show()
