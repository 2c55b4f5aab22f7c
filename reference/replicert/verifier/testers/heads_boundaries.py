"""The seed picks a test that looks after each batch, and stops when the heads leave a band."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from flint import fmpz_poly

from replicert import limits
from replicert.exact.binomial import MassFloors, mass_floors
from replicert.problems.base import Problem
from replicert.problems.coin import Coin
from replicert.problems.guarantees import Guarantee
from replicert.verifier import bias, mixtures
from replicert.verifier.records import Record, of_kind, require

LEMMAS = (*mixtures.LEMMAS, "proofs/coin.md#stopping-early")

# For each look: accept below the first count of heads so far, and reject from the second on.
Bands = Sequence[tuple[int, int]]

_SIZE_ACCURACY = Fraction(1, 10**4)
_SPARE_BITS = 40  # fewer than the unit has, which is a power of two


def _batch_law(batch: int, p: Fraction, tolerance: Fraction) -> MassFloors:
    """Lower bounds on one batch's law, in integers short enough to multiply quickly."""
    law = mass_floors(batch, p, tolerance / 64)
    floors = [floor >> _SPARE_BITS for floor in law.floors]
    return MassFloors(law.first, floors, law.unit >> _SPARE_BITS)


def _stopped(batch: MassFloors, bands: Bands, tolerance: Fraction) -> list[tuple[int, int]]:
    """For each look, lower bounds in units on the chances of having accepted, and rejected.

    The list ends early once the chance of still running is below `tolerance`.
    """
    negligible = batch.unit * tolerance.numerator // tolerance.denominator
    low, high = bands[0]
    first_look = batch.split(low)[0], batch.split(high)[1]
    if batch.sums[-1] - sum(first_look) <= negligible:
        return [first_look]
    step = fmpz_poly(batch.floors)
    running, least, accepted, rejected = fmpz_poly([batch.unit]), 0, 0, 0
    looks = []
    for low, high in bands:
        # The coefficient of x^k bounds the chance of running on with `least` + k heads.
        reached, least = running * step // batch.unit, least + batch.first
        below, inside = (min(max(end - least, 0), reached.length()) for end in (low, high))
        accepted += int(reached.truncate(below)(1))
        rejected += int(reached.right_shift(inside)(1))
        looks.append((accepted, rejected))
        running, least = reached.truncate(inside).right_shift(below), least + below
        if running(1) <= negligible:
            break
    return looks


def _batches(
    unit: int, looks: int, at_low: Sequence[tuple[int, int]], at_high: Sequence[tuple[int, int]]
) -> int:
    """A bound, in units, on a test's expected number of batches between two biases."""
    known = min(max(len(at_low), len(at_high)), looks - 1)
    running = [
        unit - at_high[min(look, len(at_high) - 1)][0] - at_low[min(look, len(at_low) - 1)][1]
        for look in range(known)
    ]
    return unit + sum(running) + (looks - 1 - known) * (running[-1] if running else 0)


def bands_of(test: Record) -> Bands:
    lows, highs = test.counts("accept_below"), test.counts("reject_from")
    require(len(lows) == len(highs) > 0, "A test needs both ends of a band for each look.")
    require(all(map(int.__le__, lows, highs)), "A band's ends are in the wrong order.")
    require(lows[-1] == highs[-1], "A test must decide at its last look.")
    return list(zip(lows, highs, strict=True))


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    coin = of_kind(problem, Coin, "The problem")
    batch, tests = rule.count("batch", 1), [bands_of(test) for test in rule.records("tests")]
    weights = mixtures.weights_of(rule, len(tests))
    cap = batch * max(map(len, tests))
    limits.COIN_SAMPLES.check(cap, "The rule")

    def chances(p: Fraction, tolerance: Fraction) -> tuple[int, list[tuple[int, int]]]:
        law = _batch_law(batch, p, tolerance)
        return law.unit, [_stopped(law, bands, tolerance)[-1] for bands in tests]

    @cache
    def progress(p: Fraction) -> list[list[tuple[int, int]]]:
        law = _batch_law(batch, p, _SIZE_ACCURACY)
        looks = (_stopped(law, bands, _SIZE_ACCURACY) for bands in tests)
        return [[((a << 32) // law.unit, (r << 32) // law.unit) for a, r in test] for test in looks]

    def size_across(low: Fraction, high: Fraction) -> Fraction:
        each = zip(weights, tests, progress(low), progress(high), strict=True)
        total = sum(w * _batches(1 << 32, len(bands), lo, hi) for w, bands, lo, hi in each)
        return Fraction(batch * total, sum(weights) << 32)

    expected = bias.supremum(
        cap, lambda p: size_across(p, p), size_across, lambda seen: seen * Fraction(101, 100)
    )
    return Guarantee(
        samples=cap,
        expected_samples=expected,
        rho=mixtures.disagreement(cap, weights, chances, rho),
        delta=mixtures.error(coin, weights, chances, delta),
    )
