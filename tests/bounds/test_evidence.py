"""Stored evidence of every kind still verifies, and is refused once any field makes it false."""

import copy
import json
from fractions import Fraction
from pathlib import Path

import pytest

from replicert import limits
from replicert.errors import LimitError
from replicert.problems.catalogue import from_json
from replicert.verifier.dispatch import rules_out
from replicert.verifier.records import Record, Refused

STORED = json.loads((Path(__file__).parent / "stored" / "evidence-1.json").read_text())
STAGED = ("blocks", "pairs", "masks", "coins")


def verify(name, *changes):
    """Each change is a path with dots, and a new value or a function of the old one."""
    case = copy.deepcopy(STORED[name])
    for path, value in changes:
        *parents, last = (int(key) if key.lstrip("-").isdigit() else key for key in path.split("."))
        holder = case
        for key in parents:
            holder = holder[key]
        holder[last] = value(holder[last]) if callable(value) else value
    claim = Fraction(case["rho"]), Fraction(case["delta"])
    return rules_out(from_json(case["problem"]), case["kind"], Record(case["evidence"]), *claim)


def larger(count):
    return count * 5 // 4


@pytest.mark.parametrize("name", STORED)
def test_stored_evidence_opens(name):
    assert verify(name) == STORED[name]["rules_out"]


@pytest.mark.parametrize("name", STORED)
@pytest.mark.parametrize("change", [("rho", "0.4"), ("delta", "0.2")])
def test_a_looser_claim_is_refused(name, change):
    with pytest.raises(Refused):
        verify(name, change)


@pytest.mark.parametrize("name", [name for name in STORED if name != "own"])
def test_an_easier_problem_is_refused(name):
    with pytest.raises(Refused):
        verify(name, ("problem.q0", "0.8") if name == "coins" else ("problem.eps", "0.6"))


@pytest.mark.parametrize("name", STAGED)
@pytest.mark.parametrize(
    "change",
    [
        ("evidence.samples", larger),
        ("evidence.samples", 0),
        ("evidence.samples", "7"),
        ("evidence.stages", []),
        ("evidence.stages", lambda stages: stages[1:]),
        ("evidence.stages", lambda stages: stages[:-1]),
        ("evidence.stages", lambda stages: stages[:1] + stages[2:]),
        ("evidence.stages.0.high", "1.5"),
        ("evidence.stages.0.low", "2"),
        ("evidence.stages.-1.low", "-0.01"),
        ("evidence.stages.-1.low", "0.01"),
        ("evidence.stages.0.links", 0),
        ("evidence.stages.0.links", 9),
        ("evidence.prices", lambda prices: [0] * len(prices)),
        ("evidence.prices", lambda prices: prices[:1]),
        ("evidence.prices.0", -1),
        ("evidence.prices.-1", 0),
    ],
)
def test_a_staged_chain_is_refused_with_a_field_altered(name, change):
    with pytest.raises(Refused):
        verify(name, change)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("blocks", [("evidence.samples", larger), ("evidence.poisson_mean", larger)]),
        ("blocks", [("evidence.poisson_mean", STORED["blocks"]["rules_out"])]),
        ("blocks", [("evidence.cell_mass", "2e-5")]),
        ("blocks", [("evidence.cell_mass", "9e-6")]),
        ("blocks", [("evidence.cell_mass", "0")]),
        ("blocks", [("evidence.cell_mass", "2")]),
        ("blocks", [("evidence.block", 2), ("evidence.raised", 1)]),
        ("blocks", [("evidence.raised", 1)]),
        ("blocks", [("evidence.raised", 0)]),
        ("blocks", [("evidence.raised", STORED["blocks"]["evidence"]["block"])]),
        ("blocks", [("problem.n", 60_000), ("evidence.cell_mass", "1/60000")]),
        ("blocks", [("problem", STORED["coins"]["problem"])]),
        ("pairs", [("evidence.samples", larger), ("evidence.poisson_mean", larger)]),
        ("pairs", [("problem.n", 6_000)]),
        ("masks", [("evidence.samples", larger), ("evidence.poisson_mean", larger)]),
        ("masks", [("evidence.heavy", 1)]),
        ("masks", [("evidence.heavy", 10**9)]),
        ("masks", [("evidence.levels", [])]),
        ("masks", [("evidence.levels", lambda levels: levels[:1])]),
        ("masks", [("evidence.levels.0.light", lambda light: light * 9 // 10)]),
        ("masks", [("evidence.levels.0.masks", larger)]),
        ("masks", [("evidence.levels.0.masks", 0)]),
        ("masks", [("problem.eps", "2")]),
        ("masks", [("problem.name", "uniformity")]),
        ("coins", [("problem", STORED["blocks"]["problem"])]),
        ("reduction", [("evidence.heads_at_most", "0.1")]),
        ("reduction", [("evidence.heads_at_most", "1")]),
        ("reduction", [("evidence.heads_at_most", "0.1"), ("problem.reference", [1, 1])]),
        ("reduction", [("evidence.kind", "coin_reduction")]),
        ("reduction", [("evidence.kind", "coin_chain")]),
        ("reduction", [("evidence.evidence.samples", larger)]),
        ("own", [("evidence.samples", larger)]),
        ("own", [("problem.eps", "0.6")]),
        ("own", [("problem.n", 202)]),
        ("own", [("problem", {"name": "gaussian", "dim": 1, "alpha": "1", "weak": True})]),
        ("own", [("evidence.steps", lambda steps: steps[1:])]),
        ("own", [("evidence.steps", lambda steps: steps[:-1])]),
        ("own", [("evidence.steps", lambda steps: steps[::2])]),
        ("own", [("evidence.steps.1.relabelled", False), ("evidence.steps.2.relabelled", False)]),
        ("own", [("evidence.steps.1.runs.0.labels", 99)]),
        ("own", [("evidence.steps.1.runs.0.masses", ["0.001"])]),
        ("own", [("evidence.steps.1.runs.0.masses", [])]),
        ("own", [(f"evidence.steps.1.runs.{i}.masses", [m]) for i, m in enumerate(["1", "-.99"])]),
    ],
)
def test_each_kind_is_refused_with_its_own_fields_altered(name, changes):
    with pytest.raises(Refused):
        verify(name, *changes)


@pytest.mark.parametrize(
    ("name", "changes", "limit"),
    [
        ("coins", [("evidence.stages", lambda stages: stages * 100)], limits.CHAIN_STAGES),
        ("coins", [("evidence.prices", [1] * 51)], limits.CHAIN_PRICES),
        ("coins", [("evidence.samples", 10**31)], limits.PLAN_SAMPLES),
        ("pairs", [("evidence.poisson_mean", 10**12)], limits.BLOCK_MEAN),
        ("blocks", [("evidence.poisson_mean", 10**9)], limits.BLOCK_COUNT),
        pytest.param(
            "blocks",
            [("evidence.poisson_mean", 10**5)],
            limits.BLOCK_OUTCOMES,
            marks=pytest.mark.slow,
        ),
        ("blocks", [("evidence.block", 5_000), ("evidence.raised", 2_500)], limits.BLOCK_LABELS),
        ("masks", [("evidence.levels.0.masks", 10**9)], limits.BLOCK_OUTCOMES),
    ],
)
def test_evidence_too_large_to_check_is_refused(name, changes, limit):
    with pytest.raises(LimitError, match=limit.of):
        verify(name, *changes)


def test_a_bias_too_long_to_raise_to_powers_is_refused():
    with pytest.raises(LimitError, match="digits in the bias"):
        verify("blocks", ("evidence.stages.0.low", "1e-1000"))
