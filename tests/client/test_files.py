import os

import pytest

from hgsa_client import HgsaError, InputError
from hgsa_client.files.disk import check_writable, read_bytes, write_atomically


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    target = tmp_path / "plan.json"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(HgsaError, match=r"plan\.json: No space left"):
        write_atomically(target, b"new")
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


def test_writing_keeps_a_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert real.read_text() == "new"
    assert real.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "cause"),
    [("missing/plan.json", "no folder"), (".", "it is a folder"), ("x" * 300, "too long")],
)
def test_an_unwritable_path_is_refused_with_its_cause(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_writable(tmp_path / name)


def test_a_missing_file_is_bad_input(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*nothing\.json: No such file"):
        read_bytes(tmp_path / "nothing.json")
