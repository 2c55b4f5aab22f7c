"""Replicable identity testing, by reduction to `thm:uniformity-testing`.

The paper treats identity as uniformity without giving a reduction. This one cuts label i into
m_i = max(1, ⌈n q_i⌉) cells, N ≤ 2n in all. With probability λ = n/N an observation moves to a
random cell of its label; otherwise it is redrawn from the one law that makes the reference come
out uniform. Every ℓ1 distance from the reference is multiplied by exactly λ ≥ 1/2.

The moves are not simulated. The statistic is the mean collision rate over all of them, given the
data. That has the same mean and no more variance, and it needs no order on the labels.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from operator import mul

from replicert.paper.kernels import pair_count, sum_of_ratios
from replicert.paper.size_invariant_estimator import halving, size_invariant_tester
from replicert.paper.uniformity import collision_gap
from replicert.problems.domains import Table
from replicert.problems.identity import Identity
from replicert.problems.tester import Tester


class Reduction:
    """The channel that takes a reference to the uniform distribution on `cells` cells."""

    def __init__(self, reference: Sequence[Fraction]) -> None:
        n = len(reference)
        # The last label stands for all those that the reference lacks.
        self.masses = (*reference, Fraction(0))
        self.cells_of = [max(1, -(-n * q.numerator // q.denominator)) for q in self.masses]
        self.cells = sum(self.cells_of)
        self.kept = Fraction(n, self.cells)

    @cached_property
    def _scale(self) -> int:
        return math.lcm(*{mass.denominator for mass in self.masses})

    @cached_property
    def _groups(self) -> dict[int, tuple[list[int], list[int]]]:
        """For each value of m_i, the labels that have it, and their masses times `_scale`."""
        groups: dict[int, tuple[list[int], list[int]]] = {m: ([], []) for m in set(self.cells_of)}
        for label, mass in enumerate(self.masses):
            labels, weights = groups[self.cells_of[label]]
            labels.append(label)
            weights.append(mass.numerator * (self._scale // mass.denominator))
        return groups

    @cached_property
    def _reference_term(self) -> Fraction:
        squares = {m: sum(map(mul, weights, weights)) for m, (_, weights) in self._groups.items()}
        return sum_of_ratios(squares) / self._scale**2

    def collision_rate(self, table: Table) -> Fraction:
        """The mean collision rate after the channel, given a histogram of s observations.

        With counts c it is 1/N + λ² Σ [c_i(c_i − 1)/(s(s − 1)) − 2 q_i c_i/s + q_i²]/m_i.
        """
        size, pairs, overlaps = int(table.sum()), {}, {}
        for cells, (labels, weights) in self._groups.items():
            counts = table[labels].tolist()
            pairs[cells], overlaps[cells] = pair_count(counts), sum(map(mul, counts, weights))
        excess = (
            sum_of_ratios(pairs) / pair_count([size])
            - 2 * sum_of_ratios(overlaps) / (size * self._scale)
            + self._reference_term
        )
        return Fraction(1, self.cells) + self.kept**2 * excess


def plan(problem: Identity, rho: Fraction, delta: Fraction) -> Tester:
    """The uniformity tester for N cells and distance λε."""
    reduction = Reduction(problem.masses)
    eps = reduction.kept * problem.eps
    gap = collision_gap("reduced_collisions", reduction.collision_rate, reduction.cells, eps)
    return size_invariant_tester(problem, gap, rho, delta, halving)
