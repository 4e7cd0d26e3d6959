"""Prints plain text. Ids come from users' files, so nothing printed may steer the terminal."""

import os
import sys
import unicodedata
from pathlib import Path
from typing import TextIO

_DIRECTION_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def say(text: str) -> None:
    """Print an answer, on standard output."""
    _print(text, sys.stdout)


def warn(text: str) -> None:
    """Print progress, a remark or an error, on standard error."""
    _print(text, sys.stderr)


def _print(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    shown = "".join(map(_visible, text)).encode(encoding, "backslashreplace").decode(encoding)
    try:
        print(shown, file=stream, flush=True)
    except BrokenPipeError:  # the reader has left, as `head` does; that must not cost the plan
        silence(stream)


def silence(stream: TextIO) -> None:
    """Discard what is printed from now on, as there is nobody left to read it."""
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def _visible(character: str) -> str:
    steers = unicodedata.category(character) == "Cc" or character in _DIRECTION_OVERRIDES
    return ascii(character)[1:-1] if steers and character != "\n" else character
