"""The auditor's power and restraint, as rates over audit seeds. The benchmark uses more seeds."""

import statistics
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import binom

from replicert.problems.base import l1_distance
from tests.auditor.common import audit
from tests.auditor.zoo import coins, gaussians, labels, second_batch, sound, truth
from tests.auditor.zoo.specimen import shared

FIRST = coins.BATCH + labels.BATCH + gaussians.BATCH
FAULTY = FIRST + second_batch.BATCH
GROSS = [specimen for specimen in FAULTY if not specimen.subtle]


def each(specimens):
    return pytest.mark.parametrize("specimen", specimens, ids=lambda specimen: specimen.name)


def test_the_zoo_s_shared_numbers_are_even():
    counts = np.bincount((10 * shared(np.arange(10**5, dtype=np.uint64))).astype(int))
    assert abs(counts - 10**4).max() < 400


@each(sound.BATCH)
def test_a_sound_tester_has_bounds_within_its_claims(specimen):
    rho, delta = specimen.bounds()
    assert rho <= specimen.rho and delta <= (specimen.delta or 0)


@pytest.mark.slow
@each(FAULTY)
def test_a_faulty_tester_breaks_its_claim_at_its_witness(specimen):
    claimed = truth.claimed(specimen)
    # Two looks, so that a gross fault costs little. A sound tester would pass with chance 2e-6.
    for trials in (20_000,) if specimen.subtle else (1000, 10_000):
        events = truth.broken(specimen, trials)
        if (chance := binom.sf(events - 1, trials, claimed)) < 1e-6:
            break
    assert chance < 1e-6
    assert not specimen.subtle or events < 1.35 * claimed * trials


@each([s for s in FAULTY if s.claim == "accuracy" and not callable(s.witness)])
def test_accuracy_is_owed_at_a_witness(specimen):
    problem, witness = specimen.problem, specimen.witness
    sides = [
        [Fraction(mass).limit_denominator(10**5) for mass in side]
        for side in (witness if isinstance(witness, tuple) else [witness])
    ]
    if isinstance(specimen.wrong, bool):
        assert problem.region(sides) == ("alternative" if specimen.wrong else "null")
    else:
        far = {name: l1_distance(sides[0], own) / 2 for name, own in problem.masses.items()}
        assert far[specimen.wrong] > 3 * min(far.values()) + problem.eps


@pytest.mark.slow
def test_gross_faults_are_convicted_in_95_percent_of_audits():
    reports = [(specimen.name, specimen.audit(seed)) for specimen in GROSS for seed in range(3)]
    missed = [name for name, report in reports if not report.violations]
    assert len(missed) <= 0.05 * len(reports) and len(set(missed)) == len(missed), missed
    assert statistics.median(report.calls for _, report in reports) < 10_000


@pytest.mark.slow
def test_faults_of_a_fifth_are_convicted_in_95_percent_of_audits_in_under_20_000_calls():
    subtle = [specimen for specimen in FAULTY if specimen.subtle]
    reports = [(specimen.name, specimen.audit(seed)) for specimen in subtle for seed in range(6)]
    missed = [name for name, report in reports if not report.violations]
    assert len(missed) <= 0.05 * len(reports), missed
    assert statistics.median(report.calls for _, report in reports) < 20_000


@pytest.mark.slow
@each(sound.BATCH)
def test_a_sound_tester_is_not_convicted(specimen):
    assert [specimen.audit(seed).violations for seed in range(2)] == [(), ()]


@pytest.mark.slow
def test_false_alarms_stay_within_a_generous_budget_when_every_point_is_exactly_at_the_claim():
    """Tossing a private fair coin disagrees, and errs, with chance exactly 1/2 everywhere."""
    settings = {"rho": "1/2", "delta": "1/2", "false_alarm": "0.9", "budget": 3000}
    tossed = [
        audit(lambda counts, _: np.random.random() < 0.5, seed=s, **settings) for s in range(100)
    ]
    # At 0.9 some must be convicted, or this test could not see a bound that is too bold.
    assert 0 < sum(bool(report.violations) for report in tossed) < 30
