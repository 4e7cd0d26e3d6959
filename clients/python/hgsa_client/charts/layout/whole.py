"""Everything that a chart shows of one plan."""

from collections.abc import Iterable

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import OperationReference, Schedule
from hgsa_client.charts.layout.bars import Bars
from hgsa_client.charts.layout.by_machine import by_machine
from hgsa_client.charts.layout.by_order import by_order
from hgsa_client.charts.layout.by_person import by_person
from hgsa_client.charts.layout.capacity import of_machines, of_workers
from hgsa_client.charts.layout.changes import changes_of
from hgsa_client.charts.layout.folds import Folds, closed_for_all, foldable, name_days
from hgsa_client.charts.layout.orders import LATE_KEY, describe, verdict
from hgsa_client.charts.layout.steps import step_data
from hgsa_client.charts.layout.timescale import Timescale
from hgsa_client.charts.layout.utilisation import Utilisation
from hgsa_client.charts.palette import product_colour
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.figures.periods import periods
from hgsa_client.text.abridging import telling_parts
from hgsa_client.ticks import Clock
from hgsa_messages.plans import read_plan
from hgsa_shop.explaining.orders import order_reports
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.plans.chain import critical_chain
from hgsa_shop.plans.order_links import order_links
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.staffing import Staffing

_DUE_REACH = 0.15  # how far past the plan's end, as a share of it, the axis goes for a due time
_LISTED_DAYS = 62


class ChartLayout:
    @as_input_errors()
    def __init__(
        self,
        problem: Problem,
        schedule: Schedule,
        clock: Clock,
        changes: Iterable[OperationReference] = (),
        old_plan: Schedule | None = None,
    ) -> None:
        self.plan = plan = read_plan(problem, schedule)
        self._problem, self._clock, axis = problem, clock, _axis(plan)
        self.timescale = Timescale.of(clock, *axis)
        self.colours = [product_colour(number) for number in range(len(problem.products))]
        self.now = problem.earliest_start if axis[0] < problem.earliest_start <= axis[1] else None
        self.chain = critical_chain(plan)
        self.changes = changes_of(plan, changes, old_plan, clock)

        reports = order_reports(plan, clock.wording)
        self.orders = [describe(number, report, clock) for number, report in enumerate(reports)]
        self.late = sorted((it for it in self.orders if it.tardiness), key=lambda it: -it.tardiness)
        self.verdict = verdict(self.orders, self.late)

        closed = closed_for_all(plan, axis)
        self.folds = foldable(plan.busy, closed, axis)
        self.staffing, self._order_links = Staffing(plan), order_links(plan)
        workers = self.staffing.workers
        capacities = [*of_machines(plan.shop, plan.busy), *of_workers(workers, closed)]
        load = Utilisation(capacities, (plan.first, plan.makespan), self.timescale, axis)
        load_scene, self._cells = load.scene()
        bars = Bars(plan, self.chain, self.changes, "operation")
        self.scenes = [
            by_machine(plan, bars, load, axis, self._order_links),
            by_order(plan, reports, axis, closed, clock, self._order_links),
            load_scene,
        ]
        self.stints: list[int] = []  # the operation of each bar in the view by person
        if workers:
            bars, loads = Bars(plan, self.chain, self.changes, "stint"), load.rows[-len(workers) :]
            scene, self.stints = by_person(plan, workers, bars, loads, axis)
            self.scenes.insert(1, scene)
        for scene in self.scenes:
            name_days(scene, Folds(self.folds), clock)
        self.telling = {
            **telling_parts(operation.id for operation in plan.shop.operations),
            **telling_parts(plan.shop.products),
            **telling_parts(capacity.name for capacity in capacities),
        }

    def data(self) -> dict[str, object]:
        """As the page reads it."""
        plan = self.plan
        return step_data(self._problem, plan, self.staffing) | {
            "colours": self.colours,
            "telling": list(self.telling.items()),
            "order_links": self._order_links,
            "stints": self.stints,
            "setup_stints": self._setup_stints(),
            "periods": periods(plan, self._clock, plan.shop.instance.now, _LISTED_DAYS),
            "chain": self.chain,
            "was": self.changes.moved | self.changes.changed,
            "cells": self._cells,
            "orders": [order._asdict() for order in self.orders],
            "late": [order.product for order in self.late],
            "late_key": LATE_KEY,
            "verdict": self.verdict,
            "now": self.now,
            "folds": self.folds,
            "scenes": [scene.data() for scene in self.scenes],
        }

    def _setup_stints(self) -> list[int]:
        stints = (stint for worker in self.staffing.workers for stint in worker.stints)
        return [number for number, stint in enumerate(stints) if stint.booking.setup_only]


def _axis(plan: Plan) -> Span:
    # A plan that begins long after tick 0 would otherwise be squeezed against the right.
    left = plan.first if plan.first < 0 or plan.first * 10 > plan.makespan else 0
    reach = plan.makespan + (plan.makespan - left) * _DUE_REACH
    dues = (product.due_time or 0 for product in plan.shop.problem.products)
    return left, max(left + 1, plan.makespan, *(due for due in dues if due <= reach))
