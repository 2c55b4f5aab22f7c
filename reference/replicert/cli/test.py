"""`replicert test`: a replicable decision on data files."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import click

from replicert.cli.common import claim_options, emit, json_option, method_options
from replicert.cli.problems import ProblemGroup
from replicert.cli.reading import data_files, reading_options
from replicert.errors import InputError, quoted

if TYPE_CHECKING:
    from replicert.files.account import Account
    from replicert.files.data import Data
    from replicert.problems.base import Problem
    from replicert.problems.tester import Run, Tester

_HELP = """Decide on data, so that a second site with the same seed would most likely agree.

FILE is CSV, TSV, aligned text, xlsx, JSON Lines or .npy, gzipped or not; - is standard input.

\b
Example:
  replicert test coin --p0 1/2 --q0 0.55 --rho 0.1 --delta 0.001 --seed 1 flips.csv
  replicert test uniformity --n 7 --eps 0.1 --rho 0.1 --delta 0.001 --seed 1 \\
      --column day_of_week --count-column births births.csv
"""


def parameters() -> list[click.Parameter]:
    """The options of `test` and `select`, beside the problem's own."""
    seed_help = "An integer drawn before seeing the data, and shared by the sites. Required."
    return [
        *claim_options(),
        click.Option(["--seed"], type=int, metavar="S", help=seed_help),
        *method_options(),
        click.Option(
            ["--plan", "certificate"],
            type=click.Path(dir_okay=False),
            help="Run the rule in this certificate, in place of planning one.",
        ),
        *reading_options(),
        json_option(),
        click.Argument(
            ["paths"], nargs=-1, metavar="FILE [FILE2]", type=click.Path(readable=False)
        ),
    ]


def decide(
    problem: "Problem",
    rho: str,
    delta: str,
    seed: int | None,
    method: str,
    sequential: bool,
    certificate: str | None,
    as_json: bool,
    paths: Sequence[str],
    **reading: Any,
) -> None:
    """Plan, read, decide and report."""
    from replicert.exact.randomness import checked_seed
    from replicert.files.data import read_data
    from replicert.planning import plan

    files = data_files(problem.name, problem.domain.sides, paths, **reading)
    seed = checked_seed(seed)
    if certificate is None:
        tester = plan(problem, rho, delta, method, sequential=sequential)
    elif method != "calibrated" or sequential:
        raise InputError("--plan fixes the rule, so leave out --method and --sequential.")
    else:
        tester = _stored(certificate, problem, rho, delta)
    with ExitStack() as resources:
        data = read_data(problem.domain, files, resources)
        for account in data.accounts:
            _check_enough(account, tester.samples)
        run = tester.run_on_tables(data.tables, seed)
    lines = (f"{heading + ':':<14}{text}" for heading, text in _lines(tester, data, run, seed))
    emit(as_json, _record(tester, data, run, seed), lines)


def _stored(certificate: str, problem: "Problem", rho: str, delta: str) -> "Tester":
    from replicert.exact.numbers import probability_bound, shown
    from replicert.files.certificates import load_plan

    tester = load_plan(certificate, problem)
    for name, asked, proved in (("rho", rho, tester.rho), ("delta", delta, tester.delta)):
        if probability_bound(asked, name) < proved:
            raise InputError(f"{name} is {asked}, but the certificate proves {shown(proved)}.")
    return tester


def _check_enough(account: "Account", needed: int) -> None:
    from replicert.problems.messages import counted

    if account.observations < needed:
        could_count = account.count_column is None and account.grid.width > len(account.columns)
        raise InputError(
            f"{account.grid.sheet.name} has {counted(account.observations, 'observation')}, but "
            f"this plan needs {needed:,}; collect more, or ask for a larger rho, delta or gap"
            + (", or give --count-column if a column holds counts." if could_count else ".")
        )


def _answer(run: "Run") -> tuple[str, str]:
    if isinstance(run.decision, str):
        return "choice", run.decision
    return "decision", "accept" if run.decision else "reject"


def _record(tester: "Tester", data: "Data", run: "Run", seed: int) -> dict[str, Any]:
    from replicert.exact.numbers import to_text

    field, answer = _answer(run)
    counts = [account.counts for account in data.accounts if account.counts is not None]
    record = {
        field: answer,
        "meaning": tester.problem.meaning(run.decision),
        # Sizes count each side, so the smaller side is the one to compare with the need.
        "samples_read": min(account.observations for account in data.accounts),
        "samples_needed": tester.samples,
        "samples_used": run.samples_used,
        "rho": to_text(tester.rho),
        "delta": to_text(tester.delta),
        "seed": seed,
        "plan": dict(tester.plan),
        "files": [account.to_json() for account in data.accounts],
    }
    if data.heads is not None:
        record["heads"] = data.heads
    if counts:
        record["counts"] = counts if len(counts) > 1 else counts[0]
    return record


def _lines(tester: "Tester", data: "Data", run: "Run", seed: int) -> Iterator[tuple[str, str]]:
    from replicert.exact.numbers import round_up, shown
    from replicert.problems.messages import listed

    problem, (field, answer) = tester.problem, _answer(run)
    rho, delta = shown(round_up(tester.rho)), shown(round_up(tester.delta))
    yield field.capitalize(), answer if field == "decision" else quoted(answer, 200)
    yield "Meaning", problem.meaning(run.decision)
    yield "Error", f"the chance of an answer whose meaning is false is at most {delta} (proved)"
    yield (
        "Disagreement",
        f"a second site with fresh data and the same seed answers otherwise with probability at "
        f"most {rho}, under {problem.replicable_under} (proved)",
    )
    yield "Assumed", "independent observations from one distribution, and a seed drawn at random"
    for account in data.accounts:
        yield from account.lines()
    if data.heads is not None:
        yield "Heads", f"took {listed(data.heads) or 'none of the labels'} for 1"
    each = " from each file" if len(data.accounts) > 1 else ""
    yield "Used", f"{run.samples_used:,} observations{each}, drawn at random with seed {seed}"
    yield "Plan", " ".join(tester.plan.values())


command = ProblemGroup("test", decide, parameters, _HELP)
