"""What every tester is, whichever method planned it."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from typing import Any

from replicert.errors import InputError
from replicert.exact.numbers import to_text
from replicert.exact.randomness import checked_seed, threshold
from replicert.problems.base import Decision, Problem
from replicert.problems.domains import Table
from replicert.problems.guarantees import Guarantee, LowerBound
from replicert.problems.sources import Source

Trace = list[dict[str, Any]]


class Rule(ABC):
    """A decision rule. `statistic` names its kind, and `to_json` holds all that fixes it."""

    @property
    @abstractmethod
    def statistic(self) -> str: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """The rule's parameters, exactly. Equal parameters must mean equal decisions."""

    @abstractmethod
    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> Decision:
        """Draw what is needed from one source for each side. Steps may be added to `trace`."""


class CanonicalRule(Rule):
    """Take `samples` observations, and accept if the shared number is at most h of them."""

    samples: int

    @abstractmethod
    def acceptance(self, tables: Sequence[Table]) -> Fraction:
        """The h of the rule, on tables of exactly `samples` observations each."""

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> bool:
        acceptance = self.acceptance([source.take(self.samples) for source in sources])
        shared = threshold(seed)
        trace.append({"step": "threshold", "acceptance": acceptance, "shared": shared})
        return shared.at_most(acceptance)


def plan_name(
    method: str, statistic: str, problem: Problem, rule: Mapping[str, Any]
) -> dict[str, str]:
    """How a result names its plan. Certificates hold the digest, so its recipe is frozen."""
    names = {"method": method, "statistic": statistic}
    record = {**names, "problem": problem.to_json(), "rule": rule}
    text = json.dumps(record, sort_keys=True, separators=(",", ":"))
    return {**names, "digest": sha256(text.encode()).hexdigest()[:16]}


def plan_record(
    problem: Problem, plan: Mapping[str, str], proved: Guarantee, bound: LowerBound | None
) -> dict[str, Any]:
    """A plan as JSON, the same for one that was found and one that was verified."""
    return {
        "samples": proved.samples,
        "expected_samples": to_text(proved.expected_samples),
        "rho": to_text(proved.rho),
        "delta": to_text(proved.delta),
        "lower_bound": bound.samples if bound else None,
        "plan": dict(plan),
        "problem": problem.to_json(),
    }


@dataclass(frozen=True)
class Run:
    """One decision, the most observations that it drew from a side, and its steps."""

    decision: Decision
    samples_used: int
    trace: tuple[Mapping[str, Any], ...]


@dataclass(frozen=True)
class Tester:
    """A rule with its proved guarantee. Call it as `tester(sample, seed)`; True accepts the null.

    `samples` is the worst case, for each side. `rho`, `delta` and `expected_samples` are proved
    upper bounds, over a random seed and independent observations.
    """

    __test__ = False  # pytest must not collect this class in users' test modules

    problem: Problem
    method: str
    rule: Rule = field(repr=False)
    guarantee: Guarantee
    # Finding a lower bound can cost more than the plan, so it waits until someone asks.
    find_lower_bound: Callable[[], LowerBound | None] | None = field(
        default=None, repr=False, compare=False
    )

    @property
    def samples(self) -> int:
        return self.guarantee.samples

    @property
    def expected_samples(self) -> Fraction:
        return self.guarantee.expected_samples

    @property
    def rho(self) -> Fraction:
        return self.guarantee.rho

    @property
    def delta(self) -> Fraction:
        return self.guarantee.delta

    @cached_property
    def lower_bound_evidence(self) -> LowerBound | None:
        return self.find_lower_bound() if self.find_lower_bound else None

    @property
    def lower_bound(self) -> int | None:
        """No tester of any kind meets the request with fewer samples. None if unknown."""
        return self.lower_bound_evidence.samples if self.lower_bound_evidence else None

    @cached_property
    def plan(self) -> Mapping[str, str]:
        """The method, the statistic and a digest: equal at two sites that run the same rule."""
        return plan_name(self.method, self.rule.statistic, self.problem, self.rule.to_json())

    def to_json(self) -> dict[str, Any]:
        """What `replicert plan --json` prints. It includes the lower bound, so it may take time."""
        return plan_record(self.problem, self.plan, self.guarantee, self.lower_bound_evidence)

    def __call__(self, *samples_then_seed: Any, seed: int | None = None) -> Decision:
        """Decide on sequences of observations, or on mappings from labels to counts."""
        samples, seed = self._split(samples_then_seed, seed)
        return self.run_on_tables(self.problem.domain.tabulate(samples), seed).decision

    def from_counts(self, *counts_then_seed: Any, seed: int | None = None) -> Decision:
        """Decide on histograms: lists of the counts of label 0, 1, 2, …."""
        counts, seed = self._split(counts_then_seed, seed)
        return self.run_on_tables(self.problem.domain.histograms(counts), seed).decision

    def run(self, *samples_then_seed: Any, seed: int | None = None) -> Run:
        """Decide as a call does, and also say how many samples were used and by which steps."""
        samples, seed = self._split(samples_then_seed, seed)
        return self.run_on_tables(self.problem.domain.tabulate(samples), seed)

    def acceptance(self, *samples: Any) -> Fraction:
        """The h of a canonical tester, on exactly `samples` observations for each side."""
        return self._acceptance(self.problem.domain.tabulate(self._sides(samples)))

    def acceptance_from_counts(self, *counts: Any) -> Fraction:
        """The same h, on histograms."""
        return self._acceptance(self.problem.domain.histograms(self._sides(counts)))

    def run_on_tables(self, tables: Sequence[Table], seed: int) -> Run:
        """Decide on tables from `problem.domain`, which must hold the worst-case size or more."""
        domain = self.problem.domain
        sources = [domain.source(table, seed, side, tables) for side, table in enumerate(tables)]
        for side, source in enumerate(sources):
            if source.available is not None and source.available < self.samples:
                which = ("The first sample", "The second sample")[side]
                raise InputError(
                    f"{which if len(sources) > 1 else 'The data'} has {source.available:,} "
                    f"observations, but this plan needs {self.samples:,}; collect more, or ask "
                    "for a larger rho, delta or gap."
                )
        return self.run_on_sources(sources, seed)

    def run_on_sources(self, sources: Sequence[Source], seed: int) -> Run:
        """Decide, drawing lazily from one source for each side."""
        trace: Trace = []
        decision = self.rule.decide(sources, checked_seed(seed), trace)
        return Run(decision, max(source.used for source in sources), tuple(trace))

    def _acceptance(self, tables: Sequence[Table]) -> Fraction:
        if not isinstance(self.rule, CanonicalRule):
            raise InputError(
                f"The rule {self.rule.statistic!r} is not one threshold on one h, so it has no "
                "acceptance; call the tester with a seed."
            )
        for table in tables:
            if (size := self.problem.domain.source(table, 0, 0).available) != self.samples:
                raise InputError(
                    f"acceptance takes exactly {self.samples:,} observations, not {size:,}; "
                    "to decide on more, call the tester with a seed."
                )
        return self.rule.acceptance(tables)

    def _sides(self, samples: Sequence[Any]) -> Sequence[Any]:
        if len(samples) != (sides := self.problem.domain.sides):
            raise InputError(
                f"A {self.problem.name} tester takes {('one sample', 'two samples')[sides - 1]}, "
                f"but was given {len(samples)}."
            )
        return samples

    def _split(self, arguments: Sequence[Any], seed: object) -> tuple[Sequence[Any], int]:
        if seed is None and len(arguments) == self.problem.domain.sides + 1:
            *arguments, seed = arguments
        return self._sides(arguments), checked_seed(seed)
