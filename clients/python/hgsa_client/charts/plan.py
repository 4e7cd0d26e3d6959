"""The part of a chart that comes from a schedule."""

from dataclasses import dataclass

from hgsa.v1.schedule_pb2 import Schedule, ScheduledOperation
from hgsa_client.charts.chain import critical_chain
from hgsa_client.charts.shop import Interval, Shop
from hgsa_client.errors import InputError


@dataclass(frozen=True)
class Plan:
    """A schedule as columns, in the numbering of its `Shop`."""

    machine: list[int]
    start: list[int]
    end: list[int]
    left: int  # where the time axis begins
    makespan: int
    chain: list[int]
    utilisation: list[float]

    @classmethod
    def of(cls, shop: Shop, schedule: Schedule) -> "Plan":
        rows = _rows_in_order(shop, schedule)
        numbers = {name: number for number, name in enumerate(shop.machines)}
        try:
            machine = [numbers[row.machine_id] for row in rows]
        except KeyError as unknown:
            raise InputError(f"The schedule uses a machine {unknown} that is not known.") from None
        start, end = [row.start for row in rows], [row.end for row in rows]
        first, makespan = min(start, default=0), max(end, default=0)
        busy = [0] * len(shop.machines)
        for number, begins, ends in zip(machine, start, end, strict=True):
            busy[number] += ends - begins
        return cls(
            machine,
            start,
            end,
            # A plan that begins long after tick 0 would otherwise be squeezed against the right.
            left=first if first * 10 > makespan else 0,
            makespan=makespan,
            chain=critical_chain(shop, machine, start, end),
            utilisation=[
                worked / _available(downtime, first, makespan) if worked else 0.0
                for worked, downtime in zip(busy, shop.downtime, strict=True)
            ],
        )


def _rows_in_order(shop: Shop, schedule: Schedule) -> list[ScheduledOperation]:
    by_id = {(row.product_id, row.operation_id): row for row in schedule.operations}
    rows = []
    for product, operation_id in zip(shop.product_of, shop.operations, strict=True):
        row = by_id.get((shop.products[product], operation_id))
        if row is None:
            raise InputError(
                f"The schedule lacks operation {operation_id!r} "
                f"of product {shop.products[product]!r}."
            )
        rows.append(row)
    if len(schedule.operations) != len(rows):
        raise InputError(
            f"The schedule has {len(schedule.operations)} rows for {len(rows)} operations."
        )
    return rows


def _available(downtime: list[Interval], first: int, last: int) -> int:
    down = sum(max(0, min(end, last) - max(start, first)) for start, end in downtime)
    return max(1, last - first - down)
