"""Reads and writes cells that list several ids, which may themselves hold a separator."""

import re
from collections.abc import Iterable

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import cited
from hgsa_client.tables.fields.ids import Lookup

_SEPARATOR = re.compile(r"([|;,\n\uff0c\uff1b、])")
_ANY_SEPARATOR = re.compile(r"([|;,\n\uff0c\uff1b、+&/ ])")
_QUOTED = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^|"][^|]*))(?:\||$)')
_BRACKETED = re.compile(r"\[(.*)\]")
_MOST_PIECES_IN_AN_ID = 32


def join_ids(ids: Iterable[str], *, quoted: bool) -> str:
    return "|".join('"' + each.replace('"', '""') + '"' if quoted else each for each in ids)


def needs_quotes(identifier: str) -> bool:
    return '"' in identifier or bool(_SEPARATOR.search(identifier))


def pieces_of(text: str) -> list[str]:
    """The ids of a list, where no others are known that could tell how to cut it."""
    return _unquote(text) or [it.strip() for it in _SEPARATOR.split(text)[::2] if it.strip()]


def split_ids(text: str, known: Lookup, product: str) -> list[str]:
    """The one way in which the text is a list of known ids."""
    if not needs_quotes(text) and len(found := known.find(text)) == 1:
        return list(found)
    quoted = _unquote(text)
    if quoted and all(len(known.find(name)) == 1 for name in quoted):
        return [next(iter(known.find(name))) for name in quoted]
    readings = _readings(text, _SEPARATOR, known) or _readings(text, _ANY_SEPARATOR, known)
    if len(readings) == 1:
        return readings[0]
    if readings:
        first, second = (join_ids(reading, quoted=True) for reading in readings)
        raise InputError(f"{text!r} can be read in two ways. Write {first!r} or {second!r}")
    if bracketed := _BRACKETED.fullmatch(text):  # a list as a program prints it: ['a', 'b']
        names = [piece.strip().strip("'\"") for piece in bracketed[1].split(",") if piece.strip()]
        if all(len(known.find(name)) == 1 for name in names):
            return [next(iter(known.find(name))) for name in names]
    pieces = quoted or [piece.strip() for piece in _SEPARATOR.split(text)[::2]]
    unknown = [piece for piece in pieces if piece and not known.find(piece)]
    raise InputError(f"product {product!r} has no operation {cited(unknown or [text])}")


def _unquote(text: str) -> list[str]:
    names, at = [], 0
    while text.startswith('"') and at < len(text):
        match = _QUOTED.match(text, at)
        if match is None:
            return []
        names.append(match[2] or match[1].replace('""', '"'))
        at = match.end()
    return names


_Chain = tuple[str, "_Chain"] | None  # an id and those before it, shared between readings


def _readings(text: str, separator: re.Pattern[str], known: Lookup) -> list[list[str]]:
    """Up to two ways to cut the text into known ids, which is enough to tell one from many."""
    parts = separator.split(text)  # pieces, with a separator between each two
    count = len(parts) // 2 + 1
    ways: list[list[_Chain]] = [[None], *([] for _ in range(count))]
    for first in range(count):
        if not parts[2 * first].strip():
            ways[first + 1] = (ways[first + 1] + ways[first])[:2]
            continue
        for last in range(first, min(count, first + _MOST_PIECES_IN_AN_ID)):
            name = "".join(parts[2 * first : 2 * last + 1])
            if not ways[first] or (last > first and len(name) > 2 * known.longest):
                break
            if parts[2 * last].strip():
                found = [(each, way) for each in sorted(known.find(name)) for way in ways[first]]
                ways[last + 1] = [*ways[last + 1], *found][:2]
    return [_unwind(chain) for chain in ways[count]]


def _unwind(chain: _Chain) -> list[str]:
    ids = []
    while chain:
        identifier, chain = chain
        ids.append(identifier)
    return ids[::-1]
