"""Certificates as files. One holds a whole plan, so any later release can run the same rule."""

import json

from replicert import limits
from replicert.errors import InputError
from replicert.files.output import write_whole
from replicert.files.records import read_json
from replicert.files.streams import FilePath
from replicert.problems.base import Problem
from replicert.problems.tester import Tester
from replicert.verifier.certificate import Verified, certificate, verify
from replicert.verifier.records import Refused


def save_plan(tester: Tester, path: FilePath) -> None:
    """Write the certificate of a calibrated tester."""
    write_whole(path, json.dumps(certificate(tester), indent=1).encode() + b"\n")


def verify_file(path: FilePath) -> Verified:
    """Prove all that a certificate claims, or raise `Refused`."""
    return verify(read_json(path, limits.CERTIFICATE_BYTES))


def load_plan(path: FilePath, problem: Problem | None = None) -> Tester:
    """Verify a certificate, and return its tester.

    Give `problem` to insist that the certificate is for it, and to keep its labels, which a
    certificate holds as text, and their order.
    """
    from replicert.calibrated.stored import rule_from

    try:
        proved = verify_file(path)
        problem = problem or proved.problem
        if problem.to_json() != proved.problem.to_json():
            raise InputError("The certificate is for another problem, or for other parameters.")
        rule = rule_from(problem, proved.plan["statistic"], proved.rule)
    except Refused as refusal:
        raise InputError(f"The certificate does not hold. {refusal}") from None
    return Tester(problem, "calibrated", rule, proved.guarantee, lambda: proved.lower_bound)
