"""What has really happened to an operation."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

Status = Literal["open", "running", "done"]


class StepReport(NamedTuple):
    """What a table says of one operation's progress, however little that is.

    What it lacks, a replan completes from the old plan. Times are exact seconds, which outlast a
    change of tick: divide them by `Clock.tick`. In a problem with no `time_unit` they are ticks.

    Attributes:
        status: As the table says, or else as its times show. "done" may come with no `end`.
        machine_id: Where it ran; "" if the table does not say.
        start: Since the plan's start, and never negative.
        end: The same.
        remaining: How much of running work is left.
        resource_ids: The people and tools that it names.
    """

    status: Status
    machine_id: str = ""
    start: Fraction | None = None
    end: Fraction | None = None
    remaining: Fraction | None = None
    resource_ids: tuple[str, ...] = ()

    def times(self) -> list[Fraction]:
        return [time for time in (self.start, self.end, self.remaining) if time is not None]


StepReports = Mapping[tuple[str, str], StepReport]  # by product and operation
