"""Faulty testers that the search was not tuned on: other mistakes, sizes and claims."""

import math

import numpy as np

import replicert as rc
from tests.auditor.zoo.specimen import Batch, coin, normal, paninski, shared, tilted, within

BATCH, COIN = Batch(), rc.Coin("0.3", "0.5")
BENFORD = [math.log10(1 + 1 / digit) for digit in range(1, 10)]
DICE = {"fair": [1] * 6, "low": [5, 5, 5, 1, 1, 1], "six": [1, 1, 1, 1, 1, 15]}
SELECTION = rc.Selection(DICE, "0.1")
_DICE = np.array([np.array(weights) / sum(weights) for weights in DICE.values()])


def from_even(counts):
    counts = counts.tolist()
    size = sum(counts)
    return sum([abs(count - size / len(counts)) for count in counts]) / size


@BATCH.faulty(COIN, 700, coin(0.4), rho=0.2, delta=0.1, subtle=True)
def threshold_is_the_mean_of_two_numbers(counts, seed):
    return counts[1] <= 231 + 49 * (shared(seed) + shared(seed, 1))


@BATCH.faulty(rc.Coin("0.01", "0.2"), 1000, coin(0.075), subtle=True)
def window_sized_by_the_null_s_variance(counts, seed):
    return within(counts[1], 15, 90, seed)


@BATCH.faulty(COIN, 6000, coin(0.4), subtle=True)
def majority_of_three_thresholds(counts, seed):
    return sum(counts[1] <= 2140 + 520 * shared(seed, stream) for stream in range(3)) >= 2


@BATCH.faulty(COIN, 12_000, coin(0.4), rho=0.05)
def rho_doubled_in_the_formula(counts, seed):
    return within(counts[1], 4400, 5200, seed)


@BATCH.faulty(COIN, 12_000, coin(0.3), wrong=False, delta=0.01)
def delta_not_split_between_two_checks(counts, seed):
    return shared(seed, 1) > 0.01 and within(counts[1], 3600, 5600, seed)


@BATCH.faulty(COIN, 6000, coin(0.36), input="draw")
def pilot_sample_with_a_fixed_cut(draw, seed):
    pilot = np.count_nonzero(draw(600))
    return pilot < 216 or within(pilot + np.count_nonzero(draw(2400)), 950, 1450, seed)


@BATCH.faulty(rc.Uniformity(50, 1), 1000, [0.04] * 25 + [0] * 25, wrong=True, input="samples")
def domain_size_taken_from_the_largest_label(sample, seed):
    return within(from_even(np.bincount(sample)), 0.25, 0.95, seed)


@BATCH.faulty(rc.Uniformity(20, "1/2"), 5000, [0.075] * 10 + [0.025] * 10, wrong=True)
def labels_folded_by_their_last_digit(counts, seed):
    return within(from_even(counts[:10] + counts[10:]), 0.1, 0.45, seed)


@BATCH.faulty(rc.Uniformity(30, "1/2"), 6000, tilted(30, 22, 0.0001))
def one_label_s_count_is_a_divisor(counts, seed):
    return counts[22] > 0 and within(from_even(counts), 0.1, 0.45, seed)


@BATCH.faulty(rc.Uniformity(8, "1/2"), 60_000, tilted(8, 0, 0.9), wrong=True)
def squares_overflow_thirty_two_bits(counts, seed):
    squares = (int(counts @ counts) + 2**31) % 2**32 - 2**31
    return within(squares / 60_000**2, 0.127, 0.155, seed)


@BATCH.faulty(rc.Uniformity(12, "0.6"), 3000, paninski(12, 0.3))
def large_distances_rounded_for_a_log(counts, seed):
    distance = from_even(counts)
    return within(round(distance * 8 + 0.1) / 8 if distance > 0.2 else distance, 0.1, 0.5, seed)


@BATCH.faulty(
    rc.Identity(BENFORD, "0.4"), 8000, [*BENFORD[:3], 0, 0, 0, 0, 0, sum(BENFORD[3:])], wrong=True
)
def light_labels_pooled(counts, seed):
    gaps = (counts / 8000 - BENFORD).tolist()
    return within(sum(map(abs, gaps[:3])) + abs(sum(gaps[3:])), 0.08, 0.36, seed)


@BATCH.faulty(rc.Closeness(6, "1/2"), 8000, (tilted(6, 5, 0.0001),) * 2, wrong=False)
def divergence_is_infinite_on_an_unseen_label(p, q, seed):
    pairs = list(zip(p.tolist(), q.tolist(), strict=True))
    finite = all(b or not a for a, b in pairs)
    return finite and within(sum(abs(a - b) for a, b in pairs) / 8000, 0.08, 0.45, seed)


@BATCH.faulty(rc.Closeness(6, "1/2"), 3000, (paninski(6, 0.13), paninski(6, -0.13)))
def window_allows_for_one_sample_s_noise(p, q, seed):
    return within(np.abs(p - q).sum() / 3000, 0.16, 0.365, seed)


def two_points(rng, size):
    return rng.integers(2, size=(size, 1)) * 3.0


@BATCH.faulty(rc.Gaussian(1, 1), 601, two_points, input="samples")
def median_taken_to_be_stable(points, seed):
    return within(abs(np.partition(points[:, 0], 300)[300]), 0.15, 0.9, seed)


@BATCH.faulty(
    rc.Gaussian(8, 1, weak=True), 500, normal([0] * 5 + [1, 0, 0]), wrong=True, input="samples"
)
def one_column_taken_for_an_identifier(points, seed):
    mean = np.ones(500) @ points / 500
    return within(math.sqrt(mean @ mean - mean[5] ** 2), 0.22, 0.9, seed)


@BATCH.faulty(rc.Gaussian(1, 1, weak=True), 400, normal([2000]), wrong=True, input="samples")
def implausible_values_are_dropped(points, seed):
    return within(abs(points[abs(points) < 999].sum()) / 400, 0.15, 0.9, seed)


@BATCH.faulty(SELECTION, 3000, (_DICE[0] + _DICE[1]) / 2)
def noise_too_small_for_the_scores(counts, seed):
    scores = np.abs(_DICE - counts / 3000).sum(axis=1).tolist()
    noisy = [score + 0.2 * shared(seed, index) for index, score in enumerate(scores)]
    return list(DICE)[noisy.index(min(noisy))]


@BATCH.faulty(SELECTION, 3000, _DICE[2], wrong="fair")
def last_hypothesis_never_compared(counts, seed):
    return "fair" if within(counts[:3].sum() / 3000, 0.58, 0.75, seed) else "low"


@BATCH.faulty(rc.Uniformity(5, "1/2"), 4000, [0.2] * 5, delta=None)
def five_estimates_with_no_union_bound(counts, seed):
    return [int(c / 800 + shared(seed, label)) for label, c in enumerate(counts.tolist())]


@BATCH.faulty(rc.Uniformity(9, "1/2"), 4000, tilted(9, 0, 0.5), delta=None)
def median_label(counts, seed):
    return counts.cumsum().searchsorted(2000)
