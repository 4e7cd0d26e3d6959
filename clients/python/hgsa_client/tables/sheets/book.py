"""Finds the routing among a workbook's sheets, and the tables beside it among sheets and files."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Answer, answer, asking
from hgsa_client.files.disk import read_bytes
from hgsa_client.tables.cells.grid import Sheet, cited
from hgsa_client.tables.cells.opening import open_sheets
from hgsa_client.tables.fields.inquiry import Inquiry, questions_in
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.options import FILES, File, NamedBytes, TableOptions, files_of
from hgsa_client.tables.sheets.answers import take_answers
from hgsa_client.tables.sheets.kinds import SheetKinds, kind_by_name
from hgsa_client.tables.sheets.own import sheet_kind
from hgsa_client.tables.sheets.trimming import trimmed
from hgsa_client.tables.vocabulary import (
    DOWNTIME,
    GUESS,
    ROUTING,
    SETTINGS,
    WORK_FIELDS,
    Vocabulary,
)


class Book:
    """The sheets of the problem's own file, and which of them have been read."""

    def __init__(self, sheets: list[Sheet], inquiry: Inquiry) -> None:
        self.inquiry, self._all = inquiry, sheets
        for sheet in self._not_skipped():
            if kind_by_name(sheet) == "settings" and not sheet.hidden:
                take_answers(sheet, inquiry)
        self.sheets = self._not_skipped()
        if sheets and not self.sheets:
            raise InputError(f"{sheets[0].file}: --skip-sheet leaves no sheet to read")
        has_files = any(files_of(self.options, kind) for kind in FILES)
        inquiry.has_several_tables = has_files or len(sheets) != 1
        self.kinds = SheetKinds(self.options)
        self._used: set[Sheet] = set()
        self._own: set[Table] = set()  # the tables that no flag names
        self.read: list[Table] = []  # the tables beside the routing

    @property
    def options(self) -> TableOptions:
        return self.inquiry.options

    def routing(self) -> Sheet:
        if self.options.sheet is not None:
            return _named(self._all, self.options.sheet, "--sheet")
        finder = HeaderFinder(ROUTING, self.options.columns)
        sheets = [sheet for sheet in self.sheets if not self.kinds.told(sheet)] or self.sheets
        fitting = [sheet for sheet in sheets if finder.fits(sheet)]
        visible = [sheet for sheet in fitting if not sheet.hidden]
        plain = [it for it in visible if kind_by_name(it) in (None, "routing")] or visible
        if len(best := [it for it in plain if _has_usual_names(it, finder)] or plain) == 1:
            return best[0]
        if fitting:
            cause = "several sheets have" if visible else "only hidden sheets have"
            raise _choice_needed(best or fitting, cause, "sheet")

        def nearness(sheet: Sheet) -> tuple[bool, bool, bool, int]:
            header, kind = finder.best(sheet), kind_by_name(sheet)
            has_times = not header.lacks((WORK_FIELDS,)) and kind in (None, "routing", "orders")
            return not sheet.hidden, has_times, kind in (None, "routing"), len(header.candidates)

        return max(sheets, key=nearness)

    def use(self, *sheets: Sheet) -> None:
        self._used.update(sheets)

    def unused(self) -> list[Sheet]:
        return [sheet for sheet in self.sheets if sheet not in self._used]

    def tables(
        self, vocabulary: Vocabulary, rearrange: Callable[[Sheet], Sheet | None] = lambda _: None
    ) -> list[Table]:
        finder = HeaderFinder(vocabulary, self.options.columns)
        sheets, are_named = self.sheets_for(vocabulary)
        tables = []
        for sheet in sheets:
            self.use(sheet)
            is_own = not are_named and sheet in self._all
            kept = sheet if vocabulary is SETTINGS else trimmed(sheet, finder, self.inquiry)
            try:
                tables.append(Table(rearrange(kept) or kept, finder, self.inquiry))
            except InputError as error:
                if not is_own:
                    raise
                for question in questions_in(error):
                    self.inquiry.ask(question.text, *question.answers, skipping(sheet))
            else:
                self._own.update(tables[-1:] if is_own else ())
        self.read += tables
        return tables

    def sheets_for(self, vocabulary: Vocabulary) -> tuple[list[Sheet], bool]:
        """Those that a flag names, else the workbook's own; and whether a flag names them all."""
        if vocabulary is DOWNTIME:
            return self._downtime(), self.options.downtime_sheet is not None
        given = self._given(vocabulary) if vocabulary.kind in FILES else []
        return given or self._found(vocabulary), bool(given)

    def ways_on(self, table: Table) -> list[Answer]:
        return [skipping(table.sheet)] if table in self._own else []

    def going_on(self, table: Table) -> AbstractContextManager[None]:
        """A fault in this table becomes a question, and the other tables are still read."""
        return self.inquiry.going_on(*self.ways_on(table))

    def _not_skipped(self) -> list[Sheet]:
        names = self.options.skip_sheets
        skipped = [_named(self._all, name, "--skip-sheet") for name in names]
        self.inquiry.leave_out("sheet", *(sheet.name or "" for sheet in skipped))
        return [sheet for sheet in self._all if sheet not in skipped]

    def _given(self, vocabulary: Vocabulary) -> list[Sheet]:
        return [self._open(file, vocabulary) for file in files_of(self.options, vocabulary.kind)]

    def _found(self, vocabulary: Vocabulary) -> list[Sheet]:
        free = (it for it in self.unused() if not it.hidden or self.kinds.told(it))
        return [sheet for sheet in free if self.kinds.of(sheet) == vocabulary.kind]

    def _downtime(self) -> list[Sheet]:
        wanted = self.options.downtime_sheet
        if wanted is None:
            own = self._found(DOWNTIME)
        else:
            is_here = wanted and not self.options.downtime
            own = [_named(self._all, wanted, "--downtime-sheet")] if is_here else []
        return [*own, *self._given(DOWNTIME)]

    def _open(self, file: File, vocabulary: Vocabulary) -> Sheet:
        if not isinstance(file, NamedBytes):
            own = [it for it in self._all if (it.name or "").casefold() == str(file).casefold()]
            if own and not file.exists():
                self.use(own[0])
                return own[0]
            file = NamedBytes(file.name, read_bytes(file))
        finder = HeaderFinder(vocabulary, self.options.columns)
        sheets = open_sheets(file.data, file.name, self.options.encoding, finder.count)
        if sheets[0].name is None and _is_json(sheets[0]):
            raise InputError(
                f"{file.name} is a plan or a problem in JSON, not a table of {vocabulary.kind}. "
                "To go on from a plan, use hgsa replan PROBLEM PLAN --now TIME"
            )
        if vocabulary is DOWNTIME and self.options.downtime_sheet and sheets[0].name is not None:
            return _named(sheets, self.options.downtime_sheet, "--downtime-sheet")
        visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
        told = [sheet for sheet in sheets if self.kinds.told(sheet) == vocabulary.kind]
        named = told or [sheet for sheet in visible if self.kinds.of(sheet) == vocabulary.kind]
        fitting = named or [sheet for sheet in visible if finder.fits(sheet)]
        if vocabulary.kind == "progress" and not named:
            fitting = [sheet for sheet in fitting if sheet_kind(sheet) == "plan"] or fitting
        if len(fitting) > 1:
            raise _choice_needed(fitting, "several sheets have", "sheet_kinds", vocabulary.kind)
        # If none fits, the nearest one gives the most useful complaint about its headers.
        return max(fitting or visible, key=lambda sheet: finder.count(sheet.rows))


