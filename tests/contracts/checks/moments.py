"""Laws and moments, and the bounds on them that plans rely on, against enumeration."""

from fractions import Fraction
from itertools import combinations, product
from operator import mul, sub

import numpy as np
from hypothesis import strategies as st

from replicert import Coin
from replicert.calibrated import gaussian_directions, gaussian_means, statistics
from replicert.exact import laws
from replicert.paper import closeness, coin, identity, kernels, uniformity
from replicert.paper.gaussian import inner_product
from replicert.paper.gaussian.points import Points
from tests.contracts import cases, enumeration
from tests.contracts.cases import PAIRS, all_pairs, on_tables, with_other_labels
from tests.contracts.enumeration import law_of_counts, mean, variance
from tests.contracts.running import check
from tests.contracts.twins import Edited, Replaced


def dot(first, second):
    return sum(map(mul, first, second))


@check(
    Edited(laws.collision_law, "seen * (seen - 1) // 2", "max(seen - 1, 0)"),
    Edited(laws.repeats_law, "_excess, 1, 1", "_excess, 1, 2"),
    Edited(laws.distance_law, "Fraction(2, size", "Fraction(1, size"),
    Edited(laws.two_sample_distance_law, "ways(p, q, size)", "ways(p, p, size)"),
    Edited(laws.Law._moment, "value**power", "value*power"),
    random=PAIRS,
    exhaustive=all_pairs,
)
def exact_laws(p, q, s):
    n, repeated = len(p), on_tables(statistics.CommonExcess(Fraction(1)))
    over = with_other_labels(on_tables(statistics.ExcessByLabel(q, s)))
    apart = on_tables(statistics.two_sample_excess)
    for found, statistic, point, size in [
        (laws.collision_law(n, s, p), lambda x: kernels.pair_count(x.tolist()), (p,), s),
        (laws.repeats_law(n, s, p), repeated, (p,), s),
        (laws.distance_law(n, s, p, q), lambda x: 2 * over(x) / s, (p,), s),
        (laws.two_sample_distance_law(n, 2, p, q), apart, (p, q), 2),
        (laws.statistic_law(max, s, p), max, (p,), s),
    ]:
        listed = law_of_counts(statistic, point, size)
        assert dict(found.items()) == listed
        assert (found.mean, found.variance) == (mean(listed), variance(listed))


def assert_gap(gap, values, size, distance, eps):
    """What `def:expectation-gap` asks, for a distribution at this distance from the null."""
    (null, alternative), centre = gap.ends(size), mean(values)
    assert distance > 0 or centre <= null
    assert distance < eps or centre >= alternative
    beyond = max(null - centre, 0, centre - alternative) / (alternative - null)
    assert variance(values) <= gap.variance(size) * (1 + beyond) ** 2


@check(
    Edited(coin.heads_gap, "problem.q0 / s", "problem.p0 / s"),
    random=st.tuples(*[cases.multiples(12)] * 2, cases.multiples(12, 1), st.integers(1, 6)),
    exhaustive=lambda: product(*[[Fraction(k, 4) for k in range(i, 5)] for i in (0, 0, 1)], [1, 3]),
)
def heads_moments(bias, share, q0, s):
    p0 = q0 * share * Fraction(9, 10)
    gap = coin.heads_gap(Coin(p0, q0))
    values = law_of_counts(gap.statistic, ((1 - bias, bias),), s)
    assert (mean(values), variance(values)) == (bias, bias * (1 - bias) / s)
    assert_gap(gap, values, s, max(bias - p0, 0), q0 - p0)


@check(
    Edited(uniformity.collision_rate, "table > 1", "table > 2"),
    Replaced(uniformity, "VARIANCE_FACTOR", lambda factor: Fraction(factor, 8)),
    random=PAIRS,
    exhaustive=all_pairs,
)
def collision_moments(p, q, s):
    values, pairs = law_of_counts(uniformity.collision_rate, (p,), s), s * (s - 1) // 2
    squares, cubes = (sum(mass**power for mass in p) for power in (2, 3))
    assert mean(values) == squares
    assert pairs * variance(values) == squares - squares**2 + 2 * (s - 2) * (cubes - squares**2)
    distance = enumeration.l1_distance(p, [Fraction(1, len(p))] * len(p))
    for eps in filter(None, [distance, q[0], Fraction(1, 100)]):
        gap = uniformity.collision_gap("collisions", uniformity.collision_rate, len(p), eps)
        assert_gap(gap, values, s, distance, eps)


