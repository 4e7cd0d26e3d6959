"""How long each machine or resource holds an order up, and behind whom."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from hgsa_shop.explaining.report import MachineWait, ResourceWait
from hgsa_shop.plans.shop import NumberedShop


class Waits:
    def __init__(self) -> None:
        self.ticks = Counter[int]()
        self.ahead: defaultdict[int, Counter[int]] = defaultdict(Counter)  # ticks by product

    def by_machine(self, shop: NumberedShop) -> tuple[MachineWait, ...]:
        return tuple(MachineWait(shop.machines[it], *rest) for it, rest in self._ranked(shop))

    def by_resource(self, shop: NumberedShop) -> tuple[ResourceWait, ...]:
        return tuple(
            ResourceWait(shop.resources.ids[it], *rest, shop.problem.resources[it].is_tool)
            for it, rest in self._ranked(shop)
        )

    def _ranked(self, shop: NumberedShop) -> Iterator[tuple[int, tuple[int, tuple[str, ...]]]]:
        for holder, ticks in (+self.ticks).most_common() if self.ticks else ():
            behind = tuple(shop.products[each] for each, _ in self.ahead[holder].most_common())
            yield holder, (ticks, behind)
