"""Every input that a function can be given."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.histograms import Integers, Outcomes, histogram_count, histograms, positions
from replicert.exact.numbers import Number, whole
from replicert.problems.base import DiscreteTest, Problem
from replicert.problems.domains import NamedLabels

SMALLER = "use fewer samples or labels, or audit without --exact"


@dataclass(frozen=True)
class Inputs:
    """Every histogram or, if `ordered`, every sequence; with every seed, if there are `seeds`."""

    outcomes: Outcomes
    ordered: bool
    seeds: int | None
    problem: DiscreteTest

    @classmethod
    def of(cls, problem: Problem, samples: Number, input: str, seeds: Number | None) -> "Inputs":
        """Read a request, and refuse it at once if it needs too many calls."""
        if not isinstance(problem, DiscreteTest):
            given = problem.name if isinstance(problem, Problem) else problem
            raise InputError(
                f"The problem is {quoted(given)}, but an exact audit needs a null and an "
                "alternative on finitely many labels, as a coin has; audit it without --exact."
            )
        if input not in ("samples", "counts"):
            raise InputError(
                f"input is {quoted(input)}, but an exact audit takes 'samples' or 'counts'."
            )
        inputs = cls(
            Outcomes(whole(samples, "samples", 1), problem.size, problem.domain.sides),
            ordered=input == "samples",
            seeds=None if seeds is None else whole(seeds, "seeds", 1),
            problem=problem,
        )
        inputs._refuse_too_many()
        return inputs

    @property
    def subject(self) -> str:
        samples, labels = self.outcomes.samples, self.outcomes.labels
        return f"An exact audit of {samples:,} samples on {labels:,} labels"

    @property
    def count(self) -> int:
        """The number of inputs, seeds apart."""
        samples, labels = self.outcomes.samples, self.outcomes.labels
        side = labels**samples if self.ordered else histogram_count(samples, labels)
        return int(side**self.outcomes.sides)

    def _refuse_too_many(self) -> None:
        samples, labels, sides = self.outcomes.samples, self.outcomes.labels, self.outcomes.sides
        remedy = SMALLER.replace("labels", "labels or seeds") if self.seeds else SMALLER
        if min(samples, labels) > 1000:  # Even counting the histograms would take long.
            limits.EXACT_DIMENSION.check(sides * (labels - 1), self.subject, remedy)
        calls = histogram_count(samples, labels) ** sides * (self.seeds or 1)
        subject = self.subject + (", even by histograms," if self.ordered else "")
        limits.EXACT_CALLS.check(calls, subject, remedy)
        limits.SAMPLES_IN_MEMORY.check(
            histogram_count(samples, labels) * labels, self.subject, remedy
        )
        remedy = f"pass --input counts if the function can take histograms; or else {remedy}"
        limits.EXACT_CALLS.check(self.count * (self.seeds or 1), self.subject, remedy)
        if labels == 1:  # There is one input at any size, so no limit above bounds the work.
            limits.SINGLE_LABEL.check(samples, self.subject, SMALLER)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        """Each input, as one row for each side."""
        samples, labels, sides = self.outcomes.samples, self.outcomes.labels, self.outcomes.sides
        if not self.ordered:
            return product(self.outcomes.one_side, repeat=sides)
        rows = product(range(labels), repeat=samples)
        return zip(rows) if sides == 1 else product(rows, repeat=sides)

    def argument(self, row: Any) -> NDArray[Any]:
        """One side of an input, in a new array, which the function may change."""
        numbers = np.array(row, dtype=np.int64)
        return numbers if self._names is None else self._names[numbers]

    @cached_property
    def _names(self) -> NDArray[Any] | None:
        """The labels as a sampling audit passes them, if they are not 0, 1, 2, …."""
        if not (self.ordered and isinstance(self.problem.domain, NamedLabels)):
            return None
        landscape, rng = self.problem.landscape(), np.random.default_rng(0)
        certain = map(landscape.from_json, np.eye(self.outcomes.labels, dtype=np.int64).tolist())
        return np.concatenate([landscape.observations(law, 0, rng, 1) for law in certain])

    def seen(self) -> Integers:
        """The outcome of each input, in the order of iteration."""
        if not self.ordered:
            return np.arange(self.outcomes.count)
        labels, found = self.outcomes.labels, np.zeros(1, dtype=np.int64)
        for drawn in range(self.outcomes.samples):
            one_more = histograms(drawn, labels) + np.eye(labels, dtype=np.int64)[:, None]
            steps = np.column_stack([positions(rows, drawn + 1) for rows in one_more])
            found = steps[found].ravel()
        return self.outcomes.joined([found] * self.outcomes.sides)
