"""Sizes of the paper's testers, and the CPU time of a run on counts drawn on demand."""

import time

import numpy as np

import replicert as rc
from tests.paper.simulation import run


def tilted(labels, distance):
    return 1 + distance * (-1) ** np.arange(labels)


# Each test's distribution lies inside its gap, where a run is longest.
CASES = {
    "coin, 1/2 against 0.51": (rc.Coin("1/2", "0.51"), [[0.495, 0.505]]),
    "uniformity, n = 10, eps = 0.05": (rc.Uniformity(10, "0.05"), [tilted(10, 0.035)]),
    "uniformity, n = 100,000, eps = 1/2": (rc.Uniformity(10**5, "1/2"), [tilted(10**5, 0.35)]),
    "identity, n = 10,000, eps = 1/4": (
        rc.Identity(range(1, 10**4 + 1), "1/4"),
        [[*np.arange(1, 10**4 + 1) * tilted(10**4, 0.16), 0]],
    ),
    "closeness, n = 1,000, eps = 0.01": (
        rc.Closeness(1000, "0.01"),
        [tilted(1000, 0), tilted(1000, 0.007)],
    ),
    "selection, 4 hypotheses, eps = 0.05": (
        rc.Selection((np.eye(4, dtype=int) + 1).tolist(), "0.05"),
        [[1, 1, 1.9, 1.1, 0]],
    ),
}


def main():
    print("rho = 0.1, delta = 0.05")
    print(f"{'':38}{'worst case':>20}{'used':>18}{'CPU s':>8}")
    for name, (problem, sides) in CASES.items():
        tester = rc.plan(problem, "0.1", "0.05", method="paper")
        start = time.process_time()
        used = run(tester, sides, seed=1).samples_used
        print(f"{name:38}{tester.samples:20,}{used:18,}{time.process_time() - start:8.2f}")


if __name__ == "__main__":
    main()
