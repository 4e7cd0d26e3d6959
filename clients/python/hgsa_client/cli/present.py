"""Reads the times on the command line of a replan: the present, and what counts from it."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from fractions import Fraction

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.changes import OperationKey
from hgsa_client.cli.terminal import warn
from hgsa_client.errors import InputError
from hgsa_client.formats import LoadedProblem
from hgsa_client.replanning import Replan
from hgsa_client.saved_schedule import schedule_for
from hgsa_client.ticks import Clock
from hgsa_client.ticks.amounts import parse_amount
from hgsa_client.ticks.dates import parse_written
from hgsa_client.ticks.messages import times_in
from hgsa_client.wording import listed

_MOST_REMARKS = 10


def replan_from(
    loaded: LoadedProblem,
    previous: Result,
    now: str,
    date_order: str | None,
    redo: Collection[OperationKey] = (),
) -> Replan:
    """The shop at `--now`. What had to be read into the old plan is said at once."""
    problem, clock = loaded.problem, loaded.clock
    ends = (row.end for row in schedule_for(problem, previous).operations)
    present = _read_now(now, clock, date_order, max(ends, default=0))
    with times_in(clock):
        plan = Replan(problem, previous, present, redo=redo, progress=loaded.progress, clock=clock)
    if plan.remarks:
        sentences = [f"{remark[0].upper()}{remark[1:]}." for remark in plan.remarks]
        warn(listed(sentences, most=_MOST_REMARKS))
    return plan


def _read_now(text: str, clock: Clock, date_order: str | None, plan_end: int) -> int:
    with _about("--now", text):
        exact = clock.parse_time(text, date_order)
        written = parse_written(text, date_order)
    if exact < 0:
        raise InputError(f"--now {text!r} is before the plan's start, {clock.format_time(0)}")
    # The same work has started by the next tick, and nothing could start sooner.
    now = math.ceil(exact)
    if now != exact:
        warn(f"--now {text!r} is between two ticks: planning from {clock.format_time(now)}.")
    first, last = clock.moment(now), clock.moment(plan_end)
    if written and written.day is None and first and last and last.date() > first.date():
        warn(
            f"--now {text!r} is taken as {first:%A} {clock.format_time(now)}, on the plan's first "
            "day. For another day, write its date too."
        )
    return now


def read_freeze(text: str, now: int, clock: Clock, date_order: str | None) -> int:
    """A length counts from now, and a clock time with no date is on the same day."""
    with _about("--freeze", text):
        written, today = parse_written(text, date_order), clock.moment(now)
        if not (written and clock.names_a_moment(written)):
            return now + math.ceil(_length(text, clock))
        if written.day is None and today:
            written = written._replace(day=today.date())
        until = math.ceil(clock.seconds_until(written) / (clock.tick or 1))
    if until < now:
        raise InputError(
            f"--freeze {text!r} is {clock.format_time(until)}, which is past. "
            "Write a later date and time, or a length such as '2 h'"
        )
    return until


def read_change_cost(text: str, clock: Clock) -> int:
    with _about("--change-cost", text):
        exact = _length(text, clock)
    cost = math.ceil(exact)
    if cost != exact:
        warn(f"--change-cost {text!r} is between two ticks: taking {clock.format_duration(cost)}.")
    return cost


def _length(text: str, clock: Clock) -> Fraction:
    return parse_amount(text, clock.unit, clock.tick) / (clock.tick or 1)


@contextmanager
def _about(flag: str, text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{flag} {text!r}: {error}") from error
