from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import comb, perm, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

import replicert as rc
from replicert.errors import InputError, LimitError
from replicert.exact import laws


def weights(labels):
    return st.lists(st.integers(0, 3), min_size=labels, max_size=labels).filter(any)


def brute_force(statistic, samples, *distributions):
    law = Counter()
    sequences = list(product(range(len(distributions[0])), repeat=samples))
    for sides in product(sequences, repeat=len(distributions)):
        pairs = zip(distributions, sides, strict=True)
        law[statistic(*sides)] += prod(Fraction(d[x], sum(d)) for d, side in pairs for x in side)
    return sorted((+law).items())


def frequencies(sample, labels):
    return [Fraction(sample.count(label), len(sample)) for label in range(labels)]


def distance(first, second):
    return sum(abs(a - b) for a, b in zip(first, second, strict=True))


@given(st.integers(1, 4).flatmap(weights), st.integers(0, 4))
def test_collisions_and_repeats_equal_brute_force(masses, samples):
    pairs = brute_force(lambda s: sum(a == b for a, b in combinations(s, 2)), samples, masses)
    assert list(rc.collision_law(len(masses), samples, masses).items()) == pairs
    repeats = brute_force(lambda s: len(s) - len(set(s)), samples, masses)
    assert list(laws.repeats_law(len(masses), samples, masses).items()) == repeats


@given(weights(3), weights(3), st.integers(1, 4))
def test_distance_equals_brute_force(masses, reference, samples):
    target = [Fraction(weight, sum(reference)) for weight in reference]
    expected = brute_force(lambda s: distance(frequencies(s, 3), target), samples, masses)
    assert list(laws.distance_law(3, samples, masses, reference).items()) == expected


@given(weights(3), weights(3), st.integers(1, 2))
def test_two_sample_laws_equal_brute_force(p, q, samples):
    expected = brute_force(
        lambda x, y: distance(frequencies(x, 3), frequencies(y, 3)), samples, p, q
    )
    assert list(laws.two_sample_distance_law(3, samples, p, q).items()) == expected
    listed = laws.statistic_law(lambda x, y: Fraction(distance(x, y), samples), samples, p, q)
    assert list(listed.items()) == expected


def test_uniform_defaults_equal_enumeration():
    listed = laws.statistic_law(lambda x: distance(x, [Fraction(7, 4)] * 4) / 7, 7, [1] * 4)
    assert list(laws.distance_law(4, 7).items()) == list(listed.items())


def test_collisions_have_their_known_moments_and_ends():
    law, pairs = rc.collision_law(n=50, samples=60), comb(60, 2)
    assert (law.mean, law.variance) == (Fraction(pairs, 50), Fraction(pairs * 49, 50**2))
    assert law.probability(pairs) == law.at_least(pairs) == Fraction(1, 50**59)
    assert law.at_most(9) == 0 < law.probability(10)
    assert [law.probability(k) for k in (-1, "35.5", 10**40)] == [0, 0, 0]
    assert law.at_most(35) + law.at_least(36) == 1


@pytest.mark.parametrize("masses", [None, [1, 1, 1, 2, 2, 5, 7, 0]])
def test_a_law_expanded_in_steps_equals_the_whole(masses, monkeypatch):
    whole = dict(rc.collision_law(8, 14, masses).items())
    monkeypatch.setattr(laws, "_CHEAP", 0)
    law = rc.collision_law(8, 14, masses)
    assert [law.probability(k) for k in range(95)] == [whole.get(k, 0) for k in range(95)]


def test_a_law_with_few_histograms_is_listed_however_fine_its_values():
    q = Fraction("0.123456789012")
    law = laws.distance_law(2, 3, reference=[q, 1 - q])
    assert dict(law.items()) == {
        2 * abs(Fraction(k, 3) - q): Fraction(comb(3, k), 8) for k in range(4)
    }
    assert rc.collision_law(n=2, samples=1000).mean == Fraction(comb(1000, 2), 2)
    assert laws.statistic_law(max, 10**5, [1]).mean == 10**5


def test_a_law_too_large_to_list_still_answers_about_small_values():
    n, samples = 10**9, 600
    law = rc.collision_law(n=n, samples=samples)
    assert law.probability(0) == Fraction(perm(n, samples), n**samples)
    assert law.probability(1) == Fraction(comb(samples, 2) * perm(n, samples - 1), n**samples)
    with pytest.raises(LimitError, match="smaller values"):
        law.items()


@pytest.mark.parametrize(
    "ask",
    [
        lambda: rc.collision_law(10, 10**30),
        lambda: rc.collision_law(10, 10**5).probability(10**8),
        lambda: laws.two_sample_distance_law(10, 1000),
        lambda: laws.statistic_law(max, 100, [1] * 20),
        lambda: laws.distance_law(20, 30, reference=[1] * 19 + [10**15]).mean,
        lambda: laws.statistic_law(max, 10**12, [1]),
    ],
)
def test_large_laws_are_refused(ask):
    with pytest.raises(LimitError, match="limit"):
        ask()


@pytest.mark.parametrize("arguments", [(0, 3), (3, -1), (3, 2.5), (3, 2, [1, 2]), (2, 2, "12")])
def test_bad_parameters_are_named(arguments):
    with pytest.raises(InputError, match="must be"):
        rc.collision_law(*arguments)
