"""What a server and a client must agree on about a solve's stream."""

from typing import Final

from hgsa.v1.scheduler_pb2 import Progress, Result

DEFAULT_TIME_LIMIT = 10.0  # seconds, for a request with no limit
# The fields of a `Progress` that come and go together.
PARTS_OF_A_PLAN: Final = ("schedule", "concessions", "warnings", "omitted_warnings", "summary")


def with_plan(figures: Progress, plan: Result) -> Progress:
    progress = Progress(
        schedule=plan.schedule,
        concessions=plan.concessions,
        warnings=plan.warnings,
        omitted_warnings=plan.omitted_warnings,
        summary=plan,
    )
    progress.summary.ClearField("schedule")
    progress.MergeFrom(figures)
    return progress


def plan_in(progress: Progress) -> Result:
    """A copy of what `with_plan` put there."""
    plan = Result(schedule=progress.schedule)
    plan.MergeFrom(progress.summary)
    return plan


def drop_plan(progress: Progress) -> None:
    for name in PARTS_OF_A_PLAN:
        progress.ClearField(name)
