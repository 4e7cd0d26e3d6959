"""Finds the routing among a workbook's sheets, and the tables beside it among sheets and files."""

import re
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hgsa_client.errors import InputError
from hgsa_client.files import read_bytes
from hgsa_client.tables.cells.grid import Sheet, listed
from hgsa_client.tables.cells.opening import open_sheets
from hgsa_client.tables.fields.headers import HeaderFinder
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.vocabulary import (
    DOWNTIME,
    GUESS,
    ORDERS,
    RESULT,
    ROUTING,
    SHEETS,
    SHIFTS,
    WORK_FIELDS,
    Vocabulary,
    name_key,
)
from hgsa_client.tables.options import FILES, File, NamedBytes, TableOptions, files_of

_CERTAIN_DOWNTIME = re.compile(r"downtime|stillstand|停机")
_UNNAMED = re.compile(r"^(?:sheet|tabelle|feuil|hoja|foglio|blad|лист)\d*$")
_LIKELY_DOWNTIME = re.compile(
    rf"down|maint|break|outage|unavail|holiday|closed|wartung|ausfall|pause|{_UNNAMED.pattern}"
)


class Book:
    """The sheets of the problem's own file, and which of them have been read."""

    def __init__(self, sheets: list[Sheet], options: TableOptions) -> None:
        self.options = options
        self._all = sheets
        skipped = [_named(sheets, name, "--skip-sheet") for name in options.skip_sheets]
        self.sheets = [sheet for sheet in sheets if not any(sheet is it for it in skipped)]
        if sheets and not self.sheets:
            raise InputError(f"{sheets[0].file}: --skip-sheet leaves no sheet to read")
        self._used: set[int] = set()
        self._kinds: dict[int, tuple[Sheet, str | None]] = {}
        self._optional: set[int] = set()
        self.read: list[Table] = []  # the tables beside the routing
        self.notes: list[str] = []

    def routing(self) -> Sheet:
        if self.options.sheet is not None:
            return _named(self._all, self.options.sheet, "--sheet")
        finder = HeaderFinder(ROUTING, self.options.columns)
        fitting = [sheet for sheet in self.sheets if finder.fits(sheet)]
        visible = [sheet for sheet in fitting if not sheet.hidden]
        plain = [it for it in visible if kind_by_name(it) in (None, "routing")] or visible
        if len(best := [it for it in plain if _has_usual_names(it, finder)] or plain) == 1:
            return best[0]
        if fitting:
            cause = "several sheets have" if visible else "only hidden sheets have"
            raise _choice_needed(best or fitting, cause, "--sheet NAME")

        def nearness(sheet: Sheet) -> tuple[bool, bool, bool, int]:
            header, kind = finder.best(sheet), kind_by_name(sheet)
            has_times = not header.lacks((WORK_FIELDS,)) and kind in (None, "routing", "orders")
            return not sheet.hidden, has_times, kind in (None, "routing"), len(header.candidates)

        return max(self.sheets, key=nearness)

    def use(self, *sheets: Sheet) -> None:
        self._used.update(map(id, sheets))

    def unused(self) -> list[Sheet]:
        return [sheet for sheet in self._all if id(sheet) not in self._used]

    def tables(
        self, vocabulary: Vocabulary, rearrange: Callable[[Sheet], Sheet | None] = lambda _: None
    ) -> list[Table]:
        """A sheet that no flag names is left out with a remark if its columns are not known."""
        finder = HeaderFinder(vocabulary, self.options.columns)
        sheets, is_asked_for = self.sheets_for(vocabulary)
        tables = []
        for sheet in sheets:
            self.use(sheet)
            try:
                tables.append(Table(rearrange(sheet) or sheet, finder))
            except InputError as error:
                if is_asked_for or any(finder.chosen.values()):
                    raise
                self.notes.append(
                    f"Left out: {str(error).split(' The columns are:')[0].rstrip('.')}."
                )
        self._optional.update(() if is_asked_for else map(id, tables))
        self.read += tables
        return tables

    def sheets_for(self, vocabulary: Vocabulary) -> tuple[list[Sheet], bool]:
        """Those that a flag names, else the workbook's own; and whether they have to be read."""
        if vocabulary is DOWNTIME:
            return self._downtime(), True
        given = self._given(vocabulary) if vocabulary.kind in FILES else []
        return given or self._found(vocabulary), bool(given)

    def leave_out(self, table: Table, error: InputError) -> None:
        """With a remark; but a table that a flag names is refused."""
        if id(table) not in self._optional:
            raise error
        self.read.remove(table)
        self.notes.append(f"Left out: {error}.")

    @contextmanager
    def offering_to_skip(self, table: Table) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if id(table) not in self._optional or "\n" in str(error):
                raise
            flag = f"--skip-sheet {shlex.quote(table.sheet.name or '')}"
            raise InputError(f"{error}. To plan without this sheet, pass {flag}") from None

    def _given(self, vocabulary: Vocabulary) -> list[Sheet]:
        return [self._open(file, vocabulary) for file in files_of(self.options, vocabulary.kind)]

    def _found(self, vocabulary: Vocabulary) -> list[Sheet]:
        return [sheet for sheet in self._free() if self._kind(sheet) == vocabulary.kind]

    def _downtime(self) -> list[Sheet]:
        wanted = self.options.downtime_sheet
        if wanted is None:
            self._refuse_doubtful_downtime()
            own = self._found(DOWNTIME)
        else:
            is_here = wanted and not self.options.downtime
            own = [_named(self._all, wanted, "--downtime-sheet")] if is_here else []
        self.use(*own)
        return [*own, *self._given(DOWNTIME)]

    def _kind(self, sheet: Sheet) -> str | None:
        if id(sheet) not in self._kinds:
            self._kinds[id(sheet)] = sheet, self._find_kind(sheet)
        return self._kinds[id(sheet)][1]

    def _find_kind(self, sheet: Sheet) -> str | None:
        name, kind = name_key(sheet.name or ""), kind_by_name(sheet)
        if kind not in ("progress", "orders") and self._fits(sheet, ROUTING, RESULT):
            return "routing"
        if _CERTAIN_DOWNTIME.search(name):
            return "downtime"
        if _LIKELY_DOWNTIME.search(name) and self._has_stops(sheet):
            return "downtime"
        may_be_shifts = kind == "calendar" or (kind is None and _UNNAMED.search(name))
        if may_be_shifts and self._has(sheet, SHIFTS, "days", "start", "end"):
            return "shifts"
        if kind is None and self._has(sheet, ORDERS, "product", "item", "quantity"):
            return "orders"
        return kind

    def _free(self) -> list[Sheet]:
        return [sheet for sheet in self.sheets if id(sheet) not in self._used and not sheet.hidden]

    def _refuse_doubtful_downtime(self) -> None:
        """A sheet of shifts has the same columns, and means the opposite."""
        for sheet in self._free():
            has_stops = self._has_stops(sheet) and self._has(sheet, DOWNTIME, "start")
            if has_stops and self._kind(sheet) in (None, "calendar"):
                raise InputError(
                    f"{sheet.place} has machines and times. If they are downtime, name the sheet "
                    "with --downtime-sheet NAME, and if they are working hours, with --shifts "
                    "NAME. If they are neither, pass --downtime-sheet ''"
                )

    def _has_stops(self, sheet: Sheet) -> bool:
        """Dates alone under a name such as "Sheet2" could be anything."""
        needed = (
            ["machine", "start"] if _UNNAMED.search(name_key(sheet.name or "")) else ["machine"]
        )
        return self._fits(sheet, DOWNTIME) and self._has(sheet, DOWNTIME, *needed)

    def _fits(self, sheet: Sheet, *kinds: Vocabulary) -> bool:
        return any(HeaderFinder(kind, self.options.columns).fits(sheet) for kind in kinds)

    def _has(self, sheet: Sheet, kind: Vocabulary, *fields: str) -> bool:
        return HeaderFinder(kind, self.options.columns).best(sheet).candidates.keys() >= set(fields)

    def _open(self, file: File, vocabulary: Vocabulary) -> Sheet:
        if not isinstance(file, NamedBytes):
            own = [it for it in self._all if (it.name or "").casefold() == str(file).casefold()]
            if own and not file.exists():
                self.use(own[0])
                return own[0]
            file = NamedBytes(file.name, read_bytes(file))
        finder = HeaderFinder(vocabulary, self.options.columns)
        sheets = open_sheets(file.data, file.name, self.options.encoding, finder.count)
        if vocabulary is DOWNTIME and self.options.downtime_sheet and sheets[0].name is not None:
            return _named(sheets, self.options.downtime_sheet, "--downtime-sheet")
        visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
        named = [sheet for sheet in visible if self._kind(sheet) == vocabulary.kind]
        fitting = named or [sheet for sheet in visible if finder.fits(sheet)]
        if len(fitting) > 1:
            remedy = "--downtime-sheet NAME" if vocabulary is DOWNTIME else "a file for just one"
            raise _choice_needed(fitting, "several sheets have", remedy)
        # If none fits, the nearest one gives the most useful complaint about its headers.
        return max(fitting or visible, key=lambda sheet: finder.count(sheet.rows))


