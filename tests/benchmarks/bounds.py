"""The CPU time to find and to verify a lower bound, and the calibrated plan's ratio to it."""

import time
from fractions import Fraction

import replicert as rc
from replicert.bounds.best import lower_bound

RHO, DELTA = Fraction(1, 10), Fraction(1, 20)


def main():
    print("| problem | n | lower bound | kind | CPU s | plan | ratio |")
    print("|---|---|---|---|---|---|---|")
    for kind in (rc.Uniformity, rc.Closeness):
        for n in (10, 100, 10**3, 10**4, 10**6, 10**9):
            problem, start = kind(n, "1/2"), time.process_time()
            bound = lower_bound(problem, RHO, DELTA)
            seconds, size = time.process_time() - start, rc.plan(problem, RHO, DELTA).samples
            print(
                f"| {kind.name} | {n:,} | {bound.samples:,} | {bound.kind} | {seconds:.1f} "
                f"| {size:,} | {size / bound.samples:.2f} |"
            )


if __name__ == "__main__":
    main()
