"""The auditor's rates on the zoo, its overhead, its speed-up and its memory.

`python -m tests.benchmarks.auditor [--seeds N] [PART…]`, where a part is one of `PARTS`.
"""

import argparse
import statistics
import subprocess
import sys
import time

import numpy as np
from scipy.stats import binomtest

import replicert as rc
from tests.auditor.zoo import coins, gaussians, labels, own, second_batch, sound
from tests.auditor.zoo.specimen import within

CLAIMS = {"rho": "0.1", "delta": "0.05", "seed": 1}


def convictions(title, specimens, seeds):
    print(f"\n| {title} | convicted | median calls |\n|---|---|---|")
    everything = []
    for specimen in specimens:
        reports = [specimen.audit(seed) for seed in range(seeds)]
        found = [(bool(report.violations), report.calls) for report in reports]
        row(specimen.name.replace("_", " ") + " (about 1.2 times)" * specimen.subtle, found)
        everything += found
    row(f"all {len(specimens)}", everything)


def row(name, found):
    convicted, calls = zip(*found, strict=True)
    print(
        f"| {name} | {sum(convicted)} of {len(found)} | {statistics.median(calls):,.0f} |",
        flush=True,
    )


def zoo(seeds):
    convictions("faulty tester", coins.BATCH + labels.BATCH + gaussians.BATCH, seeds)


def second(seeds):
    convictions("faulty tester of the second batch", second_batch.BATCH, seeds)


def false_alarms(seeds):
    convictions("sound tester", sound.BATCH, seeds)


def own_testers(_):
    print("\n| our own tester | verdict | calls | seconds |\n|---|---|---|---|")
    for case in own.CASES:
        start = time.perf_counter()
        report = case.audit(case.full_budget)
        seconds = time.perf_counter() - start
        print(f"| {case.name} | {report.verdict} | {report.calls:,} | {seconds:.1f} |", flush=True)


def lasting(microseconds, decide):
    """A sound tester that takes so long for a call."""

    def tester(sample, seed):
        end = time.perf_counter() + microseconds / 1e6
        answer = decide(sample, seed)
        while time.perf_counter() < end:
            pass
        return answer

    return tester


def heads_window(sample, seed):
    return within(np.count_nonzero(sample), 247, 379, seed)


def distance_window(sample, seed):
    return within(np.abs(np.bincount(sample, minlength=10) - 100).sum() / 1000, 0.1, 0.48, seed)


def overhead(_):
    """The peer is a bare loop that draws each sample with NumPy, and calls the target."""
    rng, even = np.random.default_rng(0), np.full(10, 0.1)
    cases = [
        (
            "coin, samples",
            coins.COIN,
            heads_window,
            500,
            "samples",
            lambda: (rng.random(500) < 0.6).astype(np.int64),
        ),
        (
            "coin, counts",
            coins.COIN,
            sound.window_just_wide_enough,
            2000,
            "counts",
            lambda: rng.multinomial(2000, [0.4, 0.6]),
        ),
        (
            "uniformity, samples",
            labels.UNIFORMITY,
            distance_window,
            1000,
            "samples",
            lambda: rng.choice(10, 1000, p=even),
        ),
        (
            "uniformity, counts",
            labels.UNIFORMITY,
            sound.distance_window_just_wide_enough,
            4000,
            "counts",
            lambda: rng.multinomial(4000, even),
        ),
    ]
    print("\n| a target of 30 µs | audit, CPU s | bare calls, CPU s | ratio |\n|---|---|---|---|")
    rc.audit(heads_window, coins.COIN, **CLAIMS, samples=500, budget=2)
    for name, problem, decide, samples, form, draw in cases:
        tester, start = lasting(30, decide), time.process_time()
        calls = rc.audit(tester, problem, **CLAIMS, samples=samples, input=form).calls
        audited = time.process_time() - start
        for seed in range(calls):
            tester(draw(), seed)
        bare = time.process_time() - start - audited
        print(f"| {name} | {audited:.2f} | {bare:.2f} | {audited / bare:.2f} |")


def binomial_test_inside(sample, seed):
    binomtest(int(sample.sum()), len(sample), 0.5)
    return heads_window(sample, seed)


def speed_up(_):
    print("\n| target | one worker, s | two workers, s | speed-up |\n|---|---|---|---|")
    testers = {f"{time} µs": lasting(time, heads_window) for time in (30, 300)}
    for name, tester in {**testers, "SciPy's two-sided binomtest": binomial_test_inside}.items():
        seconds = []
        for workers in (1, 2):
            start = time.perf_counter()
            rc.audit(tester, coins.COIN, **CLAIMS, samples=500, workers=workers)
            seconds.append(time.perf_counter() - start)
        print(f"| {name} | {seconds[0]:.1f} | {seconds[1]:.1f} | {seconds[0] / seconds[1]:.2f} |")


def memory(_):
    print("\n| budget, for uniformity | peak memory, MB |\n|---|---|")
    for budget in (50_000, 500_000, 2_000_000):
        code = (
            "import resource; from tests.auditor.zoo import sound\n"
            "(tester,) = [s for s in sound.BATCH if s.name == 'distance_window_just_wide_enough']\n"
            f"tester.audit(1, budget={budget})\n"
            "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
        )
        kilobytes = int(subprocess.check_output([sys.executable, "-c", code]))
        print(f"| {budget:,} | {kilobytes / 1024:.0f} |", flush=True)


PARTS = {
    p.__name__: p for p in (zoo, second, false_alarms, own_testers, overhead, speed_up, memory)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    arguments = parser.parse_args()
    for part in arguments.parts:
        PARTS[part](arguments.seeds)
