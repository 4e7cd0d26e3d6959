"""Reads what holds for the whole plan: from a sheet of settings, or from the routing's columns."""

from fractions import Fraction

from hgsa.v1.problem_pb2 import Objective, Problem
from hgsa_client.errors.questions import Setting
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.settings import (
    as_columns,
    origin_and_zone,
    setting,
    stated_tick,
    stated_zone,
    zone_name,
)
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.units import leading_time, routing_unit
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.problems.orders.terms import agreed_moment
from hgsa_client.tables.sheets.book import Book
from hgsa_client.tables.vocabulary import SETTINGS, name_key
from hgsa_client.ticks import Clock
from hgsa_client.ticks.units import TICKS

_OBJECTIVES = {name_key(name.partition("_")[2]): value for name, value in Objective.items()}


class WholePlan:
    def __init__(self, book: Book, routing: Table) -> None:
        self._tables = [routing, *book.tables(SETTINGS, as_columns)]
        for table in self._tables[1:]:
            if not table.sheet.rearranged:
                book.read.remove(table)  # it has only answers, which the book has taken
                self._tables.remove(table)
        book.inquiry.options = _with_stated(book.options, routing)
        self._zone = stated_zone(self._having("time_zone"))
        origin, zone = origin_and_zone(book.options, self._having("time_origin"), self._zone)
        tick = stated_tick(self._having("tick_length"))
        self.clock = Clock(tick, origin, routing_unit(routing), zone)
        if self.clock.unit == TICKS and tick is None and origin:
            raise routing.fault(
                routing.header,
                leading_time(routing),
                "ticks of no stated length cannot be put on a calendar. Write a unit in the header",
            )

        self.margin = self._margin()

    def _margin(self) -> Fraction | None:
        table = self._having("just_in_time")
        with table.inquiry.going_on():
            if stated := setting(table, "just_in_time"):
                return TimeReader(table, self.clock).length(stated[0], "just_in_time")
        return None

    def _having(self, field: str) -> Table:
        return next((table for table in self._tables if field in table), self._tables[0])

    def earliest_start(self) -> Fraction | None:
        table = self._having("plan_earliest_start")
        if "plan_earliest_start" not in table:
            return None
        times = TimeReader(table, self.clock)
        moment = agreed_moment(times, table.rows, "plan_earliest_start", "the plan")
        return moment and max(moment, Fraction(0))

    def add_to(self, problem: Problem, scale: Scale) -> None:
        if self.margin is not None:
            problem.just_in_time_margin = scale.up(self.margin)
        if stated := setting(self._having("problem_name"), "problem_name"):
            problem.name = str(stated[1])
        if self.clock.origin:
            problem.time_origin.FromDatetime(self.clock.origin)
        if self._zone:
            problem.time_zone = zone_name(self.clock.zone) or ""
        table = self._having("objective")
        with table.inquiry.going_on():
            if stated := setting(table, "objective"):
                if name_key(stated[1]) not in _OBJECTIVES:
                    cause = f"{stated[1][:80]!r} is not makespan, tardiness or flow-time"
                    raise table.fault(stated[0], "objective", cause)
                problem.objective = _OBJECTIVES[name_key(stated[1])]


def _with_stated(options: TableOptions, table: Table) -> TableOptions:
    for name in ("similar_ids", "machine_lists"):
        if getattr(options, name) is None and (stated := setting(table, name)):
            with table.at(stated[0], name):
                options = options.with_setting(Setting(name, stated[1]))
    return options
