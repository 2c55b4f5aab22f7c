"""What the verifier takes as proved about the statistics of the window testers."""

from fractions import Fraction
from itertools import product

import numpy as np
from hypothesis import strategies as st

from replicert import Closeness, Coin, Identity, Uniformity
from replicert.calibrated import statistics
from replicert.calibrated.window import Window
from replicert.exact import laws
from replicert.verifier import excess, window
from replicert.verifier.records import Record
from replicert.verifier.testers import (
    heads_window,
    l1_distance,
    repeats,
    two_sample_chi,
    two_sample_l1,
)
from tests.contracts import cases, enumeration
from tests.contracts.cases import PAIRS, all_pairs, on_tables, with_other_labels
from tests.contracts.enumeration import law_of_counts, mean, variance
from tests.contracts.running import check
from tests.contracts.twins import Edited, Replaced


def window_statistics(p, q, s):
    """Each statistic under p, with q as the null: its law, the verifier's facts, the distance."""
    n, flat = len(p), (Fraction(1, len(p)),) * len(p)
    tangents = Record({"samples": s, "tangents": [str(Fraction(k, 2 * n)) for k in (1, 3)]})
    plain, two = (Record({"samples": size, "tangents": []}) for size in (s, 2))
    apart, uneven = enumeration.l1_distance(p, q), enumeration.l1_distance(p, flat)

    over = with_other_labels(on_tables(statistics.ExcessByLabel(q, s)))
    facts = l1_distance.statistic(Identity(q, apart or 1), plain)
    yield law_of_counts(over, (p,), s), facts, apart
    for level, checker in [(Fraction(s, n), l1_distance), (Fraction(1), repeats)]:
        facts = checker.statistic(Uniformity(n, uneven or 1), tangents)
        yield law_of_counts(on_tables(statistics.CommonExcess(level)), (p,), s), facts, uneven
    for checker, measure in [
        (two_sample_l1, statistics.two_sample_excess),
        (two_sample_chi, statistics.two_sample_chi_square),
    ]:
        facts = checker.statistic(Closeness(n, apart or 1), two)
        yield law_of_counts(on_tables(measure), (p, q), 2), facts, apart
    facts = heads_window.statistic(Coin(0, p[0] or 1), plain)
    yield law_of_counts(on_tables(statistics.heads), ((1 - p[0], p[0]),), s), facts, p[0]


def assert_facts(values, facts, distance):
    centre = mean(values)
    assert centre >= facts.alternative_mean if distance else centre <= facts.null_mean
    assert variance(values) <= facts.variance(centre)


# Half of the pairs are in the null of every problem.
NULLS_AND_PAIRS = PAIRS | PAIRS.map(lambda c: ((Fraction(1, len(c[0])),) * len(c[0]),) * 2 + c[2:])


@check(
    Edited(l1_distance.statistic, "above * (1 - mass)", "above * (1 - mass) ** 2"),
    Edited(excess.alternative_mean, "eps / 2", "eps"),
    Edited(two_sample_l1.statistic, "sqrt()) / 2", "sqrt()) / 4"),
    Replaced(window.Statistic, "variance", lambda bound: lambda *given: bound(*given) / 2),
    random=NULLS_AND_PAIRS,
    exhaustive=all_pairs,
)
def window_moments(p, q, s):
    for values, facts, distance in window_statistics(p, q, s):
        assert_facts(values, facts, distance)


def all_longer_pairs():
    yield from product(enumeration.grid(2, 6), enumeration.grid(2, 6), [3, 10])
    yield from product(enumeration.grid(3, 2), enumeration.grid(3, 2), [4])


# Its bound on the mean says nothing at two samples, so this goes further, by histograms.
@check(
    Edited(two_sample_chi.statistic, " - Fraction(2 * samples, samples - 1)", ""),
    Replaced(two_sample_chi, "SQUARED_CHANGE", lambda change: change / 2),
    exhaustive=all_longer_pairs,
)
def chi_square_moments(p, q, s):
    values = dict(laws.statistic_law(on_tables(statistics.two_sample_chi_square), s, p, q).items())
    apart = enumeration.l1_distance(p, q)
    facts = two_sample_chi.statistic(Closeness(len(p), apart or 1), Record({"samples": s}))
    assert_facts(values, facts, apart)


@check(
    Replaced(window, "MEAN_DIFFERENCE_SQUARED", lambda ratio: ratio / 2),
    Edited(window.variance_overshoot, "ball(distance)) / 2", "ball(distance)) / 4"),
    random=st.tuples(NULLS_AND_PAIRS, cases.multiples(4, -4, 8), cases.multiples(4, 1, 24)),
)
def window_guarantees(pair, low, width):
    rule = Record({"samples": pair[2], "low": str(low), "high": str(low + width)})
    ramp = Window("any", lambda value: value, pair[2], low, low + width, ())
    for values, facts, distance in window_statistics(*pair):
        heights = enumeration.image(values, ramp.acceptance)
        proved = window.guarantee(facts, rule)
        assert enumeration.disagreement(heights) <= proved.rho
        assert (mean(heights) if distance else 1 - mean(heights)) <= proved.delta


@check(
    Replaced(repeats, "SELF_BOUND", lambda two: two - 1),
    Edited(statistics.two_sample_excess, "tables[0] - tables[1]", "2 * tables[0] - tables[1]"),
    Replaced(statistics, "SCALE", lambda scale: 2 * scale),
    random=st.tuples(*[cases.lists(st.integers(0, 6), 3)] * 2, cases.distributions(2)),
    exhaustive=lambda: product(
        *[list(product(range(3), repeat=3))] * 2, enumeration.grid(2, 3)[:2]
    ),
)
def bounded_differences(first, second, q):
    x, y, units = np.array(first), np.array(second), np.eye(len(first), dtype=np.int64)
    repeated = statistics.CommonExcess(Fraction(1))
    for measure, side in [
        (repeated, 0),
        (statistics.CommonExcess(Fraction(7, 3)), 0),
        (statistics.ExcessByLabel(q, 5), 0),
        *product([statistics.two_sample_excess, statistics.two_sample_chi_square], (0, 1)),
    ]:
        reached = [measure([x, y + unit] if side else [x + unit, y]) for unit in units]
        assert max(reached) - min(reached) <= 1
    drops = [repeated([x]) - repeated([x - unit]) for unit in units.repeat(x, axis=0)]
    assert set(drops) <= {0, 1} and sum(drops) <= repeats.SELF_BOUND * repeated([x])
