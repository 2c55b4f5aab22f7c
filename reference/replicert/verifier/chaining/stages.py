"""A chain whose bias falls to 0 in stages, by one factor for each link of a stage.

Shrinking both biases of a link by one factor adds noise to both ends alike. So one link, from
`high` to `low`, stands for its whole stage.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from replicert import limits
from replicert.exact.enclosure import ball, precision, upper
from replicert.verifier.chaining import crossing, overlap
from replicert.verifier.records import Record, require

LEMMAS = ("proofs/lower-bounds.md#stages", crossing.LEMMA, overlap.LEMMA)

FINEST_DELTA = Fraction(1, 10**30)


class Family(Protocol):
    """Laws with a bias in [0, 1], which are the null at 0 and an alternative at `top`."""

    @property
    def top(self) -> Fraction: ...

    def link(self, high: Fraction, low: Fraction, tolerance: Fraction) -> tuple[int, ...]:
        """The shortfalls between two biases."""


@dataclass(frozen=True)
class Stage:
    """So many `links`, each of which multiplies a bias of at most `high` by `low`/`high`."""

    high: Fraction
    low: Fraction
    links: int

    def end(self, bias: Fraction) -> Fraction:
        """An upper bound on the last bias, given one, at most `high`, on the first."""
        with precision(64 + 2 * self.links.bit_length()):
            return min(self.low, upper(ball(bias) * ball(self.low / self.high) ** self.links))


def tolerance(delta: Fraction) -> Fraction:
    """The mass that a link may lose. It bears on how sharp a bound is, not on its truth."""
    return max(delta, FINEST_DELTA) / 10**4


def worst_link(links: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
    """Shortfalls that hold for all of these links."""
    return tuple(max(column) for column in zip(*links, strict=True))


def check(family: Family, evidence: Record, rho: Fraction, delta: Fraction) -> None:
    """Refuse unless the stages lead from the alternative to the null, too gently for any tester."""
    records = evidence.records("stages")
    limits.CHAIN_STAGES.check(len(records), "The chain")
    stages = [Stage(r.number("high"), r.number("low"), r.count("links", 1)) for r in records]
    links, bias = sum(stage.links for stage in stages), family.top
    limits.PLAN_SAMPLES.check(links, "The chain, at one sample for each link,")
    for number, stage in enumerate(stages, 1):
        require(0 <= stage.low < stage.high <= 1, f"Stage {number} needs 0 <= low < high <= 1.")
        require(bias <= stage.high, f"Stage {number} starts below the bias that precedes it.")
        bias = stage.end(bias)
    require(bias == 0, "The stages do not reach the null.")
    worst = worst_link([family.link(stage.high, stage.low, tolerance(delta)) for stage in stages])
    crossing.check(worst, links, evidence, rho, delta)
