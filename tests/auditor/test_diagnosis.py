import os
import random

import numpy as np
import pytest

import replicert as rc
from tests.auditor.common import CLAIMS, COIN, audit, fixed, script, sound
from tests.auditor.zoo import coins, labels
from tests.auditor.zoo.specimen import within


def kinds(report):
    return [finding.kind for finding in report.diagnosis]


def shifts_a_numpy_stream(counts, seed):
    rng = np.random.default_rng(seed)
    rng.random(counts[1] % 50)
    return counts[1] <= rng.uniform(1050, 1450)


def shifts_the_global_stream(counts, seed):
    np.random.seed(seed)
    np.random.random(counts[1] % 50)
    return counts[1] <= np.random.uniform(1050, 1450)


def narrow_but_unshifted(counts, seed):
    return counts[1] <= random.Random(seed).uniform(1210, 1290)


@pytest.mark.parametrize(
    ("tester", "expected"),
    [
        (fixed, ["seed ignored"]),
        (coins.private_threshold, ["private randomness"]),
        (lambda counts, seed: sound(counts, int.from_bytes(os.urandom(4))), ["private randomness"]),
        (coins.data_shifts_the_stream, ["stream shifted"]),
        (shifts_a_numpy_stream, ["stream shifted"]),
        (shifts_the_global_stream, ["stream shifted"]),
        (narrow_but_unshifted, []),
        (coins.no_heads_taken_for_missing_data, []),
    ],
)
@pytest.mark.slow
def test_a_conviction_says_why_and_no_more(tester, expected):
    report = audit(tester, budget=4000)
    assert report.verdict == "violated" and kinds(report) == expected


def test_order_and_labels_are_notes_and_not_violations():
    def reads_half(sample, seed):
        return within(sample[:2000].sum(), 1050, 1450, seed)

    report = audit(reads_half, samples=2400, input="samples", budget=4000)
    assert (kinds(report), report.violations, report.warnings) == (["order"], (), ())
    settings = {"samples": labels.SAMPLES, "budget": 4000}
    first_label = audit(lambda counts, seed: counts[0] < 600, labels.UNIFORMITY, **settings)
    assert "labels" in kinds(first_label)
    assert "labels" not in kinds(
        audit(labels.total_variation_taken_for_l1, labels.UNIFORMITY, **settings)
    )


def test_changing_the_input_is_a_warning():
    def empties(counts, seed):
        answer, counts[:] = sound(counts, seed), 0
        return answer

    report = audit(empties, budget=3000)
    assert not report.violations and report.warnings == ("The target changes its input in place.",)


@pytest.mark.slow
@pytest.mark.parametrize(("key", "expected"), [("str(seed)", ["hash seed"]), ("(seed, 1)", [])])
def test_a_seed_that_goes_through_the_hash_of_text_is_found(tmp_path, key, expected):
    text = f"def f(counts, seed): return counts[1] <= 1050 + hash({key}) % 400"
    target = script(tmp_path, text) + ":f"
    assert kinds(audit(target, budget=6000)) == expected
    if expected:
        with pytest.raises(AssertionError, match="PYTHONHASHSEED"):
            rc.assert_replicable(target, COIN, **CLAIMS, budget=6000)
