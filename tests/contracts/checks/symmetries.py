"""No statistic depends on the order of the observations, or on the names of labels and axes."""

from fractions import Fraction
from itertools import permutations, product

import numpy as np
from hypothesis import strategies as st

from replicert import Closeness, Coin, Identity, Selection, Uniformity
from replicert.calibrated import gaussian_directions, gaussian_means, selection_rule, statistics
from replicert.exact.enclosure import enclose, precision
from replicert.paper import closeness, coin, identity, minimum_distance, uniformity
from replicert.paper.gaussian import canonical, inner_product, matching, operator_norm
from replicert.paper.gaussian.points import Points
from replicert.problems import domains
from replicert.verifier.testers.gumbel_scores import ALL_SETS, SCHEFFE_SETS
from tests.contracts import cases, enumeration
from tests.contracts.running import check
from tests.contracts.twins import Edited, Replaced


def symmetric_statistics(first, second):
    return {
        "collisions": uniformity.collision_rate(first),
        "repeats": statistics.CommonExcess(Fraction(1))([first]),
        "l1 distance": statistics.CommonExcess(Fraction(3, 2))([first]),
        "closeness": closeness.closeness_statistic(first, second),
        "two-sample l1": statistics.two_sample_excess([first, second]),
        "two-sample chi-square": statistics.two_sample_chi_square([first, second]),
    }


def referring_statistics(table, references):
    """Those that compare with known distributions. The table ends in the count of other labels."""
    size, problem = int(table.sum()), Selection(references, "1/2")
    distance = minimum_distance.MinimumDistance(references, size)
    return {
        "reduced collisions": identity.Reduction(references[0]).collision_rate(table),
        "excess": statistics.ExcessByLabel(references[0], size)([table]),
        "minimum distance": distance.scores(table[None], range(len(references))).tolist(),
        **{
            sets: selection_rule.GumbelScores(problem, size, sets, 1, 1).scores(table)
            for sets in (ALL_SETS, SCHEFFE_SETS)
        },
    }


def from_samples(first, second, references, form):
    """Every discrete statistic, on samples that are read as a tester reads them."""
    n = len(references[0])
    (flips,) = Coin(0, 1).domain.tabulate([form([label % 2 for label in first])])
    (counts,) = Uniformity(n, 1).domain.tabulate([form(first)])
    (named,) = Identity(references[0], 1).domain.tabulate([form(first)])
    both = Closeness(n, 1).domain.tabulate([form(first), form(second)])
    return [
        (coin.fraction_of_heads(flips), statistics.heads([flips])),
        symmetric_statistics(counts, counts),
        symmetric_statistics(*both),
        referring_statistics(named, references),
    ]


REFERENCES = tuple(
    tuple(Fraction(weight, 6) for weight in row) for row in [(1, 2, 3), (4, 0, 2), (2, 3, 1)]
)


@st.composite
def shuffled_samples(draw):
    n = draw(st.integers(2, 6))
    sides = [draw(st.lists(st.integers(0, n - 1), min_size=3, max_size=20)) for _ in range(2)]
    shuffled = [draw(st.permutations(side)) for side in sides]
    return sides, shuffled, draw(cases.points(n, 3)), draw(st.sampled_from([list, np.array]))


def all_shuffled_samples():
    # Every order is compared with the sorted one, and so with every other.
    for (side,), form in product(enumeration.inputs(3, 4), [list, np.array]):
        sides = [side, side[1:]]
        yield sides, [sorted(each) for each in sides], REFERENCES, form


def without_the_first(tabulate):
    return lambda domain, samples: tabulate(domain, [sample[1:] for sample in samples])


@check(
    *(
        Replaced(domain, "tabulate", without_the_first)
        for domain in (domains.CoinSides, domains.AnyLabels, domains.NamedLabels)
    ),
    random=shuffled_samples(),
    exhaustive=all_shuffled_samples,
)
def counts_ignore_order(sides, shuffled, references, form):
    assert from_samples(*sides, references, form) == from_samples(*shuffled, references, form)


@st.composite
def relabelled_counts(draw):
    n = draw(st.integers(2, 6))
    counts = cases.lists(st.integers(0, 9) | st.integers(0, 10**12), n)
    first = draw(counts.filter(lambda row: sum(row) >= 2))
    others = draw(st.integers(0, 3))
    return first, draw(counts), others, draw(cases.points(n, 3)), draw(st.permutations(range(n)))


def all_relabelled_counts():
    rows = [row for row in product(range(4), repeat=3) if sum(row) == 3]
    for first, second, order in product(rows, rows, list(permutations(range(3)))[1:]):
        yield first, second, 1, REFERENCES, order


# These take histograms as they stand: a tester sorts some of them first, which would hide a fault.
@check(
    Edited(uniformity.collision_rate, "table[table > 1]", "table[1:]"),
    Edited(closeness.closeness_statistic, "second[seen].tolist()", "sorted(second[seen].tolist())"),
    Edited(identity.Reduction.collision_rate, "counts, weights)", "counts, sorted(weights))"),
    Edited(minimum_distance.MinimumDistance.scores, ": self._labels", "1:"),
    Edited(statistics.CommonExcess.__call__, "[tables[0] > int(self.level)]", "[1:]"),
    Edited(statistics.ExcessByLabel.__call__, "> floors", "> floors[0]"),
    Edited(statistics.two_sample_excess, "- tables[1]", "- np.sort(tables[1])"),
    Edited(statistics.two_sample_chi_square, "- tables[1]", "- np.sort(tables[1])"),
    Edited(selection_rule.GumbelScores.scores, ": self.problem.size", "1:"),
    random=relabelled_counts(),
    exhaustive=all_relabelled_counts,
)
def counts_ignore_labels(first, second, others, references, order):
    def measured(order):
        x, y, *masses = (tuple(row[i] for i in order) for row in (first, second, *references))
        return (
            symmetric_statistics(np.array(x), np.array(y)),
            referring_statistics(np.array([*x, others]), masses),
        )

    assert measured(order) == measured(range(len(order)))