def skipping(sheet: Sheet) -> Answer:
    return answer("leave the sheet out", "skip_sheets", sheet.name or "")


def _is_json(sheet: Sheet) -> bool:
    first = next(iter(sheet.rows[0].cells.values()))
    return first == "{" or first.startswith('{"')


def _has_usual_names(sheet: Sheet, finder: HeaderFinder) -> bool:
    fields = {it.field for it in finder.best(sheet).meanings.values() if it.rank < GUESS}
    return {"machine", "duration"} <= fields and not fields.isdisjoint({"operation", "number"})


def _choice_needed(sheets: list[Sheet], cause: str, option: str, kind: str = "") -> InputError:
    names = [sheet.name or "" for sheet in sheets]
    ways = (answer("read this one", option, f"{name}={kind}" if kind else name) for name in names)
    return asking(f"{sheets[0].file}: {cause} the columns: {cited(names)}", *ways)


def _named(sheets: list[Sheet], wanted: str, flag: str) -> Sheet:
    if not sheets or sheets[0].name is None:
        raise InputError(f"{flag} is for workbooks, and this is a text file")
    for sheet in sheets:
        if (sheet.name or "").strip().casefold() == wanted.strip().casefold():
            return sheet
    names = cited(sheet.name for sheet in sheets)
    raise InputError(f"{sheets[0].file} has no sheet {wanted!r} with anything in it, only {names}")
