"""`replicert check`: prove or refute the claims in some files, or the paper's ledger."""

import os
from collections import Counter
from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING, Any

import click

from replicert.cli.common import emit, json_option, progress
from replicert.errors import InputError, quoted

if TYPE_CHECKING:
    from replicert_proofs.engine import Result

# The JSON object, the lines of text, and each result with whether it passes.
_Report = tuple[dict[str, Any], list[str], list[tuple["Result", bool]]]


@click.command("check", params=[json_option()])
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--junit", metavar="FILE", help="Also write the results as JUnit XML.")
@click.option(
    "--seconds",
    type=float,
    metavar="S",
    help="Processor time for each claim, after which it is unknown.  [default: 20; ledger: 60]",
)
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Claims checked at once.  [default: one for each processor, up to 4]",
)
def command(
    files: tuple[str, ...],
    junit: str | None,
    seconds: float | None,
    workers: int | None,
    as_json: bool,
) -> int:
    """Prove or refute the inequalities in TOML files. With no file, check the paper's ledger.

    The exit status is 0 if every claim is proved or bounded, and 1 if one is refuted, vacuous or
    unknown.

    \b
    A file holds tables like this one:
      [[claim]]
      name = "log-below-its-tangent"
      for_all = { x = "(-1, oo)" }
      show = "log(1 + x) <= x"

    \b
    Example:
      replicert check claims.toml --junit claims.xml
    """
    from replicert.files.output import write_whole
    from replicert_proofs.engine.junit import junit_xml

    if junit is not None:
        _check_report_path(junit, files)
    options: dict[str, Any] = {"workers": workers} | (
        {} if seconds is None else {"seconds": seconds}
    )
    with progress("Claims checked") as show:
        record, lines, outcomes = _files(files, options, show) if files else _ledger(options, show)
    if junit is not None:
        write_whole(junit, junit_xml(outcomes))
    emit(as_json, record, lines)
    return 0 if all(passed for _, passed in outcomes) else 1


def _check_report_path(junit: str, files: tuple[str, ...]) -> None:
    """Refuse now, rather than after minutes of work, or after writing over some claims."""
    target = os.path.realpath(junit)
    if junit.lower().endswith(".toml") or target in map(os.path.realpath, files):
        raise InputError(
            f"--junit would write over {quoted(junit)}; name a file such as claims.xml."
        )
    if os.path.isdir(target) or not os.path.isdir(os.path.dirname(target)):
        raise InputError(f"--junit is {quoted(junit)}, but must be a file in a folder that exists.")


def _files(
    files: tuple[str, ...], options: dict[str, Any], show: Callable[[int, int], None]
) -> _Report:
    from replicert_proofs.engine import check_claims, load_claims

    claims, done = [claim for path in files for claim in load_claims(path)], count(1)
    results = check_claims(claims, on_result=lambda _: show(next(done), len(claims)), **options)
    tally = ", ".join(f"{n} {status}" for status, n in Counter(r.status for r in results).items())
    record = {"ok": all(r.ok for r in results), "claims": [r.to_json() for r in results]}
    return record, [*(r.describe() for r in results), f"{tally}."], [(r, r.ok) for r in results]


def _ledger(options: dict[str, Any], show: Callable[[int, int], None]) -> _Report:
    from replicert_proofs.ledger import check_ledger
    from replicert_proofs.ledger.loading import load_ledger

    sections, done = load_ledger(), count(1)
    steps = sum(len(entry.steps) for section in sections for entry in section.entries)
    report = check_ledger(sections, on_result=lambda _: show(next(done), steps), **options)
    return report.to_json(), report.lines(), report.outcomes()
