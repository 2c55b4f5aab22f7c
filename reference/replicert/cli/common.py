"""What the commands share: options, output and progress.

A command returns its exit status, or None for 0. It imports its mathematics when it runs.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

import click

from replicert.errors import printable, quoted

INTERRUPTED = 130  # the exit status after Ctrl-C

_QUIET_SECONDS = 2.0
_SECONDS_BETWEEN_LOG_LINES = 10.0


class LazyGroup(click.Group):
    """A group whose subcommands are built on demand. It suggests one for a mistyped name."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        known, name = self.list_commands(ctx), args[0]
        if name not in known and not name.startswith("-") and not ctx.resilient_parsing:
            close = get_close_matches(name.lower(), known, 1)
            advice = f"did you mean {close[0]!r}?" if close else f"known are {', '.join(known)}."
            ctx.fail(f"{quoted(name)} is unknown; {advice}")
        return super().resolve_command(ctx, args)


def json_option() -> click.Option:
    return click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object.")


def claim_options(*, rho_required: bool = True) -> list[click.Parameter]:
    """`--rho` and `--delta`, kept as text so that they stay exact."""
    return [
        click.Option(
            ["--rho"],
            required=rho_required,
            metavar="R",
            help="The most that two runs with one seed may disagree, as a probability.",
        ),
        click.Option(
            ["--delta"], required=True, metavar="D", help="The most chance of a wrong answer."
        ),
    ]


def method_options() -> list[click.Parameter]:
    """`--method` and `--sequential`, which choose among the plans for one request."""
    return [
        click.Option(
            ["--method"],
            type=click.Choice(["calibrated", "paper"]),
            default="calibrated",
            show_default=True,
            help="The fewest samples that can be certified, or the paper's algorithm.",
        ),
        click.Option(["--sequential"], is_flag=True, help="Stop early: least expected size."),
    ]


def _safe(text: str) -> str:
    return "\n".join(printable(line) for line in text.split("\n"))


def emit(as_json: bool, record: Mapping[str, Any], lines: Iterable[str]) -> None:
    """Print a result on standard output, as JSON or as lines with control characters escaped."""
    click.echo(json.dumps(record) if as_json else _safe("\n".join(lines)))


def note(text: str) -> None:
    """Print on standard error, with control characters escaped."""
    click.echo(_safe(text), err=True)


@contextmanager
def progress(title: str) -> Iterator[Callable[[int, int], None]]:
    """Give a function of (done, total) that shows long work on standard error.

    A terminal gets one line that is redrawn; a log gets a line now and then; quick work, nothing.
    """
    terminal = sys.stderr.isatty()
    due, drawn = time.monotonic() + _QUIET_SECONDS, False

    def show(done: int, total: int) -> None:
        nonlocal due, drawn
        if time.monotonic() >= due:
            due = time.monotonic() + (0.2 if terminal else _SECONDS_BETWEEN_LOG_LINES)
            line = f"{title}: {done:,} of {total:,}"
            click.echo(f"\r{line}\x1b[K" if terminal else line, err=True, nl=not terminal)
            drawn = terminal

    try:
        yield show
    finally:
        if drawn:
            click.echo("\r\x1b[K", err=True, nl=False)
