"""Restates the times in a server's sentences, which count ticks, in the user's own clock."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.ticks.clock import Clock
from hgsa_client.ticks.units import TICKS
from hgsa_shop.model.wording import QUOTED

_COUNT = r"-?\d{1,3}(?:,\d{3}){1,6}|-?\d{1,20}"
_TIME_OR_ID = re.compile(
    rf"(?<!\w)(?:{QUOTED})"
    rf"|\btick (?P<moment>{_COUNT})\b"
    rf"|(?<![\w^.,])(?P<length>{_COUNT}) (?P<working>working )?ticks?\b"
)


def in_clock(message: str, clock: Clock, *, in_days: bool = False) -> str:
    """Rewrites each moment, as in "tick 90", and each length, as in "45 ticks"."""
    if clock.tick is None:
        return message

    def restated(match: re.Match[str]) -> str:
        if match["moment"] and (clock.origin or clock.unit != TICKS):
            return clock.format_time(int(match["moment"].replace(",", "")))
        if match["length"] and clock.unit != TICKS:
            write = clock.format_span if in_days else clock.format_duration
            length = write(int(match["length"].replace(",", "")))
            return f"{length} of working time" if match["working"] else length
        return match[0]

    return _TIME_OR_ID.sub(restated, message)


@contextmanager
def times_in(clock: Clock) -> Iterator[None]:
    """Restates the times of any refusal that is raised within."""
    try:
        yield
    except QuestionsError as error:
        restated = (replace(each, text=in_clock(each.text, clock)) for each in error.questions)
        raise QuestionsError(restated, error.guess) from error
    except InputError as error:
        raise InputError(in_clock(str(error), clock), error.faults) from error
