"""`replicert verify`: recheck a certificate."""

from typing import Any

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
    from replicert.files.certificates import verify_file
    from replicert.problems.tester import plan_record
    from replicert.verifier.records import Refused

    try:
        proved = verify_file(file)
    except Refused as refusal:
        emit(as_json, {"verdict": "refused", "reason": str(refusal)}, [f"Refused: {refusal}"])
        return refusal.exit_status
    plan = proved.problem, proved.plan, proved.guarantee, proved.lower_bound
    record: dict[str, Any] = {
        "verdict": "verified",
        **plan_record(*plan),
        "lemmas": list(proved.lemmas),
    }
    lines = [
        f"Verified, for {proved.problem.name} with {_parameters(record['problem'])}.",
        *plan_lines(*plan),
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
