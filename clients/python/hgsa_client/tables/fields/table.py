"""A sheet's data rows, read by field, with questions that say where they are."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Answer, QuestionsError, answer, asking
from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable, column_letter
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.headers.evidence import Evidence
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.headers.guessing import ask, name_for_flag
from hgsa_client.tables.headers.rivals import choose_columns
from hgsa_client.tables.headers.surroundings import sort_rows
from hgsa_client.tables.mapping import beneath
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.vocabulary import (
    GUESS,
    ROUTING,
    WORK_FIELDS,
    name_key,
    read_words,
    says,
    split_header,
)
from hgsa_client.tables.vocabulary.systems import ErpRule

_Value = TypeVar("_Value")
_NOTHING = re.compile(r"[-\u2013\u2014]*|/|n/?a|nan?|none|null|\\n", re.IGNORECASE)
_IDS = ("product", "operation", "machine")
_LIKELY_DECIMALS = re.compile(r"\d|[27]5")


@lru_cache(maxsize=2**14)
def is_nothing(text: str) -> bool:
    """Empty, or a placeholder such as "-" or "n/a"."""
    return len(text) < 40 and bool(_NOTHING.fullmatch(text))


class Table:
    """A sheet whose header has been found.

    Attributes:
        added: Where each row came from that the sheet does not have, by its number.
        owners: The order of each row, by the row's number, where that is known.
        settled: The unused columns that have been judged to make no difference.
    """

    def __init__(self, sheet: Sheet, finder: HeaderFinder, inquiry: Inquiry) -> None:
        if sheet.rearranged:
            finder = finder.for_rearranged(sheet)
        self.inquiry = inquiry
        self.sheet, self.vocabulary, self.chosen = sheet, finder.vocabulary, finder.chosen
        header = finder.find(sheet)
        self.header, self.meanings, self.export = header.row, header.meanings, header.export
        self.above, self._units, self.rows, self.skipped = sort_rows(sheet, header)
        self.columns, rivals = choose_columns(header, self.rows, self.vocabulary)
        self._options: tuple[TableOptions, TableOptions] | None = None
        self.added: dict[int, str] = {}
        self.owners: dict[int, str] = {}
        self.settled = {at for rivals in header.candidates.values() if rivals[1:] for at in rivals}
        for field, columns in rivals.items():
            self._ask_which(field, columns)
        if sheet.separator and not sheet.rearranged:
            self._check_alignment(sheet.separator)
        if self.export:
            self._spell_out(self.export.values)

    @property
    def options(self) -> TableOptions:
        """With what the meaning of an ERP system's export settles."""
        given = self.inquiry.options
        if self._options is None or self._options[0] is not given:
            self._options = given, beneath(given, self.export.answers) if self.export else given
        return self._options[1]

    def follows(self, rule: ErpRule) -> bool:
        return self.export is not None and rule in self.export.rules

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def is_open(self, field: str) -> bool:
        """It has no column, and the user has not said that there is none."""
        return field not in self.columns and field not in self.chosen

    def text(self, row: Row, field: str) -> str:
        """The cell's text; "" if it is empty or the table has no such column."""
        text = row.cells.get(self.columns.get(field, -1), "")
        if isinstance(text, Unreadable):
            raise self.fault(row, field, text)
        return text

    def optional(self, row: Row, field: str) -> str:
        """As `text`, but a placeholder such as "-" or "n/a" counts as empty."""
        text = self.text(row, field)
        return "" if not text or is_nothing(text) else text

    def is_yes(self, row: Row, field: str) -> bool:
        text = self.text(row, field)
        if not (says(text, "yes") or says(text, "no")):
            raise self.fault(row, field, f"{text[:80]!r} is neither yes nor no")
        return says(text, "yes")

    def holds(self, row: Row, field: str) -> bool:
        text = row.cells.get(self.columns.get(field, -1))
        return text is not None and not is_nothing(text)

    def any_holds(self, rows: Sequence[Row], fields: Iterable[str]) -> bool:
        return any(self.holds(row, field) for field in fields if field in self for row in rows)

    def value(self, row: Row, field: str, read: Callable[[Row, str], _Value]) -> _Value | None:
        """None if the cell is empty, or cannot be read and has been asked about."""
        text = row.cells.get(self.columns.get(field, -1))
        try:
            return None if text is None or is_nothing(text) else read(row, field)
        except InputError as error:
            self.inquiry.take(error, *self.ways_on(row, field))
            return None

    def trial(self, row: Row, field: str, read: Callable[[Row, str], _Value]) -> _Value | None:
        """As `value`, but it asks nothing, as the column may not be needed."""
        with suppress(InputError):
            return read(row, field) if self.holds(row, field) else None
        return None

    def ask(self, row: Row, field: str | None, cause: str, *answers: Answer) -> None:
        """With no answers, it offers to leave out the cell's column or its order."""
        text = f"{self._where(row, field)}: {cause}"
        self.inquiry.ask(text, *(answers or self.ways_on(row, field)))

    def ways_on(self, row: Row, field: str | None = None) -> list[Answer]:
        needed = {*_IDS, *WORK_FIELDS, *(it[0] for it in self.vocabulary.required)}
        is_optional = field in self.columns and field not in needed
        ways = [self.skipping(self.columns[field])] if field and is_optional else []
        if owner := self.owners.get(row.number):
            ways.append(answer("leave the order out", "skip_orders", owner))
        return ways

    def going_on(self, row: Row, field: str | None = None) -> AbstractContextManager[None]:
        """A fault within becomes a question, with the ways on from this cell."""
        return self.inquiry.going_on(*self.ways_on(row, field))

    def skipping(self, column: int) -> Answer:
        table = f"{self.vocabulary.kind}:" * self.inquiry.has_several_tables
        name = self.header.cells.get(column, "")
        name = name if self.sheet.rearranged else name_for_flag(self.header, column)
        return answer("leave the column out", "skip_columns", table + name)

    def taking(self, column: int, field: str, meaning: str) -> Answer:
        name = name_for_flag(self.header, column)
        return answer(meaning, "columns", f"{self.vocabulary.prefix}{field}={name}")

    def drop(self, *fields: str) -> None:
        """These columns make no difference here."""
        self.settled.update(self.columns.pop(field) for field in fields if field in self)

    def is_guess(self, field: str) -> bool:
        meaning = self.meanings.get(self.columns.get(field, -1))
        return field not in self.chosen and meaning is not None and meaning.rank >= GUESS

    def named_like(self, *fields: str) -> list[int]:
        """The columns whose names could mean one of these fields, best first."""
        return [column for column, meaning in self.meanings.items() if meaning.field in fields]

    def cells(self, column: int) -> list[str]:
        return [row.cells.get(column, "") for row in self.rows]

    def texts(self, field: str) -> list[str]:
        """Of every row. All are empty if the table has no such column."""
        return self.cells(self.columns.get(field, -1))

    def evidence(self) -> Evidence:
        return Evidence(self.sheet, self.header, self.vocabulary, self.columns)

    def question(self, cause: str, missing: list[str]) -> InputError:
        return ask(self.evidence(), cause, missing)

    def required(self, row: Row, field: str) -> str:
        if text := self.text(row, field):
            return text
        raise self.fault(row, field, f"the {field.replace('_', ' ')} is missing")

    def name(self, field: str) -> str:
        return self.header_of(self.columns[field])

    def header_of(self, column: int) -> str:
        return self.header.cells.get(column) or f"column {column_letter(column)}"

    def concepts(self, field: str) -> frozenset[str]:
        """Those in its header; none if the table has no such column."""
        return self.concepts_at(self.columns[field]) if field in self else frozenset()

    def concepts_at(self, column: int) -> frozenset[str]:
        return read_words(self.header_of(column)).concepts

    def qualifier(self, field: str) -> str:
        """What the header, or a row of units below it, says after the column's name."""
        below = self._units.get(self.columns[field], "")
        return split_header(self.name(field))[1] or below

    def unused(self) -> list[int]:
        """The columns that hold something, and have no field."""
        filled = set().union(*(row.cells for row in self.rows))
        return sorted(filled - set(self.columns.values()))

    def fault(self, row: Row, field: str | None, cause: str) -> InputError:
        return InputError(f"{self._where(row, field)}: {cause}")

    def column_place(self, column: int) -> str:
        letter = "" if self.sheet.rearranged else f"{column_letter(column)} "
        return f"{self.sheet.place}, column {letter}({self.header_of(column)[:80]!r})"

    def _where(self, row: Row, field: str | None) -> str:
        if row.number in self.added:
            name = f", {self.name(field)!r}" if field and field in self else ""
            return self.added[row.number] + name
        where = f"{self.sheet.place}, row {row.number}"
        if field is not None and field in self and not self.sheet.rearranged:
            where += f", column {column_letter(self.columns[field])} ({self.name(field)!r})"
        return where

    @contextmanager
    def at(self, row: Row, field: str | None) -> Iterator[None]:
        """Add the cell's place to any complaint about its text."""
        try:
            yield
        except QuestionsError as error:
            where = self._where(row, field)
            placed = (replace(it, text=f"{where}: {it.text}") for it in error.questions)
            raise QuestionsError(placed) from None
        except InputError as error:
            raise self.fault(row, field, str(error)) from None

    def _ask_which(self, field: str, columns: list[int]) -> None:
        if field == "family" and self.is_guess(field):
            return  # it is asked about if there are changeovers
        names = " and ".join(f"{column_letter(at)} ({self.header_of(at)!r})" for at in columns)
        noun = field.replace("_", " ")
        ways = (self.taking(at, field, f"this one is the {noun}") for at in columns)
        question = f"{self._where(self.header, None)}: columns {names} can each be the {noun}"
        if field in (*_IDS, "number") and self.vocabulary is ROUTING:
            raise asking(question, *ways)  # nothing else can be judged until this is known
        self.inquiry.ask(question, *ways)

    def _spell_out(self, codes: dict[str, dict[str, str]]) -> None:
        for field in codes.keys() & self.columns.keys():
            column, meanings = self.columns[field], codes[field]
            for at, row in enumerate(self.rows):
                if (key := name_key(row.cells.get(column, ""))) in meanings:
                    cells = {**row.cells, column: meanings[key]}
                    self.rows[at] = row._replace(cells={k: v for k, v in cells.items() if v})

    def _check_alignment(self, separator: str) -> None:
        """An unquoted separator moves the rest of its row into the wrong columns."""
        wide = [row for row in self.rows if row.width > self.header.width]
        duration = self.columns.get("duration", self.columns.get("time_per_piece", -2))
        # Some programs end every row but the header with a separator.
        is_habit = len(wide) == len(self.rows)
        for row in wide:
            splits_decimal = separator == "," and all(
                row.cells.get(column, "")[:1].isdecimal() for column in (duration, duration + 1)
            )
            if is_habit:
                splits_decimal &= row.width > self.header.width + 1
            if splits_decimal or max(row.cells) >= self.header.width:
                raise self.fault(
                    row,
                    None,
                    f"the row has {row.width} cells but the header has {self.header.width}. Put "
                    f"quotation marks around a value that holds {separator!r}",
                )
        after = self.cells(duration + 1) if is_habit and separator == "," else []
        if after and not self.options.decimal and all(map(_LIKELY_DECIMALS.fullmatch, after)):
            self.ask(
                wide[0],
                None,
                "every row has more cells than the header. If a time such as 1,5 has a decimal "
                "comma, put quotation marks around it",
                answer("no number has a decimal comma", "decimal", "point"),
            )
