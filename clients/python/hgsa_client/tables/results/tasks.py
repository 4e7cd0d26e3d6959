"""The lines of a plan's sheets: its operations and its changeovers, each as far as it has got."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from hgsa.v1.schedule_pb2 import Schedule
from hgsa_client.text.wording import load_content
from hgsa_messages.problems import optional
from hgsa_shop.model.problem import Actual
from hgsa_shop.model.time.intervals import Span

if TYPE_CHECKING:
    from hgsa_shop.plans.plan import Plan
    from hgsa_shop.plans.staffing import Staffing, Stint

DONE, RUNNING, STOPPED = "done", "running", "stopped"


class Task(NamedTuple):
    """A changeover has no product."""

    product_id: str
    operation_id: str
    machine_id: str
    start: int
    end: int
    work: int  # without its pauses
    planned: int | None = None  # the problem's duration, if the work took another time
    status: str = ""
    resource_ids: tuple[str, ...] = ()
    people: str = ""  # by name, as a list shows them
    tools: str = ""
    is_setup: bool = False
    is_stopped: bool = False  # only lists say so, since a plan's status is read back
    load: str = ""  # how full its load is, if it is in one
    size: int = 0  # likewise
    family: str = ""
    batches: int = 1
    worked: Sequence[Span] = ()

    def is_during(self, period: Span) -> bool:
        spans = self.worked or [(self.start, self.start + 1)]  # a milestone
        return any(start < period[1] and period[0] < end for start, end in spans)

    @property
    def elapsed(self) -> int:
        return self.end - self.start


def operation_tasks(schedule: Schedule, plan: "Plan | None", now: int | None) -> Iterator[Task]:
    """With no `plan`, nothing is known of pauses or of bookings."""
    numbers = {key: number for number, key in enumerate(plan.shop.keys if plan else ())}
    for row in schedule.operations:
        key, span = (row.product_id, row.operation_id), (row.start, row.end)
        work = _length(plan.work(numbers[key]) if plan else [span])
        actual = plan.shop.operations[numbers[key]].actual if plan else None
        planned, status = optional(row, "planned_duration"), _status(actual, span, now)
        yield Task(*key, row.machine_id, *span, work, planned, status, tuple(row.resource_ids))


def for_lists(tasks: list[Task], plan: "Plan", staffing: "Staffing") -> Iterator[Task]:
    """With all that only the lists show."""
    shop = plan.shop
    numbers = {key: number for number, key in enumerate(shop.keys)}
    contents = {
        load[0]: load_content(plan.size_of(load), shop.capacity[plan.machine[load[0]]])
        for load in plan.loads
    }
    for task in tasks:
        load = plan.load_of.get(operation := numbers[task[:2]])
        yield task._replace(
            people=staffing.names(operation, tools=False),
            tools=staffing.names(operation, tools=True),
            is_stopped=task.status == RUNNING and plan.is_stopped(operation),
            load=contents[load[0]] if load else "",
            size=shop.operations[operation].size if load else 0,
            family=shop.operations[operation].family,
            batches=shop.operations[operation].transfer_batches,
            worked=plan.work(operation),
        )


def stint_task(plan: "Plan", stint: "Stint", now: int | None) -> Task:
    operation, span = stint.booking.operation, stint.span
    is_whole = span == (plan.start[operation], plan.end[operation])
    actual = plan.shop.operations[operation].actual
    if actual and not is_whole:  # a setup, or an earlier shift, is over before the work is
        status = _status(None, span, plan.shop.instance.now if now is None else now)
    else:
        status = _status(actual, span, now)
    row, is_setup = plan.rows[operation], stint.booking.setup_only
    is_stopped = status == RUNNING and plan.is_stopped(operation)
    work = _length(stint.work)
    return Task(*row[:3], *span, work, status=status, is_setup=is_setup, is_stopped=is_stopped)


def changeover_tasks(plan: "Plan", now: int | None) -> Iterator[Task]:
    shop = plan.shop
    for machine, sequence in enumerate(plan.turns):
        before = shop.problem.machines[machine].initial_family
        for operation in sequence:
            after = shop.operations[operation].family
            if work := plan.changeover(operation):
                words = ["Changeover", before and f"from {before}", after and f"to {after}"]
                name, span = " ".join(filter(None, words)), (work[0][0], work[-1][1])
                place, status = shop.machines[machine], _status(None, span, now)
                yield Task("", name, place, *span, _length(work), status=status, worked=work)
            before = after


def can_be(status: str, span: Span, now: int) -> bool:
    return now >= {RUNNING: span[0], DONE: span[1]}.get(status, now)


def _status(actual: Actual | None, span: Span, now: int | None) -> str:
    if actual:
        booked = RUNNING if actual.end is None else DONE
        if now is None or can_be(booked, span, now):
            return booked
    if now is None or span[0] >= now:
        return ""
    return DONE if span[1] <= now else RUNNING


def _length(spans: list[Span]) -> int:
    return sum(end - start for start, end in spans)
