"""Certificates: a plan's rule, what is claimed of it, and the evidence for its lower bound."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from replicert.errors import InputError, LimitError, check_version, quoted
from replicert.exact.enclosure import UndecidedError
from replicert.exact.numbers import shown, to_text
from replicert.problems.base import Problem
from replicert.problems.catalogue import from_json
from replicert.problems.guarantees import Guarantee, LowerBound
from replicert.problems.tester import Tester, plan_name
from replicert.verifier import dispatch, lower_bounds, testers
from replicert.verifier.records import Record, Refused, require

FORMAT = "replicert-certificate"
VERSION = 1


@dataclass(frozen=True)
class Verified:
    """What a certificate proves, given the written `lemmas`."""

    problem: Problem
    plan: Mapping[str, str]
    rule: Record
    guarantee: Guarantee
    lower_bound: LowerBound | None
    lemmas: tuple[str, ...]


def certificate(tester: Tester) -> dict[str, Any]:
    """The certificate of a calibrated tester, as JSON. It is verified before it is returned."""
    if tester.method != "calibrated":
        raise InputError(
            "Only calibrated plans have certificates. The paper's method rests on written proofs "
            "and on the ledger, which `replicert check` runs."
        )
    bound = tester.lower_bound_evidence
    record = {
        "format": FORMAT,
        "version": VERSION,
        **tester.to_json(),
        "rule": tester.rule.to_json(),
        "lower_bound_proof": bound
        and {
            "rho": to_text(bound.rho),
            "delta": to_text(bound.delta),
            "kind": bound.kind,
            "evidence": bound.evidence,
        },
    }
    return {**record, "lemmas": list(verify(record).lemmas)}


def verify(fields: object) -> Verified:
    """Prove all that a certificate claims, or raise `Refused`.

    JSON that is no certificate, or one that is too new or too large, raises `InputError`.
    """
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f"This is not a certificate: its field 'format' must be {FORMAT!r}.")
    check_version(fields.get("version"), VERSION, "The certificate")
    try:
        return _verified(Record(fields))
    except LimitError:
        raise
    except (InputError, UndecidedError) as error:
        raise Refused(str(error)) from None


def _verified(record: Record) -> Verified:
    problem, rule = from_json(record.get("problem", dict)), record.record("rule")
    statistic = record.record("plan").get("statistic", str)
    claimed = Guarantee(
        record.count("samples"),
        record.number("expected_samples"),
        _chance(record, "rho"),
        _chance(record, "delta"),
    )
    _check_guarantee(problem, statistic, rule, claimed)
    plan = plan_name("calibrated", statistic, problem, rule.fields)
    require(record.get("plan", dict) == plan, "The plan's name is not that of this rule.")
    lemmas, bound = dispatch.lemmas(testers, statistic), None
    if record.fields.get("lower_bound") is not None:
        bound = _lower_bound(problem, record, claimed)
        lemmas += dispatch.lemmas(lower_bounds, bound.kind)
    return Verified(problem, plan, rule, claimed, bound, tuple(dict.fromkeys(lemmas)))


def _chance(record: Record, name: str) -> Fraction:
    chance = record.number(name)
    require(0 <= chance <= 1, f"{name} is {shown(chance)}, but must be a probability.")
    return chance


def _check_guarantee(problem: Problem, statistic: str, rule: Record, claimed: Guarantee) -> None:
    # The aims only steer the refinement, and must be positive even where 0 is claimed.
    aims = (bound or Fraction(1, 10**9) for bound in (claimed.rho, claimed.delta))
    proved = dispatch.certify(problem, statistic, rule, *aims)
    require(
        proved.samples == claimed.samples,
        f"samples is {quoted(claimed.samples)}, but the rule takes {proved.samples:,}.",
    )
    for name, bound, claim in (
        (
            "expected_samples",
            min(proved.expected_samples, Fraction(proved.samples)),
            claimed.expected_samples,
        ),
        ("rho", proved.rho, claimed.rho),
        ("delta", proved.delta, claimed.delta),
    ):
        require(bound <= claim, f"{name} is {shown(claim)}, which the evidence does not prove.")


def _lower_bound(problem: Problem, record: Record, claimed: Guarantee) -> LowerBound:
    samples, proof = record.count("lower_bound"), record.record("lower_bound_proof")
    rho, delta, kind = _chance(proof, "rho"), _chance(proof, "delta"), proof.get("kind", str)
    require(0 < rho < 1 and 0 < delta < 1, "A lower bound needs rho and delta inside (0, 1).")
    require(
        rho >= claimed.rho and delta >= claimed.delta,
        "The lower bound is for a stricter request than the tester meets.",
    )
    evidence = proof.record("evidence")
    ruled_out = dispatch.rules_out(problem, kind, evidence, rho, delta)
    require(
        samples <= ruled_out + 1,
        f"lower_bound is {quoted(samples)}, but the evidence proves only {ruled_out + 1:,}.",
    )
    return LowerBound(samples, rho, delta, kind, evidence.fields)
