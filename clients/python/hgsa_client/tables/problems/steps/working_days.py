"""Reads times that are written in days again, once each machine's hours are known."""

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.problems.routing import Routing
from hgsa_client.tables.problems.steps.choices import MachineCells
from hgsa_client.tables.problems.work.reading import WorkReader
from hgsa_client.tables.shop.shop import ShopReader
from hgsa_client.tables.vocabulary import WAIT_FIELDS

_WORKING = answer("a day is the machine's working day", "days", "working")
_FULL = answer("a day is 24 hours", "days", "24h")


def count_working_days(
    work: WorkReader, routings: list[Routing], cells: MachineCells, shop: ShopReader
) -> bool:
    """Whether any day was a working day."""
    table, times = work.table, work.times
    choice = table.options.days
    if choice == "24h" or table.inquiry.is_converted:
        return False
    for wait in (it for it in WAIT_FIELDS if it in table and times.says_working_days(it)):
        cause = "a wait goes on at night and at weekends, so it cannot be in working days"
        table.ask(table.header, wait, cause, _FULL, table.skipping(table.columns[wait]))
    is_said = any(map(times.says_working_days, work.fields))
    if not (is_said or shop.has_shifts):
        return False
    found = False
    days = {machine: shop.working_day(machine) for machine in shop.machines.ids}
    for routing in routings:
        for step, row in ((it, row) for it in routing.steps.values() for row in it.rows):
            field = _field_in_days(work, row)
            for machine in cells.of(row) if field else ():
                if (day := days.get(machine)) and (is_said or choice):
                    with table.inquiry.going_on():
                        step.work[machine], found = work.read(row, routing.rows[0], day), True
                elif day:
                    cause = f"{machine!r} has shifts, so a day can be a working day or 24 hours"
                    table.ask(row, field, cause, _WORKING, _FULL)
                elif is_said:
                    cause = f"{machine!r} has no shifts, so its working day has no known length"
                    table.ask(row, field, cause, _FULL)
    return found


def _field_in_days(work: WorkReader, row: Row) -> str | None:
    if work.each == "rate" and work.times.unit("rate") == "d":
        return "rate"
    return next((it for it in work.fields if work.table.trial(row, it, work.times.days)), None)
