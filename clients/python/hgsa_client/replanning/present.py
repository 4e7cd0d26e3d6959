"""Reads the present as a planner types it, and the times that count from it."""

import math
from collections.abc import Callable
from datetime import timedelta
from fractions import Fraction
from typing import Any

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.errors import InputError, about
from hgsa_client.formats import LoadedProblem
from hgsa_client.replanning.replan import Replan
from hgsa_client.ticks import Clock
from hgsa_client.ticks.amounts import parse_amount
from hgsa_client.ticks.dates import Written, parse_written
from hgsa_messages.memory import as_planned
from hgsa_messages.ticks import memory_for, schedule_for

Say = Callable[[str], None]  # takes a remark on how something was read


def progress(loaded: LoadedProblem) -> dict[str, Any]:
    """What the files report, for `replan_message`."""
    return {"progress": loaded.progress, "progress_lists": loaded.progress_lists}


def shop_at(
    loaded: LoadedProblem, saved: Result, now: int | None = None
) -> tuple[Problem, tuple[str, ...]]:
    """The problem that a saved plan is for, with its stops, and what was read into that plan.

    It is as at `now`, or else as at the plan's own.
    """
    memory = memory_for(loaded.problem, saved)
    if now is None and not memory.HasField("now"):
        return as_planned(loaded.problem, saved), ()
    present = max(memory.now, 0) if now is None else now
    found = Replan(
        loaded.problem, saved, present, clock=loaded.clock, ask=False, **progress(loaded)
    )
    return found.problem, found.remarks


def read_now(
    text: str, loaded: LoadedProblem, plan: Result, date_order: str | None, say: Say
) -> int:
    clock = loaded.clock
    ends = [row.end for row in schedule_for(loaded.problem, plan).operations]
    first = max(memory_for(loaded.problem, plan).now, 0)
    with about(f"--now {text!r}"):
        written = parse_written(text, date_order)
        if written and written.day is None:
            exact = _on_the_one_day(text, written, clock, first, max(ends, default=0))
        else:
            exact = clock.parse_time(text, date_order)
    if exact < 0:
        raise InputError(f"--now {text!r} is before the plan's start, {clock.format_time(0)}")
    # The same work has started by the next tick, and nothing could start sooner.
    now = math.ceil(exact)
    if now != exact:
        say(f"--now {text!r} is between two ticks: planning from {clock.format_time(now)}.")
    return now


def _on_the_one_day(text: str, time: Written, clock: Clock, first: int, last: int) -> Fraction:
    """A clock time with no date, on a plan that is in force from `first` to `last`."""
    if (begins := clock.moment(first)) is None:
        length = clock.format_duration(math.ceil(_length(text, clock)))
        raise InputError(
            "a clock time needs the plan's start (--start). "
            f"For so long after the start, write {length!r}"
        )
    today, tomorrow = (
        clock.seconds_until(time._replace(day=begins.date() + timedelta(days))) / (clock.tick or 1)
        for days in (0, 1)
    )
    if tomorrow <= last:
        example = clock.format_time(math.ceil(today if today >= first else tomorrow))
        raise InputError(f"that can be on more than one day. Write its date too, as in {example!r}")
    return today


def read_freeze(text: str, now: int, clock: Clock, date_order: str | None) -> int:
    """A length counts from now, and a clock time with no date is on the same day."""
    with about(f"--freeze {text!r}"):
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


def read_change_cost(text: str, clock: Clock, say: Say) -> int:
    return read_length("--change-cost", text, clock, say)


def read_length(flag: str, text: str, clock: Clock, say: Say) -> int:
    with about(f"{flag} {text!r}"):
        exact = _length(text, clock)
        if (ticks := math.ceil(exact)) >= 2**63:
            raise InputError("that is too long")
    if ticks != exact:
        say(f"{flag} {text!r} is between two ticks: taking {clock.format_duration(ticks)}.")
    return ticks


def _length(text: str, clock: Clock) -> Fraction:
    return parse_amount(text, clock.unit, clock.tick) / (clock.tick or 1)
