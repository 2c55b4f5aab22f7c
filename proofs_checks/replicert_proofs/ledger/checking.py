"""Check every step of the ledger against what is recorded for it."""

from collections.abc import Callable, Mapping, Sequence

from replicert.errors import InputError, quoted
from replicert_proofs.engine import Claim, Result, check_claims
from replicert_proofs.engine.language.tree import number
from replicert_proofs.engine.refute.verdict import admits, judge
from replicert_proofs.ledger.claims import claim_of
from replicert_proofs.ledger.constants import exact
from replicert_proofs.ledger.entries import Section
from replicert_proofs.ledger.loading import load_ledger
from replicert_proofs.ledger.report import CheckedEntry, LedgerReport

# Processor time. A step needs a small part of this; the rest is room for a slow machine.
STEP_SECONDS = 60.0


def check_ledger(
    sections: Sequence[Section] | None = None,
    *,
    workers: int | None = None,
    seconds: float = STEP_SECONDS,
    on_result: Callable[[Result], object] | None = None,
) -> LedgerReport:
    """Check the given sections, or the whole ledger. `on_result` hears of each finished step."""
    sections = load_ledger() if sections is None else sections
    entries = [entry for section in sections for entry in section.entries]
    steps = [(step, claim_of(entry, step)) for entry in entries for step in entry.steps]
    witnessed = [_at_witness(claim, step.witness) for step, claim in steps if step.witness]
    if on_result is not None:
        for result in witnessed:
            on_result(result)
    searched = check_claims(
        [claim for step, claim in steps if not step.witness],
        seconds=seconds,
        workers=workers,
        on_result=on_result,
    )
    by_witness, by_search = iter(witnessed), iter(searched)
    return LedgerReport(
        tuple(
            CheckedEntry(
                entry, tuple(next(by_witness if s.witness else by_search) for s in entry.steps)
            )
            for entry in entries
        )
    )


def _at_witness(claim: Claim, witness: Mapping[str, str]) -> Result:
    """Refute the claim at the recorded point, with the evaluator that rechecks all others."""
    try:
        values = {name: exact(text) for name, text in witness.items()}
    except InputError as error:
        raise InputError(f"the witness of {quoted(claim.name, 120)}: {error}") from None
    point = {name: number(value) for name, value in values.items()}
    if not admits(claim, point):
        return Result(claim, "unknown", "the recorded witness does not meet the assumptions")
    verdict = judge(claim, point)
    if verdict.outcome != "fails":
        return Result(claim, "unknown", "the recorded witness does not refute the claim")
    shown = {name: str(value) for name, value in values.items()}
    return Result(claim, "refuted", f"at the recorded witness, {verdict.reason}", shown)
