"""A tester's ρ and δ in floating point, from its acceptance alone. It shares no product code."""

import itertools

import numpy as np
from scipy import stats


def disagreement(chances, acceptances):
    """E|h − h'|, for one law over the outcomes."""
    order = np.argsort(acceptances)
    below = np.cumsum(chances[order])[:-1]
    return float(2 * (below * (1 - below)) @ np.diff(acceptances[order]))


def coin_guarantee(tester, grid=1500):
    size, coin = tester.samples, tester.problem
    heads = np.arange(size + 1)
    h = np.array([float(tester.acceptance({0: size - k, 1: k})) for k in range(size + 1)])
    biases = np.sin(np.linspace(0, np.pi / 2, grid)) ** 2
    rho = max(disagreement(stats.binom.pmf(heads, size, p), h) for p in biases)
    null, alternative = (stats.binom.pmf(heads, size, float(p)) for p in (coin.p0, coin.q0))
    return rho, max(null @ (1 - h), alternative @ h)


def histograms(labels, size):
    heads = [c for c in itertools.product(range(size + 1), repeat=labels - 1) if sum(c) <= size]
    return np.array([[*head, size - sum(head)] for head in heads])


def simulated(tester, sides, runs, seed):
    """The mean of h, and the disagreement, over histograms drawn from one law for each side."""
    random = np.random.default_rng(seed)
    h = np.array(
        [
            float(
                tester.acceptance_from_counts(
                    *(random.multinomial(tester.samples, p) for p in sides)
                )
            )
            for _ in range(runs)
        ]
    )
    return h.mean(), disagreement(np.full(runs, 1 / runs), h)
