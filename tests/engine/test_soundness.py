"""Nothing false is proved, even with the safeguards that are not proofs taken away."""

from collections import Counter

import pytest

from replicert_proofs.engine.portfolio import decide
from replicert_proofs.engine.prove import search, solver
from replicert_proofs.engine.refute.referee import Referee
from replicert_proofs.engine.tactics.sections import Section
from tests.engine.corpus import claim, lines_of
from tests.engine.random_claims import counterexample, near_claim
from tests.engine.second_opinion import second_opinion

# Each would be proved by a tactic that left out one of its conditions.
TRAPS = lines_of("traps")


@pytest.fixture
def blind(monkeypatch):
    """No sample ends an attempt and no point refutes, so only the tactics' own logic is left."""
    monkeypatch.setattr(search, "failure_seen", lambda goal: None)
    monkeypatch.setattr(Referee, "_judge", lambda *arguments, **options: None)


@pytest.mark.slow
@pytest.mark.parametrize("line", TRAPS)
def test_a_trap_is_false(line):
    assert decide(claim(line), 60).status == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize("line", TRAPS)
def test_the_tactics_alone_do_not_prove_a_trap(blind, line):
    assert decide(claim(line), 0.6).status in ("unknown", "bounded")


@pytest.mark.slow
def test_a_tactic_that_forgets_the_ends_is_caught_by_a_trap(blind, monkeypatch):
    monkeypatch.setattr(Section, "end_goals", lambda *arguments: [])
    assert decide(claim(TRAPS[0]), 10).status == "proved"


@pytest.mark.slow
def test_random_claims_that_the_tactics_prove_survive_a_numerical_search(blind):
    seen = Counter()
    for seed in range(70):
        tested = near_claim(seed)
        status, point = decide(tested, 0.3).status, counterexample(tested)
        assert point is None or status in ("unknown", "bounded"), (tested.name, point)
        seen[status == "proved", point is not None] += 1
    assert seen[True, False] >= 15 and seen[False, True] >= 15


@pytest.mark.slow
def test_cvc5_agrees_with_z3(monkeypatch):
    asked, answers = solver._asked, {}

    def recorded(encoding, tactic, integers, seconds):
        answer = asked(encoding, tactic, integers, seconds)
        if answer.outcome != "unknown" and len(encoding.symbols) <= 3:
            answers[encoding.script(integers)] = answer.outcome
        return answer

    monkeypatch.setattr(solver, "_asked", recorded)
    for line in lines_of("textbook")[::4]:
        decide(claim(line), 1)
    steps = {"rlimit-per": 20_000}
    pairs = Counter(
        (outcome, second_opinion(script, **steps)) for script, outcome in answers.items()
    )
    assert pairs["sat", "unsat"] == pairs["unsat", "sat"] == 0
    assert pairs["unsat", "unsat"] >= 20 and pairs["sat", "sat"] >= 10
