"""The pieces of a page. They are built as a tree, so no text can ever be read as markup."""

import json
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import Any
from xml.etree.ElementTree import Element, tostring

from replicert.errors import printable
from replicert.problems.base import Problem

Child = Element | str | None

FORMAT, VERSION = "replicert-audit-page", 1
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_LONGEST_VALUE = 400
_LONGEST_RECORD = 20_000


def tag(element_name: str, /, *children: Child, **attributes: object) -> Element:
    """An element. `class_` and `aria_label` stand for class and aria-label; None is left out.

    >>> tostring(tag("p", "a<b ", tag("i", "c"), None, "!", class_='"'), "unicode")
    '<p class="&quot;">a&lt;b <i>c</i>!</p>'
    """
    named = {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items()}
    element = Element(element_name, {key: printable(str(value)) for key, value in named.items()})
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child is not None:
            text = "\n".join(map(printable, child.split("\n")))
            if len(element):
                element[-1].tail = (element[-1].tail or "") + text
            else:
                element.text = (element.text or "") + text
    return element


def document(title: str, sections: Iterable[Element]) -> str:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="format", content=FORMAT),
        tag("meta", name="version", content=VERSION),
        tag("title", title),
        tag("style", files(__package__).joinpath("page.css").read_text("utf-8")),
    )
    page = tag("html", head, tag("body", tag("main", *sections)), lang="en")
    return f"<!doctype html>\n{tostring(page, 'unicode', method='html')}\n"


def section(heading: str, *children: Child) -> Element:
    return tag("section", tag("h2", heading), *children)


def banner(subject: Element, verdict: str, summary: str, warnings: Iterable[str]) -> Element:
    """The head of the page: what was audited, the verdict, and anything that qualifies it."""
    tone = {"violated": "bad", "proved": "good"}.get(verdict, "open")
    return tag(
        "header",
        subject,
        tag("div", tag("h1", verdict.capitalize()), tag("p", summary), class_=f"verdict {tone}"),
        *(tag("p", tag("b", "Warning. "), warning, class_="warning") for warning in warnings),
    )


def meaning(means: Sequence[str], does_not: Sequence[str]) -> Element:
    halves = (
        section(heading, tag("ul", *(tag("li", point) for point in points)))
        for heading, points in (("What this means", means), ("What it does not mean", does_not))
    )
    return tag("div", *halves, class_="halves")


def facts(pairs: Iterable[tuple[str, Child]]) -> Element:
    return tag("dl", *(part for name, fact in pairs for part in (tag("dt", name), tag("dd", fact))))


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Element:
    head = tag("thead", tag("tr", *(tag("th", heading, scope="col") for heading in headings)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body), class_="scrolls", tabindex=0)


def folded(summary: str, *children: Child) -> Element:
    return tag("details", tag("summary", summary), *children)


def code(text: str) -> Element:
    return tag("pre", tag("code", text))


def record(value: Any, most: int = _LONGEST_RECORD) -> str:
    """A value as JSON, cut short if it is long."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= most else f"{text[:most]} … (--json prints all of it)"


def problem_facts(problem: Problem) -> list[tuple[str, Child]]:
    values = problem.to_json()
    given = [(o.name, record(values[o.name], _LONGEST_VALUE)) for o in problem.options]
    return [("Problem", f"{problem.name}: {problem.summary}"), *given]
