"""Hypothesis selection: which of several known distributions fits best?"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from replicert.errors import InputError, quoted
from replicert.exact.numbers import Number, exact_within, shown
from replicert.problems.base import Decision, Option, Problem
from replicert.problems.weights import Weights, masses_by_label

if TYPE_CHECKING:
    from replicert.problems.domains import Domain
    from replicert.problems.landscapes.base import Landscape


@dataclass(frozen=True, init=False)
class Selection(Problem):
    """Name a hypothesis within 3 × the best one's distance + `eps`, in total variation.

    `hypotheses` maps names to weights; those in a list are named "0", "1", …. Labels that every
    hypothesis lacks are pooled in one more count, as for `Identity`.
    """

    hypotheses: Mapping[str, Mapping[Hashable, Fraction]]
    eps: Fraction

    name = "selection"
    summary = "Which of several known distributions fits the data best?"
    options = (
        Option("hypotheses", "A file of labels, and a weight column for each.", "weight columns"),
        Option("eps", "The slack allowed, in total variation (half the l1 distance)."),
    )

    def __init__(self, hypotheses: Mapping[Any, Weights] | Iterable[Weights], eps: Number) -> None:
        if isinstance(hypotheses, str | bytes) or not isinstance(hypotheses, Iterable):
            raise InputError(f"hypotheses is {quoted(hypotheses)}, but must map names to weights.")
        pairs = list(hypotheses.items() if hasattr(hypotheses, "items") else enumerate(hypotheses))
        given = {str(name): masses_by_label(w, f"hypothesis {quoted(name)}") for name, w in pairs}
        if not given or len(given) < len(pairs):
            raise InputError("There must be at least one hypothesis, and no two of one name.")
        labels = dict.fromkeys(label for masses in given.values() for label in masses)
        if len({str(label) for label in labels}) < len(labels):
            raise InputError("The hypotheses spell one label both as text and as a number.")
        filled = {
            name: {label: masses.get(label, Fraction(0)) for label in labels}
            for name, masses in given.items()
        }
        object.__setattr__(self, "hypotheses", filled)
        object.__setattr__(self, "eps", exact_within(eps, "eps", 0, 1, "(]"))

    def __hash__(self) -> int:
        return hash((frozenset(self.hypotheses), self.eps))

    @cached_property
    def distinct(self) -> tuple[str, ...]:
        """The names in sorted order, without those that repeat an earlier one's distribution."""
        first = {masses: name for name, masses in reversed(list(self.masses.items()))}
        return tuple(sorted(first.values()))

    @cached_property
    def masses(self) -> Mapping[str, tuple[Fraction, ...]]:
        """Each hypothesis's probabilities in the order of `labels`, with the names sorted.

        Two sites that list the hypotheses in different orders so give each the same shared numbers.
        """
        return {name: tuple(self.hypotheses[name].values()) for name in sorted(self.hypotheses)}

    @cached_property
    def labels(self) -> tuple[Hashable, ...]:
        return tuple(next(iter(self.hypotheses.values())))

    @property
    def size(self) -> int:
        return len(self.labels)

    @cached_property
    def domain(self) -> "Domain":
        from replicert.problems.domains import NamedLabels

        return NamedLabels(self.labels)

    def landscape(self) -> "Landscape[Any]":
        from replicert.problems.landscapes.selection import SelectionLandscape

        return SelectionLandscape(self)

    def meaning(self, decision: Decision) -> str:
        return (
            f"the distance from {quoted(decision)} to the truth, in total variation, is at most "
            f"3 times the best hypothesis's, plus {shown(self.eps)}"
        )
