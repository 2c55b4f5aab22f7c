"""A tester for labels would be a tester for a coin, whose flips can be dressed as labels."""

from fractions import Fraction

from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.verifier.chaining.references import reference_of
from replicert.verifier.lower_bounds import coin_chain, coin_dual
from replicert.verifier.records import Record, Refused, require

LEMMAS = ("proofs/lower-bounds.md#coin-reduction", *coin_dual.LEMMAS, *coin_chain.LEMMAS)

_COIN_BOUNDS = {"coin_dual": coin_dual.rules_out, "coin_chain": coin_chain.rules_out}


def embedded_coin(problem: Problem, evidence: Record) -> tuple[Coin, int]:
    """A coin that any tester for `problem` can test, and the flips that one sample takes."""
    if isinstance(problem, Closeness):
        return Coin(Fraction(1, 2), Fraction(1, 2) + problem.eps / 4), 2
    reference = reference_of(problem)
    heads = reference.mass_within(evidence.number("heads_at_most"))
    if heads is None:
        raise Refused("No label is light enough to stand for heads.")
    require(heads + reference.eps / 2 <= 1, "The labels for heads cannot gain eps/2 in mass.")
    return Coin(heads, heads + reference.eps / 2), 1


def rules_out(problem: Problem, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    """Check the bound for the embedded coin, and turn its flips into samples."""
    coin, flips = embedded_coin(problem, evidence)
    kind = evidence.get("kind", str)
    require(kind in _COIN_BOUNDS, f"The coin's bound must be one of {', '.join(_COIN_BOUNDS)}.")
    return _COIN_BOUNDS[kind](coin, evidence.record("evidence"), rho, delta) // flips
