"""`replicert vectors`: write test vectors for one of our testers, or check a port against them."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import click

from replicert.cli.common import claim_options, emit, json_option, method_options, progress
from replicert.cli.problems import ProblemGroup

if TYPE_CHECKING:
    from replicert.problems.base import Problem

_HELP = """Write test vectors for a tester, or check a port against them.

Each case has an input, a seed, intermediate values and our decision, and names a mistake that
changes that decision.

\b
Example:
  replicert vectors coin --p0 1/2 --q0 3/4 --rho 0.1 --delta 0.05 --output coin.json
  replicert vectors check coin.json port.py:test
"""
_CHECK_HELP = """Run a port on the cases in a file of vectors.

TARGET is file.py:function or package.module:function, and is called as in an audit. It runs with
your rights.

Exit status: 0 every case passed, 1 a case failed, 2 bad input, 3 the port gave no verdict.

\b
Example:
  replicert vectors check coin.json --command "node coin_port.js coin.json"
"""


def _parameters() -> list[click.Parameter]:
    file = click.Path(dir_okay=False)
    return [
        *claim_options(),
        *method_options(),
        click.Option(["--output"], type=file, help="Write here, and not on standard output."),
        json_option(),
    ]


def _write(
    problem: "Problem",
    rho: str,
    delta: str,
    method: str,
    sequential: bool,
    output: str | None,
    as_json: bool,
) -> None:
    from replicert.auditor.vectors.writing import as_text, vectors
    from replicert.files.output import write_whole
    from replicert.planning import plan

    tester = plan(problem, rho, delta, method, sequential=sequential)
    with progress("Vectors") as show:
        record = vectors(tester, show)
    if output is None:
        click.echo(as_text(record), nl=False)
        return
    write_whole(output, as_text(record).encode())
    summary = {
        "output": output,
        "plan": record["plan"],
        "cases": len(record["cases"]),
        "caught": [mistake["name"] for mistake in record["mistakes"]],
        "not_caught": record["not_caught"],
    }
    emit(as_json, summary, _lines(summary))


def _lines(summary: Mapping[str, Any]) -> Iterator[str]:
    yield f"Plan:       {' '.join(summary['plan'].values())}"
    yield f"Cases:      {summary['cases']:,}, which catch {len(summary['caught'])} mistakes"
    yield f"Not caught: {', '.join(summary['not_caught'])} (no case was found, or none exists)"
    yield f"Written to: {summary['output']}"


@click.command("check", help=_CHECK_HELP, params=[json_option()])
@click.argument("file")
@click.argument("target", required=False)
@click.option(
    "--command", metavar="CMD", help="In place of TARGET: a program that answers JSON lines."
)
@click.option(
    "--input",
    type=click.Choice(["samples", "counts", "draw"]),
    default="samples",
    help="Pass samples (the default), histograms, or a function draw(k).",
)
@click.option("--skip", metavar="MISTAKE", multiple=True, help="Leave out this mistake's cases.")
@click.option(
    "--timeout", metavar="SECONDS", help="The longest that one case may take. Default: 20."
)
def _check(
    file: str,
    target: str | None,
    command: str | None,
    input: str,
    skip: tuple[str, ...],
    timeout: str | None,
    as_json: bool,
) -> int:
    from replicert.auditor.replay import DEFAULT_TIMEOUT
    from replicert.auditor.targets import call_seconds, target_of
    from replicert.auditor.vectors.checking import check
    from replicert.auditor.vectors.stored import read_vectors

    port, seconds = target_of(target, command), call_seconds(timeout or DEFAULT_TIMEOUT)
    checked = check(read_vectors(file), port, input, seconds, skip)
    emit(as_json, checked.to_json(), checked.lines())
    return 1 if checked.failures else 0


class _Vectors(ProblemGroup):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*super().list_commands(ctx), "check"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _check if cmd_name == "check" else super().get_command(ctx, cmd_name)


command = _Vectors("vectors", _write, _parameters, _HELP)
