"""The names of the columns of a plan's table."""

import re

from hgsa_shop.model.limits import NEEDS_OF_AN_OPERATION

SCHEDULE = ("product", "operation", "machine", "start", "end", "duration")
TIME_ZONE, TICK_LENGTH = "time zone", "tick length"
# Where they are not the working time: from start to end, and as the problem had it.
ELAPSED, PLANNED = "elapsed", "planned duration"
STATUS, REDONE, NOW, OBJECTIVE = "status", "redone", "now", "objective"
ASKED_START = "asked start"  # a fixed start that gave way
STOP = ("stopped machine", "stopped from", "stopped until", "repaired")
STOP_NUMBER = "stop"
ENTERED = ("entered in the dashboard", "as it reads that")  # a sheet of its own
# Each need has a column, since an id can be any text.
RESOURCES = (
    "person or tool",
    *(f"person or tool {n + 1}" for n in range(1, NEEDS_OF_AN_OPERATION)),
)
# The reader takes these out before it looks for the schedule's columns.
FURTHER = (
    ELAPSED,
    PLANNED,
    STATUS,
    REDONE,
    ASKED_START,
    NOW,
    OBJECTIVE,
    STOP_NUMBER,
    *STOP,
    *RESOURCES,
)
OWN = (*SCHEDULE, TIME_ZONE, TICK_LENGTH, *FURTHER)

_UNIT = re.compile(r" \((?:ticks|s|min|h|d)\)$")


def without_unit(header: str) -> str:
    return _UNIT.sub("", header)
