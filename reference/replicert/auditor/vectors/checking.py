"""A port against stored vectors: which cases it fails, and which mistake explains that."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from replicert.auditor.request import Request
from replicert.auditor.targets import CommandTarget, Target
from replicert.auditor.vectors.running import FIELDS, answers
from replicert.auditor.vectors.stored import StoredCase, Vectors
from replicert.errors import InputError, quoted
from replicert.problems.base import Decision
from replicert.problems.messages import counted, listed

FORMAT, VERSION = "replicert-vectors-check", 1


@dataclass(frozen=True)
class Checked:
    """The port's `decisions` on the `cases` that were run."""

    vectors: Vectors
    cases: tuple[StoredCase, ...]
    decisions: tuple[Decision, ...]

    @property
    def failures(self) -> list[tuple[StoredCase, Decision]]:
        pairs = zip(self.cases, self.decisions, strict=True)
        return [(case, answer) for case, answer in pairs if answer != case.decision]

    @property
    def explanations(self) -> list[str]:
        """The mistakes whose mutants answer every case as this failing port did.

        One mistake fails many cases that were made for others, so only the whole pattern tells.
        """
        return [
            name
            for name, mistake in self.vectors.mistakes.items()
            if self.failures
            and self.decisions
            == tuple(mistake.answers.get(str(c.id), c.decision) for c in self.cases)
        ]

    def to_json(self) -> dict[str, Any]:
        failures = [
            {
                "id": c.id,
                "catches": c.catches,
                "seed": str(c.seed),
                "expected": c.decision,
                "got": got,
            }
            for c, got in self.failures
        ]
        return {
            "format": FORMAT,
            "version": VERSION,
            "verdict": "failed" if failures else "passed",
            "plan": dict(self.vectors.plan),
            "cases": len(self.cases),
            "skipped": len(self.vectors.cases) - len(self.cases),
            "failures": failures,
            "explained_by": self.explanations,
        }

    def lines(self) -> Iterator[str]:
        plan, cases = " ".join(self.vectors.plan.values()), counted(len(self.cases), "case")
        if self.failures:
            yield f"Failed {len(self.failures):,} of {cases} of the plan {plan}."
            yield from self._diagnosis()
        else:
            yield f"Passed {cases} of the plan {plan}."
            yield "None of the listed mistakes showed. That is evidence, and not a proof."
        if skipped := len(self.vectors.cases) - len(self.cases):
            yield f"Skipped {counted(skipped, 'case')}."

    def _diagnosis(self) -> Iterator[str]:
        mistakes = self.vectors.mistakes
        for name in self.explanations:
            yield f"It answers every case as {name} does: {mistakes[name].description}"
        if not self.explanations:
            yield "No listed mistake gives these answers; compare the intermediate values."
        for case, answer in self.failures:
            yield (
                f"  Case {case.id}, which catches {case.catches}: with seed {case.seed} the answer "
                f"is {_word(case.decision)}, not {_word(answer)}."
            )


def _word(decision: Decision) -> str:
    return quoted(decision) if isinstance(decision, str) else ("reject", "accept")[decision]


def check(
    vectors: Vectors, target: Target, form: str, timeout: float, skip: Collection[str] = ()
) -> Checked:
    """Run a port on every case but those made for the mistakes in `skip`."""
    for name in skip:
        if name not in vectors.mistakes:
            raise InputError(
                f"--skip is {quoted(name)}, but must be one of the file's mistakes: "
                f"{listed(vectors.mistakes)}."
            )
    if not (cases := tuple(case for case in vectors.cases if case.catches not in skip)):
        raise InputError("Every case is skipped, so nothing would be checked.")
    if form == "draw" and isinstance(target, CommandTarget):
        raise InputError("A command cannot be given draw; use samples or counts as its input.")
    if any(FIELDS[form] not in case.inputs for case in cases):
        other = "samples" if form == "counts" else "counts"
        raise InputError(f"These vectors cannot be passed as {form}; use --input {other}.")
    request = Request(
        target=target,
        problem=vectors.problem,
        rho=vectors.rho,
        delta=vectors.delta,
        samples=vectors.samples,
        form=form,
        seed=0,
        false_alarm=Fraction(0),
        budget=len(cases),
        timeout=timeout,
    )
    return Checked(vectors, cases, tuple(answers(request, cases)))
