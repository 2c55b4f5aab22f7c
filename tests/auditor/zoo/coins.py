"""Faulty coin testers. With 2,000 flips, a threshold uniform on 1,050 to 1,450 heads is sound."""

import math
import random
from statistics import NormalDist

import numpy as np

import replicert as rc
from tests.auditor.zoo.specimen import Batch, coin, shared, within

BATCH, COIN, FLIPS = Batch(), rc.Coin("1/2", "3/4"), 2000


def sound(heads, seed):
    return within(heads, 1050, 1450, seed)


@BATCH.faulty(COIN, FLIPS, coin(0.625))
def fixed_threshold(counts, seed):
    return counts[1] < 1250


@BATCH.faulty(COIN, FLIPS, coin(0.625))
def private_threshold(counts, seed):
    return counts[1] <= random.uniform(1050, 1450)


@BATCH.faulty(COIN, FLIPS, coin(0.665))
def threshold_clipped_to_one_value(counts, seed):
    return counts[1] <= 1050 + 400 * min(shared(seed), 0.7)


@BATCH.faulty(COIN, FLIPS, coin(0.5), wrong=False)
def window_starts_below_the_null(counts, seed):
    return within(counts[1], 940, 1450, seed)


@BATCH.faulty(COIN, FLIPS, coin(0.75), wrong=True, subtle=True)
def window_ends_past_the_alternative(counts, seed):
    return within(counts[1], 1050, 1529, seed)


@BATCH.faulty(COIN, FLIPS, coin(0.6), subtle=True)
def window_a_sixth_too_narrow(counts, seed):
    return within(counts[1], 1140, 1344, seed)


@BATCH.faulty(COIN, FLIPS, coin(0.625), subtle=True)
def bell_shaped_threshold(counts, seed):
    return counts[1] <= NormalDist(1250, 76).inv_cdf(shared(seed) + 2**-33)


@BATCH.faulty(COIN, FLIPS, coin(0.625))
def three_thresholds_only(counts, seed):
    return counts[1] <= (1100, 1250, 1400)[seed % 3]


@BATCH.faulty(COIN, FLIPS, coin(0.99), wrong=True)
def nearly_all_heads_taken_for_a_broken_sensor(counts, seed):
    return counts[1] > 1960 or sound(counts[1], seed)


@BATCH.faulty(COIN, FLIPS, coin(0.155))
def wrong_entries_in_a_table(counts, seed):
    return sound(counts[1], seed) != (308 <= counts[1] <= 312)


@BATCH.faulty(COIN, FLIPS, coin(0.00035))
def no_heads_taken_for_missing_data(counts, seed):
    return counts[1] > 0 and sound(counts[1], seed)


@BATCH.faulty(COIN, FLIPS, coin(0.3))
def fixed_cut_on_the_low_side(counts, seed):
    return counts[1] > 600 and sound(counts[1], seed)


@BATCH.faulty(COIN, FLIPS, coin(0.625))
def data_shifts_the_stream(counts, seed):
    rng = random.Random(seed)
    rng.getrandbits(32 * int(counts[1]) + 1)
    return counts[1] <= rng.uniform(1050, 1450)


@BATCH.faulty(COIN, FLIPS, coin(0.625))
def data_mixed_into_the_seed(counts, seed):
    return sound(counts[1], seed ^ int(counts[0]))


@BATCH.faulty(COIN, FLIPS, coin(0.625), subtle=True)
def some_seeds_fall_back_to_the_midpoint(counts, seed):
    return counts[1] <= 1250 if seed % 7 == 0 else sound(counts[1], seed)


@BATCH.faulty(COIN, FLIPS, coin(0.5), wrong=False, subtle=True)
def some_seeds_always_reject(counts, seed):
    return seed % 16 != 0 and sound(counts[1], seed)


@BATCH.faulty(COIN, 500, coin(0.625), input="samples")
def reads_only_the_first_hundred(sample, seed):
    return within(sample[:100].sum(), 52, 73, seed)


@BATCH.faulty(COIN, 100_000, coin(0.75), wrong=True)
def count_overflows_sixteen_bits(counts, seed):
    return within(int(counts[1]) % 2**16, 52_000, 65_000, seed)


@BATCH.faulty(COIN, 400, coin(0.63), input="draw")
def stops_at_fixed_boundaries(draw, seed):
    walk = 0.0
    for _ in range(8):
        walk += np.count_nonzero(draw(50)) - 31.5
        if abs(walk) > 5:
            break
    return walk < 0


@BATCH.faulty(rc.Coin("0.01", "0.02"), 10**6, coin(0.014), subtle=True)
def threshold_rounded_to_two_thousands(counts, seed):
    return counts[1] <= 10_000 + 2000 * math.ceil(4 * shared(seed))
