# %% [markdown]
# # Riemann solvers and the entropy fix
#
# Between two cells there is a jump, and a jump falls apart into waves. The flux between the cells
# is that of the state on the line x = 0. Here that line lies inside a rarefaction.

# %%
from matplotlib import pyplot

import eno

gas, left, right = eno.Euler(), (1, 0.75, 1), (0.125, 0, 0.1)
tube = eno.riemann.solve(gas, left, right)
tube.plot()

for solver in ("exact", "roe", "hllc", "hll", "rusanov"):
    print(f"{solver:8}", eno.riemann.flux(solver, gas, left, right).round(3))

# %% [markdown]
# Roe's solver takes every wave for a jump. A jump that stands still gets no dissipation, so part of
# the rarefaction stays behind as an expansion shock, which no gas can have. The entropy fix adds
# dissipation to just that wave. Rusanov's solver adds it to all, and smears the contact.


# %%
def exact(x, t=0.0):
    return tube.sample((x - 0.3) / (t or 1e-12))


problem = eno.Problem(gas, eno.Grid((0, 1), cells=100), exact, eno.Outflow(), 0.2, exact=exact)
solvers = {"Roe, no fix": eno.Roe(None), "Roe, Harten's fix": eno.Roe(), "Rusanov": "rusanov"}
schemes = {label: eno.FiniteVolume("eno1", solver) for label, solver in solvers.items()}
print(eno.compare(problem, schemes))

# %% [markdown]
# **Try:** change `"eno1"` to `"eno3"`. How much does the choice of solver matter then?

# %%
pyplot.show()
