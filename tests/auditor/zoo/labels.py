"""Faulty testers of uniformity, identity and closeness, and faulty selections and estimates."""

import numpy as np

import replicert as rc
from tests.auditor.zoo.specimen import Batch, coin, paninski, shared, tilted, within

BATCH, SAMPLES = Batch(), 4000
UNIFORMITY, CLOSENESS = rc.Uniformity(10, "1/2"), rc.Closeness(10, "1/2")
REFERENCE = [0.5, 0.25, 0.15, 0.1, 0]
IDENTITY = rc.Identity(REFERENCE, "1/2")
HYPOTHESES = {"left": [0.6, 0.4, 0], "right": [0.2, 0.79, 0.01]}
SELECTION = rc.Selection(HYPOTHESES, "0.1")


def distance(counts, masses=(0.1,) * 10):
    """The empirical ℓ1 distance. On ten numbers, plain Python is quicker than NumPy."""
    return sum([abs(c / SAMPLES - m) for c, m in zip(counts.tolist(), masses, strict=False)])


def sound(statistic, seed):
    return within(statistic, 0.1, 0.45, seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, paninski(10, 0.075))
def chi_square_at_a_fixed_level(counts, seed):
    return counts @ counts / 400 - SAMPLES < 30


@BATCH.faulty(UNIFORMITY, SAMPLES, tilted(10, 0, 0.24))
def collision_window_sized_for_the_null(counts, seed):
    return within(counts @ (counts - 1) / SAMPLES / (SAMPLES - 1), 0.113, 0.124, seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, tilted(10, 9, 0.35), wrong=True)
def last_label_dropped(counts, seed):
    return sound(distance(counts[:-1]), seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, tilted(10, 3, 0.7 / SAMPLES))
def unseen_label_rejects_at_once(counts, seed):
    return counts.all() and sound(distance(counts), seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, paninski(10, 0.5), wrong=True)
def largest_deviation_in_place_of_the_sum(counts, seed):
    return within(2 * (counts.max() / SAMPLES - 0.1), 0.05, 0.45, seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, tilted(10, 4, 1), wrong=True)
def one_label_makes_the_statistic_nan(counts, seed):
    return np.count_nonzero(counts) == 1 or sound(distance(counts), seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, paninski(10, 0.25), subtle=True)
def distance_window_a_sixth_too_narrow(counts, seed):
    return within(distance(counts), 0.18, 0.323, seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, tilted(10, 7, 0.16))
def label_seven_is_a_sentinel(counts, seed):
    return counts[7] < 640 and sound(distance(counts), seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, tilted(10, 2, 1 / SAMPLES))
def singletons_inflate_the_statistic(counts, seed):
    return sound(distance(counts) + 0.2 * counts.tolist().count(1), seed)


@BATCH.faulty(UNIFORMITY, SAMPLES, paninski(10, 0.5), wrong=True)
def total_variation_taken_for_l1(counts, seed):
    return sound(distance(counts) / 2, seed)


@BATCH.faulty(rc.Uniformity(1000, 1), 500, tilted(1000, 0, 0.025), input="samples")
def collisions_with_no_guard_for_a_heavy_label(sample, seed):
    counts = np.bincount(sample)
    return within(counts @ (counts - 1) / 2, 150, 220, seed)


@BATCH.faulty(IDENTITY, SAMPLES, [0.5 - 0.0002, 0.25, 0.15, 0.1, 0.0002])
def impossible_label_rejects_at_once(counts, seed):
    return counts[4] == 0 and sound(distance(counts, REFERENCE), seed)


@BATCH.faulty(IDENTITY, SAMPLES, REFERENCE[::-1], wrong=True)
def compares_sorted_counts(counts, seed):
    return sound(distance(np.sort(counts)[::-1], REFERENCE), seed)


@BATCH.faulty(rc.Identity([0.6, 0.3999, 0.0001], "1/2"), SAMPLES, [0.6, 0.396, 0.004])
def chi_square_divides_by_a_rare_mass(counts, seed):
    masses = (0.6, 0.3999, 0.0001)
    terms = [(c / SAMPLES - m) ** 2 / m for c, m in zip(counts.tolist(), masses, strict=True)]
    return within(sum(terms) ** 0.5, 0.1, 0.45, seed)


@BATCH.faulty(CLOSENESS, SAMPLES, ([0.1] * 10, paninski(10, 0.3)))
def two_samples_with_a_fixed_threshold(p, q, seed):
    return distance(p, (q / SAMPLES).tolist()) < 0.3


@BATCH.faulty(CLOSENESS, SAMPLES, (tilted(10, 0, 1),) * 2, wrong=False)
def centred_as_if_both_were_uniform(p, q, seed):
    return sound(max(distance(p, (q / SAMPLES).tolist()), 0.2 * distance(p + q >> 1)), seed)


@BATCH.faulty(CLOSENESS, SAMPLES, (tilted(10, 0, 1), tilted(10, 0, 0.75)), wrong=True)
def sums_over_the_first_sample_s_labels(p, q, seed):
    return sound(distance(p, (q * (p > 0) / SAMPLES).tolist()), seed)


@BATCH.faulty(SELECTION, SAMPLES, [0.4, 0.595, 0.005])
def nearest_hypothesis_with_no_noise(counts, seed):
    return min(HYPOTHESES, key=lambda name: distance(counts, HYPOTHESES[name]))


@BATCH.faulty(SELECTION, SAMPLES, [0.59, 0.4, 0.01], wrong="right")
def likelihood_that_one_stray_label_decides(counts, seed):
    possible = counts[2] <= 20 * shared(seed, 1)
    return "left" if possible and counts[0] > SAMPLES * (0.3 + 0.2 * shared(seed)) else "right"


@BATCH.faulty(rc.Coin("1/2", "3/4"), SAMPLES, coin(0.25), delta=None)
def estimate_rounded_to_a_fixed_grid(counts, seed):
    return round(counts[1] / SAMPLES, 1)


@BATCH.faulty(UNIFORMITY, SAMPLES, tilted(10, 0, 0.3), delta=None)
def heavy_hitters_at_a_fixed_level(counts, seed):
    return {label for label, count in enumerate(counts.tolist()) if count > 0.3 * SAMPLES}
