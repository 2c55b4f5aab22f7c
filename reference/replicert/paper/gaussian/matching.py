"""Step B (`def:matching-graph`, `cor:step-2`): a maximum matching of large inner products.

Departure from the printed text: the centre μ1 of `lem:step-2` is taken to be the mean of the
matching's size. The printed one is only shown to exist, and depends on the error allowed.
"""

import math
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from replicert import limits
from replicert.paper.accounting import ceiling_of_log
from replicert.paper.gaussian.points import Points

# The size misses its mean q by γ·max(q, T) with probability at most 4 exp(-γ²T/48).
CONCENTRATION_FACTOR = 48
CONCENTRATION_TAILS = 4
# Under the null, one pair is joined with probability at most 2 exp(-S²/(2R²)).
EDGE_FACTOR = 2


def level_for(precision: Fraction, miss: Fraction) -> Fraction:
    """T2 ≥ 1, at which the matching's size meets the threshold algorithm's precondition."""
    logarithm = ceiling_of_log(1, CONCENTRATION_TAILS / miss)
    return Fraction(math.ceil(CONCENTRATION_FACTOR * logarithm / precision**2))


def squared_edge_for(squared_radius: int, size: int) -> int:
    """S², at which the null gives the graph at most one edge on average."""
    return EDGE_FACTOR * squared_radius * ceiling_of_log(1, 2 * size**2)


def matching_size(first: Points, second: Points, squared_edge: int) -> int:
    """The largest matching in the graph that joins x to y when ⟨x, y⟩² ≥ `squared_edge`."""
    least = squared_edge << 2 * (first.shift + second.shift)
    # By Cauchy–Schwarz most points are too short to have an edge, so few pairs need a product.
    first_norms, second_norms = first.squared_norms(), second.squared_norms()
    rows = first.integers[first_norms * second_norms.max() >= least]
    columns = second.integers[second_norms * first_norms.max() >= least]
    limits.ENUMERATION.check(len(rows) * len(columns), "Step B", "use the calibrated method")
    if len(rows) == 0:
        return 0
    joined = np.array([(columns @ row) ** 2 >= least for row in rows], dtype=bool)
    return int(np.count_nonzero(maximum_bipartite_matching(csr_array(joined)) >= 0))
