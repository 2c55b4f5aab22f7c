"""Minimum-distance estimates, the subroutine of `thm:hypo_selection_main`."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicert import limits
from replicert.paper.accounting import ceiling_of_log

# Hoeffding: m observations miss one set's mass by ε/2 with probability at most 2 exp(-mε²/2).
HOEFFDING_FACTOR = 2


def samples_for(hypotheses: int, eps: Fraction, delta: Fraction) -> int:
    """How many observations put every score within `eps`/2 of its W_i, except with `delta`."""
    sets = hypotheses * (hypotheses - 1)
    return ceiling_of_log(HOEFFDING_FACTOR / eps**2, 2 * sets / delta)


class MinimumDistance:
    """The scores Ŵ_i = max_j |H_i(S_ij) − P̂(S_ij)| of histograms of `size` observations.

    The sets used are {x: H_i(x) > H_j(x)}. They are the complements of the paper's, which gives
    the same scores, and they hold none of the labels that every hypothesis lacks.
    """

    def __init__(self, hypotheses: Sequence[Sequence[Fraction]], size: int) -> None:
        count, self._labels = len(hypotheses), len(hypotheses[0])
        self.cells = count * count * self._labels
        limits.SCHEFFE_CELLS.check(self.cells, "The selection", "use the calibrated method")
        self._scale = math.lcm(*{mass.denominator for masses in hypotheses for mass in masses})
        weights = np.array(
            [[int(m * self._scale) for m in row] for row in hypotheses], dtype=object
        )
        self._sets = np.array([row > weights for row in weights], dtype=np.int64)
        # No score passes size × scale, so machine integers are exact below 2^63.
        self._integers = np.int64 if size * self._scale < 2**63 else object
        masses = [sets @ row for sets, row in zip(self._sets, weights, strict=True)]
        self._expected = (np.array(masses, dtype=object) * size).astype(self._integers)
        self.denominator = size * self._scale

    def scores(self, tables: NDArray[np.int64], among: Sequence[int]) -> NDArray[Any]:
        """Ŵ_i × `denominator`, with a row for each table and a column for each i in `among`."""
        chosen = list(among)
        observed = np.einsum("tx,ijx->tij", tables[:, : self._labels], self._sets[chosen])
        differences = observed.astype(self._integers) * self._scale - self._expected[chosen]
        scores: NDArray[Any] = np.abs(differences).max(axis=2)
        return scores
