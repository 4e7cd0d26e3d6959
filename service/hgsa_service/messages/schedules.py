"""Between `Schedule` messages and the solver's rows."""

from hgsa.v1 import schedule_pb2
from hgsa_service.cancellation import Checkpoint
from hgsa_service.messages.census import ROWS_PER_OPERATION
from hgsa_service.messages.faults import over_limit
from hgsa_solver import Limits, ScheduledOperation


def read_schedule(
    message: schedule_pb2.Schedule, field: str, limits: Limits, checkpoint: Checkpoint
) -> list[ScheduledOperation]:
    count, most = len(message.operations), ROWS_PER_OPERATION * limits.max_operations
    if count > most:
        raise over_limit(field, f"{field} has {count:,} rows", most, "twice max_operations")
    rows = []
    for index, row in enumerate(message.operations):
        checkpoint()
        ids = row.product_id, row.operation_id, row.machine_id
        if (length := max(map(len, ids))) > limits.max_id_length:
            path = f"{field}.operations[{index}]"
            subject = f"{path} has an id of {length:,} characters"
            raise over_limit(path, subject, limits.max_id_length, "max_id_length")
        rows.append(ScheduledOperation(*ids, row.start, row.end))
    return rows


def write_schedule(
    rows: list[ScheduledOperation],
    changeover_starts: dict[tuple[str, str], int],
    checkpoint: Checkpoint,
) -> schedule_pb2.Schedule:
    message = schedule_pb2.Schedule()
    add = message.operations.add
    for product, operation, machine, start, end in rows:
        checkpoint()
        row = add(
            product_id=product, operation_id=operation, machine_id=machine, start=start, end=end
        )
        if changeover_starts and (product, operation) in changeover_starts:
            row.changeover_start = changeover_starts[product, operation]
    return message
