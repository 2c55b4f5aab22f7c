"""The quick reading of short decimals gives just what the plain one does."""

import itertools
import random
import re

import pytest

from replicert.errors import InputError
from replicert.files.decimals import short_decimals
from replicert.problems.domains import RealVectors

ROWS = 8_000


def test_every_short_text_is_read_as_float_reads_it_or_declined():
    for text in map("".join, itertools.product("07.- ", repeat=5)):
        cells = text.split(" ")
        is_valid = all(re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", cell) for cell in cells)
        values = short_decimals(text, len(cells))
        assert (values is not None) == is_valid, text
        if is_valid:
            assert list(map(float.hex, values)) == [float(cell).hex() for cell in cells]


def test_up_to_fifteen_digits_give_the_nearest_double():
    rng = random.Random(0)
    cells = []
    for _ in range(5_000):
        digits = "".join(rng.choices("0123456789", k=rng.randint(12, 15)))
        cut = rng.randint(0, len(digits))
        cells.append(f"{rng.choice(['', '-'])}{digits[:cut]}.{digits[cut:]}")
    assert short_decimals(" ".join(cells), len(cells)).tolist() == list(map(float, cells))
    assert short_decimals("9007199254740993 1", 2) is None
    assert short_decimals("1 2 3", 2) is None


def table(separator=",", header="x,y", middle=()):
    """Enough rows to fill several blocks, with some other lines among them."""
    rows = [f"{k}.25,-0.{k}" for k in range(ROWS)]
    lines = [header, *rows[:5_000], *middle, *rows[5_000:]]
    return "\n".join(lines).replace(",", separator) + "\n"


EXPECTED = [[k + 0.25, -float(f"0.{k}")] for k in range(ROWS)]


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", "  "])
def test_a_long_table(points, separator):
    assert points(table(separator), 2) == EXPECTED
    assert points(table(separator), 1, column="y") == [row[1:] for row in EXPECTED]


def test_rows_that_are_no_data_are_still_accounted_for(read):
    content = table(header="0,1", middle=["0,1", *[""] * 40_000])
    data = read(content, RealVectors(2), header=True)
    assert data.tables[0][:].tolist() == EXPECTED
    left_out = data.accounts[0].to_json()["left_out"]
    assert left_out == {"repeated_headers": 1, "empty_rows": 40_000}


def test_the_last_row_can_be_left_out(points):
    with pytest.warns(Warning, match="Line 8,001"):
        assert points(table(), 2, total_row="skip") == EXPECTED[:-1]


@pytest.mark.parametrize(
    "middle", [["1,2,3", "4"], ["1,2,3"] * 20_000, ["1 2,"], ["1.2.3,4"], ["1-2,3"], ["nan,1"]]
)
def test_a_fault_among_plain_rows_has_its_line(points, middle):
    with pytest.raises(InputError, match="Line 5,002 "):
        points(table(middle=middle), 2)


def test_points_between_thousands_are_not_taken_for_decimal(points):
    content = "x;y\n0,5;1\n" + "1.234;2.000\n" * ROWS
    assert points(content, 2) == [[0.5, 1]] + [[1234, 2000]] * ROWS
