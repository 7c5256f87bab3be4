# %% [markdown]
# # Two dimensions
#
# A classical scheme sweeps one axis at a time. Finite volumes reconstruct across each face and then
# along it, to its Gauss points. Finite differences need only one reconstruction for each face.

# %%
import numpy as np
from matplotlib import pyplot

import eno

schemes = ["hancock", "fv-eno3", "fd-weno5"]
print(eno.compare(eno.problems.quadrants(64), schemes))

# %% [markdown]
# On smooth flow, order decides how many cells an error costs.

# %%
ax = None
for scheme in schemes:
    ax = eno.convergence(eno.problems.isentropic_vortex, scheme, [20, 40, 80]).plot(ax=ax)

# %% [markdown]
# Finite volumes also follow a curved wall. In a notebook, the last line of this cell plays a film.

# %%
problem = eno.problems.obstacle(48)
solution = eno.solve(problem, save_at=np.linspace(0, problem.t_end, 12))
solution.animate(kind="schlieren")

# %% [markdown]
# **Try:** `solution.plot(kind="vectors")` at 120 cells. Where does the gas flow backward?

# %%
pyplot.show()
