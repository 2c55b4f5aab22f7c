"""Replicable hypothesis selection (`thm:hypo_selection_main`): a tree of coin tests.

Departures from the printed text:

- The hypotheses, in the order of their names, are padded to a power of two with copies of the last.
- A node at depth j holds n/2^j of them, and a flip takes the least score within that node.
- Scores are estimated to ±ε0/2, because two of them are compared. A flip may miss that with
  probability 1/4: the coin test needs no more.
- The paper runs the coin test (1/2, 3/4) twice, to be right for p ≤ 1/4 and for p ≥ 3/4. The
  coin tester is right below p0 too, so one test of (1/4, 3/4) does that. It runs at error δ/lg n.
- No run is cut off, so the worst case is of order log⁶n/(ε²ρ²), a factor log n above the stated
  one. `cut_off_tester` with a risk of order ρ gives the stated order.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np

from replicert.exact.randomness import Stream
from replicert.paper.accounting import certified
from replicert.paper.coin import heads_gap
from replicert.paper.flips import Flips
from replicert.paper.minimum_distance import MinimumDistance, samples_for
from replicert.paper.size_invariant_estimator import design, steady
from replicert.problems.coin import Coin
from replicert.problems.guarantees import Guarantee
from replicert.problems.selection import Selection
from replicert.problems.sources import Source
from replicert.problems.tester import Rule, Tester, Trace

FLIP_ERROR = Fraction(1, 4)
COIN_P0 = Fraction(1, 4)
COIN_Q0 = Fraction(3, 4)

_CELLS_AT_ONCE = 2**18


@dataclass(frozen=True)
class CoinTree(Rule):
    """Halve the hypotheses `depth` times. Heads is a least score in the right half."""

    problem: Selection
    depth: int
    flip_size: int
    coin_rule: Rule

    @property
    def statistic(self) -> str:
        return "minimum_distance_tree"

    def to_json(self) -> dict[str, Any]:
        coin = self.coin_rule.to_json()
        return {"depth": self.depth, "samples_per_flip": self.flip_size, "coin": coin}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> str:
        (source,), names = sources, list(self.problem.masses)
        node = [min(leaf, len(names) - 1) for leaf in range(2**self.depth)]
        for level in range(self.depth):
            flips = Flips(partial(self._wins_on_the_right, source, node), source, f"level {level}")
            level_seed = Stream(seed, "paper/selection").number(level).below(2**256)
            left = self.coin_rule.decide([flips], level_seed, trace)
            node = node[: len(node) // 2] if left else node[len(node) // 2 :]
            kept = [names[index] for index in dict.fromkeys(node)]
            trace.append({"step": f"descent {level + 1}", "flips": flips.used, "kept": kept})
        return names[node[0]]

    @cached_property
    def _estimates(self) -> MinimumDistance:
        return MinimumDistance(list(self.problem.masses.values()), self.flip_size)

    def _wins_on_the_right(self, source: Source, node: Sequence[int], flips: int) -> int:
        """Flip on fresh observations. A tie goes to the left."""
        wins, at_once = 0, max(1, _CELLS_AT_ONCE // self._estimates.cells)
        for done in range(0, flips, at_once):
            tables = [source.take(self.flip_size) for _ in range(min(at_once, flips - done))]
            winners = self._estimates.scores(np.array(tables), node).argmin(axis=1)
            wins += int(np.count_nonzero(winners >= len(node) // 2))
        return wins


def plan(problem: Selection, rho: Fraction, delta: Fraction) -> Tester:
    """A tree of ⌈lg n⌉ levels, which share ε, ρ and δ equally. One hypothesis needs no data."""
    depth = (len(problem.hypotheses) - 1).bit_length()
    shares = max(1, depth)
    coin_rule, coin = design(
        heads_gap(Coin(COIN_P0, COIN_Q0)), rho / shares, delta / shares, steady
    )
    size = samples_for(len(problem.hypotheses), problem.eps / depth, FLIP_ERROR) if depth else 0
    guarantee = Guarantee(
        samples=depth * size * coin.samples,
        expected_samples=depth * size * coin.expected_samples,
        rho=depth * coin.rho,
        delta=depth * coin.delta,
    )
    return certified(problem, CoinTree(problem, depth, size, coin_rule), guarantee)
