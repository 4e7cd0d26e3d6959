"""Splits a header into words, and finds the concepts and the unit of time that they name."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import accumulate
from typing import Any, NamedTuple

from hgsa_client.ticks.units import unit_named

_LONGEST_NAME = 200
_SIGNS = {"#": " no ", "/": " per ", "%": " percent ", "°": "o"}
_WORD = re.compile(r"\d+|[^\W\d_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ENDINGS = ("", "s", "n", "es", "en")
_UNKNOWN_COST = 100
_UNIT = "unit:"
_BEFORE_A_COUNT = ("piece", "unit", "item", "quantity", "mass", "each", "cycle")


class Words(NamedTuple):
    concepts: frozenset[str]
    unit: str | None  # of time
    unknown: bool  # some word is not in the vocabulary, or is a number
    plural: frozenset[str]  # the concepts that end in an "s"
    pieces: int  # 100 for "minutes per 100 pieces"


class _Term(NamedTuple):
    text: str
    concepts: tuple[str, ...] | None
    plural: bool = False


def name_key(name: str) -> str:
    """The same for a name in any case and spacing, with or without accents."""
    letters = unicodedata.normalize("NFKD", name[:_LONGEST_NAME]).casefold().replace("#", "no")
    return re.sub(r"[\W_]", "", letters.replace("\u0131", "i"))


@cache
def data_file(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / name).read_text("utf-8"))


@cache
def _values(kind: str) -> dict[str, int]:
    ranks = data_file("words.toml")["values"][kind].split(",")
    return {
        name_key(word) or word.strip(): place
        for place, words in enumerate(ranks)
        for word in words.split("|")
    }


def says(text: str, kind: str) -> bool:
    """Whether a cell has one of the words that are listed for this kind of value."""
    return (name_key(text) or text) in _values(kind)


def place_among(text: str, kind: str) -> int:
    return _values(kind)[name_key(text)]


@lru_cache(maxsize=4096)
def read_words(text: str) -> Words:
    terms = _terms(_split(text))
    concepts: set[str] = set()
    units: list[str] = []
    unknown, pieces, divides = False, 1, False
    for at, term in enumerate(terms):
        named = term.concepts or ()
        if divides and term.text.isdecimal() and 0 < int(term.text[:12]) < 10**9:
            concepts.add("each")
            pieces = int(term.text)
            continue
        if unit := _unit(terms, at):
            units.append(unit)
            concepts.update(["rate"] * divides, named[1:])
        elif divides and any(concept in _BEFORE_A_COUNT for concept in named):
            concepts.add("each")
        elif divides and named[:1] in (("lot",), ("order",)) and (units or "order" not in concepts):
            concepts.add("whole")
        else:
            concepts.update(named)
            unknown |= term.concepts is None
        divides = "per" in named
    if "rate" in concepts and len(units) > 1:  # hours a day
        concepts.add("other")
    plural = frozenset(each for term in terms if term.plural for each in term.concepts or ())
    return Words(
        frozenset(concepts - {"per"}), units[-1] if units else None, unknown, plural, pieces
    )


def _unit(terms: list[_Term], at: int) -> str | None:
    """A short word such as "m" or "std" is a unit only at the end, or before "per"."""
    term = terms[at]
    if term.concepts and term.concepts[0].startswith(_UNIT):
        return term.concepts[0].removeprefix(_UNIT)
    ends = at + 1 == len(terms) or terms[at + 1].concepts == ("per",)
    if len(term.text) == 1 or term.text in ("std", "second"):
        is_sure = ends and (len(terms) > 1 or not term.text.isascii())
        return unit_named(term.text) if is_sure else None
    return unit_named(term.text) if term.concepts is None else None


def _split(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text[:_LONGEST_NAME])
    for sign, word in _SIGNS.items():
        text = text.replace(sign, word)
    return [key for word in _WORD.findall(_CAMEL_HUMP.sub(" ", text)) if (key := name_key(word))]


@cache
def _lexicon() -> dict[str, tuple[str, ...]]:
    data = data_file("words.toml")
    entries = {_UNIT + unit: spellings for unit, spellings in data["units"].items()}
    return {
        "".join(_split(spelling)): tuple(concepts.split())
        for concepts, spellings in (data["concepts"] | entries).items()
        for spelling in spellings.split(",")
    }


def _terms(words: list[str]) -> list[_Term]:
    """The reading with the fewest unknown words, and then with the fewest terms."""
    text, edges = "".join(words), [0, *accumulate(map(len, words))]
    best: dict[int, tuple[int, list[_Term]]] = {0: (0, [])}
    for start in range(len(text)):
        for end, term in _terms_from(text, start, edges) if start in best else ():
            is_known = term.concepts is not None or unit_named(term.text)
            cost = best[start][0] + (
                2 + (end - start > len(term.text)) if is_known else _UNKNOWN_COST
            )
            if end not in best or cost < best[end][0]:
                best[end] = cost, [*best[start][1], term]
    return best[len(text)][1]


def _terms_from(text: str, start: int, edges: list[int]) -> Iterator[tuple[int, _Term]]:
    lexicon = _lexicon()
    word_end = next(edge for edge in edges if edge > start)
    begins_word = start in edges
    for end in range(start + 1, min(len(text), start + 32) + 1):
        stem = text[start:end]
        if (concepts := lexicon.get(stem)) is None:
            continue
        # Short words are found inside many others: there is no "die" in "diesel".
        is_short = stem.isascii() and len(stem) < 3
        for ending in _ENDINGS[:2] if is_short else _ENDINGS:
            last = end + len(ending)
            is_whole = begins_word and last in edges
            may_be_part = (concepts and len(stem) > 1) or not stem.isascii()
            is_part = begins_word or (last <= word_end and (not is_short or last == word_end))
            if text[end:last] == ending and (is_whole or (may_be_part and is_part)):
                yield last, _Term(stem, concepts, ending.endswith("s") and last in edges)
    if begins_word or (len(text[start:word_end]) > 2 and unit_named(text[start:word_end])):
        yield word_end, _Term(text[start:word_end], None)
