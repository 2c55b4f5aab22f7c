"""A user's own chain: its links against brute force, its sizes, and its refusals."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import replicert as rc
from replicert.bounds.chain import Chain
from replicert.bounds.constructions import hard_chain
from replicert.errors import InputError, LimitError
from replicert.verifier.chaining.steps import Step
from replicert.verifier.chaining.variation import Link
from replicert.verifier.dispatch import rules_out
from replicert.verifier.records import Record, Refused
from tests.bounds.brute import normalised, sample_law, shortfall

COIN, FOUR = rc.Coin("1/2", "3/4"), rc.Uniformity(4, "1/2")
FLAT, FAR = [1, 1, 1, 1], [3, 3, 1, 1]
weights = st.lists(st.integers(0, 4), min_size=3, max_size=3).filter(any)


def link_and_truth(start, end, size, relabelled):
    ends = [[normalised(side) for side in sides] for sides in (start, end)]
    steps = (Step(tuple((1, m) for m in zip(*sides, strict=True)), relabelled) for sides in ends)
    return Link(*steps), shortfall(*(sample_law(sides, size, relabelled) for sides in ends))


@settings(max_examples=25)
@given(
    st.lists(weights, min_size=4, max_size=4), st.integers(1, 2), st.integers(0, 3), st.booleans()
)
def test_a_link_bounds_the_true_total_variation(lists, sides, size, relabelled):
    link, true = link_and_truth(lists[:sides], lists[2 : 2 + sides], size, relabelled)
    assert true <= link.variation(size) <= (1 if relabelled else true + Fraction(1, 100))


@pytest.mark.parametrize(
    ("start", "end", "size"),
    [
        ([[5, 5, 5, 5, 5]], [[6, 6, 5, 4, 4]], 8),
        ([[6, 5, 5, 4]], [[7, 6, 4, 3]], 9),
        ([[40, 40, 50, 70, 70]], [[35, 35, 50, 75, 75]], 6),
        ([[10, 10, 20, 30, 30]], [[8, 11, 19, 30, 32]], 6),
        ([[5, 5, 5], [5, 5, 5]], [[6, 5, 4], [4, 5, 6]], 5),
        ([[5, 5, 5], [5, 5, 5]], [[6, 5, 4], [5, 5, 5]], 5),
    ],
)
def test_pairing_the_labels_alone_bounds_it_too(monkeypatch, start, end, size):
    link, true = link_and_truth(start, end, size, relabelled=True)
    monkeypatch.setattr(Link, "_as_matched", lambda *_: 1 << 999)
    assert true <= link.variation(size) < 1


def test_sides_that_lean_differently_are_not_paired(monkeypatch):
    link, _ = link_and_truth([[6, 5, 4], [6, 5, 4]], [[7, 5, 3], [5, 5, 5]], 1, relabelled=True)
    monkeypatch.setattr(Link, "_as_matched", lambda *_: 1 << 999)
    assert link.variation(1) == 1


def test_relabelling_shortens_the_links_of_many_labels():
    def chain(relabelled):
        far = {"weights": [3, 1], "repeat": 500, "relabelled": relabelled}
        return Chain(rc.Uniformity(1000, "1/2"), [{"weights": [1], "repeat": 1000}, far])

    assert chain(True).total_variation(1, 60) < 0.3 < 0.9 < chain(False).total_variation(1, 60)


def test_a_coin_chain_rules_out_just_what_exact_arithmetic_does():
    heads, rho = [Fraction(1, 2), Fraction(5, 8), Fraction(3, 4)], Fraction(1, 1000)
    report = Chain(COIN, [[1 - p, p] for p in heads]).check(rho, "1/3")

    def variations(size):
        laws = [sample_law([[1 - p, p]], size) for p in heads]
        return [shortfall(*laws[:2]), shortfall(*laws[1:])]

    def move(size):
        return sum(rho / (1 - variation) for variation in variations(size))

    paper, sharp = report.paper.ruled_out, report.sharp.ruled_out
    assert max(variations(paper)) <= 0.5 < max(variations(paper + 2))
    assert move(sharp) < Fraction(1, 3) < move(sharp + 5)
    bound = report.lower_bound
    assert rules_out(COIN, bound.kind, Record(bound.evidence), rho, Fraction(1, 3)) == sharp
    assert bound.samples == sharp + 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rho", "delta", "reason"),
    [("0.01", "0.1", "rho at most 0.001"), ("1e-4", "0.4", "delta"), ("1e-3", "0.1", "link 4 is")],
)
def test_the_paper_s_hypotheses_are_checked(rho, delta, reason):
    report = hard_chain(COIN, rho, links=4).check(rho, delta)
    assert report.paper.ruled_out is None
    assert reason in report.paper.reason
    assert report.sharp.ruled_out > 0


def test_nothing_is_ruled_out_where_a_guess_will_do():
    assert Chain(FOUR, [FLAT, FAR]).check("0.1", "1/2").lower_bound is None


def test_a_claimed_size_is_refused_with_the_longest_link():
    chain = Chain(COIN, [[1, 1], [9, 11], [1, 3]])
    assert chain.check("0.1", "0.05", samples=20).sharp.ruled_out >= 20
    with pytest.raises(Refused, match=r"rule out 400 samples.*link 2"):
        chain.check("0.1", "0.05", samples=400)


@pytest.mark.parametrize(
    ("problem", "steps", "reason"),
    [
        (FOUR, [FLAT], "at least two steps"),
        (FOUR, [FAR, FLAT], r"Step 0 \(the start of link 1\) must be in the null"),
        (FOUR, [FLAT, FAR, [5, 5, 3, 3]], r"link 2\) must be in the alternative.* is 0.25"),
        (FOUR, [FLAT, {"prior": [FAR, FLAT]}, FAR], r"link 1\) mixes different.*member 2"),
        (COIN, [[2, 1], [1, 3]], "null, but its chance of heads is 1/3"),
        (COIN, [[1, 1], [3, 1]], "alternative, but its chance of heads is 0.25"),
        (COIN, [[1, 1], {"prior": [[1, 3], [3, 1]]}], r"link 1\) is a prior on relabellings"),
        (rc.Identity([2, 1], "0.1"), [[1, 2], [1, 1]], "must be in the null"),
        (rc.Identity([2, 1], "0.1"), [[2, 1], {"weights": [1, 3], "relabelled": True}], "a prior"),
        (rc.Closeness(2, 1), [[[1, 3], [3, 1]]] * 2, "must be in the null"),
        (
            rc.Closeness(2, 1),
            [[[1, 1], [1, 1]], {"prior": [[[1, 3], [3, 1]], [[1, 3], [1, 3]]]}],
            "mixes different",
        ),
    ],
)
def test_an_invalid_chain_is_refused(problem, steps, reason):
    with pytest.raises(Refused, match=reason):
        Chain(problem, steps)


@pytest.mark.parametrize(
    "step",
    [
        [1, 1, 1],
        [1, 1, 1, -1],
        [0, 0, 0, 0],
        [1, 1, 1, "x"],
        [FAR, FAR],
        "3311",
        None,
        {},
        {"weight": FAR},
        {"weights": FAR, "prior": [FAR]},
        {"weights": FAR, "relabelled": "yes"},
        {"weights": [3, 1], "repeat": [4]},
        {"weights": [3, 1], "repeat": [5, -1]},
        {"prior": []},
        {"prior": FAR},
    ],
)
def test_a_malformed_step_is_named(step):
    with pytest.raises(InputError, match=r"[sS]tep 1"):
        Chain(FOUR, [FLAT, step])


def test_other_bad_input():
    chain = Chain(rc.Identity(FLAT, "1/2"), np.array([FLAT, FAR]))
    for call in (
        lambda: Chain(rc.Gaussian(1, 1), [FLAT, FAR]),
        lambda: chain.total_variation(0, 5),
        lambda: chain.distributions(2),
        lambda: chain.sample(0, 5, None),
        lambda: chain.check(0, "0.1"),
    ):
        with pytest.raises(InputError):
            call()
    with pytest.raises(LimitError, match="weights in a chain"):
        Chain(FOUR, [[1] * 200_001])


def test_arrays_serve_for_lists_but_not_for_numbers():
    far = {"weights": np.array([3, 1]), "repeat": np.array([2, 2])}
    assert Chain(FOUR, [FLAT, far]).distributions(1) == [normalised(FAR)]
    for unordered in np.array(1), frozenset({1, 2, 3, 4}):
        with pytest.raises(InputError, match=r"step 1 is .* must be a list"):
            Chain(FOUR, [FLAT, unordered])


def test_the_search_tries_few_sizes_where_the_moves_leap():
    tried, chain = [], hard_chain(rc.Coin("0.5", "0.51"), "1e-4", links=2)
    report = chain.check("1e-4", "0.4", on_progress=lambda done, _: tried.append(done))
    assert tried.count(1) <= 11
    with pytest.raises(Refused):
        chain.check("1e-4", "0.4", samples=report.sharp.ruled_out * 1001 // 1000)
