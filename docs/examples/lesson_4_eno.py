# %% [markdown]
# # How ENO chooses
#
# A parabola needs three cells. ENO starts from the cell itself, and twice adds the neighbour that
# gives the smaller difference. No stencil then crosses the jump.

# %%
import numpy as np
from matplotlib import pyplot

import eno

cells = np.arange(16)
averages = np.sin(cells / 3) + 2 * (cells >= 8)
eno.ENO(3).plot(averages)

# %% [markdown]
# WENO blends all three stencils. In smooth data the weights are near 0.1, 0.6 and 0.3, which makes
# order 5. A stencil that crosses the jump gets next to none.

# %%
eno.WENO(5).plot(averages)

# %% [markdown]
# High order pays where a shock meets fine structure.

# %%
print(eno.compare(eno.problems.shu_osher(200), ["fv-minmod", "fv-eno3", "fv-weno5-z"]))

# %% [markdown]
# **Try:** put two jumps two cells apart. What can `ENO(4)` do between them?

# %%
pyplot.show()
