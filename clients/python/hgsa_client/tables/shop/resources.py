"""Reads the tables of people and of tools."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from hgsa.v1 import problem_pb2 as pb
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import Spellings, as_id, likeness
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.vocabulary import says

_BETWEEN_SKILLS = re.compile(r"[,;|\n\uff0c\u3001]")


@dataclass
class StatedResource:
    """A person, a crew or a tool. One that only the routing names has no `cell`."""

    id: str
    is_tool: bool
    capacity: int | None = None
    calendar: str = ""  # as the cell has it
    post: str = ""
    cell: tuple[Table, Row] | None = None


class StatedResources:
    """All that the tables name.

    Attributes:
        by_skill: Who has each skill, by its likeness.
        choices: Every list of ids from which some step takes one.
    """

    def __init__(self, people: list[Table], tools: list[Table], similar_ids: str | None) -> None:
        self.tables = [*people, *tools]
        self.by_id: dict[str, StatedResource] = {}
        self.by_skill: dict[str, dict[str, None]] = defaultdict(dict)
        self.skill_names: dict[str, None] = {}
        self.choices: set[tuple[str, ...]] = set()
        self.spellings = Spellings(similar_ids)

    def is_listed(self, *, tools: bool) -> bool:
        """Whether a table says which there are, so that any other name is a slip."""
        return any(it.rows and ("tool" in it) == tools for it in self.tables)

    def people(self) -> list[str]:
        return [it.id for it in self.by_id.values() if not it.is_tool]

    def read(self, times: TimeReader) -> None:
        table = times.table
        kind = "tool" if "tool" in table else "person"
        marks = _skill_columns(table) if kind == "person" else {}
        for row in (row for row in table.rows if table.text(row, kind)):
            name = self.spellings.read(table, row, kind)
            new = StatedResource(name, kind == "tool", cell=(table, row))
            if (own := self.by_id.setdefault(name, new)).is_tool != new.is_tool:
                table.ask(row, kind, f"{name!r} is both a person and a tool; rename one")
            stated = {
                "capacity": times.count([row], "capacity"),
                "calendar": as_id(table.optional(row, "calendar")),
                "post": as_id(table.optional(row, "post")),
            }
            for what, value in stated.items():
                if value and getattr(own, what) not in (None, "", value):
                    table.ask(row, what, f"an earlier row gives {name!r} another")
                setattr(own, what, getattr(own, what) or value)
            ticked = (skill for at, skill in marks.items() if says(row.cells.get(at, ""), "yes"))
            listed = _BETWEEN_SKILLS.split(table.optional(row, "skills"))
            for skill in filter(None, map(as_id, (*listed, *ticked))):
                self.by_skill[likeness(skill)][name] = self.skill_names[skill] = None


def _skill_columns(table: Table) -> dict[int, str]:
    """A matrix has a column for each skill, with a mark for those who have it."""
    if not table.is_open("skills"):
        return {}
    found = {}
    for column in table.unused():
        marks = set(table.cells(column)) - {"", "-"}
        is_flag = not table.concepts_at(column).isdisjoint({"active", "release"})
        if not is_flag and all(says(it, "yes") or says(it, "no") for it in marks):
            found[column] = table.header_of(column)
    table.columns |= {f"skill {column}": column for column in found}
    return found


def with_holders(resources: Iterable[pb.Resource]) -> Iterator[pb.Resource | pb.Holder]:
    """Everything in a problem's list that has an id and can be away."""
    for resource in resources:
        yield resource
        yield from resource.holders
