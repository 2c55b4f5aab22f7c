"""The rule of calibrated selection: exact scores, and a race among them under shared noise."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from itertools import compress
from typing import Any

import numpy as np
from flint import ctx
from numpy.typing import NDArray

from replicert import limits
from replicert.exact.enclosure import Ball, ball, is_positive
from replicert.exact.numbers import to_text
from replicert.exact.randomness import Stream, Uniform
from replicert.problems.domains import Table
from replicert.problems.selection import Selection
from replicert.problems.sources import Source
from replicert.problems.tester import Rule, Trace
from replicert.verifier.testers.gumbel_scores import SCHEFFE_SETS

# A score over the temperature, and the shared number that its noise is made from.
Entrant = tuple[Fraction, Uniform]


def _log_arrival(entrant: Entrant) -> Ball:
    """The logarithm of an exponential time, whose rate is e to the minus the scaled score."""
    score, shared = entrant
    low, high = shared.ends(ctx.prec)
    return ball(score) + (-ball(low).union(ball(high)).log()).log()


def _lag(first: Entrant, second: Entrant) -> Ball:
    return _log_arrival(first) - _log_arrival(second)


def _winner(entrants: Mapping[str, Entrant]) -> str:
    leader, *others = entrants
    for name in others:
        if is_positive(partial(_lag, entrants[leader], entrants[name])):
            leader = name
    return leader


@dataclass(frozen=True)
class GumbelScores(Rule):
    """Among the hypotheses within `cutoff` of the least score, name each with a chance in
    proportion to exp(−score / `temperature`), by noise that two runs share.
    """

    problem: Selection = field(repr=False)
    samples: int
    sets: str
    temperature: Fraction
    cutoff: Fraction

    statistic = "gumbel_scores"

    def to_json(self) -> dict[str, Any]:
        noise = {"temperature": to_text(self.temperature), "cutoff": to_text(self.cutoff)}
        return {"samples": self.samples, "sets": self.sets, **noise}

    @cached_property
    def _weights(self) -> dict[str, list[int]]:
        """Each distinct hypothesis in whole numbers, which sum to its denominator."""
        weights = {}
        for name in self.problem.distinct:
            masses = self.problem.masses[name]
            unit = math.lcm(*(mass.denominator for mass in masses))
            weights[name] = [mass.numerator * (unit // mass.denominator) for mass in masses]
        return weights

    @cached_property
    def _scheffe_sets(self) -> dict[str, tuple[NDArray[np.bool_], list[int]]]:
        """For each hypothesis: the labels where it exceeds each other one, and its weight there."""
        limits.SCHEFFE_CELLS.check(len(self._weights) ** 2 * self.problem.size, "The rule")
        rows = np.array(list(self._weights.values()), dtype=object)
        units = rows.sum(axis=1)[:, None]
        sets = {}
        for (name, weights), row, unit in zip(self._weights.items(), rows, units, strict=True):
            exceeds = row * units > rows * unit
            sets[name] = exceeds, [sum(compress(weights, labels)) for labels in exceeds.tolist()]
        return sets

    def _score(self, name: str, counts: Table) -> Fraction:
        weights, size = self._weights[name], self.samples
        unit = sum(weights)
        if self.sets == SCHEFFE_SETS:
            exceeds, masses = self._scheffe_sets[name]
            pairs = zip(masses, (exceeds @ counts).tolist(), strict=True)
            return Fraction(max(mass * size - seen * unit for mass, seen in pairs), unit * size)
        pairs = zip(weights, counts.tolist(), strict=True)
        return Fraction(sum(max(mass * size - seen * unit, 0) for mass, seen in pairs), unit * size)

    def scores(self, table: Table) -> dict[str, Fraction]:
        """The score of each distinct hypothesis, on a table of exactly `samples` observations."""
        return {name: self._score(name, table[: self.problem.size]) for name in self._weights}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> str:
        scores = self.scores(sources[0].take(self.samples))
        trace.append({"step": "scores", "scores": scores})
        least, noise = min(scores.values()), Stream(seed, "selection")
        return _winner(
            {
                name: ((score - least) / self.temperature, noise.number(index))
                for index, (name, score) in enumerate(scores.items())
                if score - least <= self.cutoff
            }
        )
