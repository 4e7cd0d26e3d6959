"""Reads dates, clock times and time zones, and refuses those with two meanings."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer, asking
from hgsa_client.ticks.amounts import plain
from hgsa_client.ticks.zones import local_zone, zone_named

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_OFFSET = r"(?:z|utc|gmt|(?:utc|gmt)?(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)"
_TIME = (
    r"(?P<hour>\d\d?)(?=:| ?[ap])(?::(?P<minute>\d\d)(?::(?P<second>\d\d)"
    rf"(?:[.,](?P<part>\d{{1,6}})0*)?)?)? ?(?:(?P<half>[ap])\.?m\.?|uhr)? ?(?P<offset>{_OFFSET})?"
)
_DAYS = (
    r"(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    rf"(?P<left>\d\d?)[-/](?P<right>\d\d?)[-/]{_YEAR}",
    rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- ]?{_MONTH}[- ,]*{_YEAR}",
    rf"{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_FORMS = [re.compile(rf"{_WEEKDAY}{day}(?:(?:t|,? ){_TIME})?") for day in _DAYS]
_FORMS.append(re.compile(_TIME))


class Written(NamedTuple):
    """A date, a clock time or both, as it was written."""

    day: date | None
    clock: timedelta | None  # since midnight, so that it can be 24:00
    offset: tzinfo | None


def parse_written(text: str, date_order: str | None = None) -> Written | None:
    """None if the text does not have the form of a date or a clock time."""
    parts = _parts(text)
    if parts is None:
        return None
    try:
        return Written(
            _day(text, parts, date_order) if "year" in parts else None,
            _clock(parts) if "hour" in parts else None,
            _offset(parts) if "offset" in parts else None,
        )
    except ValueError:
        raise InputError(f"there is no such date or time as {text!r}") from None


def date_order_shown(text: str) -> str | None:
    """Which of day and month comes first, if a date such as 25/03/2026 gives that away."""
    parts = _parts(text) or {}
    if "left" not in parts:
        return None
    return "dmy" if int(parts["left"]) > 12 else "mdy" if int(parts["right"]) > 12 else None


def locate(day: date, written: Written, zone: tzinfo | None) -> datetime:
    """The moment, in UTC, at which clocks in `zone` (None is the local one) show this time.

    A day has a start and an end even where the clocks skip midnight, or show it twice.
    """
    zone = written.offset or zone or local_zone()
    if written.clock and written.clock > timedelta(hours=24):
        raise InputError(
            "a clock time cannot be past 24:00. Write a date and a time, "
            "or the time since the plan's start with its unit, as in 26 h"
        )
    try:
        wall = datetime.combine(day, time()) + (written.clock or timedelta())
        first, second = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        shown = first.astimezone(zone)
    except (OverflowError, ValueError, OSError):
        raise InputError(f"{day} is outside the calendar") from None
    if first == second and shown.replace(tzinfo=None) == wall:
        return first
    if shown.replace(tzinfo=None) != wall:
        if wall.time() == time():
            return max(first, second)  # the moment of the jump
        raise InputError(
            f"there is no {wall:%Y-%m-%d %H:%M}: the clocks skip it for daylight saving. "
            "Correct it, or name another time zone with --timezone"
        )
    if written.clock in (None, timedelta(hours=24)):
        return first
    choices = (moment.astimezone(zone).isoformat(" ", "minutes") for moment in (first, second))
    raise InputError(
        f"{wall:%Y-%m-%d %H:%M} comes twice, as daylight saving ends. Write {' or '.join(choices)}"
    )


def parse_zone(name: str) -> tzinfo:
    if match := re.fullmatch(_OFFSET, name.strip().casefold()):
        with suppress(ValueError):
            return _offset({key: part for key, part in match.groupdict().items() if part})
    if zone := zone_named(name.strip()):
        return zone
    raise InputError(f"{name!r} is not a time zone such as Europe/Berlin, UTC or UTC+01:00")


def zone_text(moment: datetime) -> str:
    """The moment's offset, as `parse_zone` reads it."""
    offset = f"{moment:%z}"
    return "UTC" if offset == "+0000" else f"UTC{offset[:3]}:{offset[3:]}"


def _parts(text: str) -> dict[str, str] | None:
    text = plain(text).casefold()
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    return {key: part for key, part in match.groupdict().items() if part} if match else None


def _day(text: str, parts: dict[str, str], date_order: str | None) -> date:
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    if "left" not in parts:
        month = parts["month"]
        number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
        return date(year, number, int(parts["day"]))
    left, right = int(parts["left"]), int(parts["right"])
    date_order = date_order or date_order_shown(text)
    if date_order is None and left != right:
        day_first, month_first = date(year, right, left), date(year, left, right)
        raise asking(
            f"{text!r} can be {day_first} or {month_first}",
            answer("the day comes first", "date_order", "dmy"),
            answer("the month comes first", "date_order", "mdy"),
        )
    return date(year, right, left) if date_order == "dmy" else date(year, left, right)


def _clock(parts: dict[str, str]) -> timedelta:
    hour, minute, second = (int(parts.get(name, 0)) for name in ("hour", "minute", "second"))
    if "half" in parts:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    if minute > 59 or second > 59:
        raise ValueError(hour, minute, second)
    microseconds = int(parts.get("part", "").ljust(6, "0"))
    return timedelta(hours=hour, minutes=minute, seconds=second, microseconds=microseconds)


def _offset(parts: dict[str, str]) -> tzinfo:
    ahead = timedelta(hours=int(parts.get("hours", 0)), minutes=int(parts.get("minutes", 0)))
    return timezone(-ahead if parts.get("sign") == "-" else ahead)
