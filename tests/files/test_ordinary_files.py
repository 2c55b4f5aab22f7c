"""An ordinary file gives the counts of a clean one, with no warning."""

import gzip
import unicodedata

import pytest

CLEAN = "city,people\nZürich,2000\nNew York,12\n01,3\nZürich,1\n"
COUNTS = {"Zürich": 2001, "New York": 12, "01": 3}
BODY = CLEAN.partition("\n")[2]

SAVED = {
    "clean": CLEAN,
    "mark": "\ufeff" + CLEAN,
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal comma": CLEAN.replace(",", ";").replace("2000", "2000,0"),
    "decimal point": CLEAN.replace("2000", "2000.0"),
    "exponent": CLEAN.replace("2000", "2.000E+03"),
    "thousands comma": CLEAN.replace("2000", '"2,000"'),
    "thousands space": CLEAN.replace("2000", "2\u202f000"),
    "full-width digits": CLEAN.replace("2000", "２０００"),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "padding": CLEAN.replace(",", " ,\t").replace("\n", "\xa0\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators in rows only": "city,people\n" + BODY.replace("\n", ",\n"),
    "quotes": '"' + CLEAN.replace(",", '", "').replace("\n", '"\n"')[:-1],
    "title": "People, by city\n\n" + CLEAN,
    "padded title": "Census,\n,\n" + CLEAN,
    "export details": "Exported,2024\nRows,4\n\n" + CLEAN,
    "comments": '# a "quote\n#Source: us, you, them\n' + CLEAN,
    "group names": "Place,Size\n\n" + CLEAN,
    "units": "city,people\n,(1)\n" + BODY,
    "header in capitals": " CITY , People\n" + BODY,
    "commented header": "# city,people\n" + BODY,
    "empty rows": CLEAN.replace("12\n", "12\n\n,\n   \n") + ",\n\n",
    "two files joined": CLEAN.replace("12\n", "12\n\ufeffcity,people\n"),
    "pandas index": ",city,people\n0,Zürich,2001\n1,New York,12\n2,01,3\n",
    "two files joined with a gap": CLEAN.replace("12\n", "12\n\ncity,people\n"),
    "ctrl-z": CLEAN + "\x1a",
    "aligned": "      city  people\n    Zürich    2001\n  New York      12\n        01       3\n",
    "R's table": '"city" "people"\n"1" "Zürich" 2001\n"2" "New York" 12\n"3" "01" 3\n',
    "json lines": '{"city":"Z\\u00fcrich","people":2001}\n{"people":"12","city":"New York"}\n\n'
    '{"city":"01","people":3.0}\n',
    "json arrays": '["city","people"]\n["Zürich",2001]\n["New York",12]\n["01",3]\n',
}


@pytest.mark.parametrize("name", SAVED)
def test_named_columns(counts, name):
    assert counts(SAVED[name], column="city", count_column="people") == COUNTS


@pytest.mark.parametrize("name", SAVED)
def test_the_labels_need_no_name_beside_the_counts(counts, name):
    assert counts(SAVED[name], count_column="people") == COUNTS


@pytest.mark.parametrize("name", sorted(set(SAVED) - {"pandas index", "R's table"}))
def test_columns_by_position(counts, name):
    assert counts(SAVED[name], column="1", count_column="2") == COUNTS


@pytest.mark.parametrize("separator", [",", ";", "\t", "   "])
def test_no_header(counts, separator):
    assert counts(BODY.replace(",", separator), column="1", count_column="2") == COUNTS


@pytest.mark.parametrize(
    "top", ["", "face\n", "x\n", "My rolls\n\nd6\n", "My rolls\nface\n", "# rolls\n", "# face\n\n"]
)
def test_one_column_of_numbers(counts, top):
    assert counts(top + "3\n1\n1\n2\n") == {"1": 2, "2": 1, "3": 1}


@pytest.mark.parametrize("top", ["", "colour\n", "Our survey\ncolour\n", "Our survey\n\nanswer\n"])
@pytest.mark.parametrize(
    "labels",
    [
        ("red", "blue"),
        ("New York", "Los Angeles"),
        ("Group 1", "Group 2"),
        ("#f00", "#0f0"),
        ("+", "-"),
        ("a;b", "c", "d", "e"),
        ('5" nail', "x"),
    ],
)
def test_one_column_of_text(counts, top, labels):
    assert counts(top + "\n".join(labels * 3)) == dict.fromkeys(labels, 3)


def test_a_named_column_may_hold_spaces_and_commas(counts):
    assert counts("place\nParis, Texas\nParis, France\n", column="place") == {
        "Paris, Texas": 1,
        "Paris, France": 1,
    }
    assert counts("city\nNew York\nLos Angeles\n", column="city") == {
        "New York": 1,
        "Los Angeles": 1,
    }


def test_a_first_code_like_the_others_is_data(counts):
    assert counts("w17\nw2\nw30\n") == {"w17": 1, "w2": 1, "w30": 1}
    assert counts("7\nJ\nQ\n9\nK\nA\n") == dict.fromkeys("7JQ9KA", 1)
    assert counts("FR\nUS\nDE\nUS\n") == {"FR": 1, "US": 2, "DE": 1}


def test_a_first_label_is_data_if_it_recurs_however_late(counts):
    assert counts("rare\n" + "common\n" * 50_000 + "rare\n") == {"rare": 2, "common": 50_000}


def test_quoted_cells_may_span_lines_and_blocks(counts):
    rows = 'a,"one, two\n' + "three\n" * 20 + 'four"\nb,""""\n'
    assert counts("label,note\n" + rows * 3000, column="label") == {"a": 3000, "b": 3000}


def test_a_label_called_total_is_data_if_it_is_one_among_others(counts):
    table = "kind,year\ntotal,1999\npartial,2005\ntotal,2017\n"
    assert counts(table, column="kind") == {"total": 2, "partial": 1}


def test_labels_that_look_like_comments_or_totals(counts):
    assert counts("#1,5\n#2,7\nall,3\n", count_column="2") == {"#1": 5, "#2": 7, "all": 3}


def test_counts_past_32_bits_and_of_zero(counts):
    table = "label,n\na,4000000000\nb,0\na,4e9\n"
    assert counts(table, count_column="n") == {"a": 8_000_000_000, "b": 0}


def test_an_exact_name_beats_one_in_another_case(counts):
    assert counts("x,X\n1,2\n", column="X") == {"2": 1}


def test_a_name_beats_a_position(counts):
    assert counts("label,1\na,5\nb,7\n", column="label", count_column="1") == {"a": 5, "b": 7}


def test_json_values_stay_as_typed(counts):
    lines = '"\\u00fc"\ntrue\n1.50\n"label"\n'
    assert counts(lines, name="x.jsonl") == {"ü": 1, "true": 1, "1.50": 1, "label": 1}
