"""Turns the bytes of any text file into text, whichever program saved it."""

import re
from itertools import zip_longest
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer, asking, example

_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# What Windows saves as "ANSI" around the world. A table has too few words to rule out rarer ones.
_CODE_PAGES = (*(f"cp125{n}" for n in range(8)), "cp874", "cp932", "cp949", "cp950", "gb18030")
_SURE = 0.5  # Unicode is known by its form. Scores from the frequency of letters are far lower.
# The share of the best score from which another reading is asked about. Western Europe's page
# needs less of a lead: it is the commonest, and shares most letters with its neighbours.
_CLOSE, _CLOSE_TO_WESTERN = 0.6, 0.9
_ASCII_RUN = re.compile(rb"[\t-~]+")
_LINE_OR_MARK = re.compile(rb"\A\xef\xbb\xbf|[^\r\n]+")


class DecodedText(NamedTuple):
    text: str  # with no byte-order mark, and "\n" for every line end
    notes: tuple[str, ...] = ()  # names a code page that was detected


def decode_text(data: bytes, encoding: str | None = None) -> DecodedText:
    """`encoding` is for a file that is not Unicode, as a plan's files come from many programs."""
    import chardet  # slow to load

    guesses = chardet.detect_all(
        # It weighs only the first few thousand bytes, which may all be ASCII.
        _ASCII_RUN.sub(lambda run: run[0][:200], data),
        ignore_threshold=True,
        max_bytes=len(data) + 1,
        compat_names=False,
        include_encodings=("ascii", *_UNICODE, *_CODE_PAGES),
        no_match_encoding=None,
    )
    best, score = guesses[0]["encoding"], guesses[0]["confidence"]
    if best in _UNICODE and score > _SURE:
        return DecodedText(_decode(data, best))
    if encoding or best in (None, "ascii", *_UNICODE) or _is_partly_utf8(data):
        return DecodedText(_decode(data, encoding or "utf-8"))
    least = score * (_CLOSE_TO_WESTERN if best == "cp1252" else _CLOSE)
    readings: dict[str, str] = {}
    for guess in guesses:
        if (name := guess["encoding"]) and name not in _UNICODE and guess["confidence"] >= least:
            readings.setdefault(_decode(data, name), name)
    return _only_reading(readings)


def _only_reading(readings: dict[str, str]) -> DecodedText:
    """`readings` has the code page that gives each text."""
    if len(readings) == 1:
        [(text, name)] = readings.items()
        return DecodedText(text, (f"The file is not UTF-8, so it was read as {name}.",))
    at = next(at for at, them in enumerate(zip_longest(*readings)) if len(set(them)) > 1)
    words = {name: text[max(0, at - 8) : at + 8] for text, name in readings.items()}
    raise asking(
        "the file is not UTF-8, and its letters can be read in several ways",
        *(answer(f"it has {word!r}", "encoding", name) for name, word in words.items()),
        example("it has another code page", "encoding", "cp1251"),
    )


def _is_partly_utf8(data: bytes) -> bool:
    """No code page can read rows that were pasted together: one id would become two."""
    lines = (line for line in _LINE_OR_MARK.findall(data) if not line.isascii())
    return any("\ufffd" not in line.decode(errors="replace") for line in lines)


def _decode(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        raise asking(
            f"line {line} has a byte (0x{error.object[error.start]:02X}) that is not {encoding} "
            "text. Save the file again as UTF-8, or name its encoding",
            example("the file's code page", "encoding", "cp1252"),
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {encoding!r} is not a text encoding; try utf-8, cp1252 or gbk"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    return re.sub(r"\r{1,2}\n|\r", "\n", text) if "\r" in text else text
