"""The machines of a plan that is being built, one operation at a time."""

from heapq import heappop, heappush
from typing import NamedTuple

from hgsa_shop.model.time.intervals import Span
from hgsa_shop.plans.shop import NumberedShop


class _Load(NamedTuple):
    span: Span
    size: int


class Places:
    """Books machines, each time after the work that they already have, or in their last load."""

    def __init__(self, shop: NumberedShop) -> None:
        self._shop = shop
        self._busy: dict[int, list[int]] = {}  # when each busy place of a machine is free again
        self._families: dict[int, str] = {}
        self._loads: dict[int, _Load] = {}  # the last of each machine, unless it has begun

    def free(self, machine: int) -> int:
        busy = self._busy.get(machine, [])
        is_full = len(busy) == self._shop.places[machine]
        return max(busy[0] if is_full else 0, self._shop.instance.now)

    def set_for(self, operation: int, machine: int) -> int:
        """When the machine is free, and changed over."""
        shop = self._shop
        family = shop.operations[operation].family
        changeover = shop.changeover(machine, self._families.get(machine), family)
        return shop.working[machine].finish(self.free(machine), changeover)

    def open_load(self, operation: int, machine: int) -> Span | None:
        """The machine's last load, if it has room for the operation and is of its family."""
        details, load = self._shop.operations[operation], self._loads.get(machine)
        if load is None or details.family != self._families[machine]:
            return None
        return load.span if load.size + details.size <= self._shop.capacity[machine] else None

    def book(self, operation: int, machine: int, span: Span) -> None:
        shop, details = self._shop, self._shop.operations[operation]
        size = details.size
        if span == self.open_load(operation, machine):
            size += self._loads[machine].size
        else:
            busy = self._busy.setdefault(machine, [])
            free = heappop(busy) if len(busy) == shop.places[machine] else 0
            heappush(busy, max(free, span[1]))
        self._families[machine] = details.family
        if shop.runs_loads[machine] and not details.actual and span[0] >= shop.instance.now:
            self._loads[machine] = _Load(span, size)
        else:
            self._loads.pop(machine, None)
