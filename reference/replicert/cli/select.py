"""`replicert select`: a replicable choice among known distributions."""

from replicert.cli.problems import problem_command
from replicert.cli.test import decide, parameters
from replicert.problems.selection import Selection

_HELP = """Choose the hypothesis that fits the data, replicably.

The choice is within 3 times the best one's distance, plus eps, in total variation. FILE is read
as by `test`.

\b
Example:
  replicert select --hypotheses models.csv --eps 0.02 --rho 0.1 --delta 0.01 --seed 1 data.csv
"""

command = problem_command("select", Selection, decide, parameters, _HELP)
