"""Selection: the sets, the temperature and the cutoff that need the fewest samples."""

from fractions import Fraction
from functools import partial

from flint import arb

from replicert import limits
from replicert.calibrated.certified import certified
from replicert.calibrated.selection_rule import GumbelScores
from replicert.errors import LimitError
from replicert.exact.enclosure import Ball, ball, precision, upper
from replicert.exact.numbers import round_up
from replicert.problems.selection import Selection
from replicert.problems.tester import Tester
from replicert.verifier.testers import gumbel_scores as bounds

# The share of ρ that is spent on a cutoff. Without one, the size would grow as log²(1/δ).
_CUTOFF_SHARES = (Fraction(0), *(Fraction(1, 2**k) for k in range(1, 6)))
_ROOM = 1 + Fraction(1, 10**6)


def _rounded(value: Ball) -> Fraction:
    return round_up(upper(value) * _ROOM, 8)


def _rule(
    problem: Selection, sets: str, share: Fraction, rho: Fraction, delta: Fraction, samples: int
) -> GumbelScores:
    """The most accurate rule of this size that keeps to `rho`."""
    count = len(problem.distinct)
    heat = bounds.spread(count) / ball(4 * rho * (1 - share))
    if not share:
        # Any colder, and the bound on the error would lose more to the data's noise than it gains.
        heat = heat.max((2 * ball(count / delta - 1).log1p()).rsqrt())
    temperature = _rounded(heat / arb(samples).sqrt())
    cutoff = Fraction(1)
    if share:
        odds = ball((count - 1) * (2 / (rho * share) - 1))
        cutoff = min(cutoff, _rounded(ball(temperature) * odds.log()))
    return GumbelScores(problem, samples, sets, temperature, cutoff)


def _smallest(
    problem: Selection, sets: str, share: Fraction, rho: Fraction, delta: Fraction, most: int
) -> GumbelScores | None:
    """The rule with the fewest samples, if `most` are enough."""
    rule_of = partial(_rule, problem, sets, share, rho, delta)
    error = partial(bounds.error, bounds.leads(problem, sets), bounds.bias(problem, sets))

    def is_enough(samples: int) -> bool:
        rule = rule_of(samples)
        return error(samples, rule.temperature, rule.cutoff) <= delta

    if not is_enough(most):
        return None
    low, high = 0, most
    while high - low > max(1, high // 10**4):
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return rule_of(high)


def plan(problem: Selection, rho: Fraction, delta: Fraction) -> Tester:
    families = [bounds.ALL_SETS, *[bounds.SCHEFFE_SETS] * bounds.is_compared(problem)]
    shares = _CUTOFF_SHARES if len(problem.distinct) > 1 else _CUTOFF_SHARES[:1]
    best, most = None, limits.PLAN_SAMPLES.most
    with precision(128):
        for sets in families:
            for share in shares:
                if most and (rule := _smallest(problem, sets, share, rho, delta, most)):
                    best, most = rule, rule.samples - 1
    if best is None:
        raise LimitError(f"No plan for this request keeps to {most:,} samples; ask for less.")
    tester = certified(problem, best, rho, delta)
    if tester is None:
        raise AssertionError("The verifier refused a rule that was chosen by its own bounds.")
    return tester
