"""Links of the hard families, against the exact laws of fixed-size samples."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

import replicert as rc
from replicert.bounds.masking import MaskedPath
from replicert.verifier.chaining import blocks
from replicert.verifier.chaining.overlap import ONE, Resolution
from replicert.verifier.chaining.references import reference_of
from replicert.verifier.lower_bounds import block_chain
from replicert.verifier.lower_bounds.masked_chain import Level, masked_law
from tests.bounds.brute import assert_bounds, sample_law

FINE = Resolution.for_copies(1, Fraction(1, 10**6))
TOLERANCE = Fraction(1, 10**6)
HIGH, LOW = Fraction(4, 5), Fraction(1, 3)


def block(size, raised, bias):
    return [(1 - bias) / size + (bias / raised if label < raised else 0) for label in range(size)]


@pytest.mark.parametrize(("size", "raised"), [(3, 1), (4, 2), (5, 3), (6, 1)])
@pytest.mark.parametrize("bias", [Fraction(0), LOW, Fraction(1)])
def test_the_law_of_a_block(size, raised, bias):
    law = blocks.block_law(size, raised, Fraction(1, 2), bias, FINE)
    for key, chance in sample_law([block(size, raised, bias)], 4, relabelled=True).items():
        shape = tuple(count for (count,) in reversed(key) if count)
        assert law[shape] / 2**FINE.bits == pytest.approx(float(chance) * poisson.pmf(4, 0.5))
    assert sum(law.values()) / 2**FINE.bits > 1 - 1e-5
    assert sum(law.values()) <= 2**FINE.bits


@pytest.mark.parametrize(("n", "size", "raised"), [(2, 2, 1), (5, 2, 1), (4, 4, 2), (3, 3, 1)])
def test_blocks_bound_a_relabelled_sample(n, size, raised):
    layout = block_chain.equal_blocks(
        reference_of(rc.Uniformity(n, "1/2")), Fraction(1, n), size, raised
    )

    def masses(bias):
        inside = [mass * size / n for mass in block(size, raised, bias)] * (n // size)
        return inside + [Fraction(1, n)] * (n % size)

    assert sum(abs(mass - Fraction(1, n)) for mass in masses(layout.top)) == Fraction(1, 2)
    table = block_chain.BlockFamily(layout, 5, 8).link(HIGH, LOW, TOLERANCE)
    for shrink in (1, Fraction(2, 3)):
        laws = (sample_law([masses(bias * shrink)], 5, relabelled=True) for bias in (HIGH, LOW))
        assert_bounds(table, *laws, 1)
    assert table[0] < ONE


@pytest.mark.parametrize("n", [2, 3, 4])
def test_mirrored_pairs_bound_both_sides(n):
    problem = rc.Closeness(n, 1)
    layout = block_chain.mirrored_pairs(problem)

    def sides(bias):
        pair = [mass / (n // 2) for mass in block(2, 1, bias)]
        return [side * (n // 2) + [Fraction(0)] * (n % 2) for side in (pair, pair[::-1])]

    assert sum(abs(p - q) for p, q in zip(*sides(layout.top), strict=True)) == 1
    table = block_chain.BlockFamily(layout, 3, 7).link(Fraction(1, 2), LOW, TOLERANCE)
    assert_bounds(table, *(sample_law(sides(b), 3, True) for b in (Fraction(1, 2), LOW)), 1)
    assert table[0] < ONE


def test_rounding_a_pair_s_count_up_costs_little():
    layout = block_chain.mirrored_pairs(rc.Closeness(2, 1))
    table = block_chain.BlockFamily(layout, 150, 185).link(Fraction(3, 20), LOW, TOLERANCE)
    laws = (sample_law([block(2, 1, bias)], 300, True) for bias in (Fraction(3, 20), LOW))
    assert_bounds(table, *laws, Fraction(1, 15))


@pytest.mark.parametrize(("mean", "samples"), [(5, 2), (100, 80), (10**6, 997_000)])
def test_a_fixed_size_pays_for_the_chance_of_too_few(mean, samples):
    (paid,) = blocks.for_fixed_size([ONE], mean, samples, 2)
    least = poisson.sf(samples - 1, mean) ** -2
    assert least <= paid / ONE <= least * 1.02


@pytest.mark.parametrize(("count", "masks"), [(2, 0), (2, 3), (3, 2), (4, 1), (5, 1)])
def test_the_law_of_a_masked_label(count, masks):
    exact = Counter()
    for flips in itertools.product((0, 1), repeat=count * (masks + 1)):
        sums = [sum(flips[i : i + count]) for i in range(0, len(flips), count)]
        chance = (1 + LOW) ** sums[0] * (1 - LOW) ** (count - sums[0]) / 2 ** len(flips)
        splits = [min(heads, count - heads) for heads in sums]
        exact[tuple(map(splits.count, range(count // 2 + 1)))] += chance
    law = masked_law(Level(count, 1, masks), LOW, FINE)
    assert law.keys() == exact.keys()
    assert all(0 <= exact[key] - Fraction(law[key], 2**FINE.bits) < 1e-9 for key in law)


def test_a_simulated_test_tells_masked_labels_apart_nearly_as_well_as_the_bound_allows():
    problem, mean, runs = rc.Closeness(10**9, "1/2"), 10**7, 40_000
    family, fields = MaskedPath(problem).family(mean)
    bound = family.link(Fraction(3, 5), Fraction(2, 5), TOLERANCE)[0] / ONE
    random, light = np.random.default_rng(1), problem.n - fields["heavy"]

    def same_side_less_split(bias):
        total = 0
        for labels, mass, lean in (light, 1 / 4, bias), (fields["heavy"], 3 / 4, 0):
            twice = random.binomial(labels, poisson.pmf(2, 2 * mean * mass / labels), runs)
            total = total + 2 * random.binomial(twice, (1 + lean**2) / 2) - twice
        return total

    high, low = same_side_less_split(0.6), same_side_less_split(0.4)
    cut = (high.mean() + low.mean()) / 2
    seen = (high > cut).mean() - (low > cut).mean()
    assert seen <= bound <= seen + 0.06


@given(st.lists(st.integers(0, 6), min_size=1, max_size=9).filter(any), st.integers(1, 25))
def test_cutting_a_reference_agrees_with_taking_its_labels_one_by_one(weights, halves):
    reference = reference_of(rc.Identity(weights, 1))
    mass, cells, filling, taken = Fraction(halves, 2 * sum(weights)), 0, 0, []
    for weight in sorted(weights, reverse=True):
        filling += weight
        if 2 * filling >= halves:
            cells, filling = cells + 1, 0
        if 2 * (sum(taken) + weight) <= halves:
            taken.append(weight)
    assert reference.cells(mass) == cells
    assert reference.mass_within(mass) == (Fraction(sum(taken), sum(weights)) if taken else None)


@pytest.mark.parametrize("labels", [2, 10, 60])
def test_drawing_signs_without_replacement_keeps_to_the_bound_used(labels):
    for drawn in range(labels + 1):
        ways = (
            math.comb(labels // 2, k) * math.comb(labels // 2, drawn - k) for k in range(drawn + 1)
        )
        variation = sum(
            max(
                Fraction(way, math.comb(labels, drawn)) - Fraction(math.comb(drawn, k), 2**drawn), 0
            )
            for k, way in enumerate(ways)
        )
        assert variation <= Fraction(drawn, 2 * labels) + Fraction(drawn, labels) ** 2
