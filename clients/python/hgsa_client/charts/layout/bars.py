"""The marks of an operation, whichever row it is in."""

import re
from typing import Literal

from hgsa_client.charts.layout import loads, styles
from hgsa_client.charts.layout.changes import Changes
from hgsa_client.charts.layout.scene import BarLabel, Layer
from hgsa_client.charts.palette import product_colour
from hgsa_shop.model.problem import Objective
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.plans.plan import Plan
from hgsa_shop.reporting.outcomes import objective_of

_BACK_TO_FRONT = (
    *(styles.CHANGEOVER, styles.WAIT, styles.FURNACE_LOAD, styles.OPERATION, styles.OVERDUE),
    *(styles.FINISHED, styles.PAUSE, styles.INTERRUPTED, styles.FIXED, styles.MILESTONE),
    *(styles.CHAIN, styles.RUNNING, styles.HALTED, styles.MOVED, styles.CHANGED, styles.NEW),
)


class Bars:
    def __init__(
        self, plan: Plan, chain: list[int], changes: Changes, of: Literal["operation", "stint"]
    ) -> None:
        self._plan, self._shop = plan, (shop := plan.shop)
        self.layers = {style: Layer(style, of) for style in _BACK_TO_FRONT}
        self.layers[styles.FURNACE_LOAD].of = "load"
        self.layers[styles.MOVED].on_request = True  # after a breakdown, most work slides
        # Under another objective the makespan only breaks ties, and red is kept for what is late.
        self.layers[styles.CHAIN].on_request = objective_of(shop.problem) is not Objective.MAKESPAN
        self._outlined = {
            styles.CHAIN: set(chain),
            styles.CHANGED: set(changes.changed),
            styles.MOVED: set(changes.moved),
            styles.NEW: set(changes.new),
        }
        self._shares = loads.shares(plan) if of == "operation" else {}
        self._short_names = _short_names(shop.products)
        self._colours = [product_colour(number) for number in range(len(shop.products))]

    def drawn(self) -> list[Layer]:
        return [layer for layer in self.layers.values() if layer.item]

    def targets(self) -> list[Layer]:
        return [it for it in self.drawn() if it.style in (styles.OPERATION, styles.MILESTONE)]

    def add(
        self, item: int, operation: int, lane: int, span: Span, pauses: list[Span], detail: str
    ) -> None:
        shop, layers, (start, end) = self._shop, self.layers, span
        details, product = shop.operations[operation], shop.product_of[operation]
        share = self._shares.get(operation)

        def mark(style: styles.Style, during: Span = span, colour: str = "") -> None:
            layers[style].add(item, lane, during, colour, share)

        for style, operations in self._outlined.items():
            if operation in operations:
                mark(style)
        if start == end:
            mark(styles.MILESTONE, colour=self._colours[product])
            return
        mark(styles.OPERATION, colour=self._colours[product])
        label = BarLabel("") if share else self._label(product, detail)
        layers[styles.OPERATION].label.append(label)
        for pause in pauses:
            mark(styles.PAUSE, pause)
        for stop in self._plan.downtime_in(operation, start, end):
            mark(styles.INTERRUPTED, stop)
        if (due := shop.problem.products[product].due_time) is not None and end > due:
            mark(styles.OVERDUE, (max(start, due), end))
        if self._plan.is_stopped(operation):
            mark(styles.HALTED)
        elif details.actual:
            mark(styles.RUNNING if details.actual.end is None else styles.FINISHED)
        elif details.fixed_start is not None:
            mark(styles.FIXED)

    def add_load(self, number: int, lane: int) -> None:
        plan, layer = self._plan, self.layers[styles.FURNACE_LOAD]
        load = plan.loads[number]
        layer.add(number, lane, (plan.start[load[0]], plan.end[load[0]]))
        layer.label.append(loads.label(plan, load, self._short_names))

    def _label(self, product: int, detail: str) -> BarLabel:
        if len(self._shop.products) == 1:
            return BarLabel(detail)
        number = self._short_names[product]
        return BarLabel(self._shop.products[product], (number,) if number else (), detail)


def _short_names(names: list[str]) -> list[str]:
    """The last number in each name, such as the 4711 of "WO-4711 pump", where that tells it."""
    numbers = [(re.findall(r"\d+", name) or [""])[-1] for name in names]
    return numbers if len(set(numbers)) == len(numbers) else [""] * len(names)
