import runpy
from pathlib import Path

from tests.paper.simulation import assert_guarantee

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLE = DOCS / "examples" / "own_statistic.py"


def test_the_guide_shows_the_example_as_it_is():
    guide = (DOCS / "guides" / "own-statistic.md").read_text(encoding="utf-8")
    assert EXAMPLE.read_text(encoding="utf-8") in guide


def test_the_example_is_replicable_where_its_variance_is_greatest():
    tester = runpy.run_path(str(EXAMPLE))["tester"]
    assert_guarantee(tester, [[1, 1, 1, 1, 1, 1, 0]], 10, right=[True])
    assert_guarantee(tester, [[0, 0, 0, 0, 0, 2, 1]], 10, right=[False])
    runs = assert_guarantee(tester, [[0, 0, 0, 0, 0, 5, 3]], 50)
    assert {run.decision for run in runs} == {True, False}
