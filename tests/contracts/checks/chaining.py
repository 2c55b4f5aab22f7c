"""The chaining lemma, as printed and in its sharp form, against testers that really exist."""

from fractions import Fraction
from itertools import combinations, groupby, pairwise, product

from hypothesis import strategies as st

from replicert import Coin
from replicert.bounds import chain_report
from replicert.verifier.chaining import overlap, sharp, variation
from replicert.verifier.chaining.steps import Step
from replicert.verifier.lower_bounds import chain
from replicert.verifier.records import Record, Refused
from tests.contracts import cases, enumeration
from tests.contracts.running import check
from tests.contracts.twins import Edited, Replaced

# The proof of lem:chaining_lemma lets one link move the chance of accepting by this times ρ.
PRINTED_MOVE = 20


def along(h, steps):
    """For h on single outcomes: each step's acceptance, the worst disagreement, each link's τ."""
    laws = [enumeration.law(lambda sides: h[sides[0][0]], (step,), 1) for step in steps]
    variations = [enumeration.l1_distance(*link) / 2 for link in pairwise(steps)]
    return list(map(enumeration.mean, laws)), max(map(enumeration.disagreement, laws)), variations


@st.composite
def chains(draw):
    """Any h, and a chain whose steps may lie within 10^-6 of a single outcome."""
    outcomes = draw(st.integers(2, 5))
    steps = []
    for _ in range(draw(st.integers(2, 6))):
        spread, peak = draw(cases.distributions(outcomes)), draw(st.integers(0, outcomes - 1))
        share = Fraction(1, draw(st.sampled_from([10**6, 10**4, 10, 2, 1])))
        steps.append(tuple(share * p + (1 - share) * (x == peak) for x, p in enumerate(spread)))
    values = st.sampled_from([0, 1]) | cases.multiples(1000)
    return draw(cases.lists(values, outcomes)), steps


def all_chains():
    # The least gap is small enough to meet the printed lemma's bound on ρ.
    heights = [Fraction(k, 1000) for k in (0, 1, 250, 500, 1000)]
    for h, link in product(combinations(heights, 3), combinations(enumeration.grid(3, 5), 2)):
        yield h, link
    for h, steps in product(combinations(heights, 2), product(enumeration.grid(2, 4), repeat=3)):
        yield h, steps


@check(
    Replaced(chain_report, "PAPER_VARIATION", lambda half: 2 * half),
    Replaced(chain_report, "PAPER_DELTA", lambda third: Fraction(1, 2)),
    random=chains(),
    exhaustive=all_chains,
)
def chaining_as_printed(h, steps):
    accepts, rho, variations = along(h, steps)
    for (start, end), length in zip(pairwise(accepts), variations, strict=True):
        assert length > chain_report.PAPER_VARIATION or abs(start - end) <= PRINTED_MOVE * rho
    if (
        rho <= chain_report.PAPER_RHO
        and len(variations) * rho <= chain_report.PAPER_LINKS_TIMES_RHO
        and max(variations) <= chain_report.PAPER_VARIATION
    ):
        assert abs(accepts[0] - accepts[-1]) < 1 - 2 * chain_report.PAPER_DELTA


MOVES_BY_RHO = Edited(sharp.largest_move_in_units, "-(rho * unit // (variation - unit))", "rho")


@check(MOVES_BY_RHO, random=chains(), exhaustive=all_chains)
def sharp_chaining(h, steps):
    accepts, rho, variations = along(h, steps)
    for (start, end), length in zip(pairwise(accepts), variations, strict=True):
        assert abs(start - end) <= sharp.largest_move(rho, length)
    assert abs(accepts[0] - accepts[-1]) <= sharp.whole_move(rho, variations)


def as_step(point, relabelled):
    runs = groupby(zip(*point, strict=True))
    return Step(tuple((len(list(group)), masses) for masses, group in runs), relabelled)


@st.composite
def links(draw):
    """Two points. Some links only move mass within pairs of labels, as the hard families do."""
    labels, samples, sides = draw(st.sampled_from([(4, 3, 1), (2, 5, 1), (3, 3, 1), (2, 2, 2)]))
    ends = [draw(cases.points(labels, sides)) for _ in range(2)]
    if labels == 4 and draw(st.booleans()):
        ends = [((*(p / 2 for p in draw(cases.distributions(2))),) * 2,) for _ in ends]
    return *ends, draw(st.integers(1, samples)), draw(st.booleans())


def all_links():
    for labels, parts in [(2, 6), (3, 3)]:
        ends = combinations(enumeration.grid(labels, parts), 2)
        for (start, end), samples, relabelled in product(ends, (1, 3), (False, True)):
            yield (start,), (end,), samples, relabelled


@check(
    Edited(overlap._power, "copies // 2", "copies // 4"),
    Edited(variation.Link._in_pairs, "labels // 2", "labels // 4"),
    random=links(),
    exhaustive=all_links,
)
def link_variation(start, end, samples, relabelled):
    chances = enumeration.relabelled_chances if relabelled else enumeration.chances
    exact = enumeration.total_variation(chances(start, samples), chances(end, samples))
    link = variation.Link(as_step(start, relabelled), as_step(end, relabelled))
    assert exact <= link.variation(samples) <= 1


@st.composite
def coin_rules(draw):
    """A ramp in the count of heads, and the biases of a chain."""
    samples = draw(st.integers(1, 4))
    falling = sorted(draw(cases.lists(cases.multiples(8), samples + 1)), reverse=True)
    return falling, sorted(draw(st.sets(cases.multiples(10), min_size=2, max_size=4)))


def all_coin_rules():
    biases = [Fraction(k, 10) for k in (0, 1, 5, 9)]
    heights = [Fraction(k, 4) for k in (4, 3, 1, 0)]
    for h, size in product([*combinations(heights, 2), *combinations(heights, 3)], (2, 3)):
        for steps in combinations(biases, size):
            yield h, steps


@check(
    Edited(chain.rules_out, "1 - 2 * delta", "1 - delta"),
    random=coin_rules(),
    exhaustive=all_coin_rules,
)
def chains_spare_testers(h, biases):
    samples, steps = len(h) - 1, [(1 - bias, bias) for bias in biases]
    laws = [enumeration.law(lambda sides: h[sum(sides[0])], (p,), samples) for p in steps]
    rho = max(map(enumeration.disagreement, laws))
    delta = max(1 - enumeration.mean(laws[0]), enumeration.mean(laws[-1]))
    runs = [[{"labels": 1, "masses": [str(mass)]} for mass in step] for step in steps]
    evidence = {"samples": samples, "steps": [{"runs": r, "relabelled": False} for r in runs]}
    try:
        outcome = chain.rules_out(Coin(biases[0], biases[-1]), Record(evidence), rho, delta)
    except Refused as refusal:
        outcome = refusal
    assert "does not rule out" in str(outcome)
