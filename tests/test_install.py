"""The distribution works away from its source: from a wheel, and from a git URL."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHIPPED = ["pyproject.toml", "README.md", ".gitignore", "reference", "proofs_checks"]
PLAN = "plan coin --p0 0 --q0 1 --rho 0.1 --delta 0.05 --json"


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(source):
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    return str(next((source / "dist").glob("*.whl")))


def git_url(source):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Test"]):
        call("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installed_copy_runs_in_an_empty_folder(package, tmp_path):
    source, target, empty = (tmp_path / name for name in ("source", "target", "empty"))
    source.mkdir()
    empty.mkdir()
    for name in SHIPPED:
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
        copy(ROOT / name, source / name)
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile"]
    call(sys.executable, "-m", "pip", "install", *options, "--target", target, package(source))
    shutil.rmtree(source)

    there = {"cwd": empty, "env": {**os.environ, "PYTHONPATH": str(target)}}
    where = "import replicert, replicert_proofs as p; print(replicert.__file__, p.__file__)"
    assert call(sys.executable, "-c", where, **there).count(str(target)) == 2
    assert json.loads(call(target / "bin/replicert", *PLAN.split(), **there))["samples"] == 13
    ledger = Path("replicert_proofs/ledger")
    shipped, written = (
        {path.name for path in (root / ledger).glob("*.toml")}
        for root in (target, ROOT / "proofs_checks")
    )
    assert shipped == written
