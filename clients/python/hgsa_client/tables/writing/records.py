"""A product as rows of a routing: one for each operation on each of its machines."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from google.protobuf.message import Message

from hgsa.v1.problem_pb2 import Actual, Alternative, Lag, Need, Operation, Product
from hgsa_client.tables.fields.lists import join_ids, needs_quotes
from hgsa_client.tables.fields.need_cells import StatedNeed, needs_text
from hgsa_client.tables.fields.table import is_nothing
from hgsa_client.tables.writing.pages import Value, number_text
from hgsa_client.tables.writing.time_columns import TimeColumns
from hgsa_messages.problems import optional

Record = dict[str, Value]  # by header


def choices(operation: Operation) -> list[Operation | Alternative]:
    return [operation, *operation.alternatives]


def product_records(product: Product, times: TimeColumns, *, has_shifts: bool) -> Iterator[Record]:
    waits_for = {each.id: set(each.predecessor_ids) for each in product.operations}
    places = defaultdict(list)
    numbered = False  # positions are needed where the predecessors do not order a group
    for label, group in enumerate(product.zero_wait_groups, 1):
        for position, member in enumerate(group.operation_ids, 1):
            places[member].append((f"G{label}", str(position)))
        for before, after in pairwise(group.operation_ids):
            numbered |= before not in waits_for.get(after, ())
    tied = set(places)
    lags = defaultdict(list)
    for lag in product.lags:
        lags[lag.to_id].append(lag)
        tied.update((lag.from_id, lag.to_id) if lag.HasField("max_wait") else ())
    quoted = any(map(needs_quotes, waits_for))
    terms: Record = {
        times.header("release"): _unless_zero(product.release_time, times),
        times.header("due"): _stated(product, "due_time", times),
        "weight": _count(product, "weight"),
        "item label": product.item,
        "quantity label": _exact(product.quantity) if product.HasField("quantity") else None,
    }
    for operation in product.operations:
        is_usual = operation.resumable == (has_shifts and operation.id not in tied)
        shared: Record = {
            "product": product.id,
            "operation": operation.id,
            "predecessors": join_ids(operation.predecessor_ids, quoted=quoted),
            "zero wait group": "|".join(label for label, _ in places[operation.id]),
            "zero wait position": "|".join(at for _, at in places[operation.id] if numbered),
            **terms,
            times.header("fixed start"): _stated(operation, "fixed_start", times),
            "family": operation.family,
            times.header("step release"): _unless_zero(operation.release_time, times),
            times.header("setup part"): _unless_zero(operation.setup_duration, times),
            "transfer batches": _count(operation, "transfer_batches"),
            "size": _count(operation, "size"),
            "may pause": "" if is_usual else "yes" if operation.resumable else "no",
            **_waits(lags[operation.id], times, quoted=quoted),
            **(_actual(operation.actual, times) if operation.HasField("actual") else {}),
        }
        for choice in choices(operation):
            duration = _stated(choice, "duration", times)
            own: Record = {"machine": choice.machine_id, times.header("duration"): duration}
            yield shared | own | {"needs": needs_text(map(_need, choice.needs))}


def _waits(lags: list[Lag], times: TimeColumns, *, quoted: bool) -> Record:
    def cell(values: list[Decimal | None]) -> Value:
        if len(set(values)) == 1:
            return values[0]
        return "|".join("" if value is None else number_text(value) for value in values)

    earlier = [lag.from_id for lag in lags]
    return {
        "wait from": join_ids(earlier, quoted=quoted or any(map(is_nothing, earlier))),
        times.header("wait before"): cell([times.value(lag.min_wait) for lag in lags]),
        times.header("max wait before"): cell([_stated(lag, "max_wait", times) for lag in lags]),
    }


def _actual(actual: Actual, times: TimeColumns) -> Record:
    return {
        times.header("actual start"): times.value(actual.start),
        times.header("actual end"): _stated(actual, "end", times),
        times.header("remaining"): _stated(actual, "remaining", times),
        "actual machine": actual.machine_id,
        "actual resources": join_ids(actual.resource_ids, quoted=True),
    }


def _need(need: Need) -> StatedNeed:
    return StatedNeed(tuple(need.resource_ids), optional(need, "amount"), need.setup_only)


def _count(message: Message, field: str) -> Decimal | None:
    return Decimal(getattr(message, field)) if message.HasField(field) else None


def _exact(number: float) -> Decimal:
    return Decimal(repr(number).removesuffix(".0"))


def _unless_zero(ticks: int, times: TimeColumns) -> Decimal | None:
    return times.value(ticks) if ticks else None


def _stated(message: Message, field: str, times: TimeColumns) -> Decimal | None:
    return times.value(getattr(message, field)) if message.HasField(field) else None
