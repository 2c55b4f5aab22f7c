"""The whole law of collisions beside icepool, in CPU time, and how the cost grows.

Run as `python -m tests.benchmarks.laws`. Both sides must give the same fractions.
"""

import time
from fractions import Fraction

import icepool

import replicert as rc
from replicert.errors import LimitError


class Collisions(icepool.MultisetEvaluator):
    def initial_state(self, *_):
        return 0

    def next_state(self, state, order, outcome, count):
        return state + count * (count - 1) // 2


def by_icepool(n, samples):
    die = Collisions().evaluate(icepool.d(n).pool(samples))
    return {pairs: Fraction(ways, die.denominator()) for pairs, ways in die.items()}


def by_us(n, samples):
    return dict(rc.collision_law(n=n, samples=samples).items())


def one_value(n, samples):
    return rc.collision_law(n=n, samples=samples).probability(samples * (samples - 1) // (2 * n))


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def main():
    print("The whole law, as fractions. Ours is the median of five runs; icepool caches, so one.")
    for n, samples in [(20, 24), (50, 60)]:
        ours, seconds = sorted((timed(by_us, n, samples) for _ in range(5)), key=lambda r: r[1])[2]
        theirs, their_seconds = timed(by_icepool, n, samples)
        assert ours == theirs
        print(
            f"n={n} samples={samples}: {len(ours):,} equal values, ours {seconds:.4f} s, "
            f"icepool {their_seconds:.2f} s, {their_seconds / seconds:,.0f} times as fast"
        )
    print("Growth: the chance of the value nearest below the mean, and the whole law.")
    for n, samples in [(50, 60), (100, 120), (250, 300), (500, 600)]:
        try:
            whole = f"{timed(by_us, n, samples)[1]:.3f} s"
        except LimitError:
            whole = "refused"
        print(
            f"n={n} samples={samples}: one {timed(one_value, n, samples)[1]:.3f} s, whole {whole}"
        )


if __name__ == "__main__":
    main()
