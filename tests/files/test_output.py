"""Output files are written whole or not at all."""

import os

import pytest

from replicert.errors import InputError
from replicert.files.output import write_whole


def test_a_file_is_replaced_through_its_link_and_keeps_its_permissions(tmp_path):
    target, link = tmp_path / "report", tmp_path / "link"
    target.write_bytes(b"old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_whole(link, b"new")
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o640)
    assert link.is_symlink()


def test_a_failure_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    (target := tmp_path / "report").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="no space left"):
        write_whole(target, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(("name", "message"), [("no/report", "does not exist"), ("", "a folder")])
def test_bad_paths(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        write_whole(tmp_path / name, b"")
