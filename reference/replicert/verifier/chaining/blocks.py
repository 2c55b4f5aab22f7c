"""What a Poisson number of samples shows of a block of labels, some of them secretly raised.

With chance `bias` a sample is uniform on the raised labels, and otherwise on the whole block.
The raised labels are a uniformly random set, so only the sorted counts matter.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import islice

from flint import arb, fmpz_poly

from replicert import limits
from replicert.exact.binomial import mass_floors
from replicert.exact.enclosure import Ball, ball, lower, precision
from replicert.exact.numbers import digits_in
from replicert.verifier.chaining.overlap import Law, Resolution
from replicert.verifier.records import require

LEMMAS = ("proofs/lower-bounds.md#poisson", "proofs/lower-bounds.md#blocks")

# A pair's count is rounded up by at most one part in this many, so that few counts remain.
_COUNT_PARTS = 48


def poisson(mean: Fraction, count: int) -> Ball:
    """The chance of `count`, for a mean above 0."""
    return (count * ball(mean).log() - ball(mean) - arb(count + 1).lgamma()).exp()


def for_fixed_size(
    shortfalls: Sequence[int], mean: int, samples: int, sides: int
) -> tuple[int, ...]:
    """Shortfalls for `samples` on each side, given those for Poisson numbers with this mean."""
    require(mean >= samples > 0, "The Poisson mean must be at least the size, which is above 0.")
    with precision(64 + 2 * mean.bit_length()):
        too_few = poisson(Fraction(mean), samples - 1) * mean / (mean - samples + 1)
        enough = lower(1 - too_few)
    require(enough > 0, "The Poisson mean is too near the size.")
    return tuple(math.ceil(shortfall / enough**sides) for shortfall in shortfalls)


@lru_cache(maxsize=8)
def poisson_law(mean: Fraction, resolution: Resolution) -> dict[int, int]:
    """Lower bounds on the Poisson law, in rising order of the count, without its far tails."""
    limits.BLOCK_MEAN.check(math.ceil(mean), "A link")
    if mean == 0:
        return {0: 1 << resolution.bits}
    mode, least = math.floor(mean), resolution.negligible // (math.isqrt(math.ceil(mean)) + 1)
    with precision(2 * resolution.bits):
        floors = {mode: resolution.floor(lower(poisson(mean, mode)))}
    low = high = mode
    while (term := floors[high] * mean.numerator // (mean.denominator * (high + 1))) > least:
        floors[high := high + 1] = term
    while (term := floors[low] * low * mean.denominator // mean.numerator) > least:
        floors[low := low - 1] = term
    return dict(sorted(floors.items()))


def _rounded_counts(mean: Fraction, resolution: Resolution) -> dict[int, int]:
    """The law of a count that is never below the Poisson one: more samples can only show more."""
    floors: dict[int, int] = {}
    top = None
    for count, floor in reversed(poisson_law(mean, resolution).items()):
        if top is None or (top - count) * _COUNT_PARTS > top:
            top = count
        floors[top] = floors.get(top, 0) + floor
    return floors


def _pair_law(mean: Fraction, bias: Fraction, resolution: Resolution) -> Law:
    law: Counter[tuple[int, int]] = Counter()
    for count, chance in _rounded_counts(mean, resolution).items():
        heads = mass_floors(count, (1 + bias) / 2, Fraction(1 << 32, chance + (1 << 32)))
        for raised, floor in enumerate(heads.floors, heads.first):
            law[count, abs(2 * raised - count)] += chance * floor // heads.unit
    return law


def _partitions(total: int, parts: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
        return
    for first in range(-(total // -parts), min(total, largest) + 1):
        for rest in _partitions(total - first, parts - 1, first):
            yield (first, *rest)


def sorted_counts(size: int, mean: Fraction, resolution: Resolution) -> Iterator[tuple[int, ...]]:
    """Every way that a block of `size` labels is at all likely to be counted, without zeros."""
    for count in poisson_law(mean, resolution):
        yield from _partitions(count, size, count)


@lru_cache(maxsize=4)
def _shapes(size: int, mean: Fraction, resolution: Resolution) -> dict[tuple[int, ...], int]:
    """For each sorted count: its sequences of labels, times the chance of that many samples."""
    chances, shapes = poisson_law(mean, resolution), {}
    for shape in islice(sorted_counts(size, mean, resolution), limits.BLOCK_OUTCOMES.most + 1):
        ties = math.prod(map(math.factorial, (*shape, *Counter(shape).values())))
        sequences = math.perm(size, len(shape)) * math.factorial(sum(shape)) // ties
        shapes[shape] = sequences * chances[sum(shape)]
    limits.BLOCK_OUTCOMES.check(len(shapes), "The part of a block counted so far")
    return shapes


@lru_cache(maxsize=4)
def block_law(
    size: int, raised: int, mean: Fraction, bias: Fraction, resolution: Resolution
) -> Law:
    """The law of what is seen, for 0 < `raised` < `size`, `mean` > 0 and `bias` in [0, 1]."""
    if size == 2:
        return _pair_law(mean, bias, resolution)
    limits.BLOCK_LABELS.check(size, "A link")
    limits.BLOCK_COUNT.check(math.ceil(mean), "A link")
    limits.BLOCK_BIAS_DIGITS.check(digits_in(bias.denominator), "A link", "round its biases")
    low = (bias.denominator - bias.numerator) * raised
    high, total = low + bias.numerator * size, bias.denominator * raised * size
    counts = range(max(poisson_law(mean, resolution)) + 1)
    # The power of the variable counts the raised labels.
    factors = [fmpz_poly([low**count, high**count]) for count in counts]
    scales = [math.comb(size, raised) * total**count for count in counts]
    # The ways to choose the other raised labels among those that were not seen.
    unseen = [
        [math.comb(size - seen, raised - j) for j in counts[: min(seen, raised) + 1]]
        for seen in counts[: size + 1]
    ]
    law = {}
    for shape, weight in _shapes(size, mean, resolution).items():
        ways = math.prod((factors[count] for count in shape), start=fmpz_poly([1]))
        likelihood = sum(ways[j] * rest for j, rest in enumerate(unseen[len(shape)]))
        law[shape] = weight * int(likelihood) // scales[sum(shape)]
    return law
