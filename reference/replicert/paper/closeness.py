"""Replicable closeness testing (`thm:closeness-upperbound`), on the statistic of `lem:chan14`.

Departures from the printed text:

- Each side draws its own Poisson count. With one count for both, the lemma's mean is wrong.
- A label that neither sample holds adds 0, where the formula has 0/0.
- A Poisson count has no worst case, so it is capped, and the cap is charged to ρ and δ.
- The second case of the variance condition is read with max, where min is printed.
"""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from replicert.paper.accounting import RUNS, ceiling_of_log, certified
from replicert.paper.expectation_gap import ExpectationGap
from replicert.paper.general_estimator import default_t, design, repeats_for
from replicert.paper.kernels import closeness_numerator, sum_of_ratios
from replicert.paper.sampling import CappedPoissonSampling
from replicert.problems.closeness import Closeness
from replicert.problems.domains import Table
from replicert.problems.tester import Tester

# τ1 = s²ε²/(4n + 2s).
GAP_PER_LABEL = 4
GAP_PER_SAMPLE = 2
# σ² = 20s for s < n, and 10n + 5sε² from there on.
SPARSE_VARIANCE = 20
DENSE_VARIANCE_PER_LABEL = 10
DENSE_VARIANCE_PER_SAMPLE = 5
# A run meets a cap with probability at most this share of min(ρ, δ).
CAP_SHARE = Fraction(1, 100)


def closeness_statistic(first: Table, second: Table) -> Fraction:
    """Σ ((X_i − Y_i)² − X_i − Y_i)/(X_i + Y_i) over the labels seen, on aligned histograms."""
    seen = (first > 0) | (second > 0)
    numerators: Counter[int] = Counter()
    for x, y in zip(first[seen].tolist(), second[seen].tolist(), strict=True):
        numerators[x + y] += closeness_numerator(x, y)
    return sum_of_ratios(numerators)


def closeness_gap(problem: Closeness, cap_exponent: int) -> ExpectationGap:
    """The paper's τ0, τ1 and σ. They hold for counts that are not capped."""
    n, squared = problem.n, problem.eps**2

    def alternative(size: int) -> Fraction:
        return size**2 * squared / (GAP_PER_LABEL * n + GAP_PER_SAMPLE * size)

    def variance(size: int) -> Fraction:
        if size < n:
            return Fraction(SPARSE_VARIANCE * size)
        return DENSE_VARIANCE_PER_LABEL * n + DENSE_VARIANCE_PER_SAMPLE * size * squared

    sampling = CappedPoissonSampling(cap_exponent)
    return ExpectationGap(
        "poissonised_chi_square", closeness_statistic, 0, alternative, variance, sampling=sampling
    )


def plan(problem: Closeness, rho: Fraction, delta: Fraction) -> Tester:
    """The general estimator with t = min(ρ, 1/16), at what the caps leave of ρ and δ."""
    capped = CAP_SHARE * min(rho, delta)
    request = rho - RUNS * capped, delta - capped, default_t(rho)
    poisson_counts = problem.domain.sides * repeats_for(*request)
    gap = closeness_gap(problem, ceiling_of_log(1, poisson_counts / capped))
    rule, proved = design(gap, *request)
    return certified(
        problem, rule, replace(proved, rho=proved.rho + RUNS * capped, delta=proved.delta + capped)
    )
