"""What one machine is doing at each moment of a plan."""

from bisect import bisect_left

from hgsa_shop.explaining.splitting.pieces import MOST_AHEAD
from hgsa_shop.model.time.intervals import common, merged, outside
from hgsa_shop.model.time.stretches import Stretches
from hgsa_shop.plans.plan import Plan


class MachineUse:
    """Each tick between two is either `free` or in just one of `blocked`.

    No operation may run across either of the two.
    """

    def __init__(self, plan: Plan, machine: int, first: int, last: int) -> None:
        whole, working = plan.sequences[machine], plan.shop.working[machine]
        low, high = (bisect_left(whole, it, key=plan.start.__getitem__) for it in (first, last))
        sequence, self.first, self.last = whole[low:high], first, last
        self._starts = [plan.start[operation] for operation in sequence]
        changeovers = merged(span for each in sequence for span in plan.changeover(each))
        edges = plan.machine_occupancy(machine).above(plan.shop.places[machine] - 1, first, last)
        full = list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))
        self.occupied = Stretches.of([*changeovers, *full])
        self.blocked: dict[str, Stretches] = {}  # by the part of a `TimeSplit` that it counts as
        self.free = [(first, last)]
        for part, spans in (
            ("closed", working.off_shift(first, last)),
            ("downtime", working.stops(first, last)),
            ("changeovers", changeovers),
            ("machines", full),
        ):
            self.blocked[part] = Stretches.of(common(self.free, spans))
            self.free = common(self.free, outside(spans, first, last))
        filled = self.blocked["machines"].worked
        self._runs = [
            (each, start, plan.end[each], plan.shop.product_of[each], filled(start, plan.end[each]))
            for each, start in zip(sequence, self._starts, strict=True)
        ]

    def part_at(self, moment: int) -> str | None:
        return next((p for p, it in self.blocked.items() if it.worked(moment, moment + 1)), None)

    def products_ahead(self, operation: int, first: int, last: int) -> dict[int, int]:
        """For how long each product's other work fills the machine between two ticks."""
        full, ahead = self.blocked["machines"], dict[int, int]()
        begun = bisect_left(self._starts, last)
        for other, start, end, product, whole in self._runs[max(begun - MOST_AHEAD, 0) : begun]:
            if end > first and other != operation:
                within = first <= start and end <= last
                if ticks := whole if within else full.worked(max(start, first), min(end, last)):
                    ahead[product] = ahead.get(product, 0) + ticks
        return ahead
