"""What the shipped ledger holds. Checking all of its steps is the job of `replicert check`."""

import re
from pathlib import Path

import pytest

from replicert_proofs.ledger import pages
from replicert_proofs.ledger.loading import load_ledger

DOCS = Path(__file__).parents[2] / "docs"
LABELS = """
thm:main_canonical thm:LB_chaining thm:LB_unif thm:LB_close thm:gaussian-testing-main
thm:gaussian-testing-lb thm:concentration thm:boucheron prop:tv-chi-square-shifted
prop:gaussian_sufficient_statistic prop:markov-translate lem:canonical lem:order_invariant
lem:label_invariant lem:perm_robust lem:chaining_lemma thm:coin_lb_via_chaining
thm:lb-moments-single thm:lb-moments lem:chebyshev-expectation-gap thm:general-estimator
thm:size-invariant-estimator cor:scale-invariant-simple thm:prior_coin thm:coin-lb-1 thm:coin-lb-2
thm:optimal-coin-testing thm:uniformity-testing lem:uniformity-variance lem:chan14
thm:closeness-upperbound prop:basic-thresholding lem:matrix-chernoff-application-1
lem:matrix-chernoff-application-2 lem:matching-concentration lem:step-2 cor:step-2
lem:projected-null-is-good prop:projection-preserves-norms lem:step-3 lem:suff_stat_invariant
lem:gaussian-symmetry-conversion lem:norm-gaussian-tv thm:hypo_selection_main
"""


@pytest.fixture(scope="module")
def entries():
    return [entry for section in load_ledger() for entry in section.entries]


def test_every_labelled_statement_of_the_paper_has_an_entry(entries):
    assert sorted(entry.label for entry in entries if entry.in_paper) == sorted(LABELS.split())
    assert len(LABELS.split()) == 44


def test_each_of_our_lemmas_points_to_its_written_proof(entries):
    for entry in (entry for entry in entries if not entry.in_paper):
        page, _, anchor = entry.proof.partition("#")
        assert page, f"{entry.label} names no proof"
        anchors = re.findall(r"\{ ?#([\w-]+) ?\}", (DOCS / page).read_text("utf-8"))
        assert not anchor or anchor in anchors, entry.proof


def test_the_pages_are_current(tmp_path):
    assert pages.main([str(tmp_path)]) == 0
    for name in ("ledger.md", "errata.md"):
        current = (tmp_path / name).read_text("utf-8") == (DOCS / name).read_text("utf-8")
        assert current, f"{name} is stale: run python -m replicert_proofs.ledger.pages"


def test_the_errata_page_lists_every_erratum(entries):
    page = pages.pages(load_ledger())["errata.md"]
    errata = [f"{e.label}/{step.name}" for e in entries for step in e.steps if step.erratum]
    assert sorted(re.findall(r"<br>`(.*?)`", page)) == sorted(errata)


def test_pages_for_a_missing_folder_get_one_sentence(tmp_path, capsys):
    assert pages.main([str(tmp_path / "absent")]) == 2
    assert "folder does not exist" in capsys.readouterr().err
