"""The polytopes, and the cells cut from them, hold exactly what each problem's `region` says."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import fmpq_mat

import replicert as rc
from replicert.exact.bernstein import Bernstein
from replicert.exact.histograms import histograms
from replicert.exact.polytopes import Cell, Polytopes
from replicert.problems.geometry import geometry

PROBLEMS = [
    (rc.Coin("1/4", "2/3"), 12),
    (rc.Coin(0, 1), 3),
    (rc.Uniformity(4, "1/2"), 8),
    (rc.Uniformity(3, "4/3"), 6),
    (rc.Identity([0, 1, 3], "1/2"), 12),
    (rc.Identity([0, 0, 1], 2), 4),
    (rc.Identity([1, 1], "1.5"), 4),
    (rc.Closeness(3, 1), 4),
    (rc.Closeness(3, 2), 3),
]


def finished_cells(region, labels, sides):
    stack = []
    for simplex in region.simplices(labels, sides):
        cell = Cell.whole(Bernstein(np.zeros(len(simplex)), 1, len(simplex), 0), simplex, labels)
        stack += [cell] if region.half_spaces is None else cell.pieces(region.half_spaces)
    while stack:
        if (cell := stack.pop()).pending:
            stack += cell.cut()
        else:
            yield fmpq_mat(cell.corners).transpose()


def membership(region, labels, sides):
    """Whether whole-number masses are a combination, with no negative part, of a cell's corners."""
    if not isinstance(region, Polytopes):
        return lambda rows, point: point == list(map(list, region))
    cells = [
        (corners, (corners.transpose() * corners).inv() * corners.transpose())
        for corners in finished_cells(region, labels, sides)
    ]

    def holds(rows, point):
        column = fmpq_mat([[count] for row in rows for count in row])
        shares = ((corners, solver * column) for corners, solver in cells)
        return any(min(x.entries()) >= 0 and corners * x == column for corners, x in shares)

    return holds


@pytest.mark.parametrize(("problem", "steps"), PROBLEMS)
def test_cells_hold_exactly_the_points_of_each_region(problem, steps):
    sets, shape = geometry(problem), (problem.size, problem.domain.sides)
    null, far, anywhere = (
        membership(s, *shape) for s in (sets.null, sets.alternative, Polytopes())
    )
    for rows in product(histograms(steps, problem.size).tolist(), repeat=shape[1]):
        point = [[Fraction(count, steps) for count in row] for row in rows]
        region = problem.region(point)
        assert (null(rows, point), far(rows, point)) == (region == "null", region == "alternative")
        assert anywhere(rows, point)


def test_only_labels_of_equal_weight_may_be_swapped():
    alternative = geometry(rc.Identity([1, 2, 1], "1/2")).alternative
    assert alternative.allows_swap(0, 2) and not alternative.allows_swap(0, 1)
    assert not geometry(rc.Coin("1/4", "1/2")).alternative.allows_swap(0, 1)


def test_a_problem_on_real_numbers_has_no_polytopes():
    with pytest.raises(rc.InputError, match="without --exact"):
        geometry(rc.Gaussian(2, 1))
