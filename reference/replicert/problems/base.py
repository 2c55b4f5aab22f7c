"""What every problem tells the rest of the program about itself."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from replicert.errors import InputError, quoted
from replicert.exact.numbers import to_text

if TYPE_CHECKING:
    from replicert.problems.domains import Domain
    from replicert.problems.landscapes.base import Landscape

Decision = bool | str
# One list of probabilities for each side: two for closeness, and otherwise one.
Distributions = Sequence[Sequence[Fraction]]
Region = Literal["null", "alternative", "between"]


@dataclass(frozen=True)
class Option:
    """A parameter of a problem, named alike in Python, in JSON and on the command line.

    On the command line, "weights" and "weight columns" are given as files.
    """

    name: str
    help: str
    kind: Literal["number", "flag", "weights", "weight columns"] = "number"


L1_EPS = Option("eps", "The least l1 distance (twice total variation) under the alternative.")


class Problem(ABC):
    """A question about the distribution that some data came from."""

    name: ClassVar[str]
    summary: ClassVar[str]
    options: ClassVar[tuple[Option, ...]]

    @property
    @abstractmethod
    def domain(self) -> "Domain":
        """What one observation is, and how data becomes tables."""

    @property
    def replicable_under(self) -> str:
        """In plain words, the distributions under which two runs must agree."""
        return "every distribution"

    @abstractmethod
    def meaning(self, decision: Decision) -> str:
        """In plain words, what a decision rules out, unless the tester erred."""

    def landscape(self) -> "Landscape[Any]":
        """Where an audit searches, how it samples, and which answers are wrong."""
        raise InputError(f"{type(self).__name__} cannot be audited until it has a landscape().")

    def to_json(self) -> dict[str, Any]:
        """The name and the parameters, exactly. `catalogue.from_json` reads them back."""
        values = {option.name: _plain(getattr(self, option.name)) for option in self.options}
        return {"name": self.name, **values}


class DiscreteTest(Problem):
    """A null against an alternative, among distributions on `size` labels."""

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of labels."""

    @abstractmethod
    def region(self, distributions: Distributions) -> Region:
        """Where exactly a distribution lies. Accuracy is owed on the null and the alternative."""


def check_problem(problem: object) -> None:
    """Refuse an argument that is not a problem."""
    if not isinstance(problem, Problem):
        raise InputError(f"problem is {quoted(problem)}, but must be one such as Coin(p0, q0).")


def l1_distance(first: Sequence[Fraction], second: Sequence[Fraction]) -> Fraction:
    """Twice the total variation between two distributions on the same labels."""
    return sum((abs(a - b) for a, b in zip(first, second, strict=True)), Fraction(0))


def region_at(distance: Fraction, eps: Fraction) -> Region:
    """The region of a distribution that is `distance` from the null."""
    return "null" if distance == 0 else "alternative" if distance >= eps else "between"


def _plain(value: object) -> Any:
    if isinstance(value, Fraction):
        return to_text(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value
