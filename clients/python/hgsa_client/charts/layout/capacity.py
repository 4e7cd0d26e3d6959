"""What a machine, a person or a tool has to do, and how much time it has for that."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from hgsa_shop.model.time.intervals import Span, outside
from hgsa_shop.model.time.stretches import Stretches
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.plans.staffing import Worker


class Capacity(NamedTuple):
    name: str
    kind: str  # the busiest of each kind stands out
    places: int
    worked: Callable[[int, int], int]  # its working ticks between two
    busy: list[tuple[Span, int]]  # each with the places that it takes


def of_machines(shop: NumberedShop, busy: list[list[Span]]) -> Iterator[Capacity]:
    for machine, spans in enumerate(busy):
        taken, worked = [(span, 1) for span in spans], shop.working[machine].worked
        yield Capacity(shop.machines[machine], "machine", shop.places[machine], worked, taken)


def of_workers(workers: list[Worker], closed: list[Span]) -> Iterator[Capacity]:
    """One with no hours of its own has those of the shop, or a fixture would idle every night."""
    nights = Stretches.of(closed)
    for worker in workers:
        busy = [(span, stint.booking.amount) for stint in worker.stints for span in stint.work]
        worked: Callable[[int, int], int] = worker.working.worked
        if closed and not worker.calendar_id:
            not_lost = Stretches.of([*worker.working.downtime, *(span for span, _ in busy)])
            worked = partial(_in_shop_hours, worked, nights, not_lost)
        kind = "tool" if worker.is_tool else "person"
        yield Capacity(worker.name, kind, worker.capacity, worked, busy)


def _in_shop_hours(
    worked: Callable[[int, int], int], nights: Stretches, kept: Stretches, first: int, last: int
) -> int:
    """A night is taken off, unless it is worked or downtime has taken it off already."""
    rest = outside(kept.within(first, last), first, last) if first < last else []
    return worked(first, last) - sum(nights.worked(*span) for span in rest)
