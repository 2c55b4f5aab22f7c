"""Everything that fixes an audit's findings, checked once and then sent to every worker."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.problems.base import Problem
from replicert.problems.landscapes.base import Landscape, Path

if TYPE_CHECKING:
    from replicert.auditor.targets import Target

Claim = Literal["replicability", "accuracy"]
FORMS = ("samples", "counts", "draw")
# Two runs that share a seed try replicability once; one run tries accuracy once.
RUNS: Mapping[Claim, int] = {"replicability": 2, "accuracy": 1}

DEFAULT_BUDGET = 50_000
# With no budget given, a confirmation that is going well is allowed to finish.
EXTENDED_BUDGET = 150_000


@dataclass(frozen=True)
class Request:
    """`delta` is None when the output is of any kind, and replicability alone is audited."""

    target: "Target"
    problem: Problem
    rho: Fraction
    delta: Fraction | None
    samples: int
    form: str
    seed: int
    false_alarm: Fraction
    budget: int | None
    timeout: float
    at: Any = None

    def check(self) -> None:
        """Refuse what could not be run, before any worker starts."""
        if self.form not in FORMS:
            raise InputError(
                f"input is {quoted(self.form)}, but must be 'samples', 'counts' or 'draw'."
            )
        limits.AUDIT_SAMPLES.check(self.samples, "The request")
        remedy = "pass counts or draw as the input, or audit the tester at a smaller size"
        limits.SAMPLES_IN_MEMORY.check(self.values_in_a_call, "One call", remedy)
        if not self.paths:
            raise InputError("The problem's landscape has no path to search.")

    @cached_property
    def landscape(self) -> Landscape[Any]:
        return self.problem.landscape()

    @cached_property
    def paths(self) -> Sequence[Path[Any]]:
        if self.at is None:
            return self.landscape.paths(self.samples)
        return [Path.single("the distribution given", self.landscape.from_json(self.at))]

    @cached_property
    def claims(self) -> Mapping[Claim, Fraction]:
        if self.delta is None:
            return {"replicability": self.rho}
        return {"replicability": self.rho, "accuracy": self.delta}

    @property
    def key(self) -> Hashable:
        """Keys the audit's randomness. A recheck shares none with the audit that chose its law."""
        return self.seed if self.at is None else (self.seed, "at")

    @property
    def values_in_a_call(self) -> int:
        if self.form == "counts":
            return self.landscape.histogram_width
        return self.samples * self.landscape.observation_width if self.form == "samples" else 1

    @property
    def usual_calls(self) -> int:
        return self.budget or DEFAULT_BUDGET

    @property
    def most_calls(self) -> int:
        return self.budget or EXTENDED_BUDGET

    def __getstate__(self) -> dict[str, Any]:
        # The cached paths hold closures, and each process builds its own.
        return {field.name: getattr(self, field.name) for field in fields(self)}
