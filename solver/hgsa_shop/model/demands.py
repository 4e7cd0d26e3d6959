"""What operations need besides a machine, with numbers in place of ids."""

from functools import lru_cache
from typing import NamedTuple

from hgsa_shop.model.instance import Instance
from hgsa_shop.model.problem import Need

_REMEMBERED = 1024  # lists of needs


class Demand(NamedTuple):
    resources: tuple[int, ...] = ()
    amount: int = 1
    setup_only: bool = False


def held_until(need: Demand | Need, start: int, end: int, setup: int) -> int:
    return min(start + setup, end) if need.setup_only else end


class Demands:
    """Each is read when it is first asked for."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.numbers = {each.id: index for index, each in enumerate(instance.problem.resources)}
        self._read = lru_cache(_REMEMBERED)(self._between)
        self._known: dict[int, Demand] = {}  # by the identity of the need, which many share

    def on(self, operation: int, machine: int) -> list[Demand]:
        """From the problem, as a fact or an edited plan may use a machine that is in no mode."""
        instance = self._instance
        if not self.numbers or operation >= len(instance.operations):
            return []
        needs = instance.operations[operation].needs_on(instance.problem.machines[machine].id)
        for need in needs:
            if id(need) not in self._known:
                resources = tuple(dict.fromkeys(map(self.numbers.__getitem__, need.resource_ids)))
                self._known[id(need)] = Demand(resources, int(need.amount), bool(need.setup_only))
        return [self._known[id(need)] for need in needs]

    def of_mode(self, mode: int) -> tuple[Demand, ...]:
        first, end = self._instance.mode_needs[mode].tolist()
        return self._read(first, end) if first < end else ()

    def _between(self, first: int, end: int) -> tuple[Demand, ...]:
        instance = self._instance
        edges = instance.first_entry[first : end + 1].tolist()
        return tuple(
            Demand(
                tuple(instance.entry_resource[edges[index] : edges[index + 1]].tolist()),
                instance.need_amount.item(first + index),
                instance.need_setup_only.item(first + index),
            )
            for index in range(end - first)
        )
