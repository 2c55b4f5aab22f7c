"""Faulty Gaussian testers, on 400 points in the plane."""

import math

import numpy as np

import replicert as rc
from tests.auditor.zoo.specimen import Batch, normal, within

BATCH, POINTS = Batch(), 400
FULL, WEAK = rc.Gaussian(2, 1), rc.Gaussian(2, 1, weak=True)
_MEAN = np.full(POINTS, 1 / POINTS)


def norm_of_mean(points):
    return math.hypot(*(_MEAN @ points).tolist())


def with_outliers(chance, distance):
    def draw(rng, size):
        points = rng.standard_normal((size, 2))
        points[rng.random(size) < chance] = distance, 0
        return points

    return draw


@BATCH.faulty(FULL, POINTS, normal([0, 0], 10), input="samples")
def trusts_the_variance_to_be_one(points, seed):
    return within(norm_of_mean(points), 0.15, 0.9, seed)


@BATCH.faulty(WEAK, POINTS, normal([0, 1]), wrong=True, input="samples")
def looks_at_one_coordinate(points, seed):
    return within(abs(_MEAN @ points[:, 0]), 0.15, 0.9, seed)


@BATCH.faulty(WEAK, POINTS, normal([0.8, -0.8]), wrong=True, input="samples")
def sums_the_coordinates(points, seed):
    return within(abs(sum((_MEAN @ points).tolist())) / math.sqrt(2), 0.15, 0.9, seed)


@BATCH.faulty(FULL, POINTS, with_outliers(0.7 / POINTS, 1e6), input="samples")
def one_outlier_rejects_at_once(points, seed):
    clipped = np.sign(points)
    return points.max() < 1e5 and within(norm_of_mean(clipped), 0.05, 0.65, seed)


@BATCH.faulty(WEAK, POINTS, normal([0.5, 0]), input="samples", subtle=True)
def norm_window_a_sixth_too_narrow(points, seed):
    return within(norm_of_mean(points), 0.3, 0.768, seed)
