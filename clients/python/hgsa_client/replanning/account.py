"""What a replan did, in the words that the command and the dashboard share."""

from collections.abc import Iterator, Sequence

from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import SolveRequest, Stop
from hgsa_client.figures.objectives import Measure
from hgsa_client.replanning.replanned import Replanned
from hgsa_client.text.wording import Line, counted, one_line
from hgsa_client.ticks import Clock
from hgsa_messages.memory import read_stop
from hgsa_messages.schedules import read_rows

_MOST_NAMES = 8


def replan_lines(
    request: SolveRequest, old_plan: Schedule, new: Replanned, clock: Clock
) -> Iterator[Line]:
    report = new.result.replan
    counts = {"fixed": new.fixed, "new": new.added, "gone": new.removed}
    others = "".join(f", {len(keys):,} {word}" for word, keys in counts.items() if keys)
    present = clock.format_time(max(request.replan.now, request.problem.earliest_start))
    yield Line("Replanned", f"from {present}: {counted(len(new.moved), 'operation')} moved{others}")
    if report.reported or report.assumed:
        assumed = f"{len(report.assumed):,} assumed from the old plan"
        yield Line("Started", f"{len(report.reported):,} as reported, {assumed}")
    if report.kept_stops:
        stops = [_stop(stop, clock) for stop in report.kept_stops]
        advice = "kept from the old plan (see --repaired and --called-off)"
        yield Line("Stops", f"{len(stops):,} {advice}", stops)
    before, after = (
        {row[:2]: row.machine_id for row in read_rows(it)} for it in (old_plan, new.result.schedule)
    )
    elsewhere = sum(before[key] != after[key] for key in new.changed)
    yield Line(
        "Changes",
        f"{elsewhere:,} to another machine, {len(new.changed) - elsewhere:,} out of the old order; "
        f"{len(new.shifted):,} only shifted in time",
    )
    if new.became_late:
        yield Line("Now late", _names(new.became_late))
    if new.became_on_time:
        yield Line("Recovered", f"{_names(new.became_on_time)} (now on time)")
    yield from _terms(request, report.change_cost, clock)


def _terms(request: SolveRequest, cost: int, clock: Clock) -> Iterator[Line]:
    if not cost:
        yield Line(
            "Cost", "changes are free" + ", with --initial" * request.HasField("initial_schedule")
        )
    else:
        gain = Measure(request.problem, clock).format(cost)
        source = "" if request.change_cost else " (the default; --change-cost 0 plans freely)"
        yield Line("Cost", f"a change must gain {gain}{source}")
    if request.HasField("frozen_until"):
        yield Line("Frozen", f"until {clock.format_time(request.frozen_until)}")


def _stop(stop: Stop, clock: Clock) -> str:
    start, end = map(clock.format_time, (stop.start, read_stop(stop).real_end))
    return f"{stop.machine_id!r} is down from {start} to {end}"


def _names(products: Sequence[str]) -> str:
    more = len(products) - _MOST_NAMES
    shown = ", ".join(map(one_line, products[:_MOST_NAMES]))
    return f"{shown} and {more:,} more" if more > 0 else shown
