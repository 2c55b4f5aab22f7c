"""Selection: the least score wins, once shared Gumbel noise has been taken from each.

A hypothesis's score is the most by which it overstates the data's share of a set of labels, over
all sets or over its Scheffé sets. One that trails the least score by more than `cutoff` is out.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import lru_cache
from operator import sub

from flint import arb

from replicert.exact.enclosure import Ball, ball, precision, upper
from replicert.exact.numbers import round_down
from replicert.problems.base import Problem
from replicert.problems.guarantees import Guarantee
from replicert.problems.selection import Selection
from replicert.verifier.records import Record, of_kind, require

LEMMAS = (
    "proofs/windows.md#spread",
    "proofs/windows.md#window-disagreement",
    *(f"proofs/selection.md#{name}" for name in ("scores", "gumbel", "agreement", "accuracy")),
)
ALL_SETS, SCHEFFE_SETS = "all", "scheffe"
# The variance proxy of one score, times the number of observations.
SCORE_VARIANCE = Fraction(1, 4)
# Past this many pairs times labels, all hypotheses count as being as close as they could be.
MOST_COMPARISONS = 4 * 10**6

_BITS = 128


def is_compared(problem: Selection) -> bool:
    """Whether the hypotheses are few enough to be compared in pairs."""
    return len(problem.distinct) ** 2 * problem.size <= MOST_COMPARISONS


@lru_cache(maxsize=8)
def _rivals(problem: Selection) -> Counter[Fraction]:
    """Whichever hypothesis is best, those over eps from it are at least these distances away."""
    names, eps = problem.distinct, problem.eps
    if not is_compared(problem):
        return Counter({eps: len(names) - 1})
    unit = math.ceil(problem.size / eps) << 32
    floors = [[math.floor(mass * unit) for mass in problem.masses[name]] for name in names]
    near = math.floor(2 * eps * unit) - problem.size
    apart = [[sum(map(abs, map(sub, one, other))) for other in floors] for one in floors]
    rows = [sorted(length for length in row if length > near) for row in apart]
    nearest = (min(row[k] for row in rows if k < len(row)) for k in range(max(map(len, rows))))
    distances = (Fraction(length - problem.size, 2 * unit) for length in nearest)
    return Counter(max(eps, round_down(distance, 3)) for distance in distances)


def leads(problem: Selection, sets: str) -> Counter[Fraction]:
    """By how much the best hypothesis's true score leads each wrong answer's, at least."""
    rivals = _rivals(problem)
    if sets == SCHEFFE_SETS:
        return +Counter({problem.eps: rivals.total()})
    return Counter({(apart + problem.eps) / 2: count for apart, count in rivals.items() if count})


def spread(hypotheses: int) -> Ball:
    """√s times a bound on the expected range of the differences between two runs' scores."""
    variance = ball(2 * SCORE_VARIANCE)
    if hypotheses == 2:
        return (8 * variance / 3).sqrt()
    return (2 * variance * arb(hypotheses).min(4 * arb(hypotheses).log())).sqrt()


def bias(problem: Selection, sets: str) -> Ball:
    """√s times a bound on how far the best hypothesis's mean score exceeds its distance."""
    if sets == SCHEFFE_SETS:
        return (ball(2 * SCORE_VARIANCE) * arb(len(problem.distinct)).log()).sqrt()
    return ball(problem.size * SCORE_VARIANCE).sqrt()


def disagreement(
    hypotheses: int, samples: int, temperature: Fraction, cutoff: Fraction
) -> Fraction:
    """A bound on the disagreement under every distribution."""
    bound = spread(hypotheses) / (4 * ball(temperature) * arb(samples).sqrt())
    if cutoff < 1:
        odds = (hypotheses - 1) * ball(-cutoff / temperature).exp()
        bound += 2 * odds / (1 + odds)
    return min(upper(bound), 1 - Fraction(1, hypotheses))


def error(
    ahead: Counter[Fraction], excess: Ball, samples: int, temperature: Fraction, cutoff: Fraction
) -> Fraction:
    """A bound on the chance of a wrong answer under every distribution, from `leads` and `bias`."""
    variance = ball(4 * SCORE_VARIANCE / samples)
    blur, heat = excess / arb(samples).sqrt(), ball(temperature)
    total = arb(0)
    for lead, count in ahead.items():
        if cutoff < 1:
            margin = (ball(lead - cutoff) - blur).max(arb(0))
            exponent = -margin * margin / (2 * variance)
        else:
            exponent = (blur - ball(lead)) / heat + variance / (2 * heat * heat)
        if not exponent < 100:
            return Fraction(1)
        total += count * exponent.exp()
    return min(Fraction(1), upper(total if cutoff < 1 else total / (1 + total)))


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    selection = of_kind(problem, Selection, "The problem")
    samples, sets = rule.count("samples", 1), rule.get("sets", str)
    temperature, cutoff = rule.number("temperature"), rule.number("cutoff")
    require(sets in (ALL_SETS, SCHEFFE_SETS), f"sets must be {ALL_SETS!r} or {SCHEFFE_SETS!r}.")
    require(temperature > 0 and cutoff > 0, "The temperature and the cutoff must be positive.")
    with precision(_BITS):
        ahead, excess = leads(selection, sets), bias(selection, sets)
        return Guarantee(
            samples=samples,
            expected_samples=Fraction(samples),
            rho=disagreement(len(selection.distinct), samples, temperature, cutoff),
            delta=error(ahead, excess, samples, temperature, cutoff),
        )
