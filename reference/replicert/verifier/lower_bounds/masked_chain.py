"""A chain for closeness on very many labels: shared heavy labels mask the repeats of light ones.

The light labels hold eps/2 of the mass. Half of them lean to p by the bias, and half to q.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from replicert import limits
from replicert.exact.binomial import mass_floors, probabilities
from replicert.exact.enclosure import Ball, ball, precision, upper
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.verifier.chaining import blocks, stages
from replicert.verifier.chaining.overlap import ONE, SLOPES, Law, Resolution, shortfalls
from replicert.verifier.records import Record, of_kind, require

LEMMAS = (
    "proofs/lower-bounds.md#symmetry",
    "proofs/lower-bounds.md#poisson",
    "proofs/lower-bounds.md#masks",
    *stages.LEMMAS,
)


@dataclass(frozen=True)
class Level:
    """Up to `light` light labels are seen `count` times, each among `masks` such heavy labels."""

    count: int
    light: int
    masks: int


def _splits(count: int, bias: Fraction) -> list[Fraction]:
    """The law of the smaller of a label's two counts, given their sum."""
    law = probabilities(count, (1 + bias) / 2)
    return [sum((law[j] for j in {k, count - k}), Fraction(0)) for k in range(count // 2 + 1)]


def _histograms(
    items: int, chances: Sequence[Fraction], floor: int
) -> Iterator[tuple[tuple[int, ...], int]]:
    """Lower bounds on `floor` times the multinomial law."""
    if len(chances) == 1:
        yield (items,), floor
        return
    law = mass_floors(items, chances[0] / sum(chances), Fraction(1, floor + 1))
    for first, chance in enumerate(law.floors, law.first):
        for rest, part in _histograms(items - first, chances[1:], floor * chance // law.unit):
            yield (first, *rest), part


def masked_law(level: Level, bias: Fraction, resolution: Resolution) -> Law:
    """The law of the histogram of the splits of one light label and its masks."""
    fair, items = _splits(level.count, Fraction(0)), level.masks + 1
    ratios = [
        resolution.floor(a / b) for a, b in zip(_splits(level.count, bias), fair, strict=True)
    ]
    return {
        histogram: floor
        * sum(h * r for h, r in zip(histogram, ratios, strict=True))
        // (items << resolution.bits)
        for histogram, floor in _histograms(items, fair, 1 << resolution.bits)
    }


def unbalanced(rate: Fraction, light: int) -> Fraction:
    """The total variation that it costs to give the light labels independent signs."""
    return rate / 2 + rate**2 + rate / light


def _tail(mean: Ball, count: int) -> Ball:
    """Chernoff's bound on a binomial reaching `count` > 0, from whichever side its mean is on."""
    return (count - mean + count * (mean / count).log()).exp()


@dataclass(frozen=True)
class MaskedFamily:
    """`samples` on each side, bounded through a Poisson number of them with mean `mean`."""

    problem: Closeness
    heavy: int
    levels: tuple[Level, ...]
    samples: int
    mean: int
    top: Fraction = Fraction(1)

    def unaccounted(self) -> Fraction:
        """How far in total variation the samples may be from what the levels can simulate."""
        light, eps = (self.problem.n - self.heavy) // 2 * 2, self.problem.eps
        require(light > 0 and eps < 2, "There must be both light labels and heavy mass.")
        rate, heavy_rate = self.mean * eps / light, self.mean * (2 - eps) / self.heavy
        with precision(128 + 2 * self.mean.bit_length()):
            beyond = len(self.levels) + 2
            total = ball(unbalanced(rate, light) + light * rate**beyond / math.factorial(beyond))
            for level in self.levels:
                seen = light * blocks.poisson(rate, level.count)
                masks = self.heavy * blocks.poisson(heavy_rate, level.count)
                needed = level.light * level.masks
                require(seen < level.light + 1 and masks > needed, "A level is short of labels.")
                total += _tail(seen, level.light + 1) + (_tail(masks, needed) if needed else 0)
            return upper(total)

    def link(self, high: Fraction, low: Fraction, tolerance: Fraction) -> tuple[int, ...]:
        slack = self.unaccounted()
        pairs = zip(SLOPES, _link(self.levels, high, low, tolerance), strict=True)
        poisson = [shortfall + math.ceil((ONE + slope) * slack) for slope, shortfall in pairs]
        return blocks.for_fixed_size(poisson, self.mean, self.samples, 2)


@lru_cache(maxsize=64)
def _link(
    levels: tuple[Level, ...], high: Fraction, low: Fraction, tolerance: Fraction
) -> tuple[int, ...]:
    resolution = Resolution.for_copies(sum(level.light for level in levels), tolerance)
    parts = [
        (masked_law(level, high, resolution), masked_law(level, low, resolution), level.light)
        for level in levels
    ]
    return shortfalls(parts, resolution)


def rules_out(problem: Problem, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    """Check the levels, the stages and the prices for `samples` on each side."""
    records = enumerate(evidence.records("levels"), 2)
    levels = tuple(Level(k, record.count("light"), record.count("masks")) for k, record in records)
    for level in levels:
        limits.BLOCK_OUTCOMES.check((level.masks + 2) ** (level.count // 2), "A level")
        limits.DOMAIN_SIZE.check(level.light, "A level")
    sizes = evidence.count("samples", 1), evidence.count("poisson_mean", 1)
    limits.PLAN_SAMPLES.check(sizes[1], "The chain")
    closeness = of_kind(problem, Closeness, "The problem")
    stages.check(
        MaskedFamily(closeness, evidence.count("heavy", 1), levels, *sizes), evidence, rho, delta
    )
    return sizes[0]
