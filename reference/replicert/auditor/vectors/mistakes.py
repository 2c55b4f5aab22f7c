"""The mistakes that ports make, each as a change to one part of our tester."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from replicert.auditor.vectors import misreadings, statistics
from replicert.auditor.vectors.misreadings import Change
from replicert.exact.randomness import Uniform
from replicert.problems.tester import Rule


@dataclass(frozen=True)
class Digit:
    """The true first digit, in base 2²⁵⁶, of number `index` of a stream."""

    value: bytes
    seed: int
    stream: str
    index: int


@dataclass(frozen=True)
class Mistake:
    """Each function that is given replaces one step. `compare` needs a canonical rule.

    A case for it takes one of `seeds`, if there are any, and its input goes through `prepare`.
    """

    name: str
    description: str
    seed: Callable[[int], int] | None = None
    digit: Callable[[Digit], bytes] | None = None
    data: Change | None = None
    rule: Callable[[Rule], Rule | None] | None = None
    compare: Callable[[Uniform, Fraction], bool] | None = None
    seeds: Sequence[int] = ()
    prepare: Change | None = None


def _digit(number: float) -> bytes:
    return int(number * 2**256).to_bytes(32, "big")


def _pythons(digit: Digit) -> bytes:
    generator = random.Random(digit.seed)
    return _digit([generator.random() for _ in range(digit.index + 1)][-1])


def _numpys(digit: Digit) -> bytes:
    return _digit(np.random.default_rng(abs(digit.seed)).random(digit.index + 1)[-1])


def _zero_replaced_by(default: int) -> Mistake:
    return Mistake(
        f"seed-zero-becomes-{default}",
        f"Seed 0 is taken as missing, and replaced by a default such as {default}.",
        seed=lambda seed: seed or default,
        seeds=[0],
    )


# The least seed of eight digits whose threshold is below 2⁻²⁴.
_SEED_OF_A_TINY_NUMBER = 41_991_155

_OF_SEEDS = (
    # Seed 0's threshold lies between those of these two, so their cases pin it from both sides.
    _zero_replaced_by(42),
    _zero_replaced_by(1234),
    Mistake(
        "seed-in-signed-32-bits",
        "The seed is cut to a signed 32-bit integer.",
        seed=statistics.signed_32_bits,
        seeds=[2**31, 2**32 - 1, 3_000_000_019],
    ),
    Mistake(
        "seed-in-unsigned-32-bits",
        "The seed is cut to an unsigned 32-bit integer.",
        seed=lambda seed: seed % 2**32,
        seeds=[2**32, 2**40 + 7, 10**15 + 37],
    ),
    Mistake(
        "seed-as-double",
        "The seed is parsed as a double, which loses digits above 2^53.",
        seed=lambda seed: int(float(seed)),
        seeds=[2**53 + 1, 2**60 + 3, 2**63 - 25],
    ),
    Mistake(
        "seed-in-64-bits",
        "The seed is cut to a signed 64-bit integer.",
        seed=lambda seed: (seed + 2**63) % 2**64 - 2**63,
        seeds=[2**63, 2**64 + 13, 10**20 + 39],
    ),
    Mistake("seed-sign-lost", "A negative seed loses its sign.", seed=abs, seeds=[-1, -7, -2026]),
)
_OF_NUMBERS = (
    Mistake(
        "comparison-inverted",
        "It accepts when the shared number is above h, as the paper prints the comparison.",
        compare=lambda shared, h: not shared.at_most(h),
    ),
    Mistake(
        "one-minus-u",
        "It uses 1 − u for the shared number u.",
        digit=lambda digit: bytes(255 - byte for byte in digit.value),
    ),
    Mistake(
        "little-endian-digest",
        "The digest is read as a little-endian integer.",
        digit=lambda digit: digit.value[::-1],
    ),
    Mistake("python-generator", "The shared number comes from Python's random.", digit=_pythons),
    Mistake("numpy-generator", "The shared number comes from NumPy's generator.", digit=_numpys),
    Mistake(
        "fixed-threshold",
        "The seed is ignored, and the shared number is always 1/2.",
        digit=lambda _: _digit(0.5),
    ),
    Mistake(
        "number-in-24-bits",
        "The shared number is cut to the 24 bits of single precision, so it can be 0.",
        compare=lambda shared, h: Fraction(shared.below(2**24), 2**24) <= h,
        seeds=[_SEED_OF_A_TINY_NUMBER],
    ),
    Mistake(
        "h-rounded",
        "h is rounded to two decimals.",
        compare=lambda shared, h: shared.at_most(round(h, 2)),
    ),
)
_OF_STATISTICS = (
    Mistake("statistic-plus-one", "The statistic is one too high.", rule=statistics.off_by(1)),
    Mistake(
        "statistic-minus-one",
        "The statistic is one too low, as when < and ≤ are confused at a cut.",
        rule=statistics.off_by(-1),
    ),
    Mistake(
        "statistic-doubled",
        "The statistic is the whole ℓ1 distance between counts, and not half of it.",
        rule=statistics.doubled,
    ),
    Mistake(
        "integer-division",
        "The expected count of a label is rounded down.",
        rule=statistics.level_rounded_down,
    ),
    Mistake(
        "unseen-labels-dropped",
        "The distance is summed over the labels that were seen, and not over all.",
        rule=statistics.over_seen_labels,
        prepare=misreadings.first_label_unseen,
    ),
    Mistake(
        "weights-in-32-bits",
        "The rule's weights overflow signed 32-bit integers.",
        rule=statistics.weights_in_32_bits,
    ),
)
_OF_DATA = (
    Mistake(
        "labels-reversed",
        "The labels are taken in reverse, as when heads and tails are swapped.",
        data=misreadings.labels_reversed,
    ),
    Mistake("sides-swapped", "The two samples are swapped.", data=misreadings.sides_swapped),
    Mistake(
        "counts-closed-up",
        "Labels that were not seen get no count, so later counts go to the wrong labels.",
        data=misreadings.closed_up,
        prepare=misreadings.first_label_unseen,
    ),
    Mistake(
        "counts-in-32-bits", "Counts overflow 32-bit integers.", data=misreadings.counts_in_32_bits
    ),
    Mistake(
        "labels-by-first-appearance",
        "Labels are numbered as they first appear, so the answer depends on order.",
        data=misreadings.by_first_appearance,
    ),
    Mistake(
        "first-half-only",
        "The first half of the sample stands for all of it, so the answer depends on order.",
        data=misreadings.first_half_twice,
        prepare=misreadings.in_order,
    ),
    Mistake(
        "last-observation-skipped",
        "A loop ends one observation early.",
        data=misreadings.without_last,
    ),
    Mistake(
        "last-coordinate-skipped",
        "A loop ends one coordinate early.",
        data=misreadings.without_last_coordinate,
    ),
    Mistake(
        "single-precision-data",
        "The data is held in single precision.",
        data=misreadings.single_precision,
        prepare=misreadings.with_cancelling_offsets,
    ),
)
MISTAKES = (*_OF_SEEDS, *_OF_NUMBERS, *_OF_STATISTICS, *_OF_DATA)
