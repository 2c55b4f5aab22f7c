"""A tour: convict a textbook test, find nothing against ours, and decide on real counts."""

import shlex
import subprocess
import sys
from pathlib import Path

COIN = "--p0 1/2 --q0 3/4 --rho 0.1 --delta 0.05"
AUDIT = f"audit coin docs/examples/testers.py:{{}} {COIN} --samples 398 --seed 1"
BIRTHS = (
    "test uniformity --n 7 --eps 0.1 --rho 0.1 --delta 0.001 --seed 1 --column day_of_week "
    "--count-column births docs/examples/data/births_by_weekday_ssa.csv"
)
# A question, the command that answers it, and the exit status that it should have.
STEPS = [
    ("How many flips does a replicable test need?", f"plan coin {COIN}", 0),
    ("Is SciPy's binomial test replicable on that many?", AUDIT.format("textbook_coin"), 1),
    ("Is ours?", AUDIT.format("replicable_coin"), 0),
    ("Are US births spread evenly over the week? (SSA, by way of FiveThirtyEight)", BIRTHS, 0),
]

for question, command, expected in STEPS:
    print(f"\n# {question}\n$ replicert {command}", flush=True)
    arguments = [sys.executable, "-m", "replicert", *shlex.split(command)]
    if subprocess.run(arguments, cwd=Path(__file__).parents[2]).returncode != expected:
        sys.exit("That step did not end as it should.")
