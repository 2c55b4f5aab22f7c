"""Sound testers, written apart from the package's own, each with a bound on its ρ and δ."""

import math
import random
from functools import partial

import numpy as np
from scipy.stats import binom, chi, norm

import replicert as rc
from tests.auditor.zoo.coins import COIN
from tests.auditor.zoo.gaussians import FULL, POINTS, WEAK, norm_of_mean
from tests.auditor.zoo.labels import CLOSENESS, IDENTITY, REFERENCE, SAMPLES, UNIFORMITY, distance
from tests.auditor.zoo.specimen import Batch, shared, within

BATCH = Batch()


def window_rho(deviation, width):
    """E|X − X′| ≤ 2σ/√3, and a uniform threshold parts two values with chance |X − X′|/width."""
    return 2 / math.sqrt(3) * deviation / width


def coin_bounds(flips, low, high):
    """The errors are exact. The deviation of a count is at most √flips/2 at every bias."""
    heads = np.arange(flips + 1)
    accepts = np.clip((high - heads) / (high - low), 0, 1)
    errors = binom.pmf(heads, flips, 0.5) @ (1 - accepts), binom.pmf(heads, flips, 0.75) @ accepts
    return window_rho(math.sqrt(flips) / 2, high - low), max(errors)


def distance_bounds(labels, low, high, sides=1):
    """Efron–Stein bounds the variance, Cauchy–Schwarz the null's mean, and McDiarmid the tails."""
    variance = sides / SAMPLES
    gap = min(low - math.sqrt(labels * variance), 0.5 - high)
    return window_rho(math.sqrt(variance), high - low), math.exp(-(gap**2) / (2 * variance))


@BATCH.sound(COIN, 2000, partial(coin_bounds, 2000, 1050, 1309))
def window_just_wide_enough(counts, seed):
    return within(counts[1], 1050, 1309, seed)


@BATCH.sound(COIN, 2000, partial(coin_bounds, 2000, 976, 1524))
def error_just_small_enough(counts, seed):
    return within(counts[1], 976, 1524, seed)


@BATCH.sound(COIN, 500, partial(coin_bounds, 500, 247, 379), input="samples")
def seeds_the_global_generator_and_sorts_in_place(sample, seed):
    np.random.seed(seed)
    sample.sort()
    return sample.sum() <= np.random.uniform(247, 379)


@BATCH.sound(COIN, 2000, partial(coin_bounds, 2000, 1050, 1350), input="draw")
def stops_once_the_answer_is_settled(draw, seed):
    threshold, heads = 1050 + 300 * shared(seed), np.count_nonzero(draw(1500))
    if heads > threshold or heads + 500 <= threshold:
        return heads <= threshold
    return heads + np.count_nonzero(draw(500)) <= threshold


def _jittered_bounds():
    # Noise in [0, 1) adds 1/12 to the variance, and moves the window by less than one count.
    errors = [coin_bounds(2000, 1050 - shift, 1320 - shift)[1] for shift in (0, 1)]
    return window_rho(math.sqrt(500 + 1 / 12), 270), max(errors)


@BATCH.sound(COIN, 2000, _jittered_bounds)
def breaks_ties_privately(counts, seed):
    return within(counts[1] + random.random(), 1050, 1320, seed)


@BATCH.sound(UNIFORMITY, SAMPLES, partial(distance_bounds, 10, 0.1, 0.284))
def distance_window_just_wide_enough(counts, seed):
    return within(distance(counts), 0.1, 0.284, seed)


@BATCH.sound(IDENTITY, SAMPLES, partial(distance_bounds, 5, 0.1, 0.29))
def distance_to_the_reference(counts, seed):
    return within(distance(counts, REFERENCE), 0.1, 0.29, seed)


@BATCH.sound(CLOSENESS, SAMPLES, partial(distance_bounds, 10, 0.13, 0.4, sides=2))
def distance_between_the_samples(p, q, seed):
    return within(distance(p, (q / SAMPLES).tolist()), 0.13, 0.4, seed)


def _weak_bounds():
    # The norm is 1-Lipschitz, so its deviation is at most that of one coordinate of the mean.
    return window_rho(0.05, 0.58), max(chi.sf(0.2 / 0.05, 2), norm.cdf((0.78 - 1) / 0.05))


@BATCH.sound(WEAK, POINTS, _weak_bounds, input="samples")
def norm_of_the_mean(points, seed):
    return within(norm_of_mean(points), 0.2, 0.78, seed)


def _sign_bounds():
    # Under any distribution the signs are a coin. |2·heads/s − 1| has deviation at most 1/√s.
    heads = np.arange(POINTS + 1)
    accepts = np.clip((0.66 - abs(2 * heads / POINTS - 1)) / 0.58, 0, 1)
    null, far = (binom.pmf(heads, POINTS, p) for p in (0.5, norm.cdf(1)))
    return window_rho(0.05, 0.58), max(null @ (1 - accepts), far @ accepts)


@BATCH.sound(rc.Gaussian(1, FULL.alpha), POINTS, _sign_bounds, input="samples")
def signs_of_the_points(points, seed):
    return within(abs(2 * np.count_nonzero(points > 0) / POINTS - 1), 0.08, 0.66, seed)


def _selection_bounds():
    # "low" is wrong only above a chance of 0.675, and "high" only below 0.325; Hoeffding's bound.
    return window_rho(0.5 / math.sqrt(SAMPLES), 0.1), math.exp(-2 * SAMPLES * 0.125**2)


@BATCH.sound(rc.Selection({"low": [4, 1], "high": [1, 4]}, "0.1"), SAMPLES, _selection_bounds)
def chooses_by_a_shared_threshold(counts, seed):
    return "low" if within(counts[1] / SAMPLES, 0.45, 0.55, seed) else "high"


@BATCH.sound(COIN, SAMPLES, lambda: (window_rho(0.5 / math.sqrt(SAMPLES), 0.095), 0), delta=None)
def estimate_on_a_shifted_grid(counts, seed):
    return math.floor(counts[1] / SAMPLES / 0.095 + shared(seed))
