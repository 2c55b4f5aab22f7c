"""`replicert verify`: recheck a certificate."""

import click

from replicert.cli.common import emit, json_option
from replicert.cli.plan import plan_lines

_HELP = """Recheck a certificate from `plan --certificate`. Exit 0 if it holds, else 1.

\b
Example:
  replicert plan coin --p0 1/2 --q0 3/4 --rho 0.1 --delta 0.05 --certificate c.json
  replicert verify c.json
"""


def _verify(file: str, as_json: bool) -> int:
    from replicert.exact.numbers import to_text
    from replicert.files.certificates import verify_file
    from replicert.verifier.records import Refused

    try:
        proved = verify_file(file)
    except Refused as refusal:
        emit(as_json, {"verdict": "refused", "reason": str(refusal)}, [f"Refused: {refusal}"])
        return refusal.exit_status
    guarantee, bound = proved.guarantee, proved.lower_bound
    record = {
        "verdict": "verified",
        "samples": guarantee.samples,
        "expected_samples": to_text(guarantee.expected_samples),
        "rho": to_text(guarantee.rho),
        "delta": to_text(guarantee.delta),
        "lower_bound": bound and bound.samples,
        "plan": dict(proved.plan),
        "problem": proved.problem.to_json(),
        "lemmas": list(proved.lemmas),
    }
    lines = [
        f"Verified, for {proved.problem.name} with {_parameters(proved.problem.to_json())}.",
        *plan_lines(proved.problem, proved.plan, guarantee, bound),
        "The check relies on these written lemmas of the manual:",
        *(f"  {lemma}" for lemma in proved.lemmas),
    ]
    emit(as_json, record, lines)
    return 0


def _parameters(problem: dict[str, object]) -> str:
    return ", ".join(
        f"{name} of {len(value):,} entries" if isinstance(value, dict) else f"{name} = {value}"
        for name, value in problem.items()
        if name != "name"
    )


command = click.Command(
    "verify",
    callback=_verify,
    params=[click.Argument(["file"], type=click.Path(allow_dash=True)), json_option()],
    help=_HELP,
)