@check(
    Replaced(domains, "_by_count", lambda sort: tuple),
    random=st.tuples(shuffled_samples(), st.permutations("abcdef"), st.integers(0, 2**64 - 1)),
)
def subsamples_ignore_labels(samples, names, seed):
    def taken(sides):
        domain = domains.AnyLabels(len(names), len(sides))
        tables = domain.tabulate(sides)
        sources = (domain.source(table, seed, side) for side, table in enumerate(tables))
        return [source.take(2).tolist() for source in sources]

    sides, shuffled, _, form = samples
    renamed = [form([names[label] for label in side]) for side in shuffled]
    for count in (1, 2):
        assert taken([form(side) for side in sides[:count]]) == taken(renamed[:count])


def real_statistics(first, second):
    """Every statistic of the Gaussian testers. The eigenvalue is an enclosure, and stands last."""
    left, right = (Points.of(table).projected(16) for table in (first, second))
    with precision(128):
        norm = enclose(operator_norm.operator_norm(left)())
    return (
        gaussian_means.squared_norm(first),
        *(gaussian_directions.pair_mean(first, Fraction(3, 2), bits) for bits in (12, 40)),
        inner_product.inner_product_of_means(left, right),
        [matching.matching_size(left, right, edge) for edge in (1, 16, 100)],
        norm,
    )


def assert_same(first, second):
    (*exact, norm), (*other_exact, other_norm) = first, second
    assert exact == other_exact
    assert max(norm.lower, other_norm.lower) <= min(norm.upper, other_norm.upper)


@st.composite
def moved_points(draw, move):
    """Two samples, and their images under `move(draw, samples)`."""
    dim, size = draw(st.integers(2, 4)), draw(st.integers(3, 5))
    small = st.integers(-40, 40).map(lambda k: k / 10)
    number = draw(st.sampled_from([small, small, small, cases.FLOATS]))
    samples = np.array(draw(cases.lists(number, 2 * size * dim))).reshape(2, size, dim)
    return samples, move(draw, samples)


def shuffle(draw, samples):
    return [table[draw(st.permutations(range(len(table))))] for table in samples]


def swap_and_flip_axes(draw, samples):
    dim = samples.shape[2]
    signs = draw(cases.lists(st.sampled_from([-1.0, 1.0]), dim))
    return samples[:, :, draw(st.permutations(range(dim)))] * signs


@check(
    Edited(gaussian_means.squared_norm, "leading.sum", "leading[1:].sum"),
    Edited(gaussian_directions.pair_mean, "rows.sum(axis=0)", "rows[1:].sum(axis=0)"),
    Edited(inner_product.inner_product_of_means, "first.integers", "first.integers[1:]"),
    Edited(matching.matching_size, "csr_array(joined)", "csr_array(np.triu(joined))"),
    Edited(operator_norm.operator_norm, "integers.tolist()", "integers[1:].tolist()"),
    random=moved_points(shuffle),
)
def points_ignore_order(samples, moved):
    assert_same(real_statistics(*samples), real_statistics(*moved))


@check(
    Edited(gaussian_means.squared_norm, "sums @ sums", "sums[1:] @ sums[1:]"),
    Edited(gaussian_directions.directions, "np.sign(whole) * ((np.abs(whole)", "((whole"),
    Edited(Points.squared_norms, "integers).sum", "integers)[:, 1:].sum"),
    random=moved_points(swap_and_flip_axes),
)
def points_ignore_axes(samples, moved):
    assert_same(real_statistics(*samples), real_statistics(*moved))


def shown_to_the_tester(transform, sample, seed):
    """The samples at which a Gaussian transform asks for h."""
    shown = []

    def acceptance(points):
        shown.append(points)
        return True

    transform(acceptance, sample, 2, np.random.default_rng(seed))
    return np.array(shown)


# Four rows of small whole numbers have a mean that floats hold exactly.
WHOLE_ROWS = cases.lists(cases.lists(st.integers(-9, 9), 2), 4).map(np.array)


@check(
    Edited(canonical.given_mean, "points.mean(axis=0)", "np.median(points, axis=0)"),
    Edited(canonical.given_norm, "norm(points.mean(axis=0))", "norm(points)"),
    Edited(canonical._estimate, "noise - noise.mean(axis=0)", "noise"),
    random=st.tuples(WHOLE_ROWS, WHOLE_ROWS, st.integers(0, 2**32)),
)
def gaussian_transforms(sample, shifts, seed):
    same_mean, mean = sample + shifts - shifts.mean(axis=0), sample.mean(axis=0)
    shown = shown_to_the_tester(canonical.given_mean, sample, seed)
    assert np.array_equal(shown, shown_to_the_tester(canonical.given_mean, same_mean, seed))
    assert np.allclose(shown.mean(axis=1), mean)

    turned = same_mean[:, ::-1] * (1, -1)
    shown = shown_to_the_tester(canonical.given_norm, sample, seed)
    assert np.array_equal(shown, shown_to_the_tester(canonical.given_norm, turned, seed))
    assert np.allclose(np.linalg.norm(shown.mean(axis=1), axis=1), np.linalg.norm(mean))
