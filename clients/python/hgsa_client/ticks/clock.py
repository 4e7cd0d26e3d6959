"""What a problem's ticks mean to a person."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from fractions import Fraction
from typing import Self

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError, asking, example
from hgsa_client.ticks.amounts import parse_amount
from hgsa_client.ticks.dates import Written, locate, parse_written, parse_zone
from hgsa_client.ticks.numbers import format_number
from hgsa_client.ticks.units import SECONDS, TICKS, parse_unit
from hgsa_client.ticks.zones import local_zone
from hgsa_shop.explaining.sentences import Wording

NANOSECOND = Fraction(1, 10**9)
START = example("when the plan starts", "start", "2026-03-02 06:00")
_MICROSECOND = timedelta(microseconds=1)
_LONG = 3 * SECONDS["h"]


@dataclass(frozen=True)
class Clock:
    """The length of a tick, the moment of tick 0, and how the user likes to see times."""

    tick: Fraction | None = None  # seconds; None if the problem does not say
    origin: datetime | None = None  # aware
    unit: str = TICKS
    zone: tzinfo | None = None  # None is this computer's

    @classmethod
    def of(
        cls, message: Problem | Result, unit: str | None = None, zone: tzinfo | None = None
    ) -> Self:
        """The clock of a problem or a result. The default unit suits the length of its tick."""
        tick = message.time_unit.ToNanoseconds() * NANOSECOND
        zone = zone or _stated_zone(message)
        if tick <= 0:
            return cls(zone=zone)
        try:
            origin = (
                message.time_origin.ToDatetime(UTC) if message.HasField("time_origin") else None
            )
        except (ValueError, OverflowError):
            raise InputError("time_origin is outside the years 1 to 9999") from None
        return cls(tick, origin, parse_unit(unit) if unit else _unit_for(tick), zone)

    @property
    def wall_zone(self) -> tzinfo | None:
        """The zone to convert with. None leaves it to the system, whose zone has no name."""
        return self.zone or local_zone()

    @property
    def units_per_tick(self) -> Fraction:
        if self.tick is None or self.unit == TICKS:
            return Fraction(1)
        return self.tick / SECONDS[self.unit]

    def moment(self, ticks: int | Fraction) -> datetime | None:
        """The time on the wall; None without an origin, or beyond the calendar."""
        if self.tick is None or self.origin is None:
            return None
        try:
            since = round(ticks * self.tick * 10**6) * _MICROSECOND
            return (self.origin.astimezone(UTC) + since).astimezone(self.wall_zone)
        except (OverflowError, ValueError, OSError):
            return None

    def format_duration(self, ticks: int) -> str:
        """Exact: "135 min", "1.25 h", or "1 h 20 min" where a decimal would not end."""
        if self.tick is None or self.unit == TICKS:
            return str(ticks)
        if number := format_number(ticks * self.units_per_tick, most_places=2):
            return f"{number} {self.unit}"
        return _in_terms(ticks * self.tick, longest=self.unit)

    def format_span(self, ticks: int) -> str:
        """As `format_duration`, but "1 d 2 h 5 min" where "1565 min" would be hard to picture."""
        if self.tick is None or self.unit in (TICKS, "h", "d") or abs(ticks) * self.tick < _LONG:
            return self.format_duration(ticks)
        return _in_terms(ticks * self.tick, longest="d")

    @property
    def wording(self) -> Wording:
        return Wording(self.format_span, name=str)

    def format_time(self, ticks: int) -> str:
        """A date and clock time if there is an origin, else the time since tick 0."""
        moment = self.moment(ticks)
        if moment is None:
            return self.format_duration(ticks)
        wall = moment.replace(tzinfo=None)
        zone = self.wall_zone
        first, second = (wall.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1))
        # The hour that comes twice when daylight saving ends needs its offset.
        return format_moment(wall if first == second else moment)

    def day_ending(self, ticks: int) -> date | None:
        """The day that ends then: whoever wrote a bare due date knows it, and not the next."""
        # The clocks need not show 00:00 then, so look for the change of date.
        wall, eve = self.moment(ticks), self.moment(ticks - Fraction(1, 10**6) / (self.tick or 1))
        return eve.date() if wall and eve and eve.date() < wall.date() else None

    def parse_time(self, text: str, date_order: str | None = None) -> Fraction:
        """The tick that `text` names, which may be a fraction, and negative before the origin."""
        written = parse_written(text, date_order)
        if written and self.names_a_moment(written):
            return self.seconds_until(written) / (self.tick or 1)
        with self.suggesting_a_date():
            return parse_amount(text, self.unit, self.tick, decimal=None) / (self.tick or 1)

    @contextmanager
    def suggesting_a_date(self) -> Iterator[None]:
        """For a moment that is being read as a time since the origin, as it is no date."""
        try:
            yield
        except InputError as error:
            if self.origin is None or isinstance(error, QuestionsError):
                raise
            origin = self.origin.astimezone(self.wall_zone)
            raise InputError(f"{error}. A date is written like {origin:%Y-%m-%d %H:%M}") from None

    def names_a_moment(self, written: Written) -> bool:
        """With no origin, 14:30 is a length of time."""
        return self.origin is not None or written.day is not None

    def seconds_until(self, written: Written) -> Fraction:
        """From the origin to a date or clock time. A bare clock time is on the origin's day."""
        if self.origin is None:
            raise asking("a date needs the moment at which the plan starts", START)
        day = written.day or self.origin.astimezone(written.offset or self.wall_zone).date()
        since = locate(day, written, self.zone) - self.origin
        if written.day is None and since < timedelta():
            raise InputError(
                f"that clock time is before the plan's start on {day}, so it can be on that day "
                "or on the next. Write it with its date"
            )
        return Fraction(since // _MICROSECOND, 10**6)


def format_moment(moment: datetime) -> str:
    """ISO 8601 with a space, and with seconds only if there are any."""
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")


def _in_terms(seconds: Fraction, longest: str) -> str:
    # In integers, since a chart asks for thousands of these and fractions are slow.
    left, terms = abs(seconds.numerator), []
    for unit in ("d", "h", "min"):
        size = int(SECONDS[unit]) * seconds.denominator
        if size <= left and SECONDS[unit] <= SECONDS[longest]:
            count, left = divmod(left, size)
            terms.append(f"{count} {unit}")
    if left:
        terms.append(f"{format_number(Fraction(left, seconds.denominator))} s")
    return ("-" if seconds < 0 else "") + " ".join(terms)


def _stated_zone(message: Problem | Result) -> tzinfo | None:
    try:
        return parse_zone(message.time_zone) if message.time_zone else None
    except InputError:
        return None  # for a server to refuse, along with the problem's other faults


def _unit_for(tick: Fraction) -> str:
    if tick <= 1:
        return "s"
    return next((unit for unit in ("d", "h") if tick % SECONDS[unit] == 0), "min")
