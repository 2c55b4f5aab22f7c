"""The best proved lower bound for a request."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from importlib import import_module

from replicert.bounds.coin import coin_lower_bound
from replicert.bounds.paths import CoinPath, hardest_blocks
from replicert.bounds.pricing import Request, chain_bound
from replicert.bounds.reduction import hardest_coin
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

# Blocks prove about this share of what they promise, and are skipped if a coin proves as much.
_PROMISE_KEPT = 0.9


def lower_bound(problem: Problem, rho: Fraction, delta: Fraction) -> LowerBound | None:
    """A size that every tester with this `rho` and `delta` needs, or None if none is known.

    Both must lie strictly between 0 and 1. The evidence has passed the verifier.

    >>> lower_bound(Uniformity(2, "1/2"), Fraction(1, 10), Fraction(1, 20)).samples
    398
    """
    if isinstance(problem, Gaussian):
        found: LowerBound | None = import_module("replicert.bounds.gaussian").gaussian_lower_bound(
            problem, rho, delta
        )
        return found
    if 2 * delta >= 1:  # a fair guess, made by the seed, needs no sample
        return None
    request = Request(rho, delta)
    if isinstance(problem, Coin):
        return _attempt(partial(_for_coin, problem, request))
    if isinstance(problem, Uniformity | Identity | Closeness):
        return _for_labels(problem, request)
    return None


def _attempt(search: Search) -> LowerBound | None:
    """A search that outgrows the verifier's limits, or that it refuses, has proved nothing."""
    try:
        return search()
    except (LimitError, Refused):
        return None


def _for_coin(coin: Coin, request: Request) -> LowerBound | None:
    dual = coin_lower_bound(coin, request.rho, request.delta)
    return dual or chain_bound(coin, CoinPath(coin), request)


def _by_reduction(problem: Problem, request: Request, to_beat: float) -> LowerBound | None:
    reduction = hardest_coin(problem)
    if reduction is None or reduction.rough_size(request.rho, request.delta) < to_beat:
        return None
    bound = _for_coin(reduction.coin, request)
    return reduction.carry(bound) if bound else None


def _for_labels(problem: Problem, request: Request) -> LowerBound | None:
    path, promised = hardest_blocks(problem, request) or (None, 0)
    by_coin = _attempt(partial(_by_reduction, problem, request, promised / 2))
    if path is None or (by_coin and by_coin.samples >= _PROMISE_KEPT * promised):
        return by_coin
    by_blocks = _attempt(partial(chain_bound, problem, path, request))
    if by_coin is None:  # it was skipped, in the hope of more from the blocks
        to_beat = by_blocks.samples if by_blocks else 0
        by_coin = _attempt(partial(_by_reduction, problem, request, to_beat))
    return max(filter(None, (by_coin, by_blocks)), key=lambda bound: bound.samples, default=None)
