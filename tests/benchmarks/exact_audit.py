"""CPU time of exact audits whose claims lie 1e-5 either side of the truth, calls included.

Run as `python -m tests.benchmarks.exact_audit`. Nothing else proves such claims, so the only peer
is the plain reference in fractions.
"""

import math
import time
from fractions import Fraction
from functools import partial

import numpy as np

import replicert as rc
from replicert.auditor.exact import audit_exactly
from replicert.exact import plain

NEAR = Fraction(1, 10**5)


def ramp(reference, low, high, counts):
    distance = np.abs(counts / counts.sum() - reference).sum()
    return min(max((high - distance) / (high - low), 0.0), 1.0)


def logistic(counts):
    """Every count of heads has its own value."""
    return 1 / (1 + math.exp((counts[1] - 1150) / 90))


def difference(first, second):
    return min(max((25 - abs(first[0] - second[0])) / 20, 0.0), 1.0)


THREE, FIVE = [0.2, 0.3, 0.5], [0.1, 0.15, 0.2, 0.25, 0.3]
CASES = [
    ("coin, 2,001 values of h", logistic, rc.Coin("1/2", "0.65"), 2000),
    ("uniformity, n=3", partial(ramp, 1 / 3, 0.2, 0.8), rc.Uniformity(3, "0.8"), 40),
    ("identity, n=3", partial(ramp, THREE, 0.2, 0.8), rc.Identity(THREE, "0.8"), 40),
    ("uniformity, n=5", partial(ramp, 1 / 5, 0.3, 1.2), rc.Uniformity(5, "0.8"), 12),
    ("identity, n=5", partial(ramp, FIVE, 0.3, 1.2), rc.Identity(FIVE, "0.8"), 12),
    ("closeness, n=2", difference, rc.Closeness(2, "1.2"), 40),
]


def timed(function, problem, samples, rho, delta):
    start = time.process_time()
    report = audit_exactly(function, problem, rho=rho, delta=delta, samples=samples, input="counts")
    return report, time.process_time() - start


def truth(audit):
    """The worst disagreement and error to a fifth of NEAR, by claiming the middle of the bounds."""
    bounds = [(Fraction(0), Fraction(1))] * 2
    while max(high - low for low, high in bounds) > NEAR / 5:
        report, _ = audit(*((low + high) / 2 for low, high in bounds))
        found = zip(bounds, (report.rho, report.delta), strict=True)
        bounds = [(max(old[0], new[0]), min(old[1], new[1])) for old, new in found]
    return bounds


def main():
    for name, function, problem, samples in CASES:
        audit = partial(timed, function, problem, samples)
        bounds = truth(audit)
        above, proving = audit(*(low + NEAR for low, _ in bounds))
        below, refuting = audit(*(high - NEAR for _, high in bounds))
        assert above.verdict == "proved" and len(below.violations) >= 2
        print(f"{name}, {samples:,} samples: proved {proving:.2f} s, violated {refuting:.2f} s")
    h = [Fraction(min(max(150 - heads, 0), 50), 50) for heads in range(201)]
    start = time.process_time()
    bounds = plain.worst_disagreement(h, NEAR)
    slow = time.process_time() - start
    report, fast = timed(lambda c: h[c[1]], rc.Coin("1/2", "3/4"), 200, bounds.lower + NEAR, "0.5")
    assert report.rho[0] <= bounds.upper and bounds.lower <= report.rho[1]
    print(f"coin, 200 samples, to 1e-5: {fast:.2f} s; in plain fractions {slow:.2f} s")


if __name__ == "__main__":
    main()
