"""Acceptance and disagreement along a line, in floats: from the exact law, or by simulation."""

import math
import time
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np
from scipy.special import gammaln, xlogy

from replicert import limits
from replicert.exact.behaviour import Behaviour
from replicert.exact.histograms import Floats
from replicert.problems.domains import Table
from replicert.problems.paths import Line
from replicert.problems.sources import DrawnSource
from replicert.problems.tester import CanonicalRule, Tester

_SIMULATED_POSITIONS = 27
_FEWEST_PAIRS, _MOST_PAIRS = 10, 1000
_ENOUGH_SECONDS = 10
# Before this, a slow first run may only be loading its libraries.
_GRACE_SECONDS = 3


@dataclass(frozen=True, eq=False)
class Curves:
    """`values` has a row of acceptance and a row of disagreement.

    If they are simulated, from so many `pairs` of runs at each position, `errors` holds their
    standard errors.
    """

    positions: Floats
    values: Floats
    errors: Floats | None = None
    pairs: int = 0


def computed(behaviour: Behaviour, line: Line, positions: Floats) -> Curves:
    """The curves from the chance of every outcome."""
    counts = behaviour.outcomes.one_side
    orderings = gammaln(behaviour.outcomes.samples + 1) - gammaln(counts + 1).sum(axis=1)

    def at(position: float) -> tuple[float, float]:
        sides = (
            np.exp(orderings + xlogy(counts, p).sum(axis=1)) for p in line.at(position).clip(0)
        )
        return behaviour.roughly_at(reduce(np.multiply.outer, sides).ravel())

    return Curves(positions, np.array([at(position) for position in positions]).T)


def simulated(tester: Tester, line: Line) -> Curves:
    """The curves from seeded pairs of runs, as many as a few seconds allow."""
    positions = np.linspace(*line.view, _SIMULATED_POSITIONS)
    simulation, results = _Simulation(tester, line), list[list[tuple[float, float]]]()
    while len(results) < (_MOST_PAIRS if simulation.seconds < _ENOUGH_SECONDS else _FEWEST_PAIRS):
        results.append([simulation.pair(position, len(results)) for position in positions])
    table, pairs = np.array(results), len(results)
    # A few runs that all agree do not show that there is no spread.
    errors = np.sqrt((table.var(axis=0) + 1 / pairs) / pairs)
    return Curves(positions, table.mean(axis=0).T, errors.T, pairs)


class _Simulation:
    def __init__(self, tester: Tester, line: Line) -> None:
        self._tester, self._line = tester, line
        self._rng = np.random.default_rng(0)
        self._start, self._runs = time.process_time(), 0

    @property
    def seconds(self) -> float:
        return time.process_time() - self._start

    def pair(self, position: float, seed: int) -> tuple[float, float]:
        """Unbiased estimates of acceptance and disagreement, from two runs."""
        rule, rows = self._tester.rule, self._line.at(position)
        if isinstance(rule, CanonicalRule):  # Using h leaves out the noise of the shared number.
            first, second = (
                float(rule.acceptance([side.take(rule.samples) for side in self._sources(rows)]))
                for _ in range(2)
            )
            return (first + second) / 2, abs(first - second)
        runs = [self._tester.run_on_sources(self._sources(rows), seed).decision for _ in range(2)]
        return runs.count(self._line.answer) / 2, float(runs[0] != runs[1])

    def _sources(self, rows: Floats) -> list[DrawnSource]:
        self._runs += 1
        return [
            DrawnSource(partial(self._draw, row), self._runs * len(rows) + side)
            for side, row in enumerate(rows)
        ]

    def _draw(self, row: Floats, size: int) -> Table:
        needed = 2 * _FEWEST_PAIRS * _SIMULATED_POSITIONS
        if self._runs < needed and (spent := self.seconds) > _GRACE_SECONDS:
            ahead = math.ceil(spent * (needed / self._runs - 1))
            remedy = "plot a smaller plan, or leave out --plot"
            limits.PLOT_SECONDS.check(ahead, "A plot of this plan", remedy)
        return self._line.draw(row, self._rng, size)
