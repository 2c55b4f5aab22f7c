"""Each limit on reading refuses, and memory does not grow with the rows."""

import gzip
import io
import tracemalloc
import warnings

import numpy as np
import pytest

from replicert import limits
from replicert.errors import InputError, LimitError
from replicert.files.scratch import append
from replicert.files.text import read_text
from replicert.files.weights import read_weight_columns
from replicert.problems.domains import RealVectors
from tests.files.samples import npy, workbook


@pytest.fixture
def lower(monkeypatch):
    def lower(name, most):
        monkeypatch.setattr(limits, name, limits.Limit(most, getattr(limits, name).of))

    return lower


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"x,n\n" + b"a" * 2**22), "Line 2 .*characters in a line"),
        ('x,n\na,"' + "1\n" * 2**20, "Line 2 .*quotation mark"),
        ("x,n\na," + "9" * 5000, "Line 2 .*characters in a number"),
        ("x,n\na,1e999999999", "Line 2 .*exponent"),
        ("x,n" + "\n" * 200_000 + "a,1", "lines before the second row"),
        ("x,n\na,1e19", "Line 2 .*observations"),
        ("x,n\n" + "a,999999999999999999\n" * 10, "observations, and the limit"),
    ],
    ids=range(7),
)
def test_text_past_a_limit(counts, content, message):
    with pytest.raises(InputError, match=message):
        counts(content, count_column="n")


def test_labels_held(counts, lower):
    lower("LISTED_LABELS", 3)
    assert len(counts("1\n2\n3\n")) == 3
    with pytest.raises(LimitError, match="4 labels held"):
        counts("1\n2\n3\n4\n")


def test_weights_held(save, lower):
    lower("WEIGHT_CELLS", 3)
    with pytest.raises(LimitError, match="4 weights"):
        read_weight_columns(save("label,a,b\nx,1,1\ny,1,1\n"))


@pytest.mark.parametrize(("most", "message"), [(1000, "so far"), (10_000, "Once unpacked")])
def test_workbook_bytes(counts, lower, most, message):
    lower("WORKBOOK_BYTES", most)
    with pytest.raises(LimitError, match=message):
        counts(workbook(s=[[1]]))


def test_a_row_of_an_array(counts):
    header = npy(np.array(["a"])).replace(b"'<U1', ", b"'<U9999999',").replace(b"     \n", b"\n")
    with pytest.raises(LimitError, match="bytes in a row"):
        counts(header)


def test_repeated_points(points):
    with pytest.raises(LimitError, match="repeated by its count"):
        points("x,n\n1.5,1000000000000\n", 1, count_column="n")


def test_whole_text_files(save):
    assert read_text(save("é\r\n".encode("utf-16")), limits.Limit(8, "bytes")) == "é\n"
    with pytest.raises(LimitError):
        read_text(save(gzip.compress(b"a" * 10**6)), limits.Limit(10**5, "bytes"))


def test_a_full_disk_is_reported():
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match=r"No space left.*TMPDIR"):
        append(Full(), b"1")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "domain", "rows"),
    [
        ("1,north\n", None, 4000),
        ("1,0.25\n", RealVectors(1), 4000),
        ("\n", None, 20_000),
    ],
)
def test_memory_does_not_grow_with_the_rows(read, monkeypatch, row, domain, rows):
    monkeypatch.setattr("replicert.files.scratch._IN_MEMORY_BYTES", 1000)
    monkeypatch.setattr("replicert.files.text._BLOCK_BYTES", 4096)

    def peak(count):
        content = gzip.compress(("k,x\n1,2\n" + row * count + "1,2\n").encode())
        tracemalloc.start()
        try:
            with warnings.catch_warnings(action="ignore"):
                read(content, domain, column="x")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(rows)  # fills the caches of regular expressions
    assert peak(4 * rows) < 1.2 * peak(rows)
