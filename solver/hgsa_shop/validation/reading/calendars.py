"""Reads the calendars, and who follows which."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.limits import (
    CALENDAR_DAYS,
    HORIZON_LIMIT,
    WEEKLY_SHIFTS_IN_A_CALENDAR,
    Limits,
)
from hgsa_shop.model.problem import Calendar, Holder, Machine, Problem, Resource, Shift
from hgsa_shop.model.time.clock import DAY, EPOCH, LAST_DAY
from hgsa_shop.model.time.hours import Hours
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place
from hgsa_shop.validation.reading.clocks import read_clock
from hgsa_shop.validation.reading.values import REFUSED, Locate, is_whole, look_up, number_ids
from hgsa_shop.validation.report import Report

_CLOCK_TIME = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def read_calendars(
    problem: Problem, now: int, limits: Limits, report: Report
) -> tuple[dict[str, int], list[Hours]]:
    """The number of each calendar, and its hours."""
    numbers = number_ids(
        [c.id for c in problem.calendars], 0, report.names.calendar, limits, report
    )
    tables = [
        _read_calendar(calendar, report.names.calendar(index), report)
        for index, calendar in enumerate(problem.calendars)
    ]
    hours = []
    if clock := read_clock(problem, report):
        limit = now + clock.length(CALENDAR_DAYS)
        limit = max(min(limit, clock.start_of(LAST_DAY), HORIZON_LIMIT - 1), now)
        hours = [Hours(clock, *table, now, limit) for table in tables]
    return numbers, hours


def read_followed(
    followers: Sequence[Machine | Resource | Holder],
    calendars: Mapping[str, int],
    locate: Locate,
    report: Report,
) -> Ints:
    """The calendar of each, or -1."""
    wanted = [follower.calendar_id for follower in followers]
    followed = look_up(wanted, calendars)
    for index, number in enumerate(followed):
        if number == REFUSED and wanted[index] != "":
            fault = f"follows calendar {quoted(wanted[index])}, which is not among the problem's"
            report.add(*locate(index).fault("calendar_id", f"{fault} calendars"))
    return np.array(followed, np.int64)


def _read_calendar(calendar: Calendar, place: Place, report: Report) -> tuple[Ints, Ints, Ints]:
    """The weekly shifts, the dated ones and the closed days, as `Hours` holds them."""
    weekly: set[tuple[int, int, int]] = set()
    dated = set()
    for index, shift in enumerate(report.paced(calendar.shifts)):
        own = place.part(f"shifts[{index}]", f"shift {index + 1}")
        start, end = (_read_time(shift, edge, own, report) for edge in ("start", "end"))
        end += DAY if end <= start else 0
        if bool(shift.weekdays) == bool(shift.date):
            fault = "has both" if shift.date else "has neither"
            report.add(own.field, f"{own.name} needs either weekdays or a date, but {fault}")
        elif shift.date:
            dated.add((_read_day(shift.date, own.part("date", "the date"), report), start, end))
        elif wrong := [day for day in shift.weekdays if not (is_whole(day) and 1 <= day <= 7)]:
            fault = f"must be from 1 (Monday) to 7 (Sunday), not {quoted(wrong[0])}"
            report.add(*own.bad_value("weekdays", fault))
        else:
            weekly.update((weekday - 1, start, end) for weekday in shift.weekdays)
    if len(weekly) > WEEKLY_SHIFTS_IN_A_CALENDAR:
        limit = f"the limit of {WEEKLY_SHIFTS_IN_A_CALENDAR:,} for one calendar"
        report.add(*place.fault("shifts", f"has {len(weekly):,} shifts a week, over {limit}"))
    closed = [
        _read_day(text, place.part(f"closed_dates[{index}]", "a closed date"), report)
        for index, text in enumerate(report.paced(calendar.closed_dates))
    ]
    weekly_rows, dated_rows = (np.array(list(s), np.int64).reshape(-1, 3) for s in (weekly, dated))
    return weekly_rows, dated_rows, np.array(closed, np.int64)


def _read_time(shift: Shift, edge: str, place: Place, report: Report) -> int:
    """Seconds from midnight."""
    text = getattr(shift, edge)
    if edge == "end" and text == "24:00":
        return DAY
    if isinstance(text, str) and (found := _CLOCK_TIME.fullmatch(text)):
        return int(found[1]) * 3600 + int(found[2]) * 60
    report.add(*place.bad_value(edge, f"must be a clock time such as 06:00, not {quoted(text)}"))
    return 0


def _read_day(text: object, place: Place, report: Report) -> int:
    if isinstance(text, str) and _DATE.fullmatch(text):
        with suppress(ValueError):
            return (date.fromisoformat(text) - EPOCH.date()).days
    report.add(place.field, f"{place.name} must be a date such as 2027-03-29, not {quoted(text)}")
    return 0
