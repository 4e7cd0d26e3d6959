"""Reads how ticks relate to the clock on the wall."""

from datetime import UTC, datetime, timedelta, tzinfo
from fractions import Fraction

from hgsa_shop.model.problem import Problem
from hgsa_shop.model.time.clock import DAY, EPOCH, FIRST_DAY, LAST_DAY, NANOSECONDS, Clock
from hgsa_shop.model.time.zones import load_zone, zone_names
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.report import Report

_LONGEST_TICK = 366 * DAY * NANOSECONDS


def read_clock(problem: Problem, report: Report) -> Clock | None:
    """None if no calendar needs one, or after a fault."""
    zone = _read_zone(problem.time_zone, report)
    if not problem.calendars:
        return None
    unit, origin = _nanoseconds(problem.time_unit), None
    if unit is None or not 0 < unit <= _LONGEST_TICK:
        unit = None
        report.add(
            "time_unit",
            "calendars need a time_unit: the length of one tick, above 0 and at most a year",
        )
    if isinstance(problem.time_origin, Fraction):
        origin = _nanoseconds(problem.time_origin)
    elif isinstance(problem.time_origin, datetime) and problem.time_origin.utcoffset() is not None:
        origin = _nanoseconds(problem.time_origin - EPOCH.replace(tzinfo=UTC))
    if origin is None or not FIRST_DAY - 1 <= origin // (DAY * NANOSECONDS) <= LAST_DAY + 3:
        origin = None
        message = "calendars need a time_origin: the moment at which ticks begin, with its zone"
        report.add("time_origin", message)
    return None if origin is None or unit is None else Clock(origin, unit, zone)


def _read_zone(name: str, report: Report) -> tzinfo:
    if name == "":
        return UTC
    if isinstance(name, str) and name in zone_names():
        return load_zone(name)
    report.add(
        "time_zone",
        f"the time_zone {quoted(name)} is not known; it must be an IANA name such as Europe/Berlin",
    )
    return UTC


def _nanoseconds(length: object) -> int | None:
    if isinstance(length, timedelta):
        return length // timedelta(microseconds=1) * 1000
    if isinstance(length, Fraction) and (length * NANOSECONDS).denominator == 1:
        return int(length * NANOSECONDS)
    return None
