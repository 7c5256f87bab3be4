# %% [markdown]
# # Why shocks form, and what oscillates
#
# In Burgers' equation each value of u travels at the speed u. Tall parts of a wave overtake low
# ones, the front steepens, and at t = 1 it breaks into a shock.

# %%
import numpy as np
from matplotlib import pyplot

import eno

exact = eno.characteristics(eno.Burgers(), lambda x: 0.5 + np.sin(x))
x = np.linspace(0, 2 * np.pi, 600)
for t in (0, 0.5, 1, 2):
    pyplot.plot(x, exact(x, t), label=f"t = {t}")
pyplot.legend()

# %% [markdown]
# A linear scheme must choose (Godunov's theorem). At first order it smears the shock; at any higher
# order it rings. ENO is not linear, and does neither.

# %%
grid = eno.Grid((0, 2 * np.pi), cells=60)
problem = eno.Problem(eno.Burgers(), grid, exact, eno.Periodic(), t_end=2, exact=exact)
schemes = ["lax-friedrichs", "lax-wendroff", "fv-eno3"]
print(eno.compare(problem, schemes))

# %% [markdown]
# Ringing shows as a rise in the total variation, which the true solution never has. All three
# conserve u, and entropy starts to fall when the shock forms.

# %%
figure = None
for scheme in schemes:
    figure = eno.diagnostics(problem, scheme).plot(figure)

# %% [markdown]
# **Try:** stop at `t_end=0.5`, and compare the errors again. Which scheme changes its rank?

# %%
pyplot.show()
