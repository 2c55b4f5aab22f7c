"""Whatever is written is read back, and whatever is damaged is refused in a sentence."""

import csv
import gzip
import io
import json
import random
import unicodedata
import warnings
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from replicert.errors import InputError
from replicert.files.numerals import Numerals
from replicert.files.options import Reading
from replicert.files.weights import read_weight_columns, read_weights
from replicert.problems.domains import AnyLabels, CoinSides, RealVectors
from tests.files.samples import npy, workbook

reusing_files = settings(suppress_health_check=list(HealthCheck), max_examples=60)
labels = st.text(" ,;\t|\"\n'#.-01aAé北\x1b", min_size=1, max_size=6).filter(
    lambda x: x == x.strip()
)


@reusing_files
@given(
    rows=st.lists(st.tuples(labels, st.integers(0, 10**12), labels), min_size=1, max_size=12),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
@pytest.mark.filterwarnings("ignore::replicert.errors.ReplicertWarning")
def test_what_the_csv_module_writes_is_read_back(
    counts, rows, separator, quoting, line_end, encoding
):
    rows = [(label.replace("\x1b", "\x7f"), count, note[:1]) for label, count, note in rows]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end)
    writer.writerows([("label", "n", "note"), *rows])
    expected = Counter()
    for label, count, _ in rows:
        expected[unicodedata.normalize("NFC", label)] += count
    assert counts(text.getvalue().encode(encoding), column="label", count_column="n") == expected


@given(
    st.integers(0, 10**12),
    st.integers(0, 99),
    st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]),
)
def test_numbers_are_read_under_either_convention(whole, cents, marks):
    decimal, thousands = marks
    cell = f"{whole:,}".replace(",", thousands) + f"{decimal}{cents:02}"
    numerals = Numerals(Reading(), "")
    numerals.learn([cell])
    assert numerals.weight(cell, "here") == whole + Fraction(cents, 100)


@given(st.text("0123456789.,+-eE _", max_size=7), st.sampled_from(["point", "comma"]))
@settings(max_examples=300)
def test_the_quick_reader_of_reals_agrees_with_the_careful_one(cell, mark):
    numerals = Numerals(Reading(decimal=mark), "")
    quick = numerals.quick_reals([cell.strip()])
    if quick is not None:
        assert quick.tolist() == [float(numerals.plain(cell.strip(), "here", "a number"))]


ORIGINALS = [
    b'Title\n\nlabel,n\na,1\n"b, c",2\n# note\n1,"3,0"\nTotal,6\n',
    b"  label  n\n  a b    1\n  1      2.5\n",
    b"sep=;\n0,5;1.234,5\n-1;2e3\n",
    b"flip\n0\n1\nyes\n",
    "label\tn\né\t1\n".encode("utf-16"),
    "\n".join(map(json.dumps, [{"label": "a", "n": 1}, {"label": [None], "n": 2.5}])).encode(),
    b"[1, 2]\n[3, true]\n",
    gzip.compress(b"label,n\n1,2\n3,4\n", mtime=0),
    npy(np.arange(6.0).reshape(3, 2)),
    npy(np.array([("a", 1)], dtype=[("label", "U1"), ("n", "i1")])),
    workbook(s=[["label", "n"], ["a", 1], [1, 2]]),
]
SPLINTERS = [bytes([byte]) for byte in b'\n\n\r,,;\t "#\x00\xff019.-e[{'] + [
    b"",
    b"n",
    b"label",
    "．".encode(),
]


def damaged(content, chance):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        cut = chance.choice([0, 1, 1, 1, 3, 9999])
        content = content[:at] + chance.choice(SPLINTERS) + content[at + cut :]
    return content


@pytest.mark.parametrize("rounds", [6, pytest.param(150, marks=pytest.mark.slow)])
def test_damage_gives_a_reading_or_one_printable_sentence(read, save, rounds):
    chance = random.Random(rounds)
    readers = [
        lambda content: read(content, AnyLabels(3)),
        lambda content: read(content, column="label", count_column="n"),
        lambda content: read(content, column="2", header=chance.choice([True, False, None])),
        lambda content: read(content, CoinSides(), total_row="skip", skip=1),
        lambda content: read(content, RealVectors(2)),
        lambda content: read(content, RealVectors(1), count_column="2"),
        lambda content: read_weights(save(content)),
        lambda content: read_weight_columns(save(content)),
    ]
    outcomes = Counter()
    for original in ORIGINALS * rounds:
        content = damaged(original, chance)
        for reader in chance.sample(readers, 3):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                try:
                    reader(content)
                    said = []
                except InputError as error:
                    said = [error]
            outcomes[bool(said)] += 1
            for message in map(str, said + [warning.message for warning in caught]):
                assert message.isprintable() and message.endswith((".", "?")), (content, message)
    assert outcomes[True] and outcomes[False]
