"""The chaining lemma, as printed and in its sharp form, against testers that really exist."""

import math
from fractions import Fraction
from itertools import combinations, compress, groupby, pairwise, product
from operator import le

from hypothesis import strategies as st

from replicert import Coin
from replicert.bounds import chain_report
from replicert.exact.binomial import probabilities
from replicert.verifier.chaining import crossing, overlap, sharp, stages, variation
from replicert.verifier.chaining.steps import Step
from replicert.verifier.lower_bounds import chain, coin_chain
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
    outcomes, stride = draw(st.integers(2, 5)), draw(st.integers(0, 1))
    share, steps = Fraction(1, draw(st.sampled_from([10**6, 10**4, 10, 1]))), []
    for step in range(draw(st.integers(2, 6))):
        spread, peak = draw(cases.distributions(outcomes)), step * stride % outcomes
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


def coin_shortfalls(samples, start, end):
    return coin_chain.CoinFamily(Coin(0, 1), samples).link(start, end, Fraction(1, 10**6))


def chance_of(event, bias):
    """`event` says, for each count of heads, whether it belongs."""
    return sum(compress(probabilities(len(event) - 1, bias), event))


@check(
    Edited(crossing.next_chance, "// ONE - shortfall", "// ONE - shortfall // 2"),
    Edited(overlap.shortfalls, "min(a, b)", "max(a, b)"),
    random=st.tuples(st.integers(1, 12), cases.multiples(20), cases.multiples(20)),
)
def link_shortfalls(samples, start, end):
    """By Neyman–Pearson, the events that lose most across a link of coins are tails."""
    shortfalls = coin_shortfalls(samples, start, end)
    for cut, upper in product(range(samples + 2), (False, True)):
        event = [(heads >= cut) == upper for heads in range(samples + 1)]
        least, most = sorted(chance_of(event, bias) * overlap.ONE for bias in (start, end))
        assert crossing.next_chance(shortfalls, math.floor(most)) <= least


def all_tests_on_chains():
    for links, samples, edge in product((1, 2, 7), (1, 3), (0, 2)):
        biases = [Fraction(1, 10) + Fraction(4 * step, 5 * links) for step in range(links + 1)]
        for accepted in product((False, True), repeat=samples + 1):
            yield accepted, biases, edge


@check(
    Edited(crossing._margins, "2 * margin", "3 * margin"),
    exhaustive=all_tests_on_chains,
)
def crossing_costs(accepted, biases, edge):
    links, accepts = len(biases) - 1, [chance_of(accepted, bias) for bias in biases]
    paid = [0] * (edge + 1) + [1 - accepts[0] + accepts[-1]]
    for step, chance in enumerate(accepts):
        paid[min(step, links - step, edge)] += 2 * chance * (1 - chance)
    shortfalls = [coin_shortfalls(len(accepted) - 1, *link) for link in pairwise(biases)]
    rows = crossing.least_costs(stages.worst_link(shortfalls), links, edge)
    assert any(all(map(le, row, (cost * overlap.ONE for cost in paid))) for row in rows)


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
