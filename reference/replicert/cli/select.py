"""`replicert select`: a replicable choice among known distributions."""

from typing import Any

import click

from replicert.cli.problems import problem_command
from replicert.cli.test import decide, parameters

_HELP = """Choose the hypothesis that fits the data, replicably.

The choice is within 3 times the best one's distance, plus eps, in total variation. FILE is read
as by `test`.

\b
Example:
  replicert select --hypotheses models.csv --eps 0.02 --rho 0.1 --delta 0.01 --seed 1 data.csv
"""


class _Select(click.Command):
    """Stands in for the command until it is run, so that listing the commands loads no NumPy."""

    def make_context(self, *arguments: Any, **extra: Any) -> click.Context:
        from replicert.problems.selection import Selection

        real = problem_command("select", Selection, decide, parameters, _HELP)
        return real.make_context(*arguments, **extra)


command = _Select("select", help=_HELP)
