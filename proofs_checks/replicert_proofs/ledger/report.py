"""What checking the ledger found."""

from collections import Counter
from dataclasses import asdict, dataclass

from replicert_proofs.engine import Result
from replicert_proofs.ledger.entries import Entry, Step


def as_recorded(step: Step, result: Result) -> bool:
    """Whether the step came out as recorded. A proof does for a step recorded as bounded."""
    return result.status == step.expect or (step.expect, result.status) == ("bounded", "proved")


@dataclass(frozen=True)
class CheckedEntry:
    """An entry, with a result for each of its steps in order."""

    entry: Entry
    results: tuple[Result, ...]

    @property
    def steps(self) -> list[tuple[Step, Result]]:
        return list(zip(self.entry.steps, self.results, strict=True))

    @property
    def ok(self) -> bool:
        return all(as_recorded(step, result) for step, result in self.steps)

    def to_json(self) -> dict[str, object]:
        return {
            "label": self.entry.label,
            "title": self.entry.title,
            "evidence": self.entry.evidence,
            "ok": self.ok,
            "left_to_prose": self.entry.prose or None,
            "source": self.entry.source or None,
            "proof": self.entry.proof or None,
            "invariants": list(self.entry.invariants),
            "remarks": list(self.entry.remarks),
            "steps": [_step_json(step, result) for step, result in self.steps],
        }

    def lines(self) -> list[str]:
        """A line for the entry, and one for each step that did not come out as recorded."""
        evidence = self.entry.evidence if self.ok else "FAILED"
        return [
            f"{self.entry.label:<36} {evidence:<14} {_tally(self.steps)}",
            *(
                f"  recorded as {step.expect}, but {result.describe()}"
                for step, result in self.steps
                if not as_recorded(step, result)
            ),
        ]


@dataclass(frozen=True)
class LedgerReport:
    """The paper's statements, and then our own lemmas and constants."""

    entries: tuple[CheckedEntry, ...]

    @property
    def ok(self) -> bool:
        """Whether every step came out as the ledger records."""
        return all(entry.ok for entry in self.entries)

    def outcomes(self) -> list[tuple[Result, bool]]:
        """Each step's result, and whether it is the recorded one."""
        return [(result, as_recorded(step, result)) for step, result in self._steps()]

    def to_json(self) -> dict[str, object]:
        return {
            "ok": self.ok,
            "statements": [each.to_json() for each in self.entries if each.entry.in_paper],
            "lemmas": [each.to_json() for each in self.entries if not each.entry.in_paper],
        }

    def lines(self) -> list[str]:
        """The report as plain text, ending in a sentence that gives the verdict."""
        lines: list[str] = []
        for heading, in_paper in (("The paper's statements", True), ("Our own lemmas", False)):
            if chosen := [each for each in self.entries if each.entry.in_paper == in_paper]:
                lines += [f"{heading} ({len(chosen)})"]
                lines += [line for each in chosen for line in each.lines()] + [""]
        surprises = sum(not recorded for _, recorded in self.outcomes())
        verdict = (
            f"{surprises} did not come out as recorded" if surprises else "all came out as recorded"
        )
        return [*lines, f"Of {len(self._steps())} steps ({_tally(self._steps())}), {verdict}."]

    def _steps(self) -> list[tuple[Step, Result]]:
        return [pair for entry in self.entries for pair in entry.steps]


def _step_json(step: Step, result: Result) -> dict[str, object]:
    return {
        **result.to_json(),
        "says": step.says or None,
        "as_entered": {
            "for_all": dict(step.for_all),
            "let": dict(step.let),
            "random": dict(step.random),
            "assume": list(step.assume),
            "show": step.show,
        },
        "recorded": step.expect,
        "as_recorded": as_recorded(step, result),
        "only": step.only or None,
        "constants": {name: str(constant) for name, constant in step.constants.items()},
        "erratum": asdict(step.erratum) if step.erratum else None,
    }


def _tally(steps: list[tuple[Step, Result]]) -> str:
    counts = Counter(
        "refuted as printed" if step.erratum and result.status == "refuted" else result.status
        for step, result in steps
    )
    return ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
