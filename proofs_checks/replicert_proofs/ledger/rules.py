"""What an entry must satisfy, so that it says no more than its steps show."""

from collections import Counter
from collections.abc import Iterator

from replicert.errors import quoted
from replicert_proofs.ledger.entries import Entry, Step


def faults_of(entry: Entry) -> Iterator[str]:
    """Describe each way in which the entry is inconsistent or overstates its evidence."""
    yield from _evidence_faults(entry)
    for name, count in Counter(step.name for step in entry.steps).items():
        if count > 1:
            yield f"{count} steps are named {quoted(name)}"
    for step, following in zip(entry.steps, (*entry.steps[1:], None), strict=False):
        for fault in _step_faults(step, following, entry.in_paper):
            yield f"the step {quoted(step.name)} {fault}"


def _evidence_faults(entry: Entry) -> Iterator[str]:
    holding = [step for step in entry.steps if step.expect != "refuted"]
    if not holding:
        yield "no step is recorded as proved or bounded, so there is no evidence"
    if entry.evidence == "proved":
        if entry.prose:
            yield 'the evidence is "proved", but part of the argument is left to `prose`'
        if not all(step.general for step in holding):
            yield 'the evidence is "proved", but a step is bounded or only a special case'
        if any(step.erratum and step.erratum.reach == "statement" for step in entry.steps):
            yield 'the evidence is "proved", but an erratum changes the statement'
    elif not entry.prose:
        yield f'the evidence is "{entry.evidence}", so `prose` must say what is not checked'
    if entry.evidence == "steps checked" and not any(step.general for step in holding):
        yield 'the evidence is "steps checked", but no step is proved in general: say "bounded"'
    if entry.evidence == "cited" and not entry.source:
        yield 'the evidence is "cited", so `source` must name the work'


def _step_faults(step: Step, following: Step | None, in_paper: bool) -> Iterator[str]:
    refuted = step.expect == "refuted"
    if not refuted and (step.erratum or step.witness):
        yield 'has an erratum or a witness, so it needs expect = "refuted"'
    if refuted and in_paper and not step.erratum:
        yield "refutes the paper, so it needs `erratum`, `repair`, `survives` and `reach`"
    if step.erratum and (following is None or following.expect == "refuted"):
        yield "is an erratum, so its repair must come next"
    if step.witness and set(step.witness) != set(step.for_all):
        yield f"needs a witness with exactly the variables {', '.join(step.for_all)}"
