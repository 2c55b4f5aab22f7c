"""Testers to audit. Each returns True to accept the null."""

from functools import cache

import numpy as np

import replicert as rc


def textbook_coin(sample, seed):
    """The exact binomial test of a fair coin, at a fixed level. Accurate, but not replicable."""
    from scipy.stats import binomtest

    return binomtest(int(np.sum(sample)), len(sample), 0.5, alternative="greater").pvalue > 0.01


def textbook_uniformity(sample, seed):
    """Pearson's test on ten labels, at a fixed level."""
    from scipy.stats import chisquare

    return chisquare(np.bincount(sample, minlength=10)).pvalue > 0.01


@cache
def _plan():
    return rc.plan(rc.Coin("1/2", "3/4"), rho="0.1", delta="0.05")


def replicable_coin(sample, seed):
    """1/2 against 3/4 on 398 flips, proved 0.1-replicable with error 0.05."""
    return _plan()(sample, seed)


def rounded_bias(sample, seed):
    """No test at all: the share of heads, on a grid of step 1/2 that the seed shifts."""
    shift = np.random.default_rng(seed).random()
    return int(np.floor(2 * np.mean(sample) + shift))
