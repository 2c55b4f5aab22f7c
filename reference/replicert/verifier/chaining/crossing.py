"""Along a chain, every test either errs or crosses from accepting to rejecting, and pays for it.

A test's margin at a step of the chain is the lesser of its chances to accept and to reject.
Chances are in units of 1/`ONE`, and are rounded down.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from replicert import limits
from replicert.verifier.chaining.overlap import ONE, SLOPES
from replicert.verifier.records import Record, require

LEMMA = "proofs/lower-bounds.md#crossing"

_CELLS = 128
_REACH = 24


def next_chance(shortfalls: Sequence[int], chance: int) -> int:
    """An event with at least this chance at one end of a link has at least that at the other."""
    lines = list(zip(SLOPES, shortfalls, strict=True))
    least = max(slope * chance // ONE - shortfall for slope, shortfall in lines)
    if 2 * chance > ONE:
        rest = (ONE + (chance - ONE - shortfall) * ONE // slope for slope, shortfall in lines)
        least = max(least, *rest)
    return max(least, 0)


def _margins(shortfalls: Sequence[int], margin: int) -> list[tuple[int, int]]:
    """The least margin and disagreement at a step, and at those beyond it while above 0."""
    margins: list[tuple[int, int]] = []
    while margin > 0 and len(margins) < _REACH:
        margins.append((margin, 2 * margin * (ONE - margin) // ONE))
        margin = next_chance(shortfalls, margin)
    return margins


def _cells(start: int, stop: int) -> Iterator[tuple[int, int]]:
    return pairwise(start + (stop - start) * i // _CELLS for i in range(_CELLS + 1))


def step_counts(links: int, edge: int) -> list[int]:
    """How many steps lie 0, 1, …, `edge` - 1 links from the nearer end, and how many farther in."""
    counts = [min(2, max(0, links + 1 - 2 * depth)) for depth in range(edge)]
    return [*counts, links + 1 - sum(counts)]


@lru_cache(maxsize=2)
def least_costs(shortfalls: tuple[int, ...], links: int, edge: int) -> list[list[int]]:
    """Rows of which every test reaches at least one, in all its columns.

    The columns are the disagreements summed as in `step_counts`, then the sum of the two errors.
    """

    def costs(place: int, before: list[tuple[int, int]], after: list[tuple[int, int]]) -> list[int]:
        row = [0] * (edge + 2)
        for steps, margins in (range(place - 1, -1, -1), before), (range(place, links + 1), after):
            for step, (margin, disagreement) in zip(steps, margins, strict=False):
                row[min(step, links - step, edge)] += disagreement
                row[-1] += margin if step in (0, links) else 0
        return row

    rows = []
    for low, high in _cells(0, ONE // 2):  # the null is accepted with a chance in [low, high]
        row = costs(0, [], _margins(shortfalls, low))
        row[-1] += ONE - high - low
        rows.append(row)
    for low, high in _cells(next_chance(shortfalls, ONE // 2), ONE // 2):
        # The chance of rejecting is in [low, high] just before `place`, and 1/2 or more there.
        before = _margins(shortfalls, low)
        after = _margins(shortfalls, min(next_chance(shortfalls, ONE - high), ONE // 2))
        # Past this place no margin reaches the edge, and the row stays the same.
        last = min((links + 1) // 2, edge + max(len(before), len(after)) + 1)
        rows += [costs(place, before, after) for place in range(1, last + 1)]
    return rows


def allowances(links: int, edge: int, rho: Fraction, delta: Fraction) -> list[Fraction]:
    """The most that a tester may spend on average in each column of `least_costs`."""
    return [*(count * rho for count in step_counts(links, edge)), 2 * delta]


def check(
    shortfalls: tuple[int, ...], links: int, evidence: Record, rho: Fraction, delta: Fraction
) -> None:
    """Refuse unless, at the prices given, every test costs more than a tester may on average."""
    prices = evidence.counts("prices")
    require(
        len(prices) >= 2 and min(prices) >= 0, "There must be two prices or more, none below 0."
    )
    limits.CHAIN_PRICES.check(len(prices), "The chain")
    edge = len(prices) - 2

    def priced(row: Sequence[int | Fraction]) -> int | Fraction:
        return sum(price * cost for price, cost in zip(prices, row, strict=True))

    cheapest = min(map(priced, least_costs(shortfalls, links, edge)))
    allowed = priced(allowances(links, edge, rho, delta)) * ONE
    require(cheapest > allowed, "At these prices the chain does not rule out its size.")
