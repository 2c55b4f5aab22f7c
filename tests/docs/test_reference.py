"""The reference pages agree with the code."""

import re
from importlib import import_module
from pathlib import Path

import replicert as rc
from tests.docs import limits_page

API = (Path(__file__).parents[2] / "docs/api.md").read_text(encoding="utf-8")


def test_the_page_of_limits_is_current():
    assert limits_page.PAGE.read_text(encoding="utf-8") == limits_page.page()


def test_every_public_name_loads_and_is_on_the_api_page():
    for name in rc.__all__:
        assert getattr(rc, name).__name__ == name
        assert re.search(f"`{name}[`(]", API), name


def test_every_research_name_on_the_api_page_exists():
    rows = re.findall(r"^\| `(replicert[\w.]+)` \| (.*?) \|", API, re.MULTILINE)
    assert len(rows) > 10
    for module, names in rows:
        for name in re.findall(r"`(\w+)`", names):
            assert hasattr(import_module(module), name), (module, name)
