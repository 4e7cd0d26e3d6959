"""Restates a saved result in a problem's ticks: exactly, or not at all."""

import math
from collections.abc import Callable
from copy import deepcopy
from fractions import Fraction
from typing import NamedTuple

from google.protobuf.message import Message

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule, ScheduledOperation
from hgsa.v1.scheduler_pb2 import PlanMemory, Result
from hgsa_shop.model.faults import fault
from hgsa_shop.model.wording import operation_name


class _Conversion(NamedTuple):
    """Saved tick t is the problem's (t * saved_tick + shift) / tick. All three are nanoseconds."""

    saved_tick: int
    shift: int
    tick: int


def schedule_for(problem: Problem, result: Result) -> Schedule:
    """The result's schedule, counted in the problem's `time_unit` from its `time_origin`."""
    saved_tick, shift, tick = _conversion(problem, result)
    schedule = deepcopy(result.schedule)
    if (saved_tick, shift) == (tick, 0):
        return schedule
    for row in schedule.operations:
        name = operation_name(row.product_id, row.operation_id)
        for field, nanoseconds in _times(row, saved_tick, shift).items():
            ticks, rest = divmod(nanoseconds, tick)
            if rest:
                raise fault(
                    "problem",
                    f"the saved times of {name} fall between the problem's ticks of "
                    f"{problem.time_unit.ToJsonString()}. Give the problem a time_unit that "
                    f"divides {float(finest_tick(problem, result)):g}s",
                )
            if abs(ticks) >= 2**63:
                raise fault("problem", f"the saved times of {name} are past the problem's horizon")
            setattr(row, field, ticks)
    return schedule


def memory_for(problem: Problem, result: Result) -> PlanMemory:
    """The result's memory in the problem's ticks. A stop grows to whole ticks, never shrinks."""
    saved_tick, shift, tick = _conversion(problem, result)
    memory = deepcopy(result.memory)
    if (saved_tick, shift) == (tick, 0):
        return memory

    def restate(message: Message, field: str, whole: Callable[[Fraction], int]) -> None:
        ticks = whole(Fraction(getattr(message, field) * saved_tick + shift, tick))
        if abs(ticks) >= 2**63:
            raise fault("problem", "a time that the plan remembers is past the problem's horizon")
        setattr(message, field, ticks)

    if memory.HasField("now"):
        restate(memory, "now", math.ceil)
    for stop in memory.stops:
        restate(stop, "start", math.floor)
        restate(stop, "end", math.ceil)
        if stop.HasField("repaired"):
            restate(stop, "repaired", math.ceil)
    for redo in memory.redone:
        restate(redo, "at", math.ceil)
    for late in memory.late_starts:
        restate(late, "fixed_start", math.ceil)
    return memory


def finest_tick(problem: Problem, result: Result) -> Fraction:
    """The longest tick, in seconds, that counts both exactly. Both must state their unit."""
    saved_tick, shift, tick = _conversion(problem, result)
    rows = result.schedule.operations
    times = (time for row in rows for time in _times(row, saved_tick, shift).values())
    return Fraction(math.gcd(tick, *times), 10**9)


def _times(row: ScheduledOperation, saved_tick: int, shift: int) -> dict[str, int]:
    """The row's times in nanoseconds, with its moments counted from the problem's origin."""
    times = {"start": row.start * saved_tick + shift, "end": row.end * saved_tick + shift}
    if row.HasField("changeover_start"):
        times["changeover_start"] = row.changeover_start * saved_tick + shift
    if row.HasField("planned_duration"):
        times["planned_duration"] = row.planned_duration * saved_tick
    return times


def _conversion(problem: Problem, result: Result) -> _Conversion:
    for field in ("time_unit", "time_origin"):
        in_problem, in_result = problem.HasField(field), result.HasField(field)
        if in_result and not in_problem:
            raise fault(
                f"problem.{field}",
                f"the result has a {field} ({getattr(result, field).ToJsonString()}) and the "
                f"problem has none, so their times cannot be compared. State the problem's {field}",
            )
        if in_problem and not in_result:
            raise fault(
                f"problem.{field}",
                f"the problem has a {field} and the result has none, so their times cannot be "
                f"compared. Add it to the result, or leave {field} out as it was then",
            )
    shift = result.time_origin.ToNanoseconds() - problem.time_origin.ToNanoseconds()
    saved_tick, tick = result.time_unit.ToNanoseconds(), problem.time_unit.ToNanoseconds()
    if (saved_tick, shift) != (tick, 0) and min(saved_tick, tick) <= 0:
        raise fault(
            "problem",
            "the result and the problem count time differently, "
            "and converting it needs a time_unit above 0 in both",
        )
    return _Conversion(saved_tick, shift, tick)


def counts_alike(problem: Problem, result: Result) -> bool:
    """A result that does not state its ticks is taken to count in the problem's."""
    ticks = {
        (each.time_unit.ToNanoseconds(), each.time_origin.ToNanoseconds())
        for each in (problem, result)
    }
    return len(ticks) == 1 or not result.HasField("time_unit")


def in_ticks_of(problem: Problem, result: Result) -> tuple[Schedule, PlanMemory]:
    """The result's schedule and memory, which are not to be changed."""
    if counts_alike(problem, result):
        return result.schedule, result.memory
    return schedule_for(problem, result), memory_for(problem, result)


def copy_ticks(problem: Problem, result: Result) -> None:
    """Have a result state the ticks of its problem."""
    result.time_zone = problem.time_zone
    for name in ("time_unit", "time_origin"):
        if problem.HasField(name):
            getattr(result, name).CopyFrom(getattr(problem, name))
