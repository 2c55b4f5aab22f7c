"""`replicert chain`, on the stored file of version 1 and on files that are wrong."""

import json
from pathlib import Path

import pytest

from replicert import limits
from replicert.cli.main import run

STORED = Path(__file__).parents[1] / "bounds" / "stored" / "chain-1.toml"


def altered(tmp_path, old, new):
    text = STORED.read_text()
    assert old in text
    (path := tmp_path / "chain.toml").write_text(text.replace(old, new))
    return str(path)


def test_the_stored_file_opens(capsys):
    assert run(["chain", str(STORED), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["lower_bound"] - 1 == report["sharp"]["ruled_out"] > report["paper"]["ruled_out"]
    assert report["paper"]["ruled_out"] >= 10
    assert report["relabelled"] == [True, True]


@pytest.mark.slow
def test_options_replace_the_claim_of_the_file(capsys):
    assert run(["chain", str(STORED), "--rho", "0.2", "--delta", "0.1"]) == 0
    assert "nothing is ruled out: they need rho at most 0.001" in capsys.readouterr().out
    assert run(["chain", str(STORED), "--rho", "0.2", "--samples", "500"]) == 1


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("eps = 1", "eps = 1.5", 1, "link 2) must be in the alternative"),
        ("[[3, 5], [5, 3]]]", "[[3, 5], [3, 5]]]", 1, "link 1) mixes different"),
        ("version = 1", "version = 2", 2, "reads 1"),
        ("version = 1", "version = true", 2, "reads 1"),
        ("replicert-chain", "other", 2, "not a chain file"),
        ("rho = 0.001", "", 2, "--rho"),
        ("rho = 0.001", "rho = nan", 2, "finite"),
        ("rho = 0.001", "rho = [1]", 2, "rho is"),
        ("rho = 0.001", "rh0 = 1", 2, "'rh0'"),
        ("rho = 0.001", "rho = = 1", 2, "not TOML"),
        ("rho = 0.001", "rho = " + "[" * 5000, 2, "not TOML"),
        ("n = 4", "n = 5", 2, "Step 0 has 4 labels"),
        ("[[1], [1]]", "[1, 1]", 2, "step 0"),
        ("[problem]", "[[problem]]", 2, "[problem] table"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_file_gets_one_sentence(tmp_path, capsys, old, new, status, message):
    assert run(["chain", altered(tmp_path, old, new)]) == status
    printed = capsys.readouterr()
    assert message in printed.err
    assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_a_missing_or_vast_file_is_refused(tmp_path, capsys):
    path = tmp_path / "chain.toml"
    assert run(["chain", str(path)]) == 2
    path.write_bytes(b"#" * (limits.CHAIN_BYTES.most + 1))
    assert run(["chain", str(path)]) == 2
    assert limits.CHAIN_BYTES.of in capsys.readouterr().err
