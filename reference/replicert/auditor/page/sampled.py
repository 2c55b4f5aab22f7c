"""The sections of a sampled audit's page."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from replicert.auditor.diagnosis import WARNED_OF
from replicert.auditor.page import markup, paths
from replicert.auditor.page.markup import Child, code, folded, section, table, tag
from replicert.auditor.report import Report, Violation
from replicert.exact.numbers import shown

_PATHS_IN_VIEW = 8
_PATHS_LISTED = 500


def sampled_sections(report: Report) -> Iterator[Element]:
    subject = tag("p", "replicert audit of ", tag("code", report.target), class_="subject")
    yield markup.banner(subject, report.verdict, _summary(report), report.warnings)
    yield markup.meaning(*(_guilt(report) if report.violations else _silence(report)))
    if report.violations:
        heading = "The witnesses" if len(report.violations) > 1 else "The witness"
        yield section(heading, *map(_witness, report.violations))
    if found := [finding for finding in report.diagnosis if finding.kind not in WARNED_OF]:
        items = (tag("li", tag("b", f"{f.kind.capitalize()}. "), f.text) for f in found)
        yield section("Diagnosis", tag("ul", *items))
    if figures := list(paths.figures(report)):
        yield section("What the search saw", tag("p", paths.BANDS, class_="aside"), *figures)
    yield section("What was searched", markup.facts(_settings(report)), *_paths(report))
    yield section("How to replay", *_replay(report))


def _summary(report: Report) -> str:
    if report.violations:
        return " ".join(next(violation.lines()) for violation in report.violations)
    if not report.calls:
        return "No call of the tester was counted, so this audit says nothing about it."
    return (
        f"In {report.calls:,} calls, no distribution was shown to break a claim. "
        "This is not a proof."
    )


def _guilt(report: Report) -> tuple[list[str], list[str]]:
    means = [
        "The tester breaks a claim under a distribution given below. One such distribution is "
        f"enough: replicability is owed under {report.problem.replicable_under}, and accuracy on "
        "all that the problem covers.",
        "The evidence is statistical. An audit accuses a tester whose claims hold with chance at "
        f"most {shown(report.false_alarm)}, all its searching included.",
    ]
    does_not = [
        "That the witness is the worst case. The bound is from below, and other distributions may "
        "be worse.",
        "That the tester fails on your data, or that any claim not named here holds.",
    ]
    return means, does_not + _unaudited(report)


def _silence(report: Report) -> tuple[list[str], list[str]]:
    means = [
        f"None of the distributions tried ({report.distributions:,}) gave enough evidence against "
        "a claim."
    ]
    does_not = [
        "That the claims hold. One may fail under a distribution that was not tried, or by less "
        "than this many calls can show.",
        "That the tester is sound at other sizes or parameters.",
    ]
    return means, does_not + _unaudited(report)


def _unaudited(report: Report) -> list[str]:
    if report.claimed_delta is not None:
        return []
    return ["That the answers are right or wrong. Replicability alone was audited."]


def _witness(violation: Violation) -> Element:
    statement, *details = violation.lines()
    pairs = [line.strip().partition(": ")[::2] for line in details]
    place = "Found on", f"the path “{violation.path}”, at {shown(violation.position)}"
    return tag(
        "article",
        tag("p", tag("b", statement)),
        markup.facts([*pairs, place]),
        folded("The distribution, exactly", code(markup.record(violation.distribution))),
    )


def _settings(report: Report) -> list[tuple[str, Child]]:
    delta = report.claimed_delta
    accuracy = "any output, with no claim of accuracy" if delta is None else f"δ = {shown(delta)}"
    each = " on each side" * (report.problem.domain.sides > 1)
    return [
        *markup.problem_facts(report.problem),
        ("Claims", f"ρ = {shown(report.claimed_rho)}; {accuracy}"),
        ("A run", f"{report.samples:,} observations{each}, passed as {report.input}"),
        ("Calls", f"{report.calls:,}, of at most {report.budget:,}"),
        ("Distributions", f"{report.distributions:,}"),
        ("Paths", f"{len(report.paths):,} opened, of {report.paths_known:,} known"),
        ("The audit's seed", str(report.seed)),
    ]


def _paths(report: Report) -> Iterator[Element]:
    headings = "Path", "Distributions", "Calls"
    busiest = sorted(report.paths, key=lambda path: -path.calls)[:_PATHS_LISTED]
    rows = [(path.name, f"{len(path.points):,}", f"{path.calls:,}") for path in busiest]
    if rows:
        yield table(headings, rows[:_PATHS_IN_VIEW])
    if rest := rows[_PATHS_IN_VIEW:]:
        yield folded(f"The next {len(rest):,} by calls", table(headings, rest))


def _replay(report: Report) -> Iterator[Element]:
    yield tag("p", "An audit runs the target's code with your own rights.", class_="aside")
    if report.replay:
        yield tag("p", "The whole audit, from the folder in which it was run:")
        yield code(report.replay)
    for violation in report.violations:
        if violation.recheck not in (None, report.replay):
            yield tag("p", f"The witness against {violation.claim} alone:")
            yield code(str(violation.recheck))
    yield tag("p", "In Python:")
    yield code(report.snippet)
