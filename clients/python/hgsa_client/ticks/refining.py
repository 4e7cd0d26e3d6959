"""Restates a problem in shorter ticks, which loses nothing."""

from collections.abc import Iterator
from copy import deepcopy
from fractions import Fraction

from google.protobuf.message import Message

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.ticks.clock import NANOSECOND, Clock
from hgsa_client.ticks.units import common_tick

# The fields that count ticks, in each message of a problem that has any.
_TIMES = {
    "Problem": {"earliest_start", "just_in_time_margin"},
    "Machine": set(),
    "Resource": set(),
    "Holder": set(),
    "Link": {"min_wait"},
    "Downtime": {"start", "end"},
    "Changeover": {"duration"},
    "ChangeoverUnderWay": {"remaining"},
    "Product": {"release_time", "due_time"},
    "Lag": {"min_wait", "max_wait"},
    "Operation": {"duration", "fixed_start", "setup_duration", "release_time"},
    "Alternative": {"duration"},
    "Actual": {"start", "end", "remaining"},
}


def finer(problem: Problem, tick: Fraction) -> Problem:
    """A copy whose ticks divide both the problem's own and `tick` seconds."""
    own = Clock.of(problem).tick
    if own is None:
        raise InputError("the problem has no time_unit, so its ticks cannot be converted")
    common = common_tick(own, tick)
    copy = deepcopy(problem)
    if (factor := int(own / common)) != 1:
        try:
            for message, name, ticks in tick_fields(copy):
                setattr(message, name, ticks * factor)
        except ValueError:
            raise InputError(f"the problem's times overflow in ticks of {common} s") from None
        copy.time_unit.FromNanoseconds(int(common / NANOSECOND))
    return copy


def tick_fields(message: Message) -> Iterator[tuple[Message, str, int]]:
    """Each time that is set: the message that has it, its field and its value."""
    for field, value in message.ListFields():
        if field.name in _TIMES[message.DESCRIPTOR.name]:
            yield message, field.name, value
        elif field.message_type is not None and field.message_type.name in _TIMES:
            for part in value if field.is_repeated else [value]:
                yield from tick_fields(part)
