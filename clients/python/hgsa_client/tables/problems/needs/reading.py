"""Reads the routing's columns of operators, skills, setters and tools."""

import re
from collections.abc import Iterator

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import Lookup, as_id, likeness, suggestion
from hgsa_client.tables.fields.need_cells import StatedNeed, parse_needs
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.headers.rivals import distinct
from hgsa_client.tables.shop.resources import StatedResource, StatedResources
from hgsa_client.tables.vocabulary import NEED_FIELDS, read_words, says
from hgsa_shop.model.limits import NEEDS_OF_AN_OPERATION

ANY_OR_ALL = (
    answer("a step needs any one of those in such a list", "need_lists", "any"),
    answer("it needs them all", "need_lists", "all"),
)

_ALL_OF = re.compile(r"\s*\+\s*|\s+(?:&|and|und|et)\s+")
_ONE_OF = re.compile(r"\s*\|\s*|\s+(?:/|or|oder|ou)\s+")
_LIST = re.compile(r"\s*[,;\n\uff0c\u3001]\s*")
_SEVERAL = re.compile(r"(\d) ?[x\u00d7] +(.+)")
_FIGURE = re.compile(r"\d(?:[.,]\d+)?")


class NeedReader:
    """A step may have several such columns, as for a fixture and a mould, and needs each."""

    def __init__(self, table: Table, resources: StatedResources, machines: set[str]) -> None:
        self._table, self._resources, self._machines = table, resources, machines
        self._listed = Lookup(resources.by_id)
        self._known: dict[tuple[str, str], list[StatedNeed]] = {}
        self._find_crew_size()
        self.fields = {field: field for field in NEED_FIELDS if field in table}
        for kind in self.fields.keys() - table.chosen.keys():
            for column in (it for it in table.named_like(kind) if it != table.columns[kind]):
                if self._is_another(column, table.columns[kind]):
                    table.columns[f"{kind} {column}"] = column
                    self.fields[f"{kind} {column}"] = kind

    def _find_crew_size(self) -> None:
        """A column of operators may count them."""
        table = self._table
        texts = set(table.texts("operator")) - {""}
        are_counts = all(_FIGURE.fullmatch(it) and not self._listed.find(it) for it in texts)
        if texts and are_counts and "crew_size" not in table and "operator" not in table.chosen:
            table.columns["crew_size"] = table.columns.pop("operator")

    def _is_another(self, column: int, first: int) -> bool:
        """As against the name beside a number, for which the two columns run in step."""
        table = self._table
        if column in table.columns.values():
            return False
        names = (table.header_of(it).casefold()[:4] for it in (column, first))
        own, other = table.cells(column), table.cells(first)
        is_in_step = distinct(own, other) == distinct(own) == distinct(other)
        if is_label := is_in_step and len(set(names)) == 1:
            table.settled.add(column)
        return not is_label

    def of(self, row: Row) -> list[StatedNeed]:
        table, needs = self._table, []
        # An operator beside a skill is the one who has it, and no second person.
        is_staffed = table.holds(row, "operator")
        for field, kind in self.fields.items():
            if (text := table.value(row, field, table.text)) and not (
                is_staffed and field == "skill"
            ):
                needs += self.in_cell(row, field, kind, text)
        return self._with_crew(row, needs) if table.holds(row, "crew_size") else needs

    def in_cell(self, row: Row, field: str, kind: str, text: str) -> list[StatedNeed]:
        if (kind, text) not in self._known:
            with self._table.going_on(row, field):
                self._known[kind, text] = []
                self._known[kind, text] = list(self._read(row, field, kind, text))
        return self._known[kind, text]

    def _read(self, row: Row, field: str, kind: str, text: str) -> Iterator[StatedNeed]:
        table = self._table
        if kind == "needs":
            with table.at(row, field):
                stated = parse_needs(text)
            for need in stated:
                ids = (it for name in need.ids for it in self._named(row, field, kind, name))
                yield need._replace(ids=tuple(ids))
        elif self._is_a_name(text):
            yield StatedNeed(tuple(self._named(row, field, kind, text)), None, kind == "setter")
        elif says(text, "no") or not text.strip("0.,"):
            return
        elif says(text, "yes") or says(text, "every"):
            yield StatedNeed(self._anyone(row, field, kind), None, kind == "setter")
        else:
            for part in self._parts(row, field, kind, text):
                several = _SEVERAL.fullmatch(part)
                names = [several[2] if several else part]
                if not self._is_a_name(names[0]):
                    names = [it for each in _ONE_OF.split(names[0]) for it in _LIST.split(each)]
                ids = (it for name in names if name for it in self._named(row, field, kind, name))
                need = StatedNeed(tuple(dict.fromkeys(ids)), None, kind == "setter")
                yield from [need] * (int(several[1]) if several else 1)

    def _is_a_name(self, text: str) -> bool:
        return bool(self._listed.find(text)) or likeness(as_id(text)) in self._resources.by_skill

    def _parts(self, row: Row, field: str, kind: str, text: str) -> list[str]:
        """Each is a need of its own. People in a list are a choice, but tools may not be."""
        choice, parts = self._table.options.need_lists, _ALL_OF.split(text)
        if choice is None and kind in ("tool", "skill") and _LIST.search(text):
            self._table.ask(row, field, f"{text[:80]!r} can be a choice, or all", *ANY_OR_ALL)
        return (
            [it for part in parts for it in _LIST.split(part) if it] if choice == "all" else parts
        )

    def _named(self, row: Row, field: str, kind: str, text: str) -> list[str]:
        table, resources = self._table, self._resources
        skilled = list(resources.by_skill.get(likeness(as_id(text)), ()))
        if len(found := self._listed.find(text)) == 1 and not (skilled and kind == "skill"):
            return list(found)
        if skilled and kind != "tool":
            return skilled
        if kind == "skill":
            slip = suggestion(text, resources.skill_names)
            hint = slip or ". List who has it in a sheet People, or with --people"
            raise table.fault(row, field, f"nobody has the skill {text[:80]!r}{hint}")
        if says(text, "undecided") or is_nothing(text):
            raise table.fault(row, field, f"{text!r} does not say who or what the step needs")
        if resources.is_listed(tools=kind == "tool"):
            noun = "tools" if kind == "tool" else "people"
            slip = suggestion(text, resources.by_id)
            raise table.fault(row, field, f"the table of {noun} has no {text[:80]!r}{slip}")
        name = resources.spellings.of(text, table, row, field)
        if name in self._machines:
            raise table.fault(row, field, f"{name!r} is a machine too; rename one")
        return [resources.by_id.setdefault(name, StatedResource(name, kind == "tool")).id]

    def _anyone(self, row: Row, field: str, kind: str) -> tuple[str, ...]:
        resources = self._resources
        if kind == "tool":
            raise self._table.fault(row, field, "this asks for a tool, but does not say which")
        if not resources.is_listed(tools=False):
            cause = "this asks for people, but does not say who. List them in a sheet People"
            raise self._table.fault(row, field, f"{cause}, or with --people")
        skilled = [it for name, ids in resources.by_skill.items() if _sets(name) for it in ids]
        return tuple(dict.fromkeys(skilled if skilled and kind == "setter" else resources.people()))

    def _count(self, row: Row, field: str, text: str) -> int:
        count = float(text.replace(",", ".")) if _FIGURE.fullmatch(text) else -1.0
        if not count.is_integer() or not 0 <= count <= NEEDS_OF_AN_OPERATION:
            cause = (
                f"{text[:80]!r} is no number of people from 0 to {NEEDS_OF_AN_OPERATION}. "
                "For someone who tends two machines, write 1 here, and 2 under 'machines at once' "
                "in People"
            )
            raise self._table.fault(row, field, cause)
        return int(count)

    def _with_crew(self, row: Row, needs: list[StatedNeed]) -> list[StatedNeed]:
        """The crew is filled up with others like its last member, or else with anyone."""
        table, by_id = self._table, self._resources.by_id
        with table.going_on(row, "crew_size"):
            size = self._count(row, "crew_size", table.text(row, "crew_size"))
            crew = [it for it in needs if not (it.setup_only or by_id[it.ids[0]].is_tool)]
            if (lacking := size - len(crew)) > 0:
                hands = sum(by_id[it].capacity or 1 for it in crew[-1].ids) if crew else 0
                if hands >= size:
                    return needs + [crew[-1]] * lacking
                return needs + [StatedNeed(self._anyone(row, "crew_size", "operator"))] * lacking
        return needs


def _sets(skill: str) -> bool:
    return not read_words(skill).concepts.isdisjoint({"setter", "setup"})
