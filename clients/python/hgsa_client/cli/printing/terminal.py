"""Prints plain text. Ids come from users' files, so nothing printed may steer the terminal."""

import errno
import os
import sys
import unicodedata
from pathlib import Path
from typing import TextIO

from hgsa_client.errors import HgsaError

_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL)  # as `head` does; the second is how Windows says it
_DIRECTION_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def say(*lines: str) -> None:
    """Print an answer, on standard output. That can fail, so write every file first."""
    try:
        _print(lines, sys.stdout)
    except OSError as error:
        silence(sys.stdout)
        if error.errno not in _READER_HAS_LEFT:
            raise HgsaError(f"cannot print: {error.strerror}") from error


def warn(*lines: str) -> None:
    """Print progress, a remark or an error, on standard error. That never ends a command."""
    try:
        _print(lines, sys.stderr)
    except OSError:
        silence(sys.stderr)


def _print(lines: tuple[str, ...], stream: TextIO) -> None:
    text, encoding = "\n".join(lines), stream.encoding or "utf-8"
    shown = "".join(map(_visible, text)).encode(encoding, "backslashreplace").decode(encoding)
    print(shown, file=stream, flush=True)


def replace_closed_streams() -> None:
    """Python has None for a stream that was closed before it started."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115  (open to the end)


def silence(stream: TextIO) -> None:
    """Discard what is printed from now on, as there is nobody left to read it."""
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def _visible(character: str) -> str:
    steers = unicodedata.category(character) == "Cc" or character in _DIRECTION_OVERRIDES
    return ascii(character)[1:-1] if steers and character != "\n" else character
