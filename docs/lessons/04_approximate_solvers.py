# %% [markdown]
# # 4. Approximate Riemann solvers
#
# For a gas, Godunov's scheme solves a Riemann problem by iteration at every face, and then averages
# nearly all of the detail away. A cheaper guess at the waves may do as well. Most guesses give a
# flux of the form
#
# $$ F = \tfrac12 \left( f(q_L) + f(q_R) \right) - \tfrac12 \, Q \, (q_R - q_L). $$
#
# The first term alone is the unstable centred scheme of lesson 1. The matrix $Q$ adds dissipation,
# and solvers differ in how much of it each wave gets.
#
# | Solver | Its picture of the solution | Damping of a wave of speed $\lambda$ |
# |---|---|---|
# | Rusanov | Two jumps, at $\pm$ the fastest speed | The fastest speed |
# | HLL | Two jumps, at the outer speeds | The chord of $\lvert \lambda \rvert$ between those |
# | HLLC | The same, with a contact between them | About $\lvert \lambda \rvert$ |
# | Roe | A jump for each wave of a linearised problem | $\lvert \lambda \rvert$ |
#
# Here is what three of them make of Sod's tube.

# %%
from dataclasses import replace

import numpy as np
from matplotlib import pyplot

import eno

gas = eno.Euler()
sod = eno.riemann.solve(gas, (1, 0, 1), (0.125, 0, 0.1))
_, axes = pyplot.subplots(1, 3, figsize=(12, 3.4), layout="constrained")
for ax, solver in zip(axes, ("hll", "hllc", "roe"), strict=True):
    sod.plot(ax, kind="profiles", field="density", solver=solver)

# %% [markdown]
# **What to see.** HLL has one state where the true solution has a fan and two plateaus. The other
# two have a contact, and each takes the fan for a single jump. They are crude, but each has the
# right total of mass, and only the flux at $x / t = 0$ is ever used.
#
# ```sh
# eno riemann 1,0,1 0.125,0,0.1 --solver hll --solver hllc --solver roe --kind profiles \
#     --plot solvers.png
# ```
#
# ## Your own flux
#
# Harten, Lax and van Leer (HLL) suppose one constant state between two waves of speeds
# $s_L \le 0 \le s_R$. Conservation decides that state, and with it the flux:
#
# $$ F = \frac{s_R f(q_L) - s_L f(q_R) + s_L s_R \, (q_R - q_L)}{s_R - s_L}. $$
#
# In eno a solver is a function of the law and of the conserved states on both sides of many faces,
# each shaped (variables, faces). This one serves any equation.


# %%
def hll(law, left, right):
    a, b = law.wave_speeds(left), law.wave_speeds(right)
    slow = np.minimum(np.minimum(a, b).min(axis=0), 0)
    fast = np.maximum(np.maximum(a, b).max(axis=0), 0)
    mixed = fast * law.flux(left) - slow * law.flux(right) + slow * fast * (right - left)
    return mixed / (fast - slow)


def first_order(solvers):
    return {label: eno.FiniteVolume("eno1", solver) for label, solver in solvers.items()}


def slow_contact(x, t=0.0):
    return np.where(x < 0.4 + 0.1 * t, 1.4, 1.0), 0.1, 1


grid = eno.Grid((0, 1), cells=100)
contact = eno.Problem(gas, grid, slow_contact, eno.Outflow(), t_end=1, exact=slow_contact)
solvers = {"Rusanov": "rusanov", "our HLL": hll, "HLLC": "hllc"}
contacts = eno.compare(contact, first_order(solvers))
print(contacts)

# %% [markdown]
# **What to see.** This jump in density drifts at about a tenth of the speed of sound. Rusanov's
# solver and HLL have no wave for it, and damp it as if it were sound. HLLC damps it by its own
# small speed. The same goes for shear, which is why a boundary layer needs a solver that knows
# every wave.
#
# ```sh
# eno compare shock_tube fv-eno1 --set left=1.4,0.1,1 --set right=1,0.1,1 --cells 100 --t-end 1 \
#     --riemann rusanov --riemann hll --riemann hllc --plot contact.png
# ```
#
# ## Too little dissipation
#
# Roe's solver replaces the Jacobian $f'(q)$ by a constant matrix $A$ with
# $A \, (q_R - q_L) = f(q_R) - f(q_L)$, and takes $Q = |A|$. So it gets a lone shock or contact
# exactly. But it takes a rarefaction for a jump too. Where a fan contains the speed zero, a *sonic
# point*, the wave gets no dissipation, and nothing breaks it up. Harten's *entropy fix* keeps
# $|\lambda|$ away from zero there.

