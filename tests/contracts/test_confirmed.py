"""CrossHair confirms each contract over all paths, and finds a counterexample for its twin."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.contracts import confirming


@pytest.mark.slow
def test_every_contract_is_confirmed_and_every_twin_refuted():
    command, root = [sys.executable, "-m", confirming.__name__], Path(__file__).parents[2]
    verdicts = json.loads(subprocess.check_output(command, cwd=root))
    wanted = {"shipping": ["CONFIRMED"], "twin": ["POST_FAIL"]}
    assert verdicts == {contract.__name__: wanted for contract in confirming.TWINS}
