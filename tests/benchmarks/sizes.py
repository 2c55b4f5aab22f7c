"""The paper's size, the calibrated size and the lower bound, with the time that a plan takes.

`python -m tests.benchmarks.sizes --write` also rewrites the table in the manual.
"""

import argparse
import re
import time
from pathlib import Path

import replicert as rc

PAGE = Path(__file__).parents[2] / "docs/benchmarks.md"
THREE_DICE = {"fair": [1] * 6, "high": [1, 1, 1, 2, 2, 2], "six": [1, 1, 1, 1, 1, 3]}
PROBLEMS = {
    "coin, 1/2 against 3/4": rc.Coin("1/2", "3/4"),
    "coin, 1/2 against 3/5": rc.Coin("1/2", "3/5"),
    "coin, 1/2 against 0.505": rc.Coin("1/2", "0.505"),
    "uniformity, n = 10, ε = 1/2": rc.Uniformity(10, "1/2"),
    "uniformity, n = 6, ε = 0.1": rc.Uniformity(6, "0.1"),
    "uniformity, n = 1,000, ε = 1/2": rc.Uniformity(1000, "1/2"),
    "uniformity, n = 10⁶, ε = 1/2": rc.Uniformity(10**6, "1/2"),
    "identity, weights 1 to 10, ε = 1/2": rc.Identity(range(1, 11), "1/2"),
    "closeness, n = 10, ε = 1/2": rc.Closeness(10, "1/2"),
    "closeness, n = 10⁶, ε = 1/2": rc.Closeness(10**6, "1/2"),
    "Gaussian, weak, d = 10, α = 1/2": rc.Gaussian(10, "1/2", weak=True),
    "Gaussian, d = 10, α = 1/2": rc.Gaussian(10, "1/2"),
    "selection, three dice, ε = 0.1": rc.Selection(THREE_DICE, "0.1"),
}


def row(name, problem):
    start = time.process_time()
    tester = rc.plan(problem, "0.1", "0.05")
    bound = tester.lower_bound
    seconds = time.process_time() - start
    paper = rc.plan(problem, "0.1", "0.05", method="paper").samples
    known = (f"{bound:,}", f"{tester.samples / bound:.2f}") if bound else ("none", "")
    cells = (name, f"{paper:,}", f"{tester.samples:,}", *known, f"{seconds:.1f}")
    return f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    write = parser.parse_args().write
    lines = [
        "| problem | paper | calibrated | lower bound | ratio | CPU seconds |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    print(*lines, sep="\n")
    for name, problem in PROBLEMS.items():
        lines.append(row(name, problem))
        print(lines[-1], flush=True)
    if write:
        table = re.compile(r"^\| problem \| paper \|.*?\n(?=\n)", re.DOTALL | re.MULTILINE)
        PAGE.write_text(table.sub("\n".join(lines) + "\n", PAGE.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main()
