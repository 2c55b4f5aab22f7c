"""The canonical transforms, on arbitrary small testers.

Acceptance and disagreement are polynomials in the distribution, with a monomial for each histogram
of what the runs see. Comparing their coefficients settles every distribution at once.
"""

from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement, permutations, product
from operator import add, ne

from hypothesis import strategies as st

from replicert.exact.randomness import threshold
from replicert.paper import canonical, permutation_robust
from tests.contracts import cases, enumeration
from tests.contracts.enumeration import unordered
from tests.contracts.running import check
from tests.contracts.twins import Edited


@st.composite
def seeded_testers(draw):
    """A number of labels, and for each input a decision at each seed."""
    shape, seeds = draw(st.sampled_from(cases.SHAPES)), draw(st.integers(1, 4))
    decisions = st.sampled_from(list(product((False, True), repeat=seeds)))
    return shape[0], draw(cases.tables(shape, decisions))


def all_seeded_testers():
    for shape, seeds in [((2, 2, 1), 2), ((2, 1, 2), 2), ((2, 3, 1), 1), ((3, 2, 1), 1)]:
        keys = enumeration.inputs(*shape)
        for rows in product(product((False, True), repeat=seeds), repeat=len(keys)):
            yield shape[0], dict(zip(keys, rows, strict=True))


def thresholded(decisions):
    seeds, at = len(next(iter(decisions.values()))), cases.as_function(decisions)
    return canonical.random_threshold(lambda *given: at(*given[:-1])[given[-1]], seeds)


def heights(tester, keys):
    return {sides: tester.acceptance(*sides) for sides in keys}


def renamed(sides, names):
    return tuple(tuple(names[label] for label in side) for side in sides)


def acceptance_polynomial(h):
    terms = Counter()
    for sides, height in h.items():
        terms[unordered(sides)] += height
    return terms


def disagreement_polynomial(answers, differ=lambda first, second: abs(first - second)):
    """Half of the disagreement, since each pair of inputs is taken once."""
    terms = Counter()
    for first, second in combinations_with_replacement(answers, 2):
        terms[unordered(map(add, first, second))] += differ(answers[first], answers[second])
    return terms


def mean_over_relabellings(terms, labels):
    orders = list(permutations(range(labels)))
    return Counter(
        {
            monomial: Fraction(sum(terms[unordered(renamed(monomial, x))] for x in orders))
            / len(orders)
            for monomial in terms
        }
    )


@check(
    Edited(canonical.random_threshold, "in range(count)", "in range(max(count - 1, 1))"),
    random=seeded_testers(),
    exhaustive=all_seeded_testers,
)
def threshold_transform(labels, decisions):
    h = heights(thresholded(decisions), decisions)
    assert h == {sides: Fraction(sum(row), len(row)) for sides, row in decisions.items()}
    before = disagreement_polynomial(decisions, lambda a, b: Fraction(sum(map(ne, a, b)), len(a)))
    assert disagreement_polynomial(h) <= before


@check(
    Edited(canonical.order_invariant, "product(*map(_orders, sides))", "[sides]"),
    random=seeded_testers(),
    exhaustive=all_seeded_testers,
)
def order_transform(labels, decisions):
    tester = thresholded(decisions)
    before, after = (heights(t, decisions) for t in (tester, canonical.order_invariant(tester)))
    assert all(height == after[unordered(sides)] for sides, height in after.items())
    assert acceptance_polynomial(after) == acceptance_polynomial(before)
    assert disagreement_polynomial(after) <= disagreement_polynomial(before)


ONLY_RISING_RELABELLINGS = Edited(
    canonical.label_invariant,
    "in permutations(range(size), len(labels))",
    "in (x for x in permutations(range(size), len(labels)) if list(x) == sorted(x))",
)


@check(ONLY_RISING_RELABELLINGS, random=seeded_testers(), exhaustive=all_seeded_testers)
def label_transform(labels, decisions):
    tester = thresholded(decisions)
    before = heights(tester, decisions)
    after = heights(canonical.label_invariant(tester, labels), decisions)
    for sides, names in product(after, permutations(range(labels))):
        assert after[unordered(renamed(sides, names))] == after[sides]
    accepts, splits = acceptance_polynomial(before), disagreement_polynomial(before)
    assert acceptance_polynomial(after) == mean_over_relabellings(accepts, labels)
    assert disagreement_polynomial(after) <= mean_over_relabellings(splits, labels)


def all_coin_rules_and_points():
    keys = enumeration.inputs(2, 3)
    for row, p in product(product((0, 1), repeat=len(keys)), enumeration.grid(2, 4)[:2]):
        yield dict(zip(keys, row, strict=True)), 3, (p,)


@check(
    ONLY_RISING_RELABELLINGS,
    Edited(permutation_robust._disagreement, "a + b - 2 * a * b", "2 * a * (1 - a)"),
    random=cases.heights_and_points([shape for shape in cases.SHAPES if shape[0] <= 3]),
    exhaustive=all_coin_rules_and_points,
)
def permutation_robustness(h, samples, point):
    def robust(tester):
        return permutation_robust.permutation_robust_disagreement(tester, *point, samples=samples)

    tester = canonical.from_acceptance(cases.as_function(h))
    laws = [enumeration.law(h.get, each, samples) for each in enumeration.relabellings(point)]
    pairs = combinations_with_replacement(laws, 2)
    assert robust(tester) == max(enumeration.disagreement(*pair) for pair in pairs)

    symmetric = canonical.label_invariant(tester, len(point[0]))
    plain = enumeration.disagreement(enumeration.law(heights(symmetric, h).get, point, samples))
    assert robust(symmetric) == plain <= max(map(enumeration.disagreement, laws))


@check(
    Edited(canonical.CanonicalTester.__call__, "return threshold", "return not threshold"),
    random=st.tuples(cases.tables((2, 2, 1), cases.multiples(8)), st.integers(0, 2**64 - 1)),
)
def shared_threshold(h, seed):
    tester, (low, high) = canonical.from_acceptance(cases.as_function(h)), threshold(seed).ends(64)
    for sides, height in h.items():
        assert low <= height if tester(*sides, seed) else height < high
