"""Finds the header row, and which field each of its names may stand for."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, cited, column_letter
from hgsa_client.tables.headers.evidence import Evidence, has_weekdays, is_length
from hgsa_client.tables.headers.guessing import ask
from hgsa_client.tables.vocabulary import (
    FURTHER_TABLES,
    GUESS,
    MACHINES,
    ORDERS,
    PROGRESS,
    ROUTING,
    SHIFTS,
    TABLES,
    WORK_FIELDS,
    Meaning,
    Vocabulary,
    name_key,
    split_header,
)
from hgsa_client.tables.vocabulary.systems import Export, recognise
from hgsa_client.ticks.units import unit_named

_SEARCHED_ROWS = 100
_FULL_ROUTING = (("operation", "number"), ("machine",), WORK_FIELDS)


class Header(NamedTuple):
    row: Row
    candidates: dict[str, list[int]]  # the columns that have an equally good name for a field
    meanings: dict[int, Meaning]  # of every column with a known name, best first
    export: Export | None = None  # of an ERP system, if these are its headers

    def lacks(self, needs: tuple[tuple[str, ...], ...]) -> list[str]:
        return list(dict.fromkeys(it[0] for it in needs if self.candidates.keys().isdisjoint(it)))


class HeaderFinder:
    def __init__(self, vocabulary: Vocabulary, columns: Mapping[str, str]) -> None:
        self.vocabulary = vocabulary
        named = [(*field_named(name), header.strip()) for name, header in columns.items()]
        self.chosen = {field: header for owner, field, header in named if owner is vocabulary}
        if vocabulary in (ORDERS, MACHINES, PROGRESS):  # "--column due=" holds wherever it stands
            keys = {field for fields in vocabulary.required for field in fields}
            for owner, field, header in named:
                if owner is ROUTING and not header and field not in keys:
                    self.chosen.setdefault(field, "")
        self._needs = _FULL_ROUTING if vocabulary is ROUTING else vocabulary.required

    def for_rearranged(self, sheet: Sheet) -> "HeaderFinder":
        """What --column said of the file's own columns is in `sheet.columns` by now."""
        finder = HeaderFinder(self.vocabulary, {})
        finder.chosen = {field: "" for field, name in self.chosen.items() if not name}
        finder.chosen |= sheet.columns
        return finder

    def chosen_columns(self, row: Row) -> dict[str, int]:
        found = self._match(row, by_letter=True).candidates
        return {field: found[field][0] for field in self.chosen if field in found}

    def has_symbols(self, sheet: Sheet) -> bool:
        """Whether its columns are p, d and w, as in the literature."""
        return "duration" in Evidence(sheet, self.best(sheet).row, ROUTING, {}).symbols()

    def count(self, rows: list[Row]) -> int:
        """How many fields the best row names."""
        return max((len(self._match(row).candidates) for row in rows[:_SEARCHED_ROWS]), default=0)

    def fits(self, sheet: Sheet) -> bool:
        return not self.best(sheet).lacks(self._needs)

    def best(self, sheet: Sheet) -> Header:
        """The first row that names all that is needed, else the one that comes nearest."""
        headers = []
        for row in sheet.rows[:_SEARCHED_ROWS]:
            headers.append(header := self._match(row))
            if self._needs and not header.lacks(self._needs) and self._is_wide(row, sheet):
                return header
        header = max(headers, key=lambda it: self._nearness(it, sheet))
        return self._match(header.row, by_letter=True)

    def find(self, sheet: Sheet) -> Header:
        header = self.with_evidence(sheet, self.best(sheet))
        where = f"{sheet.place}, row {header.row.number}"
        for field, name in self.chosen.items():
            if name and field not in header.candidates:
                raise InputError(
                    f"{where}: no column is called {name!r}, which --column names for "
                    f"{self.vocabulary.prefix}{field}. "
                    f"The headers are {cited(header.row.cells.values())}"
                )
        missing = header.lacks(self.vocabulary.required)
        if self.vocabulary is SHIFTS and has_weekdays(header.row.cells.values()):
            missing = []
        times = [at for field in WORK_FIELDS for at in header.candidates.get(field, ())]
        names = [header.row.cells.get(at, "") for at in times]
        if any(map(is_length, header.row.cells.values() if missing else names)):
            raise InputError(
                f"{where}: found no names of columns, only {cited(header.row.cells.values())}. "
                "Add a header row, such as product, operation, machine, duration"
            )
        if missing:
            cause = f"found no column for {', '.join(missing)}"
            columns = {field: columns[0] for field, columns in header.candidates.items()}
            raise ask(Evidence(sheet, header.row, self.vocabulary, columns), cause, missing)
        return header

    def with_evidence(self, sheet: Sheet, header: Header) -> Header:
        """Adds the columns that have no known name, but hold what leaves no doubt."""
        if self.vocabulary is not ROUTING:
            return header
        _pair_with_neighbours(header, Evidence(sheet, header.row, ROUTING, {}), self.chosen)
        if header.export:
            return header
        columns = {field: columns[0] for field, columns in header.candidates.items()}
        for field, column in Evidence(sheet, header.row, ROUTING, columns).certain().items():
            if field not in self.chosen:
                header.candidates[field] = [column]
                header.meanings[column] = Meaning(field, GUESS, 0)
        return header

    def _is_wide(self, row: Row, sheet: Sheet) -> bool:
        """A title such as "Orders" can name a field too."""
        widths = sorted(len(each.cells) for each in sheet.rows[:_SEARCHED_ROWS])
        return len(row.cells) > 2 or 2 * len(row.cells) > widths[len(widths) // 2]

    def _nearness(self, header: Header, sheet: Sheet) -> tuple[bool, bool, int, bool]:
        cells = header.row.cells.values()
        is_wide = len(cells) > 1 and self._is_wide(header.row, sheet)
        has_no_figure = not any(map(is_length, cells))
        return (
            is_wide,
            has_no_figure or len(header.candidates) > 1,
            len(header.candidates),
            has_no_figure,
        )

    def _match(self, row: Row, *, by_letter: bool = False) -> Header:
        found = {
            field: columns
            for field, name in self.chosen.items()
            if name and (columns := columns_called(name, row))
        }
        export = recognise(self.vocabulary.kind, row.cells.values())
        known = self._meanings(row, export)
        meanings = dict(sorted(known.items(), key=lambda item: item[1][1:]))
        if by_letter or len(found) + len(known) >= 2:  # letters fit any row, so names come first
            letters = {column_letter(column): column for column in range(max(row.cells) + 1)}
            for field, name in self.chosen.items():
                if field not in found and name in letters:
                    found[field] = [letters[name]]
        taken = {column for columns in found.values() for column in columns}
        ranked: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for column, meaning in meanings.items():
            if meaning.field not in self.chosen and column not in taken:
                ranked[meaning.field][meaning.rank].append(column)
        found |= {field: ranks[min(ranks)] for field, ranks in ranked.items()}
        return Header(row, found, meanings, export)

    def _meanings(self, row: Row, export: Export | None) -> dict[int, Meaning]:
        """A system's own meaning of a header comes before the everyday one."""
        known = {at: it for at, text in row.cells.items() if (it := self.vocabulary.meaning(text))}
        if export is None:
            return known
        own = export.fields(row.cells)
        barred = {*own.values(), *(field for field, names in export.columns.items() if not names)}
        known = {at: it for at, it in known.items() if at not in own and it.field not in barred}
        return known | {at: Meaning(field, 0, 0) for at, field in own.items() if field}


def _pair_with_neighbours(header: Header, evidence: Evidence, chosen: Mapping[str, str]) -> None:
    """Some exports have headers that mean something only beside the one before."""
    found = header.candidates
    units = {
        at - 1: at
        for at in ([] if "unit" in chosen else found.get("unit", []))
        if (texts := evidence.values(at)) and all(map(unit_named, texts))
    }
    # SAP's "Machine", with its "Unit" beside it, is a time. The machine is the "Work center".
    timed = [
        at
        for at in found.get("machine", [])
        if at in units and all(map(is_length, evidence.values(at)))
    ]
    if (
        len(timed) == 1 < len(found["machine"])
        and header.lacks((WORK_FIELDS,))
        and "duration" not in chosen
    ):
        found["machine"].remove(timed[0])
        found["duration"] = timed
    if len(found.get("unit", [])) > 1 and "unit" not in chosen:
        for name, fields in ("unit", WORK_FIELDS), ("setup_unit", ("setup",)):
            if own := [units[at] for it in fields for at in found.get(it, []) if at in units]:
                found[name] = own[:1]


def columns_called(name: str, row: Row) -> list[int]:
    key = name_key(name)
    return (
        [at for at, text in row.cells.items() if text == name]
        or [at for at, text in row.cells.items() if name_key(text) == key]
        or [at for at, text in row.cells.items() if name_key(split_header(text)[0]) == key]
    )


def field_named(name: str) -> tuple[Vocabulary, str]:
    """The table and the field that --column means by a name."""
    for vocabulary in TABLES:
        for field in vocabulary.fields:
            if name_key(vocabulary.prefix + field) == name_key(name):
                return vocabulary, field
    if meaning := ROUTING.meaning(name):
        return ROUTING, meaning.field
    prefixes = ", ".join(it.prefix for it in FURTHER_TABLES)
    raise InputError(
        f"--column knows no field {name!r}. The routing's fields are {', '.join(ROUTING.fields)}. "
        f"Those of the other tables begin with {prefixes}"
    )
