"""The threshold algorithm (`prop:basic-thresholding`), for a statistic h that concentrates.

Suppose that under every distribution h lies within `precision` × max(q, T) of some q ≥ 0, except
with probability `miss`. Then, except with probability `miss`, the algorithm accepts if q ≤ T and
rejects if q ≥ 5T, and two runs disagree with probability at most 10 × `precision` + 2 × `miss`.

Departures from the printed text: it accepts when r ≤ γ, since the printed γ ≤ r rejects h = 0;
and it needs T > 0 and a precision of at most 2/5.
"""

from collections.abc import Callable
from fractions import Fraction

from replicert.errors import InputError
from replicert.exact.enclosure import Ball, ball
from replicert.exact.numbers import shown
from replicert.exact.randomness import Uniform
from replicert.paper.accounting import RUNS

# The chance of accepting falls from 1 at h = 2T to 0 at h = 3T.
NEVER_ACCEPTS_AT = 3
REJECTS_FROM = 5
LARGEST_PRECISION = Fraction(2, 5)
DISAGREEMENT_PER_PRECISION = 10


def accepts(statistic: Callable[[], Ball], level: Fraction, shared: Uniform) -> bool:
    """Whether r ≤ γ = (3T − h)/T, where `statistic()` encloses h and `level` is T."""
    if level <= 0:
        raise InputError(f"level is {shown(level)}, but must be above 0.")
    return shared.at_most_real(lambda: NEVER_ACCEPTS_AT - statistic() / ball(level))


def disagreement(precision: Fraction, miss: Fraction) -> Fraction:
    """The proved bound on the chance that two runs disagree."""
    if not 0 <= precision <= LARGEST_PRECISION:
        raise InputError(f"precision is {shown(precision)}, but must be from 0 to 2/5.")
    return DISAGREEMENT_PER_PRECISION * precision + RUNS * miss
