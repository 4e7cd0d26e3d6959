"""Finds the numbers of a job-shop text among its titles, labels and comments."""

import re
from typing import NamedTuple

from hgsa_client.errors import InputError

_COMMENT = re.compile(r"#|//|%|/\*")
_DECORATION = re.compile(r"[-+=*\s]*|\+* *(?:EOF|END) *\+*", re.IGNORECASE)
_COUNTS = re.compile(r"([0-9]{1,9})\s+([0-9]{1,9})((?:\s+[0-9]+(?:[.,][0-9]+)?){0,4})")
_NAMED_COUNT = (  # "n = 3" anywhere, or "jobs 3" as a whole line
    r"(?:\b|_)(?:{0})\s*[:=]\s*([0-9]{{1,9}})\b"
    r"|^\W*(?:(?:number|nb|no)\W+(?:of )?)?(?:{0})\s+([0-9]{{1,9}})$"
)
_JOBS = re.compile(_NAMED_COUNT.format("n?jobs|n"), re.IGNORECASE)
_MACHINES = re.compile(_NAMED_COUNT.format("n?machines|m"), re.IGNORECASE)
_LABEL = re.compile(
    r"(?P<kind>job|j|machine|m)[ _-]?\d{1,9}\s*(?:[:=]|\s)\s*(?=[\d(\[])", re.IGNORECASE
)
_AFTERWORD = re.compile(r"(?<=[\d)\]])\s+[(<;-]*\s*[^\W\d_]{3}[^\d]*$")
_PUNCTUATION = re.compile(r"[()\[\];|]|,(?=\s|\(|\d+\))")
_WORD = re.compile(r"[^\W\d]")
_NUMBER = re.compile(r"[0-9]{1,18}")


class NumberLine(NamedTuple):
    number: int
    text: str
    label: str = ""  # "j" or "m", for a line that begins as "Job 1:" or "M1" does
    section: str = ""  # the last line of words above it

    def numbers(self) -> list[int]:
        words = self.text.split()
        if wrong := next((word for word in words if not _NUMBER.fullmatch(word)), None):
            raise InputError(
                f"{wrong[:40]!r} is not a whole number from 0 up, of at most 18 digits"
            )
        return [int(word) for word in words]


class Counted(NamedTuple):
    """The line that counts the jobs and the machines, and the lines of numbers below it."""

    at: int
    jobs: int
    machines: int
    more: int  # further numbers on that line
    lines: list[NumberLine]


def counted_lines(text: str) -> Counted | None:
    lines = [
        NumberLine(number, line)
        for number, raw in enumerate(text.split("\n"), start=1)
        if not _DECORATION.fullmatch(line := _COMMENT.split(raw, maxsplit=1)[0].strip())
    ]
    bare = next((at for at, line in enumerate(lines) if not _WORD.search(line.text)), len(lines))
    named: dict[re.Pattern[str], int] = {}
    header = _COUNTS.fullmatch(lines[bare].text) if bare < len(lines) else None
    for at, line in enumerate(lines[:bare]):
        if labelled := _COUNTS.fullmatch(_AFTERWORD.sub("", line.text[:200])):
            bare, header = at, labelled
            break
        for pattern in (_JOBS, _MACHINES):
            if match := pattern.search(line.text[:200]):
                named.setdefault(pattern, int(match[1] or match[2]))
        if len(named) == 2:
            counts = named[_JOBS], named[_MACHINES]
            if not (header and (int(header[1]), int(header[2])) == counts):
                return Counted(line.number, *counts, 0, _of_numbers(lines[at + 1 :]))
    if header is None:
        return None
    rest = _of_numbers(lines[bare + 1 :])
    return Counted(lines[bare].number, int(header[1]), int(header[2]), len(header[3].split()), rest)


def _of_numbers(lines: list[NumberLine]) -> list[NumberLine]:
    found, section = [], ""
    for number, text, *_ in lines:
        if label := _LABEL.match(text):
            text = text[label.end() :]
        elif _WORD.match(text.lstrip("[(<*- ")):
            section = text.casefold()
            continue
        text = _PUNCTUATION.sub(" ", _AFTERWORD.sub("", text) if _WORD.search(text) else text)
        found.append(
            NumberLine(number, text, label["kind"][0].casefold() if label else "", section)
        )
    return found
