"""Keeps compiled kernels on disk.

Numba's own cache goes stale when a kernel's callee in another file changes, and fails on a
read-only file system or a damaged file. This one is keyed on the content of every kernel source,
checks what it reads, and only reads unless it has something new to save.
"""

import hashlib
import os
import pickle
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

_listeners: list[Callable[[], None]] = []
_PACKAGE = Path(__file__).parents[1]
_DIGEST_BYTES = hashlib.sha256().digest_size


@contextmanager
def announcing_misses(listener: Callable[[], None]) -> Iterator[None]:
    """Call `listener` just before any kernel is compiled."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


@cache
def source_hash() -> str:
    """Covers every module that defines a kernel, or a record or constant that kernels use."""
    # Kernels that check their indices are slow, and must not be left for an ordinary run.
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(_PACKAGE.rglob("*.py")):
        source = path.read_bytes()
        if b"hgsa_solver.kernels" in source or path.parent.name == "kernels":
            digest.update(source)
    return digest.hexdigest()[:16]


def cache_folder() -> Path:
    if chosen := os.environ.get("HGSA_CACHE_DIR"):
        return Path(chosen, source_hash())
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(user_cache, "hgsa", source_hash())


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, source_file: str) -> None:
        self._py_file = source_file

    @classmethod
    def from_function(cls, py_func: object, py_file: str) -> "_Locator":
        return cls(py_file)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return source_hash()

    def get_disambiguator(self) -> str:
        return Path(self._py_file).parent.name


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _CheckedFiles(caching.IndexDataCacheFile):  # type: ignore[misc]
    """Each file starts with a digest of the rest, because damaged machine code still unpickles."""

    def _load_index(self) -> Any:
        return self._read(self._index_path) or {}

    def _save_index(self, overloads: Any) -> None:
        self._write(self._index_path, overloads)

    def _load_data(self, name: str) -> Any:
        return self._read(self._data_path(name))

    def _save_data(self, name: str, data: Any) -> None:
        self._write(self._data_path(name), data)

    def _read(self, path: str) -> Any:
        try:
            content = Path(path).read_bytes()
        except OSError:
            return None
        digest, pickled = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
        return pickle.loads(pickled) if hashlib.sha256(pickled).digest() == digest else None

    def _write(self, path: str, value: Any) -> None:
        pickled = self._dump(value)
        with self._open_for_write(path) as file:
            file.write(hashlib.sha256(pickled).digest() + pickled)


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """One kernel's cache. A file or folder that cannot be used costs a compile, never a failure."""

    _impl_class = _Storage

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, source_hash())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        compiled = super().load_overload(sig, target_context)
        if compiled is None:
            for listener in _listeners:
                listener()
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            warnings.warn(
                f"compiled kernels cannot be kept in {cache_folder()} ({error.strerror}), so every "
                "start compiles them; set HGSA_CACHE_DIR to a writable folder",
                stacklevel=1,
            )
