"""The rules within a product: its machines, its starts and its waits."""

from collections.abc import Iterator, Mapping
from itertools import chain, pairwise

from hgsa_shop.checking.batches import Batches
from hgsa_shop.checking.grants import GrantedStarts
from hgsa_shop.checking.timeline import Timeline
from hgsa_shop.model.pacing import Checkpoint, paced
from hgsa_shop.model.problem import Lag, Operation, Problem, Product
from hgsa_shop.model.schedule import ScheduledOperation
from hgsa_shop.model.violations import Violation, ViolationKind, violation
from hgsa_shop.model.wording import operation_name, quoted, ticks

Rows = dict[str, ScheduledOperation]  # one product's, by operation id


def check_product(
    problem: Problem,
    product: Product,
    rows: Rows,
    times: Mapping[str, Timeline],
    grants: GrantedStarts,
    checkpoint: Checkpoint,
) -> Iterator[Violation]:
    """Nothing that leads to started work is checked: a fact may have broken any rule."""
    opens, started = max(problem.earliest_start, product.release_time), set()
    in_batches = {o.id for o in product.operations if o.transfer_batches > 1}
    batches = Batches(product, times) if in_batches else None
    for operation in paced(product.operations, checkpoint):
        row = rows.get(operation.id)
        if row is None:
            message = f"{operation_name(product.id, operation.id)} is not in the schedule"
            yield Violation(ViolationKind.MISSING_OPERATION, message, ((product.id, operation.id),))
            continue
        if operation.actual is not None:
            started.add(operation.id)
            if row.machine_id != (used := operation.actual.machine_id or operation.machine_id):
                fault = f"is on machine {quoted(row.machine_id)}, but really ran on {quoted(used)}"
                yield violation(ViolationKind.ACTUAL, row, fault, machine_id=row.machine_id)
            continue
        if row.machine_id != operation.machine_id:
            yield from _check_alternative(operation, row)
        if operation.fixed_start is None:
            if row.start < operation.release_time > opens:
                release = f"its own release_time at tick {operation.release_time}"
                fault = f"starts at tick {row.start}, before {release}"
                yield violation(ViolationKind.EARLY_START, row, fault)
            elif row.start < opens:
                cause = "its release_time" if product.release_time == opens else "earliest_start"
                fault = f"starts at tick {row.start}, before {cause} at tick {opens}"
                yield violation(ViolationKind.EARLY_START, row, fault)
        elif row.start != operation.fixed_start:
            yield from _check_moved(row, operation.fixed_start, problem.earliest_start, grants)
        for predecessor_id in operation.predecessor_ids:
            earlier = rows.get(predecessor_id)
            if not earlier or earlier.end <= row.start:
                continue
            if batches and predecessor_id in in_batches:
                yield from batches.check(earlier, row, 0)
            else:
                fault = (
                    f"starts at tick {row.start}, before its predecessor {quoted(predecessor_id)} "
                    f"ends at tick {earlier.end}"
                )
                yield violation(ViolationKind.PRECEDENCE, row, fault, earlier)

    if product.zero_wait_groups:
        links = chain.from_iterable(map(pairwise, product.zero_wait_groups))
        for first, second in paced(links, checkpoint):
            earlier, row = rows.get(first), rows.get(second)
            if earlier and row and earlier.end != row.start and second not in started:
                yield from _check_broken_link(earlier, row, grants)
    for lag in paced(product.lags, checkpoint) if product.lags else ():
        earlier, row = rows.get(lag.from_id), rows.get(lag.to_id)
        if not (earlier and row) or lag.to_id in started:
            continue
        if not (batches and lag.from_id in in_batches):
            yield from _check_lag(lag, earlier, row, grants)
        elif row.start < earlier.end + lag.min_wait:
            yield from batches.check(earlier, row, lag.min_wait)


def _check_alternative(operation: Operation, row: ScheduledOperation) -> Iterator[Violation]:
    if row.machine_id not in [other.machine_id for other in operation.alternatives]:
        fault = f"cannot run on machine {quoted(row.machine_id)}"
        yield violation(ViolationKind.WRONG_MACHINE, row, fault, machine_id=row.machine_id)


def _check_moved(
    row: ScheduledOperation, wish: int, now: int, grants: GrantedStarts
) -> Iterator[Violation]:
    granted = grants.granted_start(row)
    if granted is None or not max(wish, now) <= row.start <= granted:
        fault = f"starts at tick {row.start}, but is fixed at tick {wish}{_excuse(granted)}"
        yield violation(ViolationKind.FIXED_START, row, fault)


def _check_broken_link(
    earlier: ScheduledOperation, row: ScheduledOperation, grants: GrantedStarts
) -> Iterator[Violation]:
    granted = grants.granted_start(earlier, row)
    if granted is None or not earlier.end <= row.start <= granted:
        fault = (
            f"starts at tick {row.start}, but a 0-wait group makes it start when "
            f"{quoted(earlier.operation_id)} ends, at tick {earlier.end}{_excuse(granted)}"
        )
        yield violation(ViolationKind.ZERO_WAIT, row, fault, earlier)


def _check_lag(
    lag: Lag, earlier: ScheduledOperation, row: ScheduledOperation, grants: GrantedStarts
) -> Iterator[Violation]:
    wait = row.start - earlier.end
    if wait < lag.min_wait:
        kind, rule = ViolationKind.MIN_WAIT, f"min_wait is {ticks(lag.min_wait)}"
    elif lag.max_wait is not None and wait > lag.max_wait:
        granted = grants.granted_start(earlier, row)
        if granted is not None and row.start <= granted:
            return
        kind, rule = ViolationKind.MAX_WAIT, f"max_wait is {ticks(lag.max_wait)}{_excuse(granted)}"
    else:
        return
    when = f"{ticks(wait)} after" if wait >= 0 else f"{ticks(-wait)} before"
    fault = f"starts at tick {row.start}, {when} {quoted(lag.from_id)} ends, but its {rule}"
    yield violation(kind, row, fault, earlier)


def _excuse(granted: int | None) -> str:
    return "" if granted is None else f"; it need wait only until tick {granted}"
