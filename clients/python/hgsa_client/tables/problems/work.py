"""Works out an operation's time from its parts: setup, a time a piece, and how many pieces."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from operator import add

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.evidence import SAMPLED_ROWS
from hgsa_client.tables.fields.rivals import is_run_time
from hgsa_client.tables.fields.times import TimeReader, without_noise
from hgsa_client.tables.fields.units import column_unit, row_unit
from hgsa_client.tables.fields.vocabulary import WORK_FIELDS, read_words
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.problems.routing import Order, Routing, Work
from hgsa_client.ticks.units import SECONDS

_ZERO = Fraction(0)
_EXTRAS = ("setup", "teardown")
_ROUNDING = Fraction(1, 100)  # a total may have been rounded to two places


def duration(work: Work, order: Order) -> Fraction:
    if work.each is None:
        return work.fixed
    count = order.quantity if work.quantity is None else work.quantity
    pieces, per = (1, 1) if count is None else count.as_integer_ratio()
    (fixed, parts), (each, shares) = work.fixed.as_integer_ratio(), work.each.as_integer_ratio()
    # fixed + each x count, in one step: arithmetic on fractions is slow.
    whole = fixed * shares * per + each * pieces * parts
    return without_noise(Fraction(whole, parts * shares * per))


class WorkReader:
    """Decides once what each column of times is, and then reads the rows."""

    def __init__(
        self, times: TimeReader, routings: list[Routing], options: TableOptions, *, ordered: bool
    ) -> None:
        """If `ordered`, the quantities come from a table of orders."""
        self.table, self._times, self._options = times.table, times, options
        self._ordered = ordered
        self._each = self._piece_field()
        self._extras = [field for field in _EXTRAS if field in self.table]
        self._whole = "duration" if "duration" in self.table and self._each != "duration" else None
        self._has_count = ordered or "quantity" in self.table
        if "total" in self.table and self._takes_total(routings):
            self._whole = "total"
        # A time for the lot beside a time for a piece is one more part, and no total.
        self._is_part = bool(self._each) and "whole" in self._words(self._whole)
        self._prefers_parts = bool(self._each) and (ordered or options.per_piece)
        self._adds_extras = self._lacks_setup()
        kept = {self._each, self._whole, "duration" if self._whole == "total" else None}
        for field in {*WORK_FIELDS, *(["quantity"] * ordered)} - kept:
            self.table.columns.pop(field, None)

    @property
    def multiplies(self) -> bool:
        return self._each is not None and self._has_count

    def _words(self, field: str | None) -> frozenset[str]:
        return read_words(self.table.name(field)).concepts if field else frozenset()

    def _piece_field(self) -> str | None:
        table = self.table
        if "time_per_piece" in table:
            return "time_per_piece"
        if "duration" in table:
            is_stated = "each" in self._words("duration") or "base_quantity" in table
            return "duration" if self._options.per_piece or is_stated else None
        if "rate" not in table or ("total" in table and not read_words(table.name("rate")).unit):
            return None
        if not (column_unit(table, "rate", self._options) or self._options.unit):
            cause = "pieces in how long? Write it in the header, as in (pcs/h), or give --unit"
            raise table.fault(table.header, "rate", cause)
        return "rate"

    def _takes_total(self, routings: list[Routing]) -> bool:
        """Not if it is a whole product's, or stands beside nothing that it could be a total of."""
        table = self.table
        if not (self._each or self._whole) or "total" in table.chosen:
            return True
        if not (self._each or self._extras or "quantity" in table) or (
            self._each == "duration" and self._options.per_piece
        ):
            return False
        several = [it.rows for it in routings[:SAMPLED_ROWS] if len(it.rows) > 1]
        for rows in several:
            totals = {table.value(row, "total", self._length) for row in rows} - {None}
            parts = sum((self._extra(row) + self._run(row, rows[0]) for row in rows), _ZERO)
            if len(totals) > 1 or not _agree(totals.pop() if totals else parts, parts):
                return True
        return not several

    def _lacks_setup(self) -> bool:
        """Whether the lot's time is without its setup. Where the parts are there, they tell."""
        table, whole = self.table, self._whole
        if whole is None or not self._extras:
            return True
        for row in table.rows[:SAMPLED_ROWS] if self._each or whole == "total" else ():
            stated, extra = table.value(row, whole, self._length), self._extra(row)
            run = self._run(row, row)
            if extra and _agree(stated, run) != _agree(stated, run + extra):
                return _agree(stated, run)
        beside = [at for at in table.named_like("duration") if at != table.columns[whole]]
        is_total = (
            self._each or whole == "total" or any(is_run_time(table.header_of(at)) for at in beside)
        )
        return not is_total or (whole == "duration" and is_run_time(table.name(whole)))

    def read(self, row: Row) -> Work:
        table, whole, each = self.table, self._whole, self._each
        has_each = each is not None and table.holds(row, each)
        if (
            whole
            and table.holds(row, whole)
            and not (has_each and (self._prefers_parts or self._is_part))
        ):
            time = self._length(row, whole)
            if time or not has_each:
                return Work(time + self._extra(row) if self._adds_extras and self._extras else time)
        if each and has_each:
            lot = table.value(row, "duration", self._length) if self._is_part else None
            return Work(self._extra(row) + (lot or 0), self._piece(row, each), self._quantity(row))
        if whole == "total" and table.holds(row, "duration"):
            return Work(self._extra(row) + self._length(row, "duration"))
        if not (each and any(table.holds(row, field) for field in self._extras)):
            self._length(row, whole or each or "duration")  # which says what is wrong with it
        return Work(self._extra(row))

    def _run(self, row: Row, first: Row) -> Fraction:
        """The time without its setup, as the parts give it."""
        if self._each and self.table.holds(row, self._each):
            count = self._quantity(row) or self._quantity(first) or 1
            return self._piece(row, self._each) * count
        return self.table.value(row, "duration", self._length) or _ZERO

    def _extra(self, row: Row) -> Fraction:
        times = [self.table.value(row, field, self._length) or _ZERO for field in self._extras]
        return reduce(add, times) if times else _ZERO

    def _length(self, row: Row, field: str) -> Fraction:
        return self._times.length(row, field, row_unit(self.table, row, field))

    def _quantity(self, row: Row) -> Fraction | None:
        count = self.table.value(row, "quantity", self._times.number)
        if count == 0:
            self.table.notes.append("Where the quantity is 0, only the setup takes time.")
        return count

    def _piece(self, row: Row, field: str) -> Fraction:
        if field == "rate":
            if not (rate := self._times.number(row, field)):
                raise self.table.fault(row, field, "at a rate of 0, the work never ends")
            return SECONDS.get(self._times.unit(field), Fraction(1)) / rate
        base = self.table.value(row, "base_quantity", self._times.number)
        pieces = base or read_words(self.table.name(field)).pieces
        return self._length(row, field) if pieces == 1 else self._length(row, field) / pieces

    def remarks(self) -> Iterator[str]:
        table, whole, each = self.table, self._whole, self._each
        extras = [repr(table.name(field)) for field in self._extras]
        used = (*self._extras, *(["quantity"] if each else []))
        undo = " or ".join(f"--column {it}=" for it in used if it in table)
        undo = f" To leave a part out, pass {undo}." if undo else ""
        if each and (whole is None or self._prefers_parts or self._is_part):
            count = repr(table.name("quantity")) if "quantity" in table else "the order's quantity"
            pieces = f"{count} {'/' if each == 'rate' else 'x'} {table.name(each)!r}"
            pieces += f" / {table.name('base_quantity')!r}" if "base_quantity" in table else ""
            parts = [*extras, *([repr(table.name("duration"))] if self._is_part else []), pieces]
            if self._has_count:
                yield f"Each duration is {' + '.join(parts)}.{undo}"
            else:
                yield (
                    f"There is no quantity, so {table.name(each)!r} counts once"
                    f"{''.join(f', plus {name}' for name in extras)}. "
                    "Name one with --column quantity=HEADER, or give --orders."
                )
        elif whole and extras and self._adds_extras:
            yield f"Each duration is {' + '.join([*extras, repr(table.name(whole))])}.{undo}"
        elif whole and (extras or each or whole == "total"):
            yield f"{table.name(whole)!r} was taken as the total, so its parts are not added to it."
        if whole == "duration" and each is None and self._has_count:
            yield (
                f"{table.name(whole)!r} was taken as the time for the whole lot. "
                "If it is for one piece, pass --per-piece."
            )
        yield from self._about_units()

    def _about_units(self) -> Iterator[str]:
        fields = [it for it in (self._whole, self._each, *self._extras) if it]
        stated = {it: column_unit(self.table, it, self._options) for it in fields}
        for field in fields if set(stated.values()) - {None, "min"} else ():
            if stated[field] is None and "unit" not in self.table:
                yield (
                    f"{self.table.name(field)!r} has no unit in its header, and was read in "
                    f"{self._times.unit(field)}."
                )


def _agree(stated: Fraction | None, worked_out: Fraction) -> bool:
    return stated is not None and abs(stated - worked_out) <= stated * _ROUNDING
