"""The linear programme for the best mixture of tests, in floating point. It only proposes."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog

Floats = NDArray[np.float64]

# The solver loses its way on entries far from 1. A test with a cost above this gets no weight.
_LARGEST_COST = 1e6
_SMALLEST_COST = 1e-8


@dataclass(frozen=True)
class Mixture:
    """The best `weights` on the tests, the largest cost under them, and the dual's `prices`."""

    cost: float
    weights: Floats
    prices: Floats


def best_mixture(costs: Floats, capped: Floats | None = None) -> Mixture | None:
    """Mix the columns so as to minimise the largest row of `costs`, with `capped` rows at most 1.

    A row is one guarantee at one distribution, divided by what is allowed, so a cost of at most 1
    meets the request. None means that no mixture keeps to the caps, or that the solver gave up.
    """
    rows = costs if capped is None else np.vstack([costs, capped])
    tests, is_cost = rows.shape[1], np.arange(len(rows)) < len(costs)
    tame = np.where(rows < _SMALLEST_COST, 0, np.minimum(rows, _LARGEST_COST))
    for method in ("highs-ds", "highs-ipm"):
        solution = linprog(
            np.append(np.zeros(tests), 1),
            A_ub=sparse.hstack([sparse.csr_array(tame), sparse.csr_array(-1.0 * is_cost[:, None])]),
            b_ub=1.0 - is_cost,
            A_eq=np.append(np.ones(tests), 0)[None, :],
            b_eq=[1],
            method=method,
            options={"presolve": False, "maxiter": 20 * (len(rows) + tests)},
        )
        if solution.status == 0:
            weights = np.where(rows.max(axis=0) < _LARGEST_COST, np.maximum(solution.x[:-1], 0), 0)
            return Mixture(solution.fun, weights, np.maximum(-solution.ineqlin.marginals, 0))
    return None


def least_size(cost: Callable[[int], float], guess: int, precision: float = 0.0) -> int:
    """The least size whose cost is at most 1, to within a share `precision` of itself.

    The cost should fall as the size grows, at least as fast as its inverse square root. If it
    wavers, the size returned still has a cost of at most 1.
    """
    low, high = 0, 0
    logs: dict[int, float] = {}
    size, stalls, was_enough = max(1, guess), 0, False
    while True:
        logs[size] = math.log(min(max(cost(size), 1e-300), 1e300))
        enough = logs[size] <= 0
        low, high = (low, size) if enough else (size, high)
        if high and high - low <= max(1, precision * high):
            return high
        stalls, was_enough = stalls + 1 if enough == was_enough else 0, enough
        if not (low and high):
            stride = min(2.1 * abs(logs[size]) + precision * 2**stalls, 0.7 * (1 + stalls))
            target = size * math.exp(-stride if enough else stride)
        elif stalls >= 2:
            target = math.sqrt(low * high)
        else:
            share = logs[low] / (logs[low] - logs[high])
            target = low * (high / low) ** share * (1 + precision * (-0.4 if enough else 0.4))
        size = max(low + 1, min(math.ceil(target), high - 1) if high else math.ceil(target))
