"""The least size of any Gaussian mean tester, from the dual of the programme or in closed form."""

import math
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import numpy as np

from replicert.bounds.coin_programme import as_integers
from replicert.bounds.gaussian_programme import NormalProgramme, decimal
from replicert.bounds.programme import Floats, Mixture, best_mixture, least_size
from replicert.exact.numbers import to_text
from replicert.problems.gaussian import Gaussian
from replicert.problems.guarantees import LowerBound
from replicert.verifier.dispatch import rules_out
from replicert.verifier.records import Record, Refused

# The programme caps each cost at a million, so this much price on errors covers the capped cuts.
_LEAST_ERROR_PRICE = 2e-6
_REACH_UNIT = 1000
# How far below the knots' optimum to try, since cells between cuts cost a little of the bound.
_RETREATS = (0.995, 0.98, 0.96, 0.92, 0.8)
_LONG_GAP = 30
_MARGIN = 5.0  # past this many deviations outside the gap, a cut is as good as a constant answer
_FEW_DIMENSIONS = 3  # up to here the null often falls near 0, where cuts must then be dense


def _dual(programme: NormalProgramme, rho: Fraction) -> tuple[Floats, Mixture | None]:
    """Few means and many cuts, so that the prices hold between the cuts as well."""
    squares, cuts = programme.squares(0.4, 1.0, outside=False), programme.cuts(0.13, 0.34, _MARGIN)
    costs = np.vstack([programme.errors(cuts), programme.disagreements(squares, cuts) / float(rho)])
    return squares, best_mixture(costs)


def _evidence(programme: NormalProgramme, squares: Floats, prices: Floats) -> dict[str, Any]:
    errors = np.maximum(prices[:2], _LEAST_ERROR_PRICE)
    null, alternative, *others = as_integers(np.concatenate([errors, prices[2:]]))
    reach, spacing = decimal(programme.reach), 0.05 if programme.deviations < _LONG_GAP else 0.12
    priced = [(decimal(y), price) for y, price in zip(squares, others, strict=True) if price]
    cuts = {decimal(cut) for cut in programme.cuts(0.05, spacing, _MARGIN)}
    if programme.dim <= _FEW_DIMENSIONS:
        cuts |= {decimal(cut) for cut in np.geomspace(1e-6, 0.5, 60)}
    return {
        "reach": to_text(reach),
        "null_price": null,
        "alternative_price": alternative,
        "squares": [to_text(min(y, reach)) for y, _ in priced],
        "prices": [price for _, price in priced],
        "cuts": [to_text(cut) for cut in sorted(cuts) if cut],
    }


def _proved(
    problem: Gaussian, kind: str, evidence: dict[str, Any], rho: Fraction, delta: Fraction
) -> LowerBound | None:
    try:
        ruled_out = rules_out(problem, kind, Record(evidence), rho, delta)
    except Refused:
        return None
    return LowerBound(ruled_out + 1, rho, delta, kind, evidence)


def _from_dual(problem: Gaussian, rho: Fraction, delta: Fraction) -> LowerBound | None:
    start = NormalProgramme.rough(problem.dim, rho, delta)
    if not start.is_tractable:
        return None

    @cache
    def cost(units: int) -> float:
        mixture = _dual(NormalProgramme(problem.dim, units / _REACH_UNIT, delta), rho)[1]
        return mixture.cost if mixture else 0.0

    reach = least_size(cost, math.ceil(start.reach * _REACH_UNIT), 2e-3) / _REACH_UNIT
    for retreat in _RETREATS[0 if start.deviations < _LONG_GAP else 2 :]:
        programme = NormalProgramme(problem.dim, reach * retreat, delta)
        squares, mixture = _dual(programme, rho)
        evidence = mixture and _evidence(programme, squares, mixture.prices)
        if evidence and (bound := _proved(problem, "gaussian_dual", evidence, rho, delta)):
            return bound
    return None


@lru_cache(maxsize=32)
def gaussian_lower_bound(problem: Gaussian, rho: Fraction, delta: Fraction) -> LowerBound | None:
    """A proved lower bound, or None where no sample is needed.

    It uses replicability under the Gaussians N(μ, I) alone, so it holds with or without `weak`.
    """
    bounds = (_proved(problem, "gaussian_path", {}, rho, delta), _from_dual(problem, rho, delta))
    return max(filter(None, bounds), key=lambda bound: bound.samples, default=None)
