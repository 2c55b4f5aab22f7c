"""Probabilities straight from their definitions, by listing every sequence of observations.

Nothing here comes from the package. A point is a tuple with a distribution for each side, and an
input is a tuple with a sequence of labels for each side.
"""

import math
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import numpy as np


def inputs(labels, samples, sides=1):
    return list(product(product(range(labels), repeat=samples), repeat=sides))


def chances(point, samples):
    """The chance of each input."""
    return {
        sides: math.prod(p[x] for p, side in zip(point, sides, strict=True) for x in side)
        for sides in inputs(len(point[0]), samples, len(point))
    }


def relabellings(point):
    orders = permutations(range(len(point[0])))
    return [tuple(tuple(p[i] for i in order) for p in point) for order in orders]


def relabelled_chances(point, samples):
    """The chance of each input, when the labels are first shuffled uniformly."""
    laws = [chances(version, samples) for version in relabellings(point)]
    return {sides: sum(law[sides] for law in laws) / len(laws) for sides in laws[0]}


def unordered(sides):
    return tuple(tuple(sorted(side)) for side in sides)


def histogram(side, labels):
    return np.bincount(np.array(side, dtype=np.int64), minlength=labels)


def image(outcomes, function):
    """The chance of each value of a function, given the chance of each outcome."""
    found = Counter()
    for outcome, chance in outcomes.items():
        if chance:
            found[function(outcome)] += chance
    return dict(found)


def law(function, point, samples):
    """The chance of each value of a function of the input."""
    return image(chances(point, samples), function)


def law_of_counts(statistic, point, samples):
    """The same, for a function of one histogram for each side."""
    labels, counts = len(point[0]), law(unordered, point, samples)
    return image(counts, lambda sides: statistic(*(histogram(side, labels) for side in sides)))


def mean(values):
    return sum(value * chance for value, chance in values.items())


def variance(values):
    centre = mean(values)
    return sum((value - centre) ** 2 * chance for value, chance in values.items())


def disagreement(first, second=None):
    """E|h − h′|, from the law of h in each run."""
    pairs = product(first.items(), (second or first).items())
    return sum(abs(h - other) * p * q for (h, p), (other, q) in pairs)


def total_variation(first, second):
    return sum(abs(first[x] - second[x]) for x in first) / Fraction(2)


def l1_distance(first, second):
    return sum(abs(p - q) for p, q in zip(first, second, strict=True))


def grid(labels, parts):
    """Every distribution whose masses are multiples of 1/`parts`."""
    rows = (row for row in product(range(parts + 1), repeat=labels) if sum(row) == parts)
    return [tuple(Fraction(weight, parts) for weight in row) for row in rows]
