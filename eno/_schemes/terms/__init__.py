"""Builds the compiled terms of src_pyx/terms that a problem needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ..._compiled import no_flux
from ..._core.checks import Array
from . import bed, cross_section, gravity, tracers

if TYPE_CHECKING:
    from ..._compiled.term import Term
    from ..base import Scheme
    from ..domain import Domain

Rates = Callable[[Sequence["Term"], Array], Array]  # a state's time derivative, with these terms


def compiled_terms(domain: Domain, scheme: Scheme, rates: Rates) -> list[Term]:
    """In the order in which they act on the fluxes: tracers ride on the final flux of mass."""
    equation, terms = domain.problem.equation, list["Term"]()
    if still := equation._still_rows(domain.law, domain.initial_states()):
        terms.append(no_flux.NoFlux(domain.tiling, domain.law, still))
    if domain.atmosphere is not None:
        terms.append(gravity.relative_to_pressure(domain, scheme))
    if domain.problem.grid._section is not None:
        terms.append(cross_section.term(domain, scheme))
    if getattr(equation, "potential", None) is not None:
        terms += gravity.terms(domain, scheme, lambda own, state: rates([*terms, *own], state))
    if domain.problem._bed is not None:
        terms.append(bed.slope(domain, scheme))
    if getattr(equation, "manning", 0):
        terms.append(bed.friction(domain, scheme))
    if equation._diffusivities:
        from . import viscous  # which few runs need

        terms.append(viscous.term(domain, scheme))
    if equation._tracers:
        terms.append(tracers.term(domain, scheme))
    return terms
