"""What an audit found, as a frozen value that can be printed, saved or drawn."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from replicert.auditor.diagnosis import WARNED_OF, Finding
from replicert.auditor.request import Claim
from replicert.exact.numbers import shown, to_text
from replicert.problems.base import Problem

FORMAT, VERSION = "replicert-audit", 1
_EVENTS = {
    "replicability": ("two runs with one seed disagree", "pairs of runs disagreed"),
    "accuracy": ("the answer is wrong", "runs were wrong"),
}


@dataclass(frozen=True)
class Tally:
    """What happened at one position of a path, in search and confirmation together.

    Each trial has its own seed. `accepts` and `errors` count the first run of each of the
    `trials`; `pairs` of those had a second run. `accepts` is None if answers are not accept or
    reject, and `errors` if no accuracy is owed. The search chose where to stop, so these describe
    and do not convict.
    """

    position: Fraction
    trials: int
    accepts: int | None
    errors: int | None
    pairs: int
    disagreements: int


@dataclass(frozen=True)
class SearchedPath:
    """A curve of distributions, with its tallies in order. `axis` says what a position measures."""

    name: str
    axis: str
    logarithmic: bool
    points: tuple[Tally, ...]

    @property
    def calls(self) -> int:
        return sum(point.trials + point.pairs for point in self.points)


@dataclass(frozen=True)
class Violation:
    """Under `distribution`, the chance of breaking `claim` is `at_least`, which is over `claimed`.

    `events` of `trials` fresh trials broke it. The witness lies on `path`, at `position`.
    `recheck` is a command that tries this distribution alone, if one can be written.
    """

    claim: Claim
    distribution: Any = field(hash=False)
    description: str
    at_least: Fraction
    claimed: Fraction
    events: int
    trials: int
    path: str
    position: Fraction
    recheck: str | None

    def to_json(self) -> dict[str, Any]:
        return {
            name: to_text(value) if isinstance(value, Fraction) else value
            for name, value in vars(self).items()
        }

    def lines(self) -> Iterator[str]:
        event, counted = _EVENTS[self.claim]
        yield (
            f"{self.claim.capitalize()} fails: {event} with probability at least "
            f"{shown(self.at_least)}, and the claim is {shown(self.claimed)}."
        )
        yield f"  Witness: {self.description}"
        yield f"  Evidence: {self.events:,} of {self.trials:,} fresh {counted}."


@dataclass(frozen=True)
class Report:
    """With chance at least 1 − `false_alarm`, every bound in `violations` is true.

    `claimed_delta` is None if replicability alone was audited. `replay` is a command that repeats
    the audit, or None if the target or the problem has no name on the command line, or the budget
    changed on resuming; `snippet` is Python that tries the witness again, or audits afresh.
    """

    target: str
    problem: Problem
    claimed_rho: Fraction
    claimed_delta: Fraction | None
    samples: int
    input: str
    seed: int
    false_alarm: Fraction
    budget: int
    calls: int
    interrupted: bool
    violations: tuple[Violation, ...]
    diagnosis: tuple[Finding, ...]
    paths: tuple[SearchedPath, ...] = field(repr=False)
    paths_known: int
    replay: str | None
    snippet: str = field(repr=False)

    @property
    def verdict(self) -> str:
        """Sampling can never give "proved"."""
        return "violated" if self.violations else "no violation found"

    @property
    def rho(self) -> tuple[Fraction, Fraction]:
        """Ends that enclose the worst disagreement over all distributions."""
        bounds = [found.at_least for found in self.violations if found.claim == "replicability"]
        return max(bounds, default=Fraction(0)), Fraction(1)

    @property
    def warnings(self) -> tuple[str, ...]:
        texts = [finding.text for finding in self.diagnosis if finding.kind in WARNED_OF]
        if self.interrupted:
            texts.append("The audit was interrupted, and this is only what it had found by then.")
        elif not self.violations and self.calls * self.claimed_rho < 200:
            texts.append("The budget was too small to find any but a gross fault; raise it.")
        return tuple(texts)

    @property
    def distributions(self) -> int:
        return sum(len(path.points) for path in self.paths)

    def to_json(self) -> dict[str, Any]:
        delta = self.claimed_delta and to_text(self.claimed_delta)
        return {
            "format": FORMAT,
            "version": VERSION,
            "verdict": self.verdict,
            "calls": self.calls,
            "warnings": list(self.warnings),
            "violations": [violation.to_json() for violation in self.violations],
            "rho": [to_text(end) for end in self.rho],
            "diagnosis": [vars(finding).copy() for finding in self.diagnosis],
            "target": self.target,
            "problem": self.problem.to_json(),
            "claims": {"rho": to_text(self.claimed_rho), "delta": delta, "samples": self.samples},
            "input": self.input,
            "seed": self.seed,
            "false_alarm": to_text(self.false_alarm),
            "budget": self.budget,
            "interrupted": self.interrupted,
            "searched": {
                "distributions": self.distributions,
                "paths_known": self.paths_known,
                "paths": [
                    {"name": path.name, "distributions": len(path.points), "calls": path.calls}
                    for path in self.paths
                ],
            },
            "replay": self.replay,
        }

    def lines(self) -> Iterator[str]:
        yield f"Verdict: {self.verdict}"
        for violation in self.violations:
            yield from violation.lines()
        if self.violations:
            yield f"The chance that an audit accuses falsely is at most {shown(self.false_alarm)}."
        else:
            yield "This is not a proof: a fault may be too slight, or lie where no search went."
        for finding in self.diagnosis:
            if finding.kind not in WARNED_OF:
                yield f"Diagnosis: {finding.text}"
        yield from (f"Warning: {warning}" for warning in self.warnings)
        yield from self._searched()
        if self.replay:
            yield f"Replay: {self.replay}"
        for violation in self.violations:
            if violation.recheck not in (None, self.replay):
                yield f"Recheck {violation.claim} on the witness alone: {violation.recheck}"

    def _searched(self) -> Iterator[str]:
        what = "replicability alone" if self.claimed_delta is None else "replicability and accuracy"
        yield (
            f"Searched {what} with {self.calls:,} calls and seed {self.seed}. Distributions: "
            f"{self.distributions:,}. Paths: {len(self.paths):,} of {self.paths_known:,}."
        )
        busiest = sorted(self.paths, key=lambda path: -path.calls)[:3]
        if busiest and not self.violations:
            yield "  Most calls went to: " + "; ".join(path.name for path in busiest) + "."

    def __str__(self) -> str:
        return "\n".join(self.lines())
