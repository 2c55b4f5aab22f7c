"""The sections of an exact audit's page."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from replicert.auditor.curves import computed
from replicert.auditor.exact.report import ExactReport, Worst
from replicert.auditor.page import markup
from replicert.auditor.page.markup import code, section, tag
from replicert.auditor.page.plot import Axis, Estimate, Mark, Panel, figure
from replicert.auditor.replay import constructor
from replicert.errors import InputError
from replicert.exact.numbers import shown, to_text
from replicert.problems.paths import Line, line

_POSITIONS = 201
_CURVES = (
    "The curves come from the exact law, in floating point, so they need no confidence bands. "
    "They are descriptive: the verdict does not rest on them."
)
_MEANS = {
    "violated": "A claim is false. The chance of breaking it under the witness was computed "
    "exactly, and not estimated from samples.",
    "proved": "Every claim holds under every distribution that it covers. This is a proof, in "
    "exact or outward-rounded arithmetic.",
    "no violation found": "The bounds below are proved, but a claim lies between them, too near "
    "the truth to call.",
}
_DOES_NOT = (
    "Anything about a function that depends on more than its arguments, such as a clock, stored "
    "state or a generator of its own.",
    "Anything about another sample size, other parameters, or more labels.",
)


def exact_sections(report: ExactReport) -> Iterator[Element]:
    worsts = report.disagreement, report.null_error, report.alternative_error
    subject = tag(
        "p", f"replicert exact audit of the {report.problem.name} tester", class_="subject"
    )
    yield markup.banner(subject, report.verdict, _summary(report), report.warnings)
    undecided = ["That the claims hold."] * (report.verdict == "no violation found")
    yield markup.meaning([_MEANS[report.verdict]], [*undecided, *_DOES_NOT])
    yield section("The worst cases", *map(_worst, worsts))
    if figures := list(_figures(report, worsts)):
        yield section("Acceptance and disagreement", tag("p", _CURVES, class_="aside"), *figures)
    yield section("What was searched", markup.facts(_settings(report)))
    yield section(
        "How to replay",
        tag("p", "Nothing here is random. With the same function as ", tag("code", "tester"), ":"),
        code(_snippet(report)),
    )


def _summary(report: ExactReport) -> str:
    if report.violations:
        return " ".join(
            f"The {worst.name} reaches {to_text(worst.at_least)}, and the claim is "
            f"{shown(worst.allowed)}."
            for worst in report.violations
        )
    return (
        f"Two runs disagree with probability at most {to_text(report.rho[1])}, and the answer is "
        f"wrong with probability at most {to_text(report.delta[1])}."
    )


def _worst(worst: Worst) -> Element:
    role = "Witness" if worst.is_violated else "Worst found"
    where = markup.facts([(role, tag("code", markup.record(worst.to_json()["distribution"])))])
    return tag("article", tag("p", tag("b", next(worst.lines()))), where if worst.witness else None)


def _figures(report: ExactReport, worsts: Sequence[Worst]) -> Iterator[Element]:
    """The problem's usual line, and the line through each worst distribution that is off it."""
    try:
        usual = line(report.problem)
    except InputError:
        return  # With one label there is one distribution, and no line.
    lines: dict[Line, list[tuple[Worst, float]]] = {usual: []}
    for worst in worsts:
        if worst.witness:
            along, position = usual.through(worst.witness)
            lines.setdefault(along, []).append((worst, position))
    for along, placed in lines.items():
        through = "From the null into the alternative"
        if along is not usual:
            through = f"Through the worst {placed[0][0].name}"
        axis = Axis(along.axis, 0, along.end)
        yield figure(through, axis, _panels(report, along, placed))


def _panels(report: ExactReport, along: Line, placed: Sequence[tuple[Worst, float]]) -> list[Panel]:
    positions = np.union1d(np.linspace(0, along.end, _POSITIONS), [at for _, at in placed])
    acceptance, disagreement = (
        [Estimate(at, value, value, value) for at, value in zip(positions, row, strict=True)]
        for row in computed(report.behaviour, along, positions).values
    )
    rho = report.disagreement.allowed
    errors = [_mark(worst, at) for worst, at in placed if worst.region]
    splits = [_mark(worst, at) for worst, at in placed if not worst.region]
    return [
        Panel("Acceptance", [acceptance], marks=errors),
        Panel("Disagreement", [disagreement], (f"claimed ρ = {shown(rho)}", rho), splits),
    ]


def _mark(worst: Worst, position: float) -> Mark:
    value = float(worst.bounds.lower)
    label = f"{'witness' if worst.is_violated else 'worst found'}: {worst.name} {value:.4g}"
    return Mark(position, 1 - value if worst.region == "null" else value, label, worst.is_violated)


def _settings(report: ExactReport) -> list[tuple[str, markup.Child]]:
    fields, rho, delta = report.to_json(), report.disagreement.allowed, report.null_error.allowed
    seeds = f", with each of {fields['seeds']:,} seeds" if fields["seeds"] else ""
    kind = "histogram" if fields["input"] == "counts" else "sequence"
    return [
        *markup.problem_facts(report.problem),
        ("Claims", f"ρ = {shown(rho)}; δ = {shown(delta)}"),
        ("Inputs", f"every {kind} of {fields['samples']:,} observations{seeds}"),
        ("Calls", f"{report.calls:,}"),
        ("Distributions", f"all, on {report.problem.size:,} labels"),
    ]


def _snippet(report: ExactReport) -> str:
    fields = report.to_json()
    settings = {
        "rho": to_text(report.disagreement.allowed),
        "delta": to_text(report.null_error.allowed),
        **{name: fields[name] for name in ("samples", "input", "seeds") if fields[name]},
    }
    listed = ", ".join(f"{name}={value!r}" for name, value in settings.items())
    return (
        f"import replicert as rc\nproblem = {constructor(report.problem)}\n"
        f'print(*rc.audit(tester, problem, exact=True, {listed}).lines(), sep="\\n")'
    )
