"""A dispatch list for each machine: its operations in order, and the changeovers between them."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import ScheduledOperation
from hgsa_client.changeovers import shown
from hgsa_client.plans import Plan
from hgsa_client.shifts import Span
from hgsa_client.tables.results.time_cells import TimeCells
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.ticks import Clock

_MOST_SHEETS = 200  # nobody can use more tabs than this; one sheet then holds all lists


def tasks_of(plan: Plan) -> list[ScheduledOperation]:
    """Operations and changeovers, each with its working time. A changeover has no product."""
    shop, tasks = plan.shop, []

    def add(machine: int, product: str, name: str, span: Span, work: list[Span]) -> None:
        task = ScheduledOperation(
            product_id=product,
            operation_id=name,
            machine_id=shop.machines[machine],
            start=span[0],
            end=span[1],
            planned_duration=sum(end - start for start, end in work),
        )
        tasks.append(task)

    for machine, sequence in enumerate(plan.sequences):
        before = shown(shop.problem.machines[machine].initial_family)
        for operation in sequence:
            after = shown(shop.operations[operation].family)
            if work := plan.changeover(operation):
                words = ["Changeover", before and f"from {before}", after and f"to {after}"]
                add(machine, "", " ".join(filter(None, words)), (work[0][0], work[-1][1]), work)
            before = after
    for operation, details in enumerate(shop.operations):
        product = shop.products[shop.product_of[operation]]
        span = plan.start[operation], plan.end[operation]
        add(plan.machine[operation], product, details.id, span, plan.work(operation))
    return tasks


def dispatch_pages(
    problem: Problem, tasks: list[ScheduledOperation], clock: Clock
) -> Iterator[Page]:
    follows: dict[tuple[str, str], list[str]] = {}
    for product in problem.products:
        for group in product.zero_wait_groups:
            for before, after in pairwise(group.operation_ids):
                follows.setdefault((product.id, after), []).append(before)
    cells = TimeCells(tasks, clock)
    header = ["no.", "product", "operation", *cells.header, "straight after"]
    places = {machine.id: place for place, machine in enumerate(problem.machines)}
    lists: dict[str, list[list[Value]]] = {}
    counts: dict[str, int] = {}
    for task in sorted(
        tasks, key=lambda it: (places.get(it.machine_id, len(places)), it.start, it.end)
    ):
        machine, names = task.machine_id, (task.product_id, task.operation_id)
        counts[machine] = counts.get(machine, 0) + bool(task.product_id)
        number = Decimal(counts[machine]) if task.product_id else None
        line = [number, *names, *cells.values(task), ", ".join(follows.get(names, ()))]
        lists.setdefault(machine, []).append(line)
    if len(lists) > _MOST_SHEETS:
        joined = [[machine, *line] for machine, lines in lists.items() for line in lines]
        yield Page("Dispatch", ["machine", *header], joined)
    else:
        for machine, lines in lists.items():
            yield Page(machine, header, lines, title=f"Dispatch list: {machine}")