# %%
solvers = {"Godunov": "exact", "Roe, no fix": eno.Roe(None), "Roe, Harten's fix": eno.Roe("harten")}
print(eno.compare(eno.problems.toro(200, test=1), first_order(solvers)))

# %% [markdown]
# **What to see.** Without the fix a jump stands in the fan at $x = 0.3$, where the diaphragm was.
# It is an expansion shock, which the entropy condition of lesson 2 forbids. Even Godunov's exact
# solver leaves a small step there. Elsewhere the three are hard to tell apart, so the exact
# solver's work buys little.
#
# ```sh
# eno compare toro fv-eno1 --set test=1 --cells 200 \
#     --riemann exact --riemann 'Roe(entropy_fix=None)' --riemann roe --plot sonic.png
# ```
#
# ## Exercises
#
# 1. Stop the contact, by giving the gas no velocity. Which of `"rusanov"`, `"hll"`, `"hllc"` and
#    `"roe"` let mass through it?
# 2. Write Rusanov's flux, with $Q$ the largest $|\lambda|$ of both states, and check it against
#    eno's.
# 3. Give Burgers' equation a jump from $-1$ to 1. What are the exact flux and Roe's without a fix?
#    What becomes of the jump under each?
# 4. On the slow contact, Rusanov's error is over three times HLLC's. Does the gap close with
#    `"weno5"` in place of `"eno1"`?
#
# ## Answers
#
# **1.** Rusanov's and HLL do. The true flux is $(0, p, 0)$, and the other two give just that.

# %%
for solver in ("rusanov", "hll", "hllc", "roe"):
    flux = eno.riemann.flux(solver, gas, (1.4, 0, 1), (1, 0, 1))
    assert np.allclose(flux, (0, 1, 0)) == (solver in ("hllc", "roe"))

# %% [markdown]
# **2.** It is HLL with $s_R = -s_L$.


# %%
def rusanov(law, left, right):
    speed = np.maximum(abs(law.wave_speeds(left)), abs(law.wave_speeds(right))).max(axis=0)
    return (law.flux(left) + law.flux(right) - speed * (right - left)) / 2


ours = eno.solve(contact, eno.FiniteVolume("eno1", rusanov))
assert np.allclose(ours.state, contacts.solutions["Rusanov"].state)

# %% [markdown]
# **3.** The exact fan has $u = 0$ on the face, so its flux is 0, and the jump opens. Roe's speed is
# zero, so his flux is 1/2, the same as at every other face. The jump then stands for ever.

# %%
assert eno.riemann.flux("exact", eno.Burgers(), -1, 1) == 0
assert eno.riemann.flux(eno.Roe(None), eno.Burgers(), -1, 1) == 0.5
jump = replace(contact, equation=eno.Burgers(), initial=lambda x: np.sign(x - 0.5), exact=None)
assert np.allclose(abs(eno.solve(jump, eno.FiniteVolume("eno1", eno.Roe(None)))["u"]), 1)
assert abs(eno.solve(jump, eno.FiniteVolume("eno1", "exact"))["u"]).max() < 0.6

# %% [markdown]
# **4.** Much of it does: the ratio falls to about 1.7. The dissipation is proportional to
# $q_R - q_L$, and a better reconstruction makes that smaller. The solver matters most at low order.

# %%
assert contacts.errors["Rusanov"] > 3 * contacts.errors["HLLC"]
blunt, sharp = (
    eno.solve(contact, eno.FiniteVolume("weno5", solver)).error() for solver in ("rusanov", "hllc")
)
assert round(blunt / sharp, 1) == 1.7

# %%
pyplot.show()
