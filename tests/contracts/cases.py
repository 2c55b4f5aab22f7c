"""Strategies that several checks share."""

from fractions import Fraction
from itertools import product

import numpy as np
from hypothesis import strategies as st

from tests.contracts.enumeration import grid, inputs

# (labels, samples, sides), with at most 27 inputs.
SHAPES = [(3, 2, 1), (3, 3, 1), (2, 4, 1), (2, 3, 1), (4, 2, 1), (2, 2, 2), (3, 1, 2)]
FLOATS = st.floats(allow_nan=False, allow_infinity=False)


def lists(elements, size):
    return st.lists(elements, min_size=size, max_size=size).map(tuple)


def multiples(parts, least=0, most=None):
    """Multiples of 1/`parts`, by default from 0 to 1."""
    return st.integers(least, parts if most is None else most).map(lambda k: Fraction(k, parts))


def distributions(labels):
    """Weights from 0 to 9, divided by their sum."""
    weights = lists(st.integers(0, 9), labels).filter(any)
    return weights.map(lambda row: tuple(Fraction(weight, sum(row)) for weight in row))


def points(labels, sides=1):
    return lists(distributions(labels), sides)


def tables(shape, values):
    """Any function from the inputs of this shape, as a dict."""
    keys = inputs(*shape)
    return lists(values, len(keys)).map(lambda row: dict(zip(keys, row, strict=True)))


@st.composite
def heights_and_points(draw, shapes=SHAPES):
    """Any h in eighths, its number of samples, and a point."""
    labels, samples, sides = shape = draw(st.sampled_from(shapes))
    return draw(tables(shape, multiples(8))), samples, draw(points(labels, sides))


def as_function(table):
    """A table as a user would write it: a function of one array for each side."""
    return lambda *sides: table[tuple(tuple(map(int, side)) for side in sides)]


# Two distributions on the same labels, and a number of samples.
PAIRS = st.sampled_from([(3, 4), (2, 6), (4, 3)]).flatmap(
    lambda size: st.tuples(*[distributions(size[0])] * 2, st.integers(2, size[1]))
)


def all_pairs():
    yield from product(grid(3, 3), grid(3, 3), [3])
    yield from product(grid(2, 4), grid(2, 4), [2, 5])


def on_tables(measure):
    return lambda *tables: measure(np.array(tables))


def with_other_labels(statistic):
    """The statistic on a table that ends in a count of 0 for the labels that a reference lacks."""
    return lambda table: statistic(np.append(table, 0))