@check(
    Edited(identity.Reduction.collision_rate, "self.kept**2", "self.kept"),
    random=PAIRS,
    exhaustive=all_pairs,
)
def reduced_collision_moments(p, q, s):
    reduction, distance = identity.Reduction(q), enumeration.l1_distance(p, q)
    values = law_of_counts(with_other_labels(reduction.collision_rate), (p,), s)
    cells = [
        Fraction(1, reduction.cells) + reduction.kept * difference / count
        for difference, count in zip([*map(sub, p, q), 0], reduction.cells_of, strict=True)
        for _ in range(count)
    ]
    assert min(cells) >= 0 and sum(cells) == 1
    assert mean(values) == dot(cells, cells)
    for eps in filter(None, [distance, Fraction(1, 100)]):
        gap = uniformity.collision_gap("reduced", max, len(cells), reduction.kept * eps)
        assert_gap(gap, values, s, distance, eps)


@check(
    Edited(kernels.closeness_numerator, " - first - second", ""),
    random=st.tuples(cases.multiples(1000), st.integers(0, 7)),
    exhaustive=lambda: product([Fraction(k, 6) for k in range(7)], range(7)),
)
def closeness_moments(share, total):
    """Under Poisson sampling, a label's `total` observations fall on the two sides as coins do."""
    values = law_of_counts(
        lambda sides: closeness.closeness_statistic(sides[:1], sides[1:]),
        ((share, 1 - share),),
        total,
    )
    lean, others = (2 * share - 1) ** 2, max(total - 1, 0)
    assert mean(values) == others * lean
    assert total * variance(values) == 2 * others * (1 - lean) * (1 + (2 * total - 3) * lean)


ROWS = cases.lists(cases.lists(cases.multiples(4, -12, 12), 2), 3)


@check(
    Replaced(inner_product, "CROSS_FACTOR", lambda factor: factor // 2),
    Edited(inner_product.inner_product_of_means, "len(first) * len(second)", "len(first)"),
    random=st.tuples(ROWS, cases.distributions(3), st.integers(1, 2)),
)
def inner_product_moments(rows, p, s):
    def statistic(sides):
        tables = (np.array([rows[i] for i in side], dtype=float) for side in sides)
        return inner_product.inner_product_of_means(*map(Points.of, tables))

    values, centre = enumeration.law(statistic, (p, p), s), np.array(p) @ np.array(rows)
    covariance = (rows - centre).T * p @ (rows - centre)
    cross = inner_product.CROSS_FACTOR * (centre @ covariance @ centre)
    assert mean(values) == centre @ centre
    assert variance(values) == np.trace(covariance @ covariance) / s**2 + cross / s


@st.composite
def real_samples(draw):
    size, dim = draw(st.integers(2, 5)), draw(st.integers(1, 4))
    numbers = cases.FLOATS | st.floats(-3, 3)
    return np.array(draw(cases.lists(numbers, size * dim))).reshape(size, dim)


@check(
    Edited(gaussian_directions.pair_mean, "2 * trace", "trace"),
    Edited(gaussian_means.squared_norm, "points - np.ldexp(leading, place)", "0 * points"),
    random=st.tuples(real_samples(), cases.multiples(4, 0, 8), st.sampled_from([20, 8, 40])),
)
def gaussian_sums(sample, gain, bits):
    (size, dim), exactly = sample.shape, np.frompyfunc(Fraction, 1, 1)
    total = exactly(sample).sum(axis=0)
    assert gaussian_means.squared_norm(sample) == total @ total / size

    rows = gaussian_directions.directions(sample, bits).astype(object) * Fraction(1, 2**bits)
    assert all(row @ row <= 1 for row in rows)
    centre = np.eye(dim, dtype=object) * Fraction(1, dim)
    terms = [
        y @ z + gain**2 * ((np.outer(y, y) - centre) * (np.outer(z, z) - centre)).sum()
        for y, z in combinations(rows, 2)
    ]
    assert gaussian_directions.pair_mean(sample, gain, bits) == sum(terms) / len(terms)
