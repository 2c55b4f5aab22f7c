"""`replicert audit`: look for a distribution on which a tester breaks its claims."""

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import click

from replicert.cli.common import INTERRUPTED, emit, json_option, progress
from replicert.cli.problems import ProblemGroup
from replicert.errors import InputError, quoted

if TYPE_CHECKING:
    from replicert.problems.base import Problem

_HELP = """Search for a distribution on which a tester breaks its claims.

TARGET is file.py:function or package.module:function. It is called as f(sample, seed), or
f(sample_p, sample_q, seed), and returns True to accept the null. It runs with your rights.

Exit status: 0 nothing found, 1 a violation, 2 bad input, 3 the target gave no verdict.

\b
Example:
  replicert audit coin mine.py:test --p0 1/2 --q0 3/4 --rho 0.1 --delta 0.05 --samples 400
"""


def _parameters() -> list[click.Parameter]:
    def option(flag: str, metavar: str, help: str, **more: Any) -> click.Option:
        return click.Option([flag], metavar=metavar, help=help, **more)

    def switch(flag: str, help: str) -> click.Option:
        return click.Option([flag], is_flag=True, help=help)

    return [
        click.Argument(["target"], required=False),
        option("--command", "CMD", "In place of TARGET: a program that answers JSON lines."),
        option("--rho", "R", "The claimed most that two runs disagree.", required=True),
        option("--delta", "D", "The claimed most chance of a wrong answer."),
        option("--samples", "N", "The observations in one run, for each side.", required=True),
        click.Option(
            ["--input"],
            type=click.Choice(["samples", "counts", "draw"]),
            default="samples",
            help="Pass samples (the default), histograms, or a function draw(k).",
        ),
        switch("--any-output", "In place of --delta: audit replicability alone, of any output."),
        click.Option(["--seed"], type=int, metavar="S", help="The audit's own. Default: random."),
        option("--false-alarm", "A", "The most chance of a false accusation. Default: 0.001."),
        option("--budget", "N", "The most calls. Default: 50,000, more to end a confirmation."),
        option("--at", "JSON", "Try only this distribution, written as a witness is."),
        option("--timeout", "SECONDS", "The longest that one call may take. Default: 20."),
        option("--workers", "N", "Local processes. Default: 1."),
        option("--scheduler", "ADDRESS", "Use the workers of this Dask scheduler."),
        option("--checkpoint", "FILE", "Save progress here, and resume if it exists."),
        option("--report", "FILE", "Write a self-contained HTML page."),
        switch("--exact", "Try every input and prove the answer; TARGET is then h(sample)."),
        option("--seeds", "N", "With --exact: TARGET is f(sample, seed), for seeds below N."),
        option("--plot", "FILE", "With --exact: draw acceptance and disagreement."),
        json_option(),
    ]


def _audit(
    problem: "Problem",
    target: str | None,
    as_json: bool,
    report: str | None,
    plot: str | None,
    **settings: Any,
) -> int:
    from replicert.auditor.api import Interrupted, audit

    _check_outputs(report, plot, settings["exact"])
    if settings["at"] is not None:
        settings["at"] = _distribution(settings["at"])
    given = {name: value for name, value in settings.items() if value is not None}
    words = click.get_current_context().params
    files = {
        option.name: words[option.name] for option in problem.options if "weight" in option.kind
    }
    interrupted = False
    try:
        with progress("Audit") as show:
            result: Any = audit(
                target, _integer_labels(problem), **given, on_progress=show, _files=files
            )
    except Interrupted as interruption:
        result, interrupted = interruption.report, True
    try:
        if report is not None:
            from replicert.auditor.page import write_page

            write_page(result, report)
        if plot is not None:
            result.plot(plot)
    except InputError:
        # A file that cannot be written must not cost the findings.
        click.echo("\n".join(result.lines()), err=True)
        raise
    emit(as_json, result.to_json(), result.lines())
    return 1 if result.verdict == "violated" else INTERRUPTED if interrupted else 0


def _integer_labels(problem: "Problem") -> "Problem":
    """A file's labels are text, and a target gets them as integers if they all spell integers."""
    from replicert.problems.landscapes.discrete import file_labels

    def relabelled(weights: Mapping[Any, Any]) -> dict[Any, Any]:
        return dict(zip(file_labels(list(weights)), weights.values(), strict=True))

    values = {option.name: getattr(problem, option.name) for option in problem.options}
    for option in problem.options:
        if option.kind == "weights":
            values[option.name] = relabelled(values[option.name])
        elif option.kind == "weight columns":
            values[option.name] = {name: relabelled(w) for name, w in values[option.name].items()}
    return type(problem)(**values)


def _check_outputs(report: str | None, plot: str | None, exact: bool) -> None:
    if plot is not None and not exact:
        raise InputError("--plot needs --exact; for the plots of this audit, use --report.")
    for file in (report, plot):
        if file is not None and (
            os.path.isdir(file) or not os.path.isdir(os.path.dirname(file) or ".")
        ):
            raise InputError(
                f"Cannot write {quoted(file, 200)}: name a file in a folder that exists."
            )


def _distribution(text: str) -> Any:
    try:
        # Decimals are kept as text, so that they stay exact.
        return json.loads(text, parse_float=str) or []
    except (ValueError, RecursionError):
        raise InputError(f"--at is {quoted(text)}, but must be JSON such as [0.4, 0.6].") from None


command = ProblemGroup("audit", _audit, _parameters, _HELP)
