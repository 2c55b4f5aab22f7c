"""Every example in the manual runs, and prints what the page shows."""

import re
import shlex
from pathlib import Path

import pytest

from replicert.cli.main import run

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def pages_with(language):
    needs_node = {True: [pytest.mark.needs("node")], False: []}
    found = [
        pytest.param(page, marks=needs_node['"node ' in "".join(examples)])
        for page in PAGES
        if (examples := blocks(page, language))
    ]
    return pytest.mark.parametrize("page", found, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.mark.slow
@pages_with("python")
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    namespace = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)  # noqa: S102


@pytest.mark.slow
@pages_with("console")
def test_command_examples(page, monkeypatch, tmp_path, capfd):
    monkeypatch.chdir(ROOT)
    text = "".join(blocks(page, "console")).replace("\\\n", " ").replace("$TMPDIR", str(tmp_path))
    for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "replicert", "Other commands belong in a block that is not `console`."
        status = run(arguments)
        printed = " ".join("".join(capfd.readouterr()).split())
        assert status < 2 or any(line.startswith("Error") for line in shown), printed
        for line in shown:
            for part in line.split("…"):
                assert " ".join(part.split()) in printed, f"{command}\n{printed}"
