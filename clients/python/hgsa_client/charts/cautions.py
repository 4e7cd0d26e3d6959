"""What a planner must know before trusting the headline."""

from collections.abc import Sequence
from typing import NamedTuple

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.text.wording import counted
from hgsa_client.ticks import Clock, in_clock

_MOST_LINES = 200


class Caution(NamedTuple):
    """One kind of thing to know. `more` counts those that have no line."""

    title: str
    lines: list[str]
    more: int

    def cut_to(self, most: int) -> "Caution":
        return Caution(self.title, self.lines[:most], self.more + len(self.lines[most:]))


def cautions(
    result: Result, clock: Clock, left_out: Sequence[str] = (), shortfalls: Sequence[str] = ()
) -> list[Caution]:
    gave_way = [in_clock(each.message, clock) for each in result.concessions]
    warnings = [in_clock(each.message, clock) for each in result.warnings]
    omitted = result.omitted_warnings
    every_kind = (
        Caution(f"{counted(len(gave_way), 'rule')} gave way to what has happened", gave_way, 0),
        Caution(counted(len(warnings) + omitted, "warning"), warnings, omitted),
        Caution("Left short by scrap", [*shortfalls], 0),
        Caution("Left out of this plan", [*left_out], 0),
    )
    return [each.cut_to(_MOST_LINES) for each in every_kind if each.lines]
