"""Exact laws of small samples, against which the bounds on links are checked."""

import itertools
import math
from fractions import Fraction

from replicert.verifier.chaining.overlap import ONE, SLOPES


def histograms(size, labels):
    for cuts in itertools.combinations_with_replacement(range(size + 1), labels - 1):
        yield tuple(b - a for a, b in itertools.pairwise((0, *cuts, size)))


def chance_of(counts, masses):
    ways = math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))
    return ways * math.prod(map(pow, masses, counts))


def sample_law(sides, size, relabelled=False):
    """The law of the histograms, or of what is left of them once the labels are shuffled."""
    law = {}
    tables = [[(c, chance_of(c, side)) for c in histograms(size, len(side))] for side in sides]
    for drawn in itertools.product(*tables):
        labels = list(zip(*(counts for counts, _ in drawn), strict=True))
        key = tuple(sorted(labels) if relabelled else labels)
        law[key] = law.get(key, 0) + math.prod(chance for _, chance in drawn)
    return law


def shortfall(first, second, slope=1):
    """The most that slope·P(A) - Q(A) can be, either way round; at slope 1, total variation."""
    return max(
        sum(max(slope * p[x] - q[x], 0) for x in p) for p, q in ((first, second), (second, first))
    )


def assert_bounds(table, first, second, slack):
    """Every tenth shortfall in `table` is at least the true one, and within `slack` of it."""
    for slope, bound in list(zip(SLOPES, table, strict=True))[::10]:
        true = shortfall(first, second, Fraction(slope, ONE))
        assert true <= Fraction(bound, ONE) <= true + slack


def normalised(weights):
    return [Fraction(weight, sum(weights)) for weight in weights]
