"""Reading claims: what the text means, and how faults in it are reported."""

from fractions import Fraction

import pytest

from replicert import limits
from replicert.errors import InputError, LimitError, ReplicertWarning
from replicert_proofs.engine import check_claims, load_claims, parse_claim
from replicert_proofs.engine.refute.enclosures import Undefined, ends, iv
from replicert_proofs.engine.refute.evaluator import evaluate

FILE = '# Größe\n\n[[claim]]\nname = "café"\nfor_all = { x = "[0, 1]" }\nshow = "x**2 <= x"\n'


def parsed(show, **table):
    return parse_claim({"name": "mine", "for_all": {"x": "[0, 1]"}, "show": show, **table})


def value_of(text):
    iv.prec = 128
    return evaluate(parsed(f"{text} == 0").conclusions[0].left, {"x": Fraction(1, 2)})


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2**2 + 2**3**2", 508),
        ("1/2/4 - 1 - 1", Fraction(-15, 8)),
        ("0.1 + 1e-1 + 2**-1", Fraction(7, 10)),
        ("(x - x)**0 + (-8*x)**3", -63),
        ("sqrt(x/2) + (16*x)**(2/3)", Fraction(9, 2)),
        ("floor(-x) + 10*ceil(x) + 100*min(x, 1, 2)", 59),
        ("binomial(5, 2) + binomial(2, 5) + binomial(5, -1) + binomial(x, 2)", Fraction(79, 8)),
        ("sum(k*x, k, 1, 4) + sum(1/k, k, 0, -1)", 5),
        ("sum(sum(k, k, 1, k), k, 1, 3) + sum(x, x, 1, 2)", 13),
    ],
)
def test_an_expression_has_its_usual_value(text, value):
    assert value_of(text) == value


def test_long_sums_and_series_are_enclosed():
    low, high = ends(value_of("sum(k*x**k, k, 1, oo)"))
    assert low <= 2 <= high < low + Fraction(1, 10**20)
    low, high = ends(value_of("sum(1/k/(k + 1), k, 1, 10**9)"))
    assert low <= 1 - Fraction(1, 10**9 + 1) <= high < low + Fraction(1, 1000)


@pytest.mark.parametrize(
    "text",
    [
        "0*(1/(x - x))",
        "log(0)",
        "sqrt(-x)",
        "(-x)**x",
        "0**(-x)",
        "factorial(x)",
        "binomial(3, x)",
        "sum(k, k, 1, x)",
        "sum(1/k, k, 1, oo)",
    ],
)
def test_what_has_no_value_is_undefined(text):
    with pytest.raises(Undefined):
        value_of(text)


@pytest.mark.parametrize(
    ("show", "words"),
    [
        ("x + y <= 1", "position 5, the name 'y' is unknown"),
        ("sin(x) <= 1", "the functions are abs"),
        ("x^2 <= 1", r"position 2.*write \*\* for a power"),
        ("x <= (1", "position 8"),
        ("x + 1", "a comparison"),
        ("2 x <= 1", "position 3"),
        ("log(x, 2) <= 1", "log takes 1"),
        ("__import__('os') <= 1", "not part of the claims language"),
        ("x.real <= 1", "not part of the claims language"),
        ("(" * 200 + "x" + ")" * 200 + " <= 1", "levels of nesting"),
        ("9**9**9**9 <= x", "compare logarithms instead"),
        ("x <= " + "1 + " * limits.EXPRESSION_LENGTH.most + "1", "characters in an expression"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_reported_with_the_name_of_its_claim(show, words):
    with pytest.raises(InputError, match=f"claim 'mine'.*{words}"):
        parsed(show)


def test_ranges_may_name_one_another_but_not_in_a_circle():
    claim = parsed("k <= n", for_all={"k": "int [0, n]", "n": "int [0, oo)"})
    assert [name for name, _ in claim.variables] == ["n", "k"]
    with pytest.raises(InputError, match="in a circle"):
        parsed("k <= n", for_all={"k": "[0, n]", "n": "[k, oo)"})


def test_sizes_past_the_limits_are_refused(tmp_path):
    many = {f"x{i}": "[0, 1]" for i in range(limits.CLAIM_VARIABLES.most + 1)}
    with pytest.raises(LimitError, match="variables"):
        parsed("1 < 2", for_all=many)
    with pytest.raises(LimitError, match="seconds"):
        check_claims([], seconds=limits.CLAIM_SECONDS.most + 1)
    (tmp_path / "big.toml").write_bytes(b"#" * (limits.CLAIMS_FILE_BYTES.most + 1))
    with pytest.raises(LimitError, match="bytes in a claims file"):
        load_claims(tmp_path / "big.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    (tmp_path / "c.toml").write_bytes(FILE.replace("\n", line_end).encode(encoding))
    (claim,) = load_claims(tmp_path / "c.toml")
    assert (claim.name, claim.line, claim.text) == ("café", 3, "x**2 <= x")


def test_a_code_page_is_read_with_a_warning(tmp_path):
    (tmp_path / "c.toml").write_bytes(FILE.encode("cp1252"))
    with pytest.warns(ReplicertWarning, match="code page"):
        assert load_claims(tmp_path / "c.toml")[0].name == "café"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "holds no claims"),
        ("[[claim]", "not valid TOML"),
        (FILE.replace("name = ", "name =\u00a0"), "line 4 has a no-break space"),
        ("[[claims]]", "'claims' is unknown"),
        (FILE + 'asume = ["x > 0"]', "c.toml:3: .*'asume' is unknown"),
        (FILE + FILE, "c.toml:9: the name 'café' is already used at .*c.toml:3"),
    ],
)
def test_a_faulty_file_is_refused(tmp_path, text, words):
    (tmp_path / "c.toml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=words):
        load_claims(tmp_path / "c.toml")
