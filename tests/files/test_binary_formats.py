"""Workbooks and NumPy files."""

import gzip

import numpy as np
import pytest

from replicert.errors import InputError, LimitError
from replicert.problems.domains import CoinSides
from tests.files.samples import npy, workbook

TABLE = [["label", "n"], ["01", 2000], [2, 4e9], [True, "3"]]
COUNTS = {"01": 2000, "2": 4_000_000_000, "TRUE": 3}


@pytest.mark.filterwarnings("ignore:Counted as labels")
@pytest.mark.parametrize("corner", [(1, 1), (3, 2)])
def test_the_table_is_found_beside_notes(counts, corner):
    book = workbook(corner, notes=[["Read me"], ["first"]], empty=[], data=[["Title"], [], *TABLE])
    assert counts(book, count_column="n") == COUNTS


def test_two_tables_need_sheet(counts):
    book = workbook(one=TABLE, Two=[["label", "n"], ["a", 1]])
    with pytest.raises(InputError, match=r"'one', 'Two'.*--sheet"):
        counts(book, count_column="n")
    assert counts(book, count_column="n", sheet="two") == {"a": 1}
    with pytest.raises(InputError, match="no sheet 'three'"):
        counts(book, sheet="three")


def test_rows_are_numbered_as_the_spreadsheet_shows_them(counts):
    with pytest.raises(InputError, match=r"Row 5 .*'1\.125'.*whole"):
        counts(workbook((3, 2), s=[["x", "n"], ["a", 1], ["b", 1.125]]), count_column="n")


def test_stored_numbers_are_never_doubtful_but_text_may_be(points):
    assert points(workbook(s=[["x"], [1.125], ["0,5"]]), 1) == [[1.125], [0.5]]
    with pytest.raises(InputError, match="--decimal"):
        points(workbook(s=[["x"], [1.5], ["2.000"]]), 1)


def test_a_stray_far_cell_is_refused_before_it_fills_the_memory(counts):
    with pytest.raises(LimitError, match="stray cells"):
        counts(workbook((1_000_000, 16_000), s=[[1]]))


@pytest.mark.parametrize("dtype", ["i1", ">u8", "f4", "U3", "S1"])
def test_vectors(counts, dtype):
    assert counts(gzip.compress(npy(np.array([3, 1, 1]).astype(dtype)))) == {"3": 1, "1": 2}


def test_bools_and_records(read, counts):
    assert read(npy(np.array([True, False, True])), CoinSides()).tables[0].tolist() == [1, 2]
    records = np.array([("a", 2), ("b", 5)], dtype=[("label", "U1"), ("n", "i8")])
    assert counts(npy(records), count_column="n") == {"a": 2, "b": 5}


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["f4", ">f8"])
def test_matrices_keep_their_binary_values(points, order, dtype):
    matrix = np.random.default_rng(1).normal(size=(50_000, 3)).astype(dtype, order=order)
    assert points(npy(matrix), 3) == matrix.tolist()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array([[1.0], [np.nan]])), "Row 2 .*nan"),
        (npy(np.array([{}, 1], dtype=object)), "numbers or text"),
        (npy(np.zeros((2, 2, 2))), "one or two dimensions"),
        (npy(np.zeros((0, 1))), "no data"),
        (npy(np.zeros(9))[:-1], "cut short"),
        (npy(np.zeros(9)) * 2, "more than one array"),
        (npy(np.zeros(9))[:40], "cut short"),
        (npy(np.array(["a"]))[:-1] + b"\xff", "damaged"),
    ],
    ids=range(8),
)
def test_refused_arrays(points, content, message):
    with pytest.raises(InputError, match=message):
        points(content, 1)
