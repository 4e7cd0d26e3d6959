"""Checks a schedule against its problem, sharing no code with validation or the search."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import chain, pairwise
from operator import attrgetter
from typing import NamedTuple, TypeVar

from hgsa_solver.domain.problem import Downtime, Operation, Problem, Product
from hgsa_solver.domain.schedule import Schedule, ScheduledOperation

T = TypeVar("T")

_Rows = dict[str, ScheduledOperation]  # one product's, by operation id
_MAX_QUOTED = 100


class ViolationKind(Enum):
    """The rules that a schedule can break."""

    MISSING_OPERATION = auto()
    UNKNOWN_OPERATION = auto()
    DUPLICATE_OPERATION = auto()
    WRONG_MACHINE = auto()
    WRONG_DURATION = auto()
    PRECEDENCE = auto()
    ZERO_WAIT = auto()
    MACHINE_OVERLAP = auto()
    DOWNTIME = auto()
    EARLY_START = auto()
    FIXED_START = auto()


class Violation(NamedTuple):
    """One broken rule."""

    kind: ViolationKind
    message: str
    operations: tuple[tuple[str, str], ...]  # (product id, operation id), the earlier one first
    machine_id: str = ""


def check_schedule(
    problem: Problem, schedule: Schedule, checkpoint: Callable[[], None] = lambda: None
) -> Iterator[Violation]:
    """Yield what is wrong with a schedule for a valid problem: nothing, if it can be run.

    A row that overlaps several others is reported against one of them, so the number of
    violations stays in proportion to the input. `checkpoint` may raise to abandon the check.
    """
    known = {p.id: {o.id for o in p.operations} for p in _paced(problem.products, checkpoint)}
    rows: dict[str, _Rows] = {product_id: {} for product_id in known}
    work = defaultdict(list)
    for row in _paced(schedule, checkpoint):
        product_id, operation_id, machine_id, start, end = row
        if operation_id not in known.get(product_id, ()):
            yield _violation(ViolationKind.UNKNOWN_OPERATION, row, "is not in the problem")
        elif operation_id in rows[product_id]:
            yield _violation(ViolationKind.DUPLICATE_OPERATION, row, "has more than one row")
        else:
            rows[product_id][operation_id] = row
            if start < end:
                work[machine_id].append(row)

    for product in _paced(problem.products, checkpoint):
        yield from _check_operations(problem, product, rows[product.id], checkpoint)
        if product.zero_wait_groups:
            yield from _check_groups(product, rows[product.id], checkpoint)
    for machine in problem.machines:
        if machine.id in work:
            checkpoint()
            queue = sorted(work[machine.id], key=attrgetter("start"))
            yield from _check_overlaps(queue)
            if machine.downtime:
                yield from _check_downtime(queue, machine.downtime)


def _check_operations(
    problem: Problem, product: Product, rows: _Rows, checkpoint: Callable[[], None]
) -> Iterator[Violation]:
    opens = max(problem.earliest_start, product.release_time)
    for operation in _paced(product.operations, checkpoint):
        row = rows.get(operation.id)
        if row is None:
            message = f"{_name(product.id, operation.id)} is not in the schedule"
            yield Violation(ViolationKind.MISSING_OPERATION, message, ((product.id, operation.id),))
            continue
        if row.machine_id != operation.machine_id or row.end - row.start != operation.duration:
            yield from _check_mode(operation, row)
        if operation.fixed_start is None:
            if row.start < opens:
                cause = "its release_time" if product.release_time == opens else "earliest_start"
                fault = f"starts at {row.start}, before {cause} of {opens}"
                yield _violation(ViolationKind.EARLY_START, row, fault)
        elif row.start != operation.fixed_start:
            fault = f"starts at {row.start}, but is fixed at {operation.fixed_start}"
            yield _violation(ViolationKind.FIXED_START, row, fault)
        for predecessor_id in operation.predecessor_ids:
            earlier = rows.get(predecessor_id)
            if earlier and earlier.end > row.start:
                fault = (
                    f"starts at {row.start}, before its predecessor {_quoted(predecessor_id)} "
                    f"ends at {earlier.end}"
                )
                yield _violation(ViolationKind.PRECEDENCE, row, fault, earlier)


def _check_mode(operation: Operation, row: ScheduledOperation) -> Iterator[Violation]:
    durations = [a.duration for a in operation.alternatives if a.machine_id == row.machine_id]
    if operation.machine_id == row.machine_id:
        durations.insert(0, operation.duration)
    if not durations:
        fault = f"cannot run on machine {_quoted(row.machine_id)}"
        yield _violation(ViolationKind.WRONG_MACHINE, row, fault, machine_id=row.machine_id)
    elif row.end - row.start not in durations:
        fault = (
            f"runs from {row.start} to {row.end}, but takes {durations[0]} "
            f"on machine {_quoted(row.machine_id)}"
        )
        yield _violation(ViolationKind.WRONG_DURATION, row, fault, machine_id=row.machine_id)


def _check_groups(
    product: Product, rows: _Rows, checkpoint: Callable[[], None]
) -> Iterator[Violation]:
    links = chain.from_iterable(map(pairwise, product.zero_wait_groups))
    for first, second in _paced(links, checkpoint):
        earlier, row = rows.get(first), rows.get(second)
        if earlier and row and earlier.end != row.start:
            fault = (
                f"starts at {row.start}, but a 0-wait group makes it start when "
                f"{_quoted(first)} ends, at {earlier.end}"
            )
            yield _violation(ViolationKind.ZERO_WAIT, row, fault, earlier)


def _check_overlaps(queue: Schedule) -> Iterator[Violation]:
    last = queue[0]  # of the rows so far, the one that ends last
    for row in queue[1:]:
        if row.start < last.end:
            fault = (
                f"starts at {row.start} on machine {_quoted(row.machine_id)}, which runs "
                f"{_name(last.product_id, last.operation_id)} until {last.end}"
            )
            yield _violation(ViolationKind.MACHINE_OVERLAP, row, fault, last, row.machine_id)
        if row.end > last.end:
            last = row


def _check_downtime(queue: Schedule, downtime: Sequence[Downtime]) -> Iterator[Violation]:
    ahead = sorted((d for d in downtime if d.start < d.end), key=attrgetter("start"), reverse=True)
    for row in queue:
        while ahead and ahead[-1].end <= row.start:
            ahead.pop()
        if ahead and ahead[-1].start < row.end:
            fault = (
                f"runs from {row.start} to {row.end}, but machine {_quoted(row.machine_id)} "
                f"is down from {ahead[-1].start} to {ahead[-1].end}"
            )
            yield _violation(ViolationKind.DOWNTIME, row, fault, machine_id=row.machine_id)


def _violation(
    kind: ViolationKind,
    row: ScheduledOperation,
    fault: str,
    earlier: ScheduledOperation | None = None,
    machine_id: str = "",
) -> Violation:
    involved = tuple((r.product_id, r.operation_id) for r in (earlier, row) if r)
    return Violation(kind, f"{_name(*involved[-1])} {fault}", involved, machine_id)


def _name(product_id: str, operation_id: str) -> str:
    return f"operation {_quoted(operation_id)} of product {_quoted(product_id)}"


def _quoted(text: str) -> str:
    """A schedule's ids have passed no validation, so they may be of any length."""
    shown = repr(text)
    half = _MAX_QUOTED // 2
    return shown if len(shown) <= _MAX_QUOTED else f"{shown[:half]}...{shown[-half:]}"


def _paced(items: Iterable[T], checkpoint: Callable[[], None]) -> Iterator[T]:
    for count, item in enumerate(items):
        if not count % 2048:
            checkpoint()
        yield item
