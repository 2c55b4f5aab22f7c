"""`replicert plan`: how many samples a guarantee takes."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import click

from replicert.cli.common import claim_options, emit, json_option, method_options
from replicert.cli.problems import ProblemGroup

if TYPE_CHECKING:
    from replicert.problems.base import Problem
    from replicert.problems.guarantees import Guarantee, LowerBound

_HELP = """Find a tester, and print its size with what is proved about it.

\b
Example:
  replicert plan coin --p0 1/2 --q0 3/4 --rho 0.1 --delta 0.05
  replicert plan uniformity --n 10 --eps 1/2 --samples 2000 --delta 0.05
"""


def _parameters() -> list[click.Parameter]:
    file = click.Path(dir_okay=False)
    return [
        *claim_options(rho_required=False),
        click.Option(["--samples"], metavar="N", help="In place of --rho: the best rho for N."),
        *method_options(),
        click.Option(["--certificate"], type=file, help="Write the evidence, for `verify`."),
        click.Option(["--plot"], type=file, help="Draw acceptance and disagreement."),
        json_option(),
    ]


def plan_lines(
    problem: "Problem", plan: Mapping[str, str], proved: "Guarantee", bound: "LowerBound | None"
) -> Iterator[str]:
    """A plan in words."""
    from replicert.exact.numbers import round_up, shown

    sides = " on each side" if problem.domain.sides > 1 else ""
    if proved.expected_samples < proved.samples:
        expected = -(-proved.expected_samples // 1)
        yield f"Samples:      at most {proved.samples:,}{sides}, and {expected:,} on average"
    else:
        yield f"Samples:      {proved.samples:,}{sides}"
    rho, delta = shown(round_up(proved.rho)), shown(round_up(proved.delta))
    yield f"Disagreement: at most {rho}, under {problem.replicable_under} (proved)"
    yield f"Error:        at most {delta} (proved)"
    if bound is None:
        yield "Lower bound:  none is known"
    else:
        yield (
            f"Lower bound:  no tester has rho = {shown(bound.rho)} and delta = "
            f"{shown(bound.delta)} with fewer than {bound.samples:,} (proved)"
        )
    yield f"Plan:         {plan['method']} {plan['statistic']} {plan['digest']}"


def _plan(
    problem: "Problem",
    rho: str | None,
    delta: str,
    samples: str | None,
    method: str,
    sequential: bool,
    certificate: str | None,
    plot: str | None,
    as_json: bool,
) -> None:
    from replicert.planning import plan

    tester = plan(problem, rho, delta, method, samples=samples, sequential=sequential)
    if certificate is not None:
        from replicert.files.certificates import save_plan

        save_plan(tester, certificate)
    if plot is not None:
        from replicert.auditor.plots import plot_plan

        plot_plan(tester, plot)
    lines = plan_lines(problem, tester.plan, tester.guarantee, tester.lower_bound_evidence)
    emit(as_json, tester.to_json(), lines)


command = ProblemGroup("plan", _plan, _parameters, _HELP)
