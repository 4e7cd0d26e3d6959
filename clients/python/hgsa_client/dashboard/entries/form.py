"""What a planner has entered, as text, so that it outlasts any one reading of the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Self, TypeVar

import pydantic
from pydantic import TypeAdapter, ValidationError

from hgsa_client.dashboard.entries.kinds import KINDS, Field, Kind
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Setting
from hgsa_client.tables.options import CHOICES, LISTS, PAIRS, SWITCHES, TEXTS

MOST_ENTRIES = 200  # in one form
HALF_TYPED = "?"  # what the page sends for a date that lacks a part
_Read = TypeVar("_Read")


@dataclass(frozen=True)
class Entry:
    """Once it has been understood, it has `words` that say what it means."""

    kind: Kind
    values: Mapping[str, str]
    words: str = ""

    def __getitem__(self, name: str) -> str:
        """Nothing for a field that the page has put out of sight."""
        fields = (it for it in KINDS[self.kind].fields if it.name == name)
        return self.values.get(name, "") if all(map(self.is_asked, fields)) else ""

    def is_asked(self, field: Field) -> bool:
        return not field.when or self[field.when[0]].startswith(field.when[1])

    def meaning(self, words: str, **values: str) -> Self:
        return replace(self, values={**self.values, **values}, words=words)


@dataclass(frozen=True)
class Form:
    """`taken_back` numbers entries of earlier days, and `answers` settle questions."""

    now: str = ""
    entries: Annotated[tuple[Entry, ...], pydantic.Field(max_length=MOST_ENTRIES)] = ()
    taken_back: frozenset[int] = frozenset()
    answers: tuple[Setting, ...] = ()
    time_limit: str = ""
    freeze: str = ""
    change_cost: str = ""


_FORM, _ENTRY = TypeAdapter(Form), TypeAdapter(Entry)


def read_form(data: bytes) -> Form:
    form = validated(_FORM, data, f"the form cannot be read, or has over {MOST_ENTRIES} entries")
    # Any other option names a file, which must never be one on the dashboard's own disk.
    if {it.option for it in form.answers} - {*CHOICES, *LISTS, *PAIRS, *SWITCHES, *TEXTS}:
        raise InputError("the form has an answer that no question offers")
    return form


def read_entry(text: str) -> Entry:
    return validated(_ENTRY, text, f"{text[:80]!r} is not an entry as the dashboard writes one")


def validated(kind: TypeAdapter[_Read], json: str | bytes, refusal: str) -> _Read:
    try:
        return kind.validate_json(json)
    except ValidationError:
        raise InputError(refusal) from None
