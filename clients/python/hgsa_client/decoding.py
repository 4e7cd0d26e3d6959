"""Turns the bytes of any text file into text, whichever program saved it."""

import codecs
import re
from typing import NamedTuple

from hgsa_client.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
# What Windows saves as "ANSI" around the world. A table has too few words for statistics alone,
# so the code pages are first narrowed by the bytes that each script's everyday letters take.
_SCRIPTS = (
    (rb"[\xb0-\xc8][\xa1-\xfe]", ["cp949"]),
    (rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]", ["gb18030"]),
    (rb"[\x81-\x83\x88-\x9f][\x40-\xfc]", ["cp932"]),
    (rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]", ["cp950"]),
    (rb"[\xa8\xb8\xb9\xc0-\xff]", ["cp1251", "cp1253", "cp1255", "cp1256"]),
)
_OTHER_CODE_PAGES = [
    *("cp1250", "cp1252", "cp1254", "cp1257", "cp850", "cp874"),
    *(name for _, names in _SCRIPTS for name in names),
]
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}(?:[\x80-\xff][\x40-\x7b]{0,20})+")
_WESTERN_WORD = re.compile(
    r"(?!.*[\xa1-\xff]{3})(?!.*[a-z][À-ÖÙ-Þ])(?!.*[A-Za-z][£¥¹³¼½¾¿][a-z])"
    r"[\x00-\x7f\xa0-\xffŠšŽžŒœ€\u2018\u2019“”„\u2013—…•™]+"
)
_SAMPLE_BYTES = 1_000_000


class DecodedText(NamedTuple):
    text: str  # with no byte-order mark, and "\n" for every line end
    notes: tuple[str, ...] = ()  # says so when a code page had to be guessed


def decode_text(data: bytes, encoding: str | None = None) -> DecodedText:
    """Decode by the byte-order mark, else by `encoding`, else by what the bytes look like."""
    notes: tuple[str, ...] = ()
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data):
        text = _decode(data, known)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            code_page = _guess_code_page(data)
            text = _decode(data, code_page)
            notes = (_describe_guess(text, code_page),)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    return DecodedText(re.sub(r"\r{1,2}\n|\r", "\n", text) if "\r" in text else text, notes)


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"line {line} has a byte (0x{data[error.start]:02X}) that is not {encoding} text. "
            "Save the file again as UTF-8, or name its encoding with --encoding"
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {encoding!r} is not a text encoding; try utf-8, cp1252 or gbk"
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators are ASCII, so in UTF-16 many of every other byte are zero."""
    even, odd = data[0:4096:2], data[1:4096:2]
    if odd.count(0) > max(len(odd) / 3, 4 * even.count(0)):
        return "UTF-16-LE"
    if even.count(0) > max(len(even) / 3, 4 * odd.count(0)):
        return "UTF-16-BE"
    return None


def _guess_code_page(data: bytes) -> str:
    start = re.search(rb"[\x80-\xff]", data)
    offset = max(0, start.start() - 20) if start else 0
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data[offset : offset + _SAMPLE_BYTES])))
    sample = b" ".join(words)
    # No code page can mend a UTF-8 file with a few stray bytes: one id would become two.
    as_utf8 = sample.decode(errors="replace")
    strays = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) > 3 * strays:
        return "UTF-8"
    if re.search(rb"[\x80-\xff]{4}", sample):
        for letter, names in _SCRIPTS:
            if re.fullmatch(rb"(?:[\x00-\x7f]|%b)*+" % letter, sample):
                return _likeliest(sample, names) or names[0]
    if re.search("[A-Za-z][À-ž]|[À-ž][a-z]", as_utf8):
        return "UTF-8"
    if all(_WESTERN_WORD.fullmatch(word.decode("cp1252", "replace")) for word in words):
        return "cp1252"
    return _likeliest(sample, _OTHER_CODE_PAGES) or "UTF-8"  # which fails, naming line and flag


def _likeliest(sample: bytes, code_pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=code_pages).best()
    return best.encoding if best else None


def _describe_guess(text: str, code_page: str) -> str:
    found = re.search(r"[^\x00-\x7f]", text)
    at = found.start() if found else 0
    word = re.search(r"\w*[^\x00-\x7f]\w*", text[max(0, at - 20) : at + 20])
    line = text.count("\n", 0, at) + 1
    return (
        f"The file is not UTF-8, so it was read as {code_page}: line {line} has "
        f"{word[0] if word else ''!r}. If that is wrong, name the encoding with --encoding."
    )
