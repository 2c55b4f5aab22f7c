"""Seeded runs of a tester on counts that are drawn on demand."""

from fractions import Fraction

import numpy as np

from replicert.exact.binomial import clopper_pearson_lower
from replicert.problems.sources import DrawnSource

FALSE_ALARM = Fraction(1, 1000)


def run(tester, sides, seed, run_number=0):
    """One run, on multinomial draws from one list of weights for each side."""
    generator = np.random.default_rng([seed, run_number])

    def source(weights):
        masses = np.array(weights, dtype=float) / float(sum(weights))
        return DrawnSource(lambda size: generator.multinomial(size, masses), run_number)

    return tester.run_on_sources([source(weights) for weights in sides], seed)


def pairs_of_runs(tester, sides, seeds):
    return [(run(tester, sides, seed, 0), run(tester, sides, seed, 1)) for seed in range(seeds)]


def assert_rate_at_most(events, bound):
    events = list(events)
    assert clopper_pearson_lower(sum(events), len(events), FALSE_ALARM) <= bound


def assert_guarantee(tester, sides, seeds, right=None):
    """Check ρ and the sizes, and δ if `right` lists the right decisions. Return every run."""
    pairs = pairs_of_runs(tester, sides, seeds)
    runs = [one for pair in pairs for one in pair]
    assert_rate_at_most((a.decision != b.decision for a, b in pairs), tester.rho)
    if right is not None:
        assert_rate_at_most((first.decision not in right for first, _ in pairs), tester.delta)
    assert max(one.samples_used for one in runs) <= tester.samples
    assert sum(one.samples_used for one in runs) <= len(runs) * tester.expected_samples
    return runs
