"""The manual's page of limits, written from `replicert.limits`. Run this module to rewrite it."""

import re
from pathlib import Path

from replicert import limits

PAGE = Path(__file__).parents[2] / "docs/limits.md"
INTRODUCTION = """\
# Limits

Past one of these, a request is refused with status 2, or with `InputError` in Python.
The message names the limit. This page is generated from `replicert.limits`.
"""


def _size(most):
    digits = len(str(most)) - 1
    return f"$10^{{{digits}}}$" if digits >= 6 and most == 10**digits else f"{most:,}"


def page():
    """A table for each comment that heads a group of limits."""
    source, lines = Path(limits.__file__).read_text(encoding="utf-8"), [INTRODUCTION.rstrip()]
    for heading, name in re.findall(r"^# (.*)|^([A-Z_]+) = Limit", source, re.MULTILINE):
        if heading:
            lines += ["", f"## {heading}", "", "| at most | of |", "|--:|---|"]
        else:
            limit = getattr(limits, name)
            lines.append(f"| {_size(limit.most)} | {limit.of} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
