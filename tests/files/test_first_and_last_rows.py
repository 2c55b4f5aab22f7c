"""No row of data is lost as a header or a total in silence, and no header or total is counted."""

import pytest

from replicert.errors import InputError, ReplicertWarning
from replicert.files.weights import read_weights
from replicert.problems.domains import AnyLabels, CoinSides

BY_POSITION = {"column": "1", "count_column": "2"}


@pytest.mark.parametrize(
    ("first", "second"), [("class A", "class B"), ("day", "night"), ("red color", "blue")]
)
def test_a_label_that_sounds_like_a_name_is_no_header(save, counts, first, second):
    content = f"{first},5\n{second},7\n"
    assert read_weights(save(content)) == counts(content, **BY_POSITION) == {first: 5, second: 7}


def test_a_name_over_such_labels_is_a_header(counts):
    content = "class,2019,2020\nclass A,5,1\nclass B,7,2\n"
    assert counts(content, **BY_POSITION) == {"class A": 5, "class B": 7}


def test_such_labels_beside_row_numbers_are_all_data(counts):
    assert counts("1,type A\n2,type B\n3,type C\n", column="2").keys() == {
        f"type {letter}" for letter in "ABC"
    }


@pytest.mark.parametrize("top", ["a,5OO", "a,<5", "a,0..5", "day,2000", ",5"])
def test_a_header_that_may_be_data_is_pointed_out(save, counts, top):
    content = f"{top}\nb,7\nc,3\n"
    with pytest.warns(ReplicertWarning, match="Line 1.*for a header.*header of words"):
        read_weights(save(content))
    with pytest.warns(ReplicertWarning, match="Line 1.*for a header.*--no-header"):
        counts(content, **BY_POSITION)
    assert counts(content, **BY_POSITION, header=True) == {"b": 7, "c": 3}


def test_so_is_a_mistyped_first_real(points):
    with pytest.warns(ReplicertWarning, match="Line 1.*'O.5'.*--no-header"):
        points("O.5\n1.5\n2.5\n", 1)


@pytest.mark.parametrize("top", ["label,null", ",0", "Source:,us\nYear:,2024\nlabel,weight"])
@pytest.mark.filterwarnings("ignore:Left out .* rows of titles")
def test_unusual_headers_of_a_reference(save, top):
    assert read_weights(save(f"{top}\nUS,5\nNA,3\n01,2\n")) == {"US": 5, "NA": 3, "01": 2}


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ('"","x"\n"1","a"\n"2","b"\n"3","a"\n', {}, {"a": 2, "b": 1}),
        ("x\tn\n1\ta\t5\n2\tb\t7\n", {"count_column": "n"}, {"a": 5, "b": 7}),
        ("x\tn\t\n1\t5\t8\n2\t7\t9\n", {"column": "x", "count_column": "n"}, {"1": 5, "2": 7}),
        ('id x y\n1 a b\n2 a ""\n', {"column": "x"}, {"a": 2}),
        ("Dice rolls\nAugenzahl\n1\n2\n1\n", {}, {"1": 2, "2": 1}),
        ("Experiment\nroll\n1\n2\n1\n", {}, {"1": 2, "2": 1}),
        ("x\n1,\n2,\n1,\n", {}, {"1": 2, "2": 1}),
        ("label\n" + "__\nab\n" * 3, {}, {"__": 3, "ab": 3}),
        ("label\n" + "a\a\nb\b\n" * 9, {}, {"a\a": 9, "b\b": 9}),
    ],
)
def test_ordinary_tops(counts, content, options, expected):
    assert counts(content, **options) == expected


def test_the_header_of_joined_files_is_pointed_out(counts):
    with pytest.warns(ReplicertWarning, match="may not be data: 'pet'"):
        counts(("pet\n" + "cat\ndog\n" * 10) * 2)


def test_skipping_is_not_offered_for_a_total_that_is_not_last(counts):
    with pytest.raises(InputError, match=r"Line 2.*remove it, or give --total-row keep"):
        counts("x,n\nTotal,3\na,1\nb,2\n", **BY_POSITION)


def test_a_total_that_misses_the_sum_is_pointed_out(counts):
    with pytest.warns(ReplicertWarning, match="Line 2.*'Total'.*remove it"):
        counts("x,n\nTotal,4\na,1\nb,2\n", **BY_POSITION)


def test_skipping_a_row_that_is_not_called_a_total_is_pointed_out(counts):
    with pytest.warns(ReplicertWarning, match="Line 3.*'b', '2'.*--total-row skip"):
        assert counts("x,n\na,1\nb,2\n", **BY_POSITION, total_row="skip") == {"a": 1}


@pytest.mark.parametrize(
    ("content", "domain", "column", "message"),
    [
        ("balls\n02 05\n06 26\n11 12\n", AnyLabels(2), "balls", "each of its numbers a row"),
        ("Our flips\nwon\nyes\nno\nyes\n", CoinSides(), None, "Line 2.*--skip 2"),
        ("id x y\n" + "1 a b\n" * 9 + "2   b\n", None, "x", "Line 11.*empty cell"),
    ],
)
def test_a_refusal_names_the_cause(read, content, domain, column, message):
    with pytest.raises(InputError, match=message):
        read(content, domain, column=column)
