import pytest

from replicert.errors import InputError
from replicert_proofs.contracts import registry
from replicert_proofs.ledger import loading
from replicert_proofs.ledger.claims import claim_of
from replicert_proofs.ledger.loading import load_ledger

TRUE = 'name = "true"\nshow = "x**2 <= x"'
FALSE = 'name = "false"\nshow = "x <= x**2"\nexpect = "refuted"\n'
ERRATUM = FALSE + 'erratum = "a"\nrepair = "b"\nsurvives = "c"\nreach = "proof"\n'
PROVED = {"evidence": "proved", "entry": ""}
ADDITION = """title = "More"
[[addition]]
label = "lem:small"
[[addition.step]]
name = "{name}"
show = "1 < 2"
"""


@pytest.mark.parametrize(
    ("steps", "options", "message"),
    [
        ([TRUE], {"evidence": "proved"}, "left to `prose`"),
        ([TRUE + '\nonly = "one toss"'], PROVED, "only a special case"),
        ([TRUE + '\nexpect = "bounded"'], PROVED, "a step is bounded"),
        ([ERRATUM.replace("proof", "statement"), TRUE], PROVED, "changes the statement"),
        ([TRUE], {"entry": ""}, "must say what is not checked"),
        ([TRUE + '\nonly = "one toss"'], {}, 'say "bounded"'),
        ([TRUE], {"evidence": "cited"}, "must name the work"),
        ([TRUE], {"evidence": "certain"}, "not one of proved"),
        ([FALSE], {}, "no evidence"),
        ([FALSE, TRUE], {"kind": "statement"}, "refutes the paper"),
        ([TRUE, ERRATUM], {"kind": "statement"}, "repair must come next"),
        ([FALSE + 'witness = { y = "1" }', TRUE], {}, "exactly the variables x"),
        ([TRUE + '\nwitness = { x = "1" }'], {}, 'needs expect = "refuted"'),
        ([TRUE, TRUE], {}, "2 steps are named"),
        ([TRUE + '\nasume = ["x > 0"]'], {}, "the key 'asume'"),
        ([TRUE], {"top": '[constants]\nC = "replicert.limits"'}, "no step uses the constant"),
        ([TRUE], {"top": '[constants]\nx = "replicert.limits"'}, "already the name of a constant"),
        (["show = "], {}, "cannot be read"),
    ],
)
def test_a_file_that_overstates_or_is_malformed_is_refused(ledger_file, steps, options, message):
    with pytest.raises(InputError, match=message):
        load_ledger([ledger_file(*steps, **options)])


@pytest.mark.parametrize(
    ("constant", "message"),
    [
        ('"math.pi"', "does not lie in the package"),
        ('"replicert.limits.ABSENT"', "cannot be fetched"),
        ('"replicert.limits.EXPRESSION_DEPTH"', "not an integer or a Fraction"),
    ],
)
def test_a_constant_must_be_an_exact_value_of_the_code(ledger_file, constant, message):
    path = ledger_file('name = "c"\nshow = "x <= C"', top=f"[constants]\nC = {constant}")
    (entry,) = load_ledger([path])[0].entries
    with pytest.raises(InputError, match=message):
        claim_of(entry, entry.steps[0])


def test_a_step_gets_only_the_names_that_it_reaches(ledger_file):
    scope = 'prose = "p"\nlet = { square = "x**2", unused = "y" }'
    path = ledger_file(
        'name = "a"\nfor_all = { y = "[0, 1]" }\nshow = "square <= 1"',
        'name = "b"\nlet = { x = "1/2" }\nshow = "square <= 1"',
        entry=scope,
    )
    (entry,) = load_ledger([path])[0].entries
    first, second = (claim_of(entry, step) for step in entry.steps)
    assert ([name for name, _ in first.variables], first.text) == (["x"], "(x**2) <= 1")
    assert (second.variables, second.text) == ((), "((1/2)**2) <= 1")
    assert path.read_text("utf-8").split("\n")[second.line] == 'name = "b"'


def test_an_abbreviation_may_not_use_itself(ledger_file):
    path = ledger_file('name = "a"\nlet = { y = "z", z = "y" }\nshow = "y <= 1"')
    (entry,) = load_ledger([path])[0].entries
    with pytest.raises(InputError, match="uses itself"):
        claim_of(entry, entry.steps[0])


def test_an_addition_joins_its_statement_and_keeps_its_place(ledger_file, tmp_path):
    (more := tmp_path / "more.toml").write_text(ADDITION.format(name="code"))
    (section,) = load_ledger([more, ledger_file(TRUE, kind="statement")])
    (entry,) = section.entries
    assert [(step.name, step.file) for step in entry.steps] == [
        ("true", "statement.toml"),
        ("code", "more.toml"),
    ]


def test_an_addition_may_not_reuse_a_name(ledger_file, tmp_path):
    (more := tmp_path / "more.toml").write_text(ADDITION.format(name="true"))
    with pytest.raises(InputError, match="2 steps are named"):
        load_ledger([more, ledger_file(TRUE, kind="statement")])


def test_an_addition_stands_alone_only_in_part_of_the_ledger(tmp_path, monkeypatch):
    (more := tmp_path / "more.toml").write_text(ADDITION.format(name="code"))
    assert load_ledger([more])[0].entries[0].steps[0].name == "code"
    monkeypatch.setattr(loading, "FOLDER", tmp_path)
    with pytest.raises(InputError, match="no statement is 'lem:small'"):
        load_ledger()


def test_a_label_is_used_once(ledger_file):
    with pytest.raises(InputError, match="2 entries labelled"):
        load_ledger([ledger_file(TRUE), ledger_file(TRUE, kind="statement")])


def test_every_entry_names_the_invariants_that_support_it():
    for section in load_ledger():
        for entry in section.entries:
            assert set(registry.supporting(entry.label)) <= set(entry.invariants)
