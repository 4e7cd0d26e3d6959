"""Reads back what a plan's table remembers."""

import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from hgsa.v1.schedule_pb2 import ScheduledOperation
from hgsa.v1.scheduler_pb2 import PlanMemory, Stop
from hgsa_client.errors import InputError
from hgsa_client.figures import objectives
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.results.further_columns import FurtherColumns
from hgsa_client.tables.results.tasks import can_be
from hgsa_client.tables.sheets import plan_columns
from hgsa_client.ticks import Clock
from hgsa_client.ticks.amounts import parse_amount
from hgsa_client.ticks.dates import parse_written

_OBJECTIVES = {str(name): value for value, name in objectives.NAMES.items()}
_REPORT = re.compile(r" \(reported (running|done)\)$")
_NUMBER = re.compile(r"\d+ of (\d+)")
_MACHINE, _FROM, _UNTIL, _REPAIRED = plan_columns.STOP
_MOMENTS_OF_A_ROW = plan_columns.NOW, plan_columns.REDONE, plan_columns.ASKED_START


class MemoryReader:
    """`sheets` are the schedule, and then any sheets of stops."""

    def __init__(self, sheets: list[FurtherColumns], clock: Clock, date_order: str | None) -> None:
        self._sheets, self._clock, self._date_order = sheets, clock, date_order
        self._seconds: dict[str, Fraction] = {}
        for sheet in sheets:
            for name in (*_MOMENTS_OF_A_ROW, _FROM, _UNTIL, _REPAIRED):
                for number in sheet.filled(name):
                    if (text := sheet.cell(number, name)) not in self._seconds:
                        with sheet.at(number, name):
                            self._seconds[text] = self._moment(_REPORT.sub("", text))

    def times(self) -> set[Fraction]:
        return set(self._seconds.values())

    def read(
        self, rows: Mapping[int, ScheduledOperation], scale: Scale, machine: Callable[[str], str]
    ) -> PlanMemory:
        """`rows` are the schedule's, by their number, and `machine` gives an id's own spelling."""
        ticks = {text: scale.down(seconds) for text, seconds in self._seconds.items()}
        schedule = self._sheets[0]
        nows = (
            ticks[schedule.cell(at, plan_columns.NOW)] for at in schedule.filled(plan_columns.NOW)
        )
        memory = PlanMemory(now=max(nows, default=None))
        for sheet in self._sheets:
            _refuse_missing_stops(sheet)
            memory.stops.extend(_stops(sheet, ticks, machine))
        for number, row in rows.items():
            if text := schedule.cell(number, plan_columns.REDONE):
                memory.redone.add(
                    product_id=row.product_id,
                    operation_id=row.operation_id,
                    at=ticks[text],
                    report=match[1] if (match := _REPORT.search(text)) else "",
                )
            if text := schedule.cell(number, plan_columns.ASKED_START):
                memory.late_starts.add(
                    product_id=row.product_id,
                    operation_id=row.operation_id,
                    fixed_start=ticks[text],
                )
            if memory.HasField("now"):
                _refuse_edited_status(schedule, number, row, memory.now)
        for number in schedule.filled(plan_columns.OBJECTIVE)[:1]:
            with schedule.at(number, plan_columns.OBJECTIVE):
                if (name := schedule.cell(number, plan_columns.OBJECTIVE)) not in _OBJECTIVES:
                    raise InputError(f"the objective is one of {', '.join(_OBJECTIVES)}")
                memory.objective = _OBJECTIVES[name]
        return memory

    def _moment(self, text: str) -> Fraction:
        clock, written = self._clock, parse_written(text, self._date_order)
        if not (written and clock.names_a_moment(written)):
            return parse_amount(text, clock.unit, clock.tick)
        if written.day is None or written.clock is None:
            raise InputError("write both a date and a clock time, as in 2026-03-02 14:30")
        return clock.seconds_until(written)


def _stops(
    sheet: FurtherColumns, ticks: Mapping[str, int], machine: Callable[[str], str]
) -> Iterator[Stop]:
    for number in sorted({number for name in plan_columns.STOP for number in sheet.filled(name)}):
        name, start, end, repaired = (sheet.cell(number, column) for column in plan_columns.STOP)
        with sheet.at(number, _MACHINE):
            if not (name and start and end):
                raise InputError("a stop needs its machine, its start and its end")
            stop = Stop(machine_id=machine(name), start=ticks[start], end=ticks[end])
            if min(stop.end, ticks.get(repaired, stop.end)) < stop.start:
                raise InputError("the stop ends before it starts")
        if repaired:
            stop.repaired = ticks[repaired]
        yield stop


def _refuse_missing_stops(sheet: FurtherColumns) -> None:
    numbers = sheet.filled(plan_columns.STOP_NUMBER)
    for number in numbers[:1]:
        match = _NUMBER.fullmatch(sheet.cell(number, plan_columns.STOP_NUMBER))
        with sheet.at(number, plan_columns.STOP_NUMBER):
            if match and len(numbers) < int(match[1]):
                raise InputError(
                    f"the plan had {match[1]} stops, and some went with rows that were deleted. "
                    "Put those rows back, or clear this column to go on with the other stops"
                )


def _refuse_edited_status(
    sheet: FurtherColumns, number: int, row: ScheduledOperation, now: int
) -> None:
    status = sheet.cell(number, plan_columns.STATUS).casefold()
    # An end that was edited leaves its row's status behind.
    end = row.start if row.HasField("planned_duration") else row.end
    if not can_be(status, (row.start, end), now):
        with sheet.at(number, plan_columns.STATUS):
            raise InputError(
                f"by its times, this work was not yet {status} when the plan was made. "
                "Report what has happened since in a table of progress (--progress)"
            )
