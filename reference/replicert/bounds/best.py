"""The best proved lower bound for a request."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from replicert.bounds.coin import coin_lower_bound
from replicert.bounds.gaussian import gaussian_lower_bound
from replicert.bounds.masking import MaskedPath, masked_promise
from replicert.bounds.paths import CoinPath, hardest_blocks
from replicert.bounds.pricing import Path, Request, chain_bound
from replicert.bounds.reduction import Reduction, hardest_coin
from replicert.errors import LimitError
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.problems.gaussian import Gaussian
from replicert.problems.guarantees import LowerBound
from replicert.problems.identity import Identity
from replicert.problems.uniformity import Uniformity
from replicert.verifier.records import Refused

Search = Callable[[], LowerBound | None]

# A chain proves about this share of what it promises, and is skipped once as much is proved.
_PROMISE_KEPT = 0.85
# A slow dual is skipped once a chain has proved this share of what the dual would.
_NEAR_ENOUGH = 0.85
# A reduction's dual is quick up to the first. Past the second it would far outlast the plan.
_QUICK_WORK, _MOST_WORK = 1e5, 4e5


def lower_bound(problem: Problem, rho: Fraction, delta: Fraction) -> LowerBound | None:
    """A size that every tester with this `rho` and `delta` needs, or None if none is known.

    Both must lie strictly between 0 and 1. The evidence has passed the verifier.

    >>> lower_bound(Uniformity(2, "1/2"), Fraction(1, 10), Fraction(1, 20)).samples
    398
    """
    if isinstance(problem, Gaussian):
        return gaussian_lower_bound(problem, rho, delta)
    if 2 * delta >= 1:  # a fair guess, made by the seed, needs no sample
        return None
    request = Request(rho, delta)
    if isinstance(problem, Coin):
        return _for_coin(problem, request)
    if isinstance(problem, Uniformity | Identity | Closeness):
        return _attempt(partial(_for_labels, problem, request))
    return None


def _attempt(search: Search) -> LowerBound | None:
    """A search that outgrows the verifier's limits, or that it refuses, has proved nothing."""
    try:
        return search()
    except (LimitError, Refused):
        return None


def _by_coin_chain(coin: Coin, request: Request) -> LowerBound | None:
    return _attempt(partial(chain_bound, coin, CoinPath(coin), request))


def _for_coin(coin: Coin, request: Request) -> LowerBound | None:
    dual = _attempt(partial(coin_lower_bound, coin, request.rho, request.delta))
    return dual or _by_coin_chain(coin, request)


def _by_reduction(reduction: Reduction, request: Request) -> LowerBound | None:
    affordable = reduction.work(request.rho, request.delta) <= _MOST_WORK
    bound = (_for_coin if affordable else _by_coin_chain)(reduction.coin, request)
    return reduction.carry(bound) if bound else None


def _for_labels(problem: Problem, request: Request) -> LowerBound | None:
    """Run the searches that may yet beat the best so far, the most promising first."""
    reduction = hardest_coin(problem)
    if reduction is None:
        return None
    by_coin = reduction.rough_size(request.rho, request.delta)
    quick = reduction.work(request.rho, request.delta) <= _QUICK_WORK
    worth = by_coin if quick else _NEAR_ENOUGH * by_coin
    searches: list[tuple[float, Search]] = [(worth, partial(_by_reduction, reduction, request))]
    chains: list[tuple[Path, float] | None] = [hardest_blocks(problem, request)]
    if isinstance(problem, Closeness):
        chains.append((masked := MaskedPath(problem), masked_promise(masked, request)))
    for path, promised in filter(None, chains):
        if _PROMISE_KEPT * promised > by_coin:
            searches.append(
                (_PROMISE_KEPT * promised, partial(chain_bound, problem, path, request))
            )
    best = None
    for promised, search in sorted(searches, key=lambda pair: -pair[0]):
        if best is None or best.samples < promised:
            found = filter(None, (best, _attempt(search)))
            best = max(found, key=lambda bound: bound.samples, default=None)
    return best
