"""The kinds of table, and which field a header names. The names are in the two TOML files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

from hgsa_client.tables.vocabulary.words import Words, data_file
from hgsa_client.tables.vocabulary.words import name_key as name_key
from hgsa_client.tables.vocabulary.words import place_among as place_among
from hgsa_client.tables.vocabulary.words import read_words as read_words
from hgsa_client.tables.vocabulary.words import says as says
from hgsa_client.ticks.amounts import plain
from hgsa_client.ticks.units import unit_named

GUESS = 2  # the rank from which a name is only a guess
WORK_FIELDS = ("duration", "total", "time_per_piece", "rate")
WAIT_FIELDS = ("wait_after", "wait_before", "move", "max_wait", "max_wait_after", "max_wait_before")
LINK_FIELDS = ("predecessors", "successors")
NEED_FIELDS = ("needs", "operator", "skill", "setter", "tool")
TIME_FIELDS = (
    *WORK_FIELDS,
    *WAIT_FIELDS,
    *("setup", "teardown", "release", "fixed_start", "due", "plan_earliest_start"),
    *("actual_start", "actual_end", "remaining", "date", "start", "end"),
    *("setup_part", "step_release", "wait", "just_in_time"),
)

_LONGEST_NAME = 200
_FILLERS = frozenset({"planned", "required", "plan"})
_MEASURED = frozenset({"mass", "piece", "unit", "rate", "period", "shift"})
_COUNTS = ("weight", "capacity", "good_pieces", "scrap_pieces")
_BRACKETED = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]\W*")
_LAST_WORD = re.compile(r"(.+?)(?:[ _]in)?(?:[ _/,]+|(?<=[a-z])(?=[A-Z]))([^\W\d_]+\.?)")


class Meaning(NamedTuple):
    field: str
    rank: int  # 0 for a usual name
    place: int  # between names of one rank, the one that is listed first is preferred


def split_header(text: str) -> tuple[str, str]:
    """A name, and what follows it in brackets or as a unit: "Duration (h)", "duration_min"."""
    text = plain(text[:_LONGEST_NAME])
    if match := _BRACKETED.fullmatch(text):
        return match[1], match[2].strip().removeprefix("in ")
    if (match := _LAST_WORD.fullmatch(text)) and unit_named(match[2]):
        return match[1], match[2]
    return text, text if unit_named(text) else ""


def unit_in(header: str) -> str | None:
    """The unit of time that a header or a title states, anywhere in it."""
    return unit_named(split_header(header)[1]) or read_words(header).unit


@dataclass(frozen=True)
class Vocabulary:
    kind: str  # its table in columns.toml
    required: tuple[tuple[str, ...], ...] = ()  # of each of these, one field

    @property
    def prefix(self) -> str:
        """Of its fields in --column."""
        return "" if self.kind == "routing" else f"{self.kind}_"

    @property
    def fields(self) -> list[str]:
        return list(data_file("columns.toml")[self.kind])

    def meaning(self, header: str) -> Meaning | None:
        """A field's own name always means it. What brackets hold may be a mere remark."""
        if own := self._own.get(name_key(header)):
            return own
        whole = next((it for it in ("orders", "due") if says(header, it)), header)
        words = read_words(whole)
        if not words.unknown and (found := self._find(words)):
            return found
        stem, qualifier = split_header(header)
        if unit_named(qualifier) and (own := self._own.get(name_key(stem))):
            return own if own.field in TIME_FIELDS else None
        bare = read_words(stem)
        if not qualifier or bare.unknown:
            return None
        found = self._find(bare._replace(unit=unit_named(qualifier) or words.unit))
        if found is None or found.field in TIME_FIELDS:
            return found
        if found.field in _COUNTS and (words.concepts & _MEASURED or words.unit):
            return None
        return found._replace(rank=max(found.rank, GUESS))  # "Machine (backup)" yields to "Machine"

    def loose_meaning(self, header: str) -> Meaning | None:
        """What the header would mean without the words that are not known."""
        words = read_words(header)
        return self._find(words._replace(concepts=words.concepts - {"period"}))

    def _find(self, words: Words) -> Meaning | None:
        for concepts, penalty in (words.concepts, 0), (words.concepts - _FILLERS, GUESS):
            if found := self._with_unit(concepts, words.unit):
                return found._replace(rank=found.rank + penalty)
        return None

    def _with_unit(self, concepts: frozenset[str], unit: str | None) -> Meaning | None:
        found = self._meanings.get(concepts)
        if unit is None:
            return found
        if unit == "d" and (dated := self._meanings.get(concepts | {"day"})):
            return dated
        if found and found.field in TIME_FIELDS:
            return found
        if unit == "d" and concepts.isdisjoint({"run", "process", "production", "each"}):
            return None
        # "Machine hours" is a time, not a machine.
        timed = self._meanings.get(concepts | {"time"})
        is_time = timed and (timed.field in (*TIME_FIELDS, "hours") or "work" in concepts)
        return timed._replace(rank=timed.rank + 1) if timed and is_time else None

    @cached_property
    def _own(self) -> dict[str, Meaning]:
        own = {field for field in self.fields if "_" in field or field == "needs"}
        return {name_key(field): Meaning(field, 0, 0) for field in self.fields if field in own}

    @cached_property
    def _meanings(self) -> dict[frozenset[str], Meaning]:
        data = data_file("columns.toml")
        meanings: dict[frozenset[str], Meaning] = {}
        for field, ranks in data[self.kind].items():
            for rank, names in enumerate(data[ranks][field] if isinstance(ranks, str) else ranks):
                for concepts in _combinations(names):
                    meanings.setdefault(concepts, Meaning(field, rank, len(meanings)))
        return meanings


def _combinations(names: str) -> Iterator[frozenset[str]]:
    for name in filter(str.strip, names.split(",")):
        choices = [[""] * term.endswith("?") + term.rstrip("?").split("|") for term in name.split()]
        yield from (frozenset(filter(None, chosen)) for chosen in product(*choices))


ROUTING = Vocabulary("routing", required=(WORK_FIELDS,))
ORDERS = Vocabulary("orders", required=(("product", "item"),))
PROGRESS = Vocabulary("progress", required=(("product",), ("operation",)))
MACHINES = Vocabulary("machines", required=(("machine",),))
PEOPLE = Vocabulary("people", required=(("person",),))
TOOLS = Vocabulary("tools", required=(("tool",),))
LINKS = Vocabulary("links", required=(("from_order",), ("to_order",)))
SHIFTS = Vocabulary("shifts", required=(("start", "hours"), ("end", "hours")))
HOLIDAYS = Vocabulary("holidays", required=(("date",),))
CHANGEOVERS = Vocabulary("changeovers", required=(("duration",), ("from", "to")))
DOWNTIME = Vocabulary("downtime", required=(("start", "date"), ("end", "duration", "date")))
SETTINGS = Vocabulary("settings")
RESULT = Vocabulary(
    "result", required=(("product",), ("operation",), ("machine",), ("start",), ("end",))
)
SHEETS = Vocabulary("sheets")
FURTHER_TABLES = (
    *(ORDERS, LINKS, PROGRESS, MACHINES, PEOPLE, TOOLS),
    *(SHIFTS, HOLIDAYS, CHANGEOVERS, DOWNTIME),
)
TABLES = (ROUTING, *FURTHER_TABLES, RESULT)
