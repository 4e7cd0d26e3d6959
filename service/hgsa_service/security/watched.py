"""Secrets are rotated by replacing their files, without a restart."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from hgsa_service.telemetry.events import log

Value = TypeVar("Value")


class Watched(Generic[Value]):
    """A value that is loaded again when one of its files changes."""

    def __init__(self, paths: list[Path], load: Callable[[], Value]) -> None:
        self._paths = paths
        self._load = load
        self._stamps = self._read_stamps()
        self._value = load()

    def current(self) -> Value:
        """Files that do not load, such as a certificate ahead of its key, change nothing."""
        stamps = self._read_stamps()
        if stamps != self._stamps:
            self._stamps = stamps
            try:
                self._value = self._load()
                log("reloaded", files=[str(path) for path in self._paths])
            except ValueError as error:
                log("reload_failed", logging.ERROR, cause=str(error))
        return self._value

    def _read_stamps(self) -> list[tuple[int, ...]]:
        try:
            stats = [path.stat() for path in self._paths]
        except OSError:
            return []
        return [(stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns) for stat in stats]


def read_secret(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
