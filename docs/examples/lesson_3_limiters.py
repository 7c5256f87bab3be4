# %% [markdown]
# # Limiters
#
# A limiter picks each cell's slope from the ratio r of its two differences. While it stays in the
# shaded region, the total variation cannot grow. For second order it must pass through (1, 1).

# %%
from matplotlib import pyplot

import eno

limiters = ["minmod", "van-leer", "superbee", "kappa"]
ax = None
for limiter in limiters:
    ax = eno.MUSCL(limiter).plot(ax)

# %% [markdown]
# The higher the curve, the sharper the jumps. The kappa scheme leaves the region, and rings.

# %%
schemes = [f"fv-{limiter}" for limiter in limiters]
print(eno.compare(eno.problems.advected_profile(100, "square"), schemes))

# %% [markdown]
# The price is paid at smooth peaks: there r is negative, the slope is zero, and the peak is
# clipped at every step. ENO allows the variation to grow a little, and keeps its order.

# %%
ax = None
for scheme in ("fv-minmod", "fv-van-leer", "fv-eno3"):
    table = eno.convergence(eno.problems.advection_2d, scheme, [16, 32, 64])
    ax = table.plot("linf", ax)
print(table)

# %% [markdown]
# **Try:** advect the `"gaussian"` with superbee. What shape does it take?

# %%
pyplot.show()
