"""A MkDocs hook that renders mathematics as MathML, so that the manual needs no script for it."""

import html
import re

from latex2mathml.converter import convert

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def _rendered(formula: re.Match[str]) -> str:
    display = "block" if formula[1] == "div" else "inline"
    return convert(html.unescape(formula[2]), display=display)


def on_page_content(page_html: str, **_: object) -> str:
    return _FORMULA.sub(_rendered, page_html)
