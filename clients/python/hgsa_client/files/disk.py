"""Reads and writes whole files, and says plainly why when it cannot."""

import os
import secrets
import shutil
from pathlib import Path

from hgsa_client.errors import HgsaError, InputError

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def check_writable(path: FilePath) -> None:
    """Refuse now, before any long work, a path that `write_atomically` would fail on."""
    try:
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}")
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is a folder or a device, not a file")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if target.exists():
            _refuse_if_held(path, target)
        trial = _draft_beside(target)
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def write_atomically(path: FilePath, data: bytes) -> None:
    """Leave either the old file or the whole new one, whatever happens meanwhile."""
    check_writable(path)
    target = Path(os.path.realpath(path))  # through a link, so that the link survives
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise HgsaError(f"cannot write {path}: {error.strerror}") from error
    finally:
        draft.unlink(missing_ok=True)


def _refuse_if_held(path: FilePath, target: Path) -> None:
    """Renaming a file to itself changes nothing, but Windows refuses it if replacing would fail."""
    try:
        target.replace(target)
    except PermissionError:
        raise InputError(
            f"cannot write {path}: it is open in another program, such as Excel. Close it there"
        ) from None


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".hgsa-{secrets.token_hex(8)}.tmp")
