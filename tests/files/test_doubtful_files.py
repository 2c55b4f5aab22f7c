"""A doubtful file gives a message with its line and the option that settles it."""

import gzip

import pytest

from replicert.errors import InputError, ReplicertWarning
from replicert.problems.domains import AnyLabels, CoinSides, NamedLabels

BY_COUNT = {"count_column": "n"}


@pytest.mark.parametrize(
    ("content", "options", "message", "settled", "expected"),
    [
        ("x;n\na;1.234\n", BY_COUNT, "Line 2.*--decimal", {"decimal": "comma"}, {"a": 1234}),
        ("x,n\na,2.000\n", BY_COUNT, "Line 2.*--decimal", {"decimal": "point"}, {"a": 2}),
        ("x\tn\na\t2,000\n", BY_COUNT, "Line 2.*--decimal", {"decimal": "point"}, {"a": 2000}),
        ("cat\ndog\nfox\n", {}, "Line 1.*--no-header", {"header": True}, {"dog": 1, "fox": 1}),
        ("cat\ndog\n", {}, "Line 1.*--header", {"header": False}, {"cat": 1, "dog": 1}),
        ("item a\nitem b\n", {}, "--header", {"header": False}, {"item a": 1, "item b": 1}),
        ("x,y\na,b\n", {}, "'x', 'y'.*--column", {"column": "y"}, {"b": 1}),
        ("1,5\n1,5\n", {}, "--separator none", {"separator": "none"}, {"1,5": 2}),
        ("x,n\na,1\nTotal,1\n", BY_COUNT, "Line 3.*--total-row", {"total_row": "skip"}, {"a": 1}),
        ("x,n\nSum,1\n", BY_COUNT, "Line 2.*--total-row", {"total_row": "keep"}, {"Sum": 1}),
        (
            b"\xc3\xa9\xc3\xa9\xe9\n",
            {},
            "Line 1.*--encoding",
            {"encoding": "cp1252", "header": False},
            {"Ã©Ã©é": 1},
        ),
    ],
)
def test_an_option_settles_it(counts, content, options, message, settled, expected):
    with pytest.raises(InputError, match=message):
        counts(content, **options)
    assert counts(content, **options, **settled) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no data"),
        (" \n,,\n", {}, "no data"),
        ("label\n", {}, "Line 1.*no rows"),
        ("# title\nx,n\n\n", BY_COUNT, "Line 2.*no rows"),
        ("x,n\na,1\nb,-2\n", BY_COUNT, "Line 3.*'-2'.*whole number"),
        ("x,n\na,1\n\nb,2.5\n", BY_COUNT, "Line 4.*'2.5'.*whole number"),
        ("x;n\na;2,5\n", BY_COUNT, "Line 2.*'2,5'.*whole number"),
        ("x,n\na,nan\n", BY_COUNT, "Line 2.*'nan'"),
        ("x,n\na,1_0\n", BY_COUNT, "Line 2.*'1_0'"),
        ("x,n\na,10²\n", BY_COUNT, "Line 2.*'10²'"),
        ("x;n\na;2,0\nb;3.0\n", BY_COUNT, "Line 3.*decimal comma"),
        ("x,n\na,1\nb,1,234\nc,1\nd,1\ne,1\n", BY_COUNT, "Line 3.*3 cells"),
        ("x y n\na b 1\na 1\na b 1\na b 1\n", {"column": "x", **BY_COUNT}, "Line 3.*2 cells"),
        ('x,n\na,1\n"b,1\nc,1\n', BY_COUNT, "Line 3.*quotation mark"),
        ('x,n\n"a,1\nb,1\n"c,1\nd,1\n', BY_COUNT, "Line 2.*quotation mark"),
        ("x,n\nTotal,3\na,1\nb,2\n", BY_COUNT, "Line 2.*totals"),
        ("year,x\n2001,1\nTotal,1\n", {"column": "x"}, "Line 3.*totals"),
        ("day,births\n1,2\n", {"column": "birth"}, "no column 'birth'.*Did you mean 'births'"),
        ("day,births\n1,2\n", {"column": "3"}, "no column '3'"),
        ("x,x\n1,2\n", {"column": "x"}, "Columns 1, 2.*number"),
        ("x,n\n1,2\n", {"column": "n", **BY_COUNT}, "both name"),
        ("x,n\n,2\n", {"column": "x"}, "no values"),
        ("a\n", {"separator": "ab"}, "one character"),
        ("a\n", {"encoding": "zip"}, "such as utf-8"),
        ('[\n {"x": 1},\n {"x": 2}\n]\n', {}, "Line 1.*JSON Lines"),
        ('[{"x": 1}, {"x": 2}]', {}, "Line 1.*JSON Lines"),
        ('{"x": 1}\n{"x": \n', {}, "Line 2.*JSON Lines"),
        ('{"x": 1}\n2\n', {}, "Line 2.*another kind"),
        ('{"x": 1}\n' + "[" * 100_000, {}, "Line 2.*JSON Lines"),
        ("<!DOCTYPE html>\n<p>Not found", {}, "web page"),
        (b"PAR1\x15\x04", {}, "Parquet"),
        (b"PK\x03\x04 and no more", {}, "as a workbook"),
        (gzip.compress(b"1\n2\n" * 99)[:-6], {}, "cut short"),
        (bytes(range(256)), {}, "not text"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(counts, content, options, message):
    with pytest.raises(InputError, match=message):
        counts(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "message", "expected"),
    [
        (
            "x,y\na,1\n,2\n ,3\n",
            {"column": "x"},
            r"2 rows with an empty cell \(first on line 3",
            {"a": 1},
        ),
        ("x,n\na,1\nb,\n", BY_COUNT, r"1 row with an empty cell \(line 3", {"a": 1}),
        ('x\n\n1\n""\n1\n\n', {}, r"2 empty rows \(first on line 2", {"1": 2}),
        ('{"x":1}\n{"x":null}\n{}\n', {}, "2 rows with an empty cell", {"1": 1}),
        ("1\n# pause\n2\n", {}, r"1 comment \(line 2", {"1": 1, "2": 1}),
        ("x,y\na,1\nb\na,1\n", {"column": "x"}, "Line 3.*1 cell,", {"a": 2, "b": 1}),
        ("Red\nred\nRed\n", {}, "'red' and 'Red'", {"Red": 2, "red": 1}),
        ("1\n01\n1.0\n", {}, "'1' and '01' and '1.0'", {"1": 1, "01": 1, "1.0": 1}),
        ("NA\nUS\nDE\n", {}, "'NA' .line 1", {"NA": 1, "US": 1, "DE": 1}),
        ("#N/A\n1\n2\n", {}, "'#N/A' .line 1", {"#N/A": 1, "1": 1, "2": 1}),
        ("face\nsix\n1\n2\n", {}, "'six' .line 2", {"six": 1, "1": 1, "2": 1}),
        (
            "x\n1\n2\n\nlost\n3\n4\n",
            {},
            "'lost'|empty row|for a header",
            {**dict.fromkeys("1234", 1), "lost": 1},
        ),
        ("label\na\nlabel\na\n", {}, "'label' .line", {"a": 2, "label": 2}),
        ("a\nb\na\nTotal\n", {}, "'Total' .line 4", {"a": 2, "b": 1, "Total": 1}),
        ("10+\n1\n2\n", {}, "taken for a header.*--no-header", {"1": 1, "2": 1}),
        ("pet\n" + "cat\ndog\n" * 9, {}, "taken for a header", {"cat": 9, "dog": 9}),
        ("who,pet\n" + "Al,cat\n" * 9, {"column": "2"}, "taken for a header", {"cat": 9}),
        ("x,n\na,1\nb,1\nc,1\nΣ,3\n", BY_COUNT, "Line 5.*sum", {"a": 1, "b": 1, "c": 1, "Σ": 3}),
        ("Zürich\nZürich\n".encode("cp1252"), {}, "cp1252.*--encoding", {"Zürich": 2}),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_may_not_be_meant_is_pointed_out(counts, content, options, message, expected):
    with pytest.warns(ReplicertWarning, match=message):
        assert counts(content, **options) == expected


def test_skip_passes_over_lines_and_keeps_their_numbers(counts):
    assert counts("1\n2\n3\n", skip=2) == {"3": 1}
    with pytest.raises(InputError, match="Line 3"):
        counts('junk "\nx,n\na,-1\n', skip=1, **BY_COUNT)


def test_line_numbers_hold_across_blocks(counts):
    table = "x,n\n" + "a,1\n\n" * 60_000 + '"b\nc",1\n' + "a,1\n" * 70_000 + "a,-1\n"
    with pytest.raises(InputError, match="Line 190,004 "):
        counts(table, **BY_COUNT)


def test_too_many_labels_are_listed_with_the_line(counts):
    with pytest.raises(InputError, match=r"Line 5 .*'Total'.*n is 2.*'1', '2', 'Total'"):
        counts("face\n1\n2\n1\nTotal\n", AnyLabels(2))


def test_the_problem_settles_a_first_row(counts):
    assert counts("pet\ncat\ndog\n", AnyLabels(2)) == {"cat": 1, "dog": 1}
    assert counts("day\nnight\n", NamedLabels(("day", "night"))) == {"day": 1, "night": 1}


@pytest.mark.parametrize(
    ("content", "heads", "table", "taken"),
    [
        ("0\n1\n1\n", None, [1, 2], ["1"]),
        ("heads\n0\n1\n1\n", None, [1, 2], ["1"]),
        ("heads\n0\n0\n", None, [2, 0], []),
        ("heads\ntails\ntails\n", None, [2, 1], ["heads"]),
        ("won\nTRUE\nfalse\nTrue\n", None, [1, 2], ["TRUE", "True"]),
        ("Yes\nNO\nyes\n", None, [1, 2], ["yes", "Yes"]),
        ("1.000000000000000000e+00\n0.0\n0\n", None, [2, 1], ["1.000000000000000000e+00"]),
        ("sex\nF\nM\nf\n", "F", [1, 2], ["F", "f"]),
        ("H\nT\nT\n", "H", [2, 1], ["H"]),
        ("T\nH\nH\n", "H", [1, 2], ["H"]),
        ("heads\ntails\nTails\n", "tails", [1, 2], ["tails", "Tails"]),
        ("1\n2\n2\n", "2", [1, 2], ["2"]),
    ],
)
def test_coins(read, content, heads, table, taken):
    data = read(content, CoinSides(), heads=heads)
    assert (data.tables[0].tolist(), data.heads) == (table, taken)


@pytest.mark.parametrize(
    ("content", "heads", "message"),
    [
        ("flip\nH\nT\n", None, "Line 2.*--heads"),
        ("0\n1\n2\n", None, "Line 3.*'2'"),
        ("0\n1\n0 1\n", None, "Line 3"),
        ("flip\nH\nT\nedge\n", "H", "Line 4.*two sides"),
        ("flip\nH\nT\n", "heads", "must be one of 'H', 'T'"),
        ("flip\nA\na\n", "A", "only in case"),
    ],
)
def test_coins_refused(read, content, heads, message):
    with pytest.raises(InputError, match=message):
        read(content, CoinSides(), heads=heads)


def test_heads_that_never_came_up_is_pointed_out(read):
    with pytest.warns(ReplicertWarning, match="No row has the label 'H'"):
        assert read("T\nT\n", CoinSides(), heads="H").tables[0].tolist() == [2, 0]
