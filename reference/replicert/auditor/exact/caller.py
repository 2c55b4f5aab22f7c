"""What a function answers on every input."""

import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from replicert.auditor.exact.inputs import Inputs
from replicert.errors import InputError, TargetError, printable, quoted
from replicert.exact.behaviour import Behaviour, Canonical, Seeded
from replicert.exact.numbers import binary_value

Progress = Callable[[int, int], None]

_REPEATED_CALLS = 200
_CALLS_BETWEEN_REPORTS = 64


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
        accepted = np.zeros((inputs.outcomes.count, inputs.seeds), dtype=np.int64)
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
        """The answer in lowest terms."""
        self.calls += 1
        arguments = [self._inputs.argument(row) for row in rows]
        try:
            answer = self._function(*arguments, *seed)
        except TargetError:  # A guard round the function has already named the input.
            raise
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
        shown = " and ".join(quoted(self._inputs.argument(row).tolist(), 200) for row in rows)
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
