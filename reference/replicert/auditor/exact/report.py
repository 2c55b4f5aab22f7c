"""What an exact audit found, as values, as JSON and in words."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from replicert.auditor.exact.inputs import Inputs
from replicert.exact.behaviour import Behaviour
from replicert.exact.enclosure import Enclosure
from replicert.exact.histograms import Point
from replicert.exact.numbers import round_down, round_up, shown, to_text
from replicert.problems.base import DiscreteTest, Region

_PROMISED_WIDTH = Fraction(1, 1000)
# Smaller numbers, and longer ones, are past what Python will write as text.
_TINY = Fraction(1, 10**990)
_DIGITS = (6, 9, 12, 24, 100, 900)


@dataclass(frozen=True)
class Worst:
    """The worst error on a `region` or, if that is None, the worst disagreement anywhere.

    `bounds` encloses it, and the lower end is reached at `witness`. An empty region has none.
    """

    region: Region | None
    allowed: Fraction
    bounds: Enclosure = field(repr=False)
    witness: Point | None

    @property
    def claim(self) -> str:
        return "replicability" if self.region is None else "accuracy"

    @property
    def name(self) -> str:
        return "disagreement" if self.region is None else f"error under the {self.region}"

    @property
    def is_violated(self) -> bool:
        return self.bounds.lower > self.allowed

    @property
    def is_proved(self) -> bool:
        return self.bounds.upper <= self.allowed

    @property
    def distribution(self) -> Any:
        """The witness's probabilities: a list, or two lists if there are two sides."""
        sides = [list(side) for side in self.witness or ()]
        return sides[0] if len(sides) == 1 else sides

    @cached_property
    def at_least(self) -> Fraction:
        """A short lower bound, with enough digits to show a violation."""
        if self.bounds.lower < _TINY:
            return Fraction(0)
        shorter = [round_down(self.bounds.lower, digits) for digits in _DIGITS]
        if not self.is_violated:
            return shorter[0]
        return next((end for end in shorter if end > self.allowed), self.allowed)

    @cached_property
    def at_most(self) -> Fraction:
        """A short upper bound, which is within the claim if that is proved."""
        end = round_up(max(self.bounds.upper, _TINY)) if self.bounds.upper else Fraction(0)
        return min(end, self.allowed) if self.is_proved else end

    def to_json(self) -> dict[str, Any]:
        sides = [[to_text(mass) for mass in side] for side in self.witness or ()]
        return {
            "claim": self.claim,
            "region": self.region,
            "distribution": sides[0] if len(sides) == 1 else sides or None,
            "at_least": to_text(self.at_least),
            "at_most": to_text(self.at_most),
        }

    def lines(self) -> Iterator[str]:
        if self.witness is None:
            yield f"No distribution on these labels is in the {self.region}."
            return
        standing = "violated" if self.is_violated else "proved" if self.is_proved else "undecided"
        low, high = to_text(self.at_least), to_text(self.at_most)
        yield (
            f"Worst {self.name}: {low if low == high else f'from {low} to {high}'}; "
            f"the claim of {shown(self.allowed)} is {standing}."
        )
        if self.is_violated:
            sides = (f"[{', '.join(map(to_text, side))}]" for side in self.witness)
            yield f"  Witness: the distribution {' against '.join(sides)}."


@dataclass(frozen=True, eq=False)
class ExactReport:
    """Proved bounds on a tester over all distributions, and what they say of its claims."""

    problem: DiscreteTest
    calls: int
    disagreement: Worst
    null_error: Worst
    alternative_error: Worst
    _inputs: Inputs = field(repr=False)
    behaviour: Behaviour = field(repr=False)

    @property
    def _findings(self) -> tuple[Worst, ...]:
        return self.disagreement, self.null_error, self.alternative_error

    @property
    def violations(self) -> tuple[Worst, ...]:
        return tuple(worst for worst in self._findings if worst.is_violated)

    @property
    def verdict(self) -> str:
        """ "violated", "proved", or "no violation found" if a claim is too near to call."""
        if self.violations:
            return "violated"
        return "proved" if all(w.is_proved for w in self._findings) else "no violation found"

    @property
    def rho(self) -> tuple[Fraction, Fraction]:
        """Ends that enclose the worst disagreement."""
        return self.disagreement.at_least, self.disagreement.at_most

    @property
    def delta(self) -> tuple[Fraction, Fraction]:
        """Ends that enclose the worst error, over the null and the alternative."""
        errors = self.null_error, self.alternative_error
        return max(e.at_least for e in errors), max(e.at_most for e in errors)

    @property
    def warnings(self) -> list[str]:
        notes = []
        for worst in self._findings:
            if not (worst.is_proved or worst.is_violated):
                notes.append(
                    f"The claim on the {worst.name} is neither proved nor refuted: it lies inside "
                    f"the tightest bounds within reach. {to_text(worst.at_most)} is proved."
                )
            if worst.at_most - worst.at_least > _PROMISED_WIDTH:
                notes.append(
                    f"The allowance of work ran out with the bounds on the {worst.name} more than "
                    f"{to_text(_PROMISED_WIDTH)} apart."
                )
        return notes

    def to_json(self) -> dict[str, Any]:
        return {
            "format": "replicert-exact-audit",
            "version": 1,
            "verdict": self.verdict,
            "calls": self.calls,
            "warnings": self.warnings,
            "violations": [worst.to_json() for worst in self.violations],
            "rho": [to_text(end) for end in self.rho],
            "delta": [to_text(end) for end in self.delta],
            "worst": [worst.to_json() for worst in self._findings],
            "problem": self.problem.to_json(),
            "samples": self._inputs.outcomes.samples,
            "input": "samples" if self._inputs.ordered else "counts",
            "seeds": self._inputs.seeds,
        }

    def lines(self) -> list[str]:
        inputs = self._inputs
        kind = "sequences" if inputs.ordered else "histograms"
        tried = f"all {inputs.count:,} {'pairs of ' * (inputs.outcomes.sides > 1)}{kind}"
        seeds = f", each with {inputs.seeds:,} seeds" if inputs.seeds else ""
        return [
            f"Verdict: {self.verdict}",
            *(line for worst in self._findings for line in worst.lines()),
            f"Tried {tried} of {inputs.outcomes.samples:,} samples{seeds}.",
            f"The bounds are proofs over all distributions on {inputs.outcomes.labels} labels, if "
            "the function depends on its arguments alone.",
            *(f"Warning: {warning}" for warning in self.warnings),
        ]

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw acceptance and disagreement, with the claims and the worst distributions marked."""
        from replicert.auditor.exact.picture import draw

        draw(self, self.behaviour, path)
