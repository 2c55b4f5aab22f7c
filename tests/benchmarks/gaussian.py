"""Calibrated Gaussian and selection plans: sizes, and CPU time to plan and to evaluate h.

Run as `python -m tests.benchmarks.gaussian`. The peer of h is the same sum in plain floats.
"""

import time
import timeit

import numpy as np

import replicert as rc

REQUESTS = [
    (10, "1/2", "0.1", "0.05"),
    (1, "1/2", "0.1", "0.05"),
    (10**4, "1/2", "0.1", "0.05"),
    (10, "1/2", "0.1", "1e-9"),
    (10, "1/2", "0.001", "0.05"),
]


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def milliseconds(work, *arguments):
    timer = timeit.Timer(lambda: work(*arguments), timer=time.process_time)
    return 1000 * min(timer.repeat(5, 20)) / 20


def in_floats(points):
    directions = points / np.linalg.norm(points, axis=1)[:, None]
    return (directions.sum(axis=0) ** 2).sum() + ((directions.T @ directions) ** 2).sum()


def main():
    print("dim, alpha, rho, delta: samples (CPU seconds) of weak, full and the lower bound")
    for dim, alpha, rho, delta in REQUESTS:
        weak, weak_time = timed(rc.plan, rc.Gaussian(dim, alpha, weak=True), rho, delta)
        full, full_time = timed(rc.plan, rc.Gaussian(dim, alpha), rho, delta)
        bound, bound_time = timed(getattr, weak, "lower_bound")
        cells = (weak.samples, weak_time), (full.samples, full_time), (bound, bound_time)
        print(f"{dim}, {alpha}, {rho}, {delta}:", *(f"{n:,} ({t:.1f})" for n, t in cells))

    print("\nmilliseconds on the planned size, at dim 10")
    for weak in (True, False):
        tester = rc.plan(rc.Gaussian(10, "1/2", weak=weak), "0.1", "0.05")
        points = np.random.default_rng(0).normal(size=(tester.samples, 10))
        print(
            f"{tester.rule.statistic}: h {milliseconds(tester.rule.acceptance, [points]):.2f},",
            f"a whole call {milliseconds(tester, points, 1):.2f}",
        )
    print(f"the pair sums in floats: {milliseconds(in_floats, points):.2f}")

    print("\nrandom hypotheses on 7 labels, at rho 0.1 and delta 0.05: samples (CPU seconds)")
    for count in (2, 5, 100, 700):
        weights = np.random.default_rng(count).integers(1, 1000, size=(count, 7)).tolist()
        tester, seconds = timed(rc.plan, rc.Selection(weights, "0.05"), "0.1", "0.05")
        print(f"{count} at eps 0.05: {tester.samples:,} ({seconds:.1f})")


if __name__ == "__main__":
    main()
