"""Every input that a function can be given, and what it answers on each."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from replicert import limits
from replicert.errors import InputError, TargetError, printable, quoted
from replicert.exact.behaviour import Behaviour, Canonical, Seeded
from replicert.exact.histograms import Integers, Outcomes, histogram_count, histograms, positions
from replicert.exact.numbers import Number, binary_value, whole
from replicert.problems.base import DiscreteTest, Problem

Progress = Callable[[int, int], None]

SMALLER = "use fewer samples or labels, or audit without --exact"
_REPEATED_CALLS = 200
_CALLS_BETWEEN_REPORTS = 64


@dataclass(frozen=True)
class Inputs:
    """Every histogram or, if `ordered`, every sequence; with every seed, if there are `seeds`."""

    outcomes: Outcomes
    ordered: bool
    seeds: int | None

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
        )
        inputs._refuse_too_many()
        return inputs

    @property
    def subject(self) -> str:
        return f"An exact audit of {self.outcomes.samples:,} samples on {self.outcomes.labels:,} labels"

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

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        """Each input, as one row for each side."""
        samples, labels, sides = self.outcomes.samples, self.outcomes.labels, self.outcomes.sides
        if not self.ordered:
            return product(self.outcomes.one_side, repeat=sides)
        rows = product(range(labels), repeat=samples)
        return zip(rows) if sides == 1 else product(rows, repeat=sides)

    def seen(self) -> Integers:
        """The outcome of each input, in the order of iteration."""
        if not self.ordered:
            return np.arange(len(self.outcomes))
        labels, found = self.outcomes.labels, np.zeros(1, dtype=np.int64)
        for drawn in range(self.outcomes.samples):
            one_more = histograms(drawn, labels) + np.eye(labels, dtype=np.int64)[:, None]
            steps = np.column_stack([positions(rows, drawn + 1) for rows in one_more])
            found = steps[found].ravel()
        return self.outcomes.joined([found] * self.outcomes.sides)


class Caller:
    """Calls a function on every input, and counts the calls."""

    def __init__(
        self, function: Callable[..., Any], inputs: Inputs, on_progress: Progress | None
    ) -> None:
        if not callable(function):
            raise InputError(f"The tester is {quoted(function)}, but must be a function.")
        self._function, self._inputs, self._on_progress = function, inputs, on_progress
        self._total = inputs.count * (inputs.seeds or 1)
        self.calls = 0

    def behaviour(self) -> Behaviour:
        """All that the function does, if it depends on its arguments alone."""
        inputs = self._inputs
        numbers: dict[tuple[int, int], int] = {}
        answers = np.fromiter(
            (numbers.setdefault(answer, len(numbers)) for answer in self._answers()),
            dtype=np.int64,
        )
        values, seen = [Fraction(*answer) for answer in numbers], inputs.seen()
        if inputs.seeds is None:
            return Canonical(inputs.outcomes, inputs.ordered, values, seen, answers)
        accepts = np.array(values, dtype=np.int64)[answers].reshape(-1, inputs.seeds)
        accepted = np.zeros((len(inputs.outcomes), inputs.seeds), dtype=np.int64)
        np.add.at(accepted, seen, accepts)
        return Seeded(inputs.outcomes, inputs.ordered, accepted.T)

    def _answers(self) -> Iterator[tuple[int, int]]:
        """Every answer. Some calls are then repeated, which exposes most private randomness."""
        count, total = self._inputs.seeds, self._total
        seeds = [()] if count is None else [(seed,) for seed in range(count)]
        chosen = set(random.Random(0).sample(range(total), min(total, _REPEATED_CALLS)))
        to_repeat = []
        for rows in self._inputs:
            for seed in seeds:
                if self._on_progress and self.calls % _CALLS_BETWEEN_REPORTS == 0:
                    self._on_progress(self.calls, total)
                answer = self._call(rows, seed)
                if self.calls - 1 in chosen:
                    to_repeat.append((rows, seed, answer))
                yield answer
        for rows, seed, answer in reversed(to_repeat):
            if self._call(rows, seed) != answer:
                raise TargetError(
                    f"The function gave two answers on {self._named(rows, seed)}, but an exact "
                    "audit needs one that depends on its arguments alone; audit it without --exact."
                )

    def _call(self, rows: tuple[Any, ...], seed: tuple[int, ...]) -> tuple[int, int]:
        """The answer in lowest terms. The function gets new arrays, which it may change."""
        self.calls += 1
        try:
            answer = self._function(*[np.array(row, dtype=np.int64) for row in rows], *seed)
        except (Exception, SystemExit) as error:
            raise TargetError(self._failure(error, rows, seed)) from error
        if isinstance(answer, np.ndarray) and answer.ndim == 0:
            answer = answer[()]
        if isinstance(answer, bool | np.bool_):
            return int(answer), 1
        if not seed and (ratio := _probability(answer)):
            return ratio
        wanted = "a bool" if seed else "a probability, from 0 to 1"
        raise TargetError(
            f"The function returned {quoted(answer)} on {self._named(rows, seed)}, but must return "
            f"{wanted}."
        )

    def _failure(self, error: BaseException, rows: tuple[Any, ...], seed: tuple[int, ...]) -> str:
        text = f"The function raised {type(error).__name__} on {self._named(rows, seed)}"
        text += f": {printable(str(error))[:300]}" if str(error) else ""
        if isinstance(error, TypeError) and "positional argument" in str(error):
            text += "; an exact audit passes a seed with --seeds N, and otherwise none"
        return text.rstrip(".") + "."

    def _named(self, rows: tuple[Any, ...], seed: tuple[int, ...]) -> str:
        shown = " and ".join(quoted([int(x) for x in row], 200) for row in rows)
        kind = "the sample" + "s" * (len(rows) > 1) if self._inputs.ordered else "the counts"
        return f"{kind} {shown}" + (f" with seed {seed[0]}" if seed else "")


def _probability(answer: object) -> tuple[int, int] | None:
    if isinstance(answer, float):  # The usual case, without the cost of a Fraction.
        return answer.as_integer_ratio() if 0 <= answer <= 1 else None
    try:
        value = binary_value(answer, "h")
    except (ValueError, TypeError, OverflowError):
        return None
    return value.as_integer_ratio() if 0 <= value <= 1 else None