def kind_by_name(sheet: Sheet) -> str | None:
    """Each machine may have a sheet of its own for changeovers: "Changeovers Booth"."""
    name = sheet.name or ""
    meaning = SHEETS.meaning(name)
    if meaning is None and (first := SHEETS.meaning(name.partition(" ")[0])):
        return first.field if first.field == "changeovers" else None
    return meaning and meaning.field


def _has_usual_names(sheet: Sheet, finder: HeaderFinder) -> bool:
    fields = {it.field for it in finder.best(sheet).meanings.values() if it.rank < GUESS}
    return {"machine", "duration"} <= fields and not fields.isdisjoint({"operation", "number"})


def _choice_needed(sheets: list[Sheet], cause: str, remedy: str) -> InputError:
    names = listed(sheet.name for sheet in sheets)
    return InputError(f"{sheets[0].file}: {cause} the columns: {names}. Choose with {remedy}")


def _named(sheets: list[Sheet], wanted: str, flag: str) -> Sheet:
    if not sheets or sheets[0].name is None:
        raise InputError(f"{flag} is for workbooks, and this is a text file")
    for sheet in sheets:
        if (sheet.name or "").strip().casefold() == wanted.strip().casefold():
            return sheet
    names = listed(sheet.name for sheet in sheets)
    raise InputError(f"{sheets[0].file} has no sheet {wanted!r} with anything in it, only {names}")
