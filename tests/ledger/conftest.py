import pytest

HEAD = """
[[{kind}]]
label = "lem:small"
title = "A small lemma"
evidence = "{evidence}"
{entry}
for_all = {{ x = "[0, 1]" }}
"""


@pytest.fixture
def ledger_file(tmp_path):
    """Write a file of one entry. Each step is the text of its table."""

    def write(*steps, kind="lemma", evidence="steps checked", entry='prose = "The rest."', top=""):
        text = f'title = "Small"\n{top}\n' + HEAD.format(kind=kind, evidence=evidence, entry=entry)
        path = tmp_path / f"{kind}.toml"
        path.write_text(text + "".join(f"[[{kind}.step]]\n{step}\n" for step in steps), "utf-8")
        return path

    return write
