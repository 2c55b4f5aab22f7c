"""Collects claims files under pytest, one test for each claim.

Turn it on with `pytest -p replicert_proofs.pytest_plugin`.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from replicert.errors import InputError, printable
from replicert_proofs.engine import Claim, load_claims
from replicert_proofs.engine.runner import DEFAULT_SECONDS, Worker, check_seconds

_WORKER = pytest.StashKey[Worker]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("claims_files", "Patterns of claims files.", "args", ["*claims*.toml"])
    parser.addoption(
        "--claims-seconds",
        type=float,
        default=DEFAULT_SECONDS,
        help="Processor time for each claim, after which it is unknown.",
    )


def pytest_configure(config: pytest.Config) -> None:
    try:
        check_seconds(config.getoption("claims_seconds"))
    except InputError as error:
        raise pytest.UsageError(str(error)) from None
    config.stash[_WORKER] = Worker()
    config.add_cleanup(config.stash[_WORKER].close)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    named = file_path.suffix == ".toml" and parent.session.isinitpath(file_path)
    if named or any(map(file_path.match, parent.config.getini("claims_files"))):
        return ClaimsFile.from_parent(parent, path=file_path)
    return None


class ClaimsFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            claims = load_claims(self.path)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for claim in claims:
            yield ClaimItem.from_parent(self, name=printable(claim.name), claim=claim)


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **options: Any) -> None:
        super().__init__(**options)
        self._claim = claim

    def runtest(self) -> None:
        seconds = self.config.getoption("claims_seconds")
        result = self.config.stash[_WORKER].check(self._claim, seconds)
        if not result.ok:
            pytest.fail(result.describe(), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, max(self._claim.line - 1, 0), f"claim {self.name}"
