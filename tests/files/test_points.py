"""Real-valued data from text."""

import pytest

from replicert.errors import InputError, ReplicertWarning

POINTS = [[0.5, -1.25], [1234.5, 0.002]]


@pytest.mark.parametrize(
    "content",
    [
        "x,y\n0.5,-1.25\n1234.5,2e-3\n",
        "0.5,-1.25\n1234.5,2e-3\n",
        "0,1\n0.5,-1.25\n1234.5,2e-3\n",
        ",0,1\n0,0.5,-1.25\n1,1234.5,2e-3\n",
        "id,x,y,kind\n1,0.5,-1.25,a\n2,1234.5,2e-3,b\n",
        "# x y\n5.0e-01 -1.25e+00\n1.2345e+03 2.0e-03\n",
        "x;y\n0,5;-1,25\n1234,5;0,002\n",
        "0,5;-1,25\n1.234,5;0,002\n",
        "0,5 -1,25\n1234,5 0,002\n",
        'x,y\n(m),(s)\n.5,−1.25\n"1,234.5",0.002\n',
        "[0.5, -1.25]\n[1234.5, 0.002]\n",
        '{"x": 0.5, "y": -1.25}\n{"y": 0.002, "x": 1234.5}\n',
    ],
)
def test_ordinary_files(points, content):
    assert points(content, 2) == POINTS


def test_named_columns_come_in_the_order_named(points):
    assert points("a,y,x\n9,2,1\n9,4,3\n", 2, column=("X", "y")) == [[1, 2], [3, 4]]


def test_one_column_with_decimal_commas(points):
    assert points("x\n0,5\n-1,25\n", 1, column="x") == [[0.5], [-1.25]]
    assert points("x\n0,5\n-1,25\n", 1) == [[0.5], [-1.25]]
    assert points("0,5\n-1,25\n", 1, separator="none") == [[0.5], [-1.25]]


def test_three_decimals_are_decimals_unless_semicolons_make_them_doubtful(points):
    assert points("x,y\n1.234,2.000\n", 2) == [[1.234, 2]]
    assert points("x;y\n1.234;0.125\n", 2) == [[1.234, 0.125]]
    with pytest.raises(InputError, match=r"Line 2.*--decimal"):
        points("x;y\n1.234;2.000\n", 2)


def test_a_full_width_mark_shows_the_convention(points):
    assert points("x;y\n０．５;2\n", 2) == [[0.5, 2]]


def test_a_count_repeats_its_row(points):
    assert points("x,n\n1.5,2\n7,0\n2.5,1\n", 1, count_column="n") == [[1.5], [1.5], [2.5]]


@pytest.mark.parametrize("value", ["nan", "NaN", "inf", "-Infinity", "1e999", "", "NA", "1_0", "٣"])
@pytest.mark.parametrize("line", [1, 3])
def test_what_is_not_a_finite_number_is_refused_with_its_line(points, value, line):
    rows = ["1.5,2.5"] * 4
    rows[line - 1] = f"{value},2.5"
    with pytest.raises(InputError, match=f"Line {line} .*column 1.*finite"):
        points("\n".join(rows), 2)


@pytest.mark.parametrize("value", ["nan", "-inf", "NA"])
def test_a_bad_first_value_is_no_header(points, value):
    with pytest.raises(InputError, match=r"Line 1 .*finite"):
        points(f"{value}\n1.5\n2.5\n", 1)


def test_rows_with_no_coordinate_are_counted(points):
    with pytest.warns(ReplicertWarning, match=r"1 row with an empty cell \(line 3"):
        assert points("x,who\n1,a\n,b\n", 1, column="x") == [[1]]


@pytest.mark.parametrize(("dim", "column"), [(3, None), (1, None), (2, "x"), (2, ("x", "x"))])
def test_the_columns_must_number_dim(points, dim, column):
    with pytest.raises(InputError, match=f"dim is {dim}"):
        points("x,y\n1.5,2\n3,4\n", dim, column=column)


def test_row_numbers_read_as_a_coordinate_are_pointed_out(points):
    with pytest.warns(ReplicertWarning, match="number the rows"):
        points("k,x\n" + "".join(f"{k},0.5\n" for k in range(9)), 2)
