"""Reads an operation's times: its setup, and its time for a piece or for the lot."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from hgsa_client.errors.questions import answer, example
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.units import column_unit
from hgsa_client.tables.headers.evidence import SAMPLED_ROWS
from hgsa_client.tables.headers.rivals import is_run_time
from hgsa_client.tables.problems.routing import Routing, WorkTimes
from hgsa_client.tables.problems.work.quantities import ask_piece_or_cycle, ask_piece_or_lot
from hgsa_client.tables.vocabulary import WORK_FIELDS, read_words, says
from hgsa_client.tables.vocabulary.systems import ErpRule
from hgsa_client.ticks.units import SECONDS

_ZERO = Fraction(0)
_EXTRAS = ("setup", "teardown")
_ROUNDING = Fraction(1, 100)  # a total may have been rounded to two places


class WorkReader:
    """Decides once what each column of times is, and then reads the rows.

    Attributes:
        each: The field of the time for a piece, if there is one.
    """

    def __init__(self, times: TimeReader, routings: list[Routing], orders: Table | None) -> None:
        """`orders` is the table of orders, if that has quantities."""
        table = self.table = times.table
        self.times, self._options = times, table.options
        self._day: Fraction | None = None
        self.each = times.piece_field = self._piece_field()
        self._extras = [field for field in _EXTRAS if field in table]
        self._whole = "duration" if "duration" in table and self.each != "duration" else None
        self._has_count = orders is not None or "quantity" in table
        if "total" in table and self._takes_total(routings):
            self._whole = "total"
        # A time for the lot beside a time for a piece is one more part, and no total.
        self._is_part = bool(self.each) and "whole" in table.concepts(self._whole or "")
        is_surer = orders or self._options.per_piece or (table.export and self._has_count)
        self._prefers_parts = bool(self.each and is_surer)
        self._adds_extras = self._lacks_setup()
        kept = {self.each, self._whole, "duration" if self._whole == "total" else None}
        table.drop(*(set(WORK_FIELDS) - kept))
        if not (self._adds_extras and "setup" in table):
            table.drop("setup_done")
        if self.each:
            ask_piece_or_cycle(table, self.each)
        else:
            table.drop("pieces_per_cycle", "base_quantity", "fixed_time")
        if self._whole == "duration" and not self.each:
            ask_piece_or_lot(table, orders)
        self.fields = [it for it in (self.each, self._whole, *self._extras) if it and it != "rate"]

    @property
    def multiplies(self) -> bool:
        return self.each is not None and self._has_count

    def _piece_field(self) -> str | None:
        table = self.table
        if "time_per_piece" in table:
            return "time_per_piece"
        if "duration" in table:
            is_for_some = {"base_quantity", "pieces_per_cycle"} & table.columns.keys()
            is_stated = "each" in table.concepts("duration") or is_for_some
            return "duration" if self._options.per_piece or is_stated else None
        if "rate" not in table or ("total" in table and not read_words(table.name("rate")).unit):
            return None
        if not (column_unit(table, "rate") or self._options.unit):
            cause = "pieces in how long? Write it in the header, as in (pcs/h)"
            table.ask(table.header, "rate", cause, example("pieces in this long", "unit", "h"))
        return "rate"

    def _takes_total(self, routings: list[Routing]) -> bool:
        """Not if it is a whole product's, or stands beside nothing that it could be a total of."""
        table = self.table
        if not (self.each or self._whole) or "total" in table.chosen or table.export:
            return True
        if not (self.each or self._extras or "quantity" in table) or (
            self.each == "duration" and self._options.per_piece
        ):
            return False
        several = [it.rows for it in routings[:SAMPLED_ROWS] if len(it.rows) > 1]
        for rows in several:
            totals = {table.trial(row, "total", self._length) for row in rows} - {None}
            parts = sum((part for row in rows for part in self._tried_parts(row, rows[0])), _ZERO)
            if len(totals) > 1 or not _agree(totals.pop() if totals else parts, parts):
                return True
        return not several

    def _lacks_setup(self) -> bool:
        """Whether the lot's time is without its setup. Where the parts are there, they tell."""
        table, whole = self.table, self._whole
        if whole is None or not self._extras:
            return True
        for row in table.rows[:SAMPLED_ROWS] if self.each or whole == "total" else ():
            stated = table.trial(row, whole, self._length)
            extra, run = self._tried_parts(row, row)
            if extra and _agree(stated, run) != _agree(stated, run + extra):
                return _agree(stated, run)
        beside = [at for at in table.named_like("duration") if at != table.columns[whole]]
        is_total = (
            self.each or whole == "total" or any(is_run_time(table.header_of(at)) for at in beside)
        )
        return not is_total or (whole == "duration" and is_run_time(table.name(whole)))

    def _tried_parts(self, row: Row, first: Row) -> tuple[Fraction, Fraction]:
        """The setup and the teardown, and the time without them."""
        trial, number = self.table.trial, self.times.number
        extra = sum((trial(row, it, self._length) or _ZERO for it in self._extras), _ZERO)
        if self.each and (piece := trial(row, self.each, partial(self._piece, first=first))):
            count = trial(row, "quantity", number) or trial(first, "quantity", number)
            return extra, piece * (count or 1)
        return extra, trial(row, "duration", self._length) or _ZERO

    def read(self, row: Row, first: Row, day: Fraction | None = None) -> WorkTimes:
        """`first` is the routing's first row, and `day` the length of a day, if not 24 hours."""
        self._day = day
        table, whole, each = self.table, self._whole, self.each
        setup, teardown = (
            (table.value(row, it, self._length) or _ZERO) if it in table else _ZERO
            for it in _EXTRAS
        )
        if "setup_done" in table and says(table.text(row, "setup_done"), "yes"):
            setup = _ZERO
        count = table.value(row, "quantity", self.times.number)
        has_each = each is not None and table.holds(row, each)
        if (
            whole
            and table.holds(row, whole)
            and not (has_each and (self._prefers_parts or self._is_part))
        ):
            time = self._length(row, whole)
            if not self._adds_extras:
                setup, teardown = min(setup, time), _ZERO
            if time or not has_each:
                lot = time if self._adds_extras else time - setup
                return WorkTimes(setup, teardown, lot, None, count)
        if each and has_each:
            part = table.value(row, "duration", self._length) if self._is_part else None
            fixed = teardown + part if part else teardown
            if "fixed_time" in table and says(table.text(row, "fixed_time"), "yes"):
                return WorkTimes(setup, fixed + self._length(row, each), quantity=count)
            piece = self._piece(row, each, first)
            return WorkTimes(setup, fixed, _ZERO, piece, count, self._cycle(row))
        if whole == "total" and table.holds(row, "duration"):
            return WorkTimes(setup, teardown, self._length(row, "duration"), None, count)
        if not (each and (setup or teardown)):
            self._length(row, whole or each or "duration")  # which says what is wrong with it
        elif self._options.empty_times is None:
            text = table.text(row, each)
            cause = f"the step has a setup, but its time is {repr(text) if text else 'empty'}"
            zero = answer("such a step takes only its setup", "empty_times", "zero")
            table.ask(row, each, cause, zero, *table.ways_on(row))
        return WorkTimes(setup, teardown, quantity=count)

    def _length(self, row: Row, field: str) -> Fraction:
        length = self.times.length(row, field)
        if self._day is None:
            return length
        return length - self.times.days(row, field) * (SECONDS["d"] - self._day)

    def _cycle(self, row: Row) -> Fraction | None:
        if "pieces_per_cycle" not in self.table:
            return None
        count = self.table.value(row, "pieces_per_cycle", self.times.number)
        if (
            not self.table.holds(row, "pieces_per_cycle")
            and self.each == "duration"
            and not self._options.per_piece
        ):
            self.table.ask(row, "pieces_per_cycle", "for how many pieces is this row's time?")
        return count

    def _piece(self, row: Row, field: str, first: Row) -> Fraction:
        table = self.table
        if field == "rate":
            if not (rate := self.times.number(row, field)):
                raise table.fault(row, field, "at a rate of 0, the work never ends")
            unit = self.times.unit(field)
            return ((unit == "d" and self._day) or SECONDS.get(unit, Fraction(1))) / rate
        stated = first if table.follows(ErpRule.BASE_ON_FIRST_ROW) else row
        base = table.value(stated, "base_quantity", self.times.number)
        pieces = (base or read_words(table.name(field)).pieces) if self._has_count else 1
        return self._length(row, field) if pieces == 1 else self._length(row, field) / pieces

    def formula(self) -> Iterator[str]:
        table, whole, each = self.table, self._whole, self.each
        extras = [repr(table.name(field)) for field in self._extras]
        if each and self._has_count and (whole is None or self._prefers_parts or self._is_part):
            count = repr(table.name("quantity")) if "quantity" in table else "the order's quantity"
            if "pieces_per_cycle" in table:
                count = f"({count} / {table.name('pieces_per_cycle')!r}, rounded up)"
            pieces = f"{count} {'/' if each == 'rate' else 'x'} {table.name(each)!r}"
            pieces += f" / {table.name('base_quantity')!r}" if "base_quantity" in table else ""
            parts = [*extras, *([repr(table.name("duration"))] if self._is_part else []), pieces]
            yield f"Each duration is {' + '.join(parts)}."
        elif extras and (whole is None or self._adds_extras):
            time = repr(table.name(whole or each or ""))
            yield f"Each duration is {' + '.join([*extras, time])}."
        elif whole and (extras or each or self._has_count):
            yield f"{table.name(whole)!r} is a step's whole time."


def _agree(stated: Fraction | None, worked_out: Fraction) -> bool:
    return stated is not None and abs(stated - worked_out) <= stated * _ROUNDING
