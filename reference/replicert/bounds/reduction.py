"""The hardest coin inside a uniformity, identity or closeness problem."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from replicert.bounds.coin_programme import CoinProgramme, rough_size
from replicert.exact.numbers import to_text
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.problems.guarantees import LowerBound
from replicert.verifier.chaining.references import reference_of
from replicert.verifier.lower_bounds.coin_reduction import embedded_coin
from replicert.verifier.records import Record

_TRIES = 8


@dataclass(frozen=True)
class Reduction:
    """A `coin`, the `flips` that make one sample, and the `fields` that tell the verifier so."""

    coin: Coin
    flips: int
    fields: Mapping[str, str]

    def rough_size(self, rho: Fraction, delta: Fraction) -> float:
        """About the size that the coin's bound will give."""
        return rough_size(self.coin, rho, delta) / self.flips

    def work(self, rho: Fraction, delta: Fraction) -> float:
        """About the work of checking the coin's dual."""
        flips = math.ceil(rough_size(self.coin, rho, delta))
        return CoinProgramme(self.coin, flips, delta).work

    def carry(self, bound: LowerBound) -> LowerBound:
        """The bound for the problem, given a proved bound for the coin."""
        evidence = {**self.fields, "kind": bound.kind, "evidence": bound.evidence}
        samples = (bound.samples - 1) // self.flips + 1
        return LowerBound(samples, bound.rho, bound.delta, "coin_reduction", evidence)


def hardest_coin(problem: Problem) -> Reduction | None:
    """The coin whose gap lies nearest to 1/2. None means that the alternative is empty."""
    fields: dict[str, str] = {}
    if not isinstance(problem, Closeness):
        reference = reference_of(problem)
        ideal = (2 - reference.eps) / 4
        rooms = [ideal * (1 + Fraction(step, _TRIES)) for step in range(_TRIES + 1)]
        found = [
            (mass, room) for room in rooms if (mass := reference.mass_within(room)) is not None
        ]
        if not found:
            return None
        _, room = min(found, key=lambda pair: abs(pair[0] - ideal))
        fields["heads_at_most"] = to_text(room)
    return Reduction(*embedded_coin(problem, Record(fields)), fields)
