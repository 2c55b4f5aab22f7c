"""References and hypotheses."""

from fractions import Fraction

import pytest

from replicert.errors import InputError, ReplicertWarning
from replicert.files.weights import read_weight_columns, read_weights

WEIGHTS = {"NA": Fraction(1, 10), "01": Fraction(9, 10), "never": 0}


@pytest.mark.parametrize(
    "content",
    [
        "label,weight\nNA,0.1\n01,0.9\nnever,0\n",
        "NA,0.1\n01,0.9\nnever,0\n",
        "NA 1/10\n01 9e-1\nnever 0\n",
        "Land;Anteil\nNA;0,1\n01;0,9\nnever;0\n",
        "NA;10,0 %\n01;90%\nnever;0\n",
        "weight,label\n0.1,NA\n0.9,01\n0,never\n",
        '{"label":"NA","p":0.1}\n{"label":"01","p":0.9}\n{"label":"never","p":0}\n',
    ],
)
def test_ordinary_references(save, content):
    assert read_weights(save(content)) == WEIGHTS


@pytest.mark.parametrize("top", ["", "face,p\n", "n,families\n", "x,y\n", ",0\n"])
def test_numbers_as_labels(save, top):
    assert read_weights(save(top + "1,5\n2,7\n3,1\n")) == {"1": 5, "2": 7, "3": 1}


def test_a_first_label_of_text_among_numbers_is_no_header(save):
    assert read_weights(save("other,5\n1,7\n2,1\n")) == {"other": 5, "1": 7, "2": 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("face,p\n1,0.333\n2,0.666\nTotal,1\n", r"1 row of totals \(line 4"),
        ("A die\nface,p\n1,0.333\n2,0.666\n", r"1 row of titles"),
        ("p,face\n0.333,1\n0.666,2\n", "labels .* column 'face'"),
        ("rownames,k,Freq\n1,1,0.333\n2,2,0.666\n", "labels .* column 'k'"),
        ("face,p,note\n1,0.333,low\n2,0.666,high\n", "weights from 'p'"),
    ],
)
def test_what_was_left_out_is_said(save, content, message):
    with pytest.warns(ReplicertWarning, match=message):
        assert read_weights(save(content)) == {"1": Fraction("0.333"), "2": Fraction("0.666")}


def test_a_total_that_is_no_sum_is_kept(save):
    with pytest.warns(ReplicertWarning, match="kept as a label"):
        assert len(read_weights(save("partial,5\nannular,5\ntotal,4\n"))) == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,1\nb,2\na,3\n", "Line 3.*repeats the label 'a' of line 1"),
        ("a,1\nb,-2\n", "Line 2.*'-2'"),
        ("a,1\nb,\nc,1\n", "Line 2.*empty"),
        ("a,1\n,2\n", "Line 2.*needs a label"),
        ("1,0.5\n2,half\n3,0.1\n", "Line 2.*'half'"),
        ("a,1\nb,1/0\n", "Line 2"),
        ("a;1.234\nb;5\n", "Line 1.*mark between thousands"),
        ("a,1e-999999999\n", "exponent"),
        ("0.5\n0.5\n", "one column"),
        ("x,a,b\nu,1,2\n", "two columns"),
        ("count,homes\n1,50\n2,70\n", "Either column"),
    ],
)
def test_refused_references(save, content, message):
    with pytest.raises(InputError, match=message):
        read_weights(save(content))


@pytest.mark.parametrize("corner", ["label", "day", "", "k"])
def test_hypotheses(save, corner):
    table = read_weight_columns(save(f"{corner},fair,Loaded die\n0,1,1\n1,1,3\n"))
    assert table == {"fair": {"0": 1, "1": 1}, "Loaded die": {"0": 1, "1": 3}}


@pytest.mark.parametrize("corner", ["day", ""])
def test_hypotheses_named_by_numbers(save, corner):
    table = read_weight_columns(save(f"{corner},2019,2020\nMon,1,2\nTue,3,4\n"))
    assert table == {"2019": {"Mon": 1, "Tue": 3}, "2020": {"Mon": 2, "Tue": 4}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Mon,1,2\nTue,3,4\n", "name of its own"),
        ("day,a,a\nMon,1,2\n", "name of its own"),
        ("day,a,b\nMon,1,\nTue,1,\n", "Line 2.*'b'.*empty"),
    ],
)
def test_refused_hypotheses(save, content, message):
    with pytest.raises(InputError, match=message):
        read_weight_columns(save(content))
