"""The HTML page of an audit, as text and in a browser."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binomtest

import replicert as rc
from replicert.auditor.api import Interrupted, audit
from replicert.auditor.page import write_page
from replicert.auditor.page.paths import interval
from replicert.auditor.page.plot import Axis
from replicert.cli.main import run
from replicert.errors import InputError

COIN = rc.Coin("1/2", "3/4")
CLAIMS = {"rho": "0.1", "delta": "0.05", "seed": 1}
MARKUP = "</code></title><script>document.title='x'</script><b id=\"in\">&amp;\x1b\ud800"
SHOWN = MARKUP.replace("\x1b", r"\x1b").replace("\ud800", r"\ud800")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.source, self.tags, self.text = text, [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def of_class(self, name):
        return [attributes for _, attributes in self.tags if attributes.get("class") == name]


@pytest.fixture
def page(tmp_path):
    def page(report):
        write_page(report, tmp_path / "page.html")
        parsed = Page((tmp_path / "page.html").read_text("utf-8"))
        assert not any({"src", "href"} & set(attributes) for _, attributes in parsed.tags)
        assert not {"script", "link", "img"} & {tag for tag, _ in parsed.tags}
        assert not any(
            re.search(r"\b(nan|inf)\b", str(attributes)) for _, attributes in parsed.tags
        )
        return parsed

    return page


@cache
def convicted():
    return audit(lambda flips, seed: flips.mean() < 0.625, COIN, samples=100, budget=3000, **CLAIMS)


def hostile():
    report = convicted()
    (violation,), (path,) = report.violations, report.paths
    long = MARKUP + "w" * 300
    return replace(
        report,
        target=long,
        problem=rc.Identity({MARKUP: 1, "b": 1}, 1),
        violations=(
            replace(violation, description=long, path=long, distribution=[long], recheck=long),
        ),
        paths=(replace(path, name=long, axis=MARKUP),),
        replay=MARKUP,
        snippet=long,
    )


def test_a_conviction_shows_its_witness_diagnosis_and_replay(page):
    report = convicted()
    text, (violation,) = page(report).text, report.violations
    for words in ("Violated", violation.description, "Seed ignored", report.snippet, "descriptive"):
        assert words in text


def test_the_claim_and_the_witness_are_drawn_to_one_scale(page):
    (violation,), drawn = convicted().violations, page(convicted())
    (witness,), claim = drawn.of_class("witness"), drawn.of_class("claim")[0]
    x, y, level = (
        float(place.rstrip("%")) for place in (witness["cx"], witness["cy"], claim["y1"])
    )
    assert x == pytest.approx(100 * violation.position, abs=0.01)
    assert (100 - y) / (100 - level) == pytest.approx(violation.at_least / violation.claimed, 0.01)


@pytest.mark.parametrize(("events", "tries"), [(0, 1), (3, 10), (7, 7), (50, 4000)])
def test_bands_are_clopper_pearson(events, tries):
    assert interval(events, tries) == pytest.approx(binomtest(events, tries).proportion_ci())


def test_a_witness_in_a_sliver_of_its_path_gets_a_close_up(page):
    report = audit(
        lambda counts, seed: counts[1] == 0,
        rc.Coin(0, "1/2"),
        samples=1000,
        input="counts",
        budget=6000,
        **CLAIMS,
    )
    drawn = page(report)
    assert report.violations[0].position < 0.01
    assert "close-up" in drawn.text
    assert 5 < float(drawn.of_class("witness")[0]["cx"].rstrip("%")) <= 100


def test_a_logarithmic_axis_is_even_in_powers():
    axis = Axis("scale", 0.01, 100, logarithmic=True)
    assert [axis.place(tick) for tick in axis.ticks()] == pytest.approx([0, 25, 50, 75, 100])


@pytest.mark.parametrize(
    ("problem", "function", "panels"),
    [
        (rc.Uniformity(6, 1), lambda x, seed: len(set(x)) > 4, 3),
        (rc.Identity({"a": 1, "b": 3}, "1/4"), lambda x, seed: (x == "a").mean() < 0.3, 3),
        (rc.Closeness(3, 1), lambda x, y, seed: abs(x.mean() - y.mean()) < 0.4, 3),
        (rc.Gaussian(2, 1), lambda x, seed: abs(np.median(x)) < 0.4, 3),
        (rc.Gaussian(2, 1, weak=True), lambda x, seed: True, 3),
        (rc.Selection([[1, 3], [3, 1]], "0.1"), lambda x, seed: int(x.mean() < 0.5), 2),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_every_problem_has_a_page(page, problem, function, panels):
    report = audit(function, problem, samples=20, budget=1000, **CLAIMS)
    drawn = page(report)
    assert report.verdict.capitalize() in drawn.text
    assert len(drawn.of_class("panel")) >= panels
    assert len(drawn.of_class("witness")) == len(report.violations)
    assert ("Acceptance" in set(re.findall("<h4>(.*?)<", drawn.source))) == (panels == 3)


def test_any_output_shows_disagreement_alone(page):
    report = audit(
        lambda x, seed: 7, COIN, rho="0.1", any_output=True, samples=9, seed=1, budget=500
    )
    drawn = page(report)
    assert re.findall("<h4>(.*?)<", drawn.source) == ["Disagreement"]
    assert "Replicability alone" in drawn.text
    assert "not a proof" in drawn.text


@pytest.mark.parametrize("calls", [0, 400])
def test_an_interrupted_audit_says_so(page, calls):
    left = iter(range(calls))

    def function(flips, seed):
        if next(left, None) is None:
            raise KeyboardInterrupt
        return flips.mean() < 0.625

    with pytest.raises(Interrupted) as interruption:
        audit(function, COIN, samples=100, **CLAIMS)
    text = page(interruption.value.report).text
    assert "was interrupted" in text
    assert ("says nothing" in text) == (calls == 0)


def test_a_tiny_claim_and_an_empty_search_can_be_drawn(page):
    assert page(replace(convicted(), violations=(), claimed_rho=Fraction(1, 10**400))).of_class(
        "claim"
    )
    assert not page(replace(convicted(), violations=(), paths=())).of_class("panel")


@pytest.mark.parametrize(
    ("problem", "tester", "verdict"),
    [
        (COIN, lambda counts: counts[1] < 5, "violated"),
        (rc.Coin(0, 1), lambda counts: Fraction(int(counts[0]), 8), "proved"),
        (rc.Closeness(2, 1), lambda first, second: abs(first[0] - second[0]) < 2, "violated"),
    ],
)
def test_an_exact_audit_has_a_page_whose_snippet_repeats_it(page, capsys, problem, tester, verdict):
    report = audit(tester, problem, rho="0.3", delta="0.05", samples=8, input="counts", exact=True)
    drawn = page(report)
    assert (report.verdict, len(drawn.of_class("witness"))) == (verdict, len(report.violations))
    assert verdict.capitalize() in drawn.text
    exec(drawn.text[drawn.text.index("import replicert") :], {"tester": tester})  # noqa: S102
    assert capsys.readouterr().out.splitlines() == report.lines()


def test_users_text_stays_text(page):
    drawn = page(hostile())
    assert drawn.text.count(SHOWN) >= 7
    assert not any("id" in attributes for _, attributes in drawn.tags)


def test_a_page_that_cannot_be_written_is_one_sentence(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_page(convicted(), tmp_path / "absent/page.html")


def test_the_command_writes_the_page(tmp_path, capsys):
    target = Path(__file__).parents[2] / "docs/examples/testers.py:rounded_bias"
    options = "--p0 1/2 --q0 3/4 --rho 0.1 --any-output --samples 10 --budget 500 --json --report"
    run(["audit", "coin", str(target), "--seed", "1", *options.split(), str(tmp_path / "p.html")])
    replay = json.loads(capsys.readouterr().out)["replay"]
    assert replay in Page((tmp_path / "p.html").read_text("utf-8")).text


# The page runs no script, so a second page holds it in frames and measures them.
_MEASURE = """<body><script>
onload = () => {
  const frames = [...document.querySelectorAll("iframe")];
  document.body.textContent = JSON.stringify(frames.map((frame) => {
    const page = frame.contentDocument, boxes = (which) =>
      [...page.querySelectorAll(which)].map((element) => element.getBoundingClientRect());
    return {
      title: page.title,
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      columns: new Set(boxes(".panel").map((box) => box.left)).size,
      clipped: boxes("text").filter((box) => box.left < 0 || box.right > frame.width).length,
      curve: Math.max(...boxes(".curve").map((box) => box.width)),
    };
  }));
};
</script><iframe width=1200 src=page.html></iframe><iframe width=360 src=page.html></iframe>"""
_QUIET = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"
)


@pytest.mark.slow
@pytest.mark.needs("chromium")
def test_chromium_lays_it_out_on_a_desk_and_on_a_phone(tmp_path):
    write_page(hostile(), tmp_path / "page.html")
    (tmp_path / "measure.html").write_text(_MEASURE)
    flags = [*_QUIET.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # As root it does not start otherwise.
    words = [shutil.which("chromium"), *flags, (tmp_path / "measure.html").as_uri()]
    dumped = subprocess.run(words, capture_output=True, text=True, timeout=300, check=True).stdout
    desk, phone = json.loads(Page(dumped).text)
    assert (desk["columns"], phone["columns"]) == (3, 1)
    for seen in (desk, phone):
        assert seen["title"] == "Audit of the identity tester: violated"
        assert (seen["overflow"], seen["clipped"]) == (0, 0)
        assert seen["curve"] > 200
