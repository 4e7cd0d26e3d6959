"""Turns orders into the products of a `Problem`, once a tick has been chosen."""

from collections.abc import Iterator
from fractions import Fraction

from hgsa.v1.problem_pb2 import Actual, Problem
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.problems.links.between_orders import StatedLink
from hgsa_client.tables.problems.needs.building import NeedWriter, setups_of
from hgsa_client.tables.problems.routing import steps_of
from hgsa_client.tables.problems.state.applying import WorkInProgress
from hgsa_client.tables.problems.work.durations import duration


class Products:
    def __init__(self, state: WorkInProgress, links: list[StatedLink], needs: NeedWriter) -> None:
        self._links, self._needs = links, needs
        self._setups = {
            step: setups_of(step, state.paces, overlaps=False)
            for step in steps_of(order.routing for order in state.orders)
            if step.needs or step.setup_part
        }
        self._setups |= {
            step: setups_of(step, state.paces, overlaps=True)
            for order in state.orders
            if order.batches and not needs.is_exact
            for step in order.routing.steps.values()
            if any(order.batches.get(it, 1) > 1 for it in (step.id, *step.predecessors))
        }
        self._orders, self._reports, self._facts = state.orders, state.reports, state.facts
        self.durations = [
            order.rests[step.id]
            if step.id in order.rests
            else duration(work, order, state.paces.get(machine), order.pieces.get(step.id))
            for order in state.orders
            for step in order.routing.steps.values()
            for machine, work in step.work.items()
        ]

    def times(self) -> Iterator[Fraction]:
        """The finished durations, and not their parts, so that the tick is no finer than needed."""
        yield from self.durations
        yield from (time for setups in self._setups.values() for time in setups)
        yield from (link.wait for link in self._links)
        for report in (*self._reports.values(), *self._facts.values()):
            yield from report.times()
        for order in self._orders:
            yield from filter(None, (order.release, order.due))
        for routing in {order.routing for order in self._orders}:
            yield from filter(None, (step.fixed_start for step in routing.steps.values()))
            yield from filter(None, (step.release for step in routing.steps.values()))
            yield from filter(None, (time for wait in routing.waits for time in wait[2:]))

    def add_to(self, problem: Problem, scale: Scale) -> None:
        ticks = scale.up
        durations = map(ticks, self.durations)

        def stated(time: Fraction | None) -> int | None:
            return None if time is None else ticks(time)

        for order in self._orders:
            product = problem.products.add(
                id=order.id,
                release_time=ticks(order.release),
                due_time=stated(order.due),
                weight=None if order.weight is None else int(order.weight),
                item=order.item_label,
                quantity=float(order.quantity_label) if order.quantity_label else None,
            )
            for step in order.routing.steps.values():
                machine, *others = step.work
                operation = product.operations.add(
                    id=step.id,
                    machine_id=machine,
                    duration=next(durations),
                    predecessor_ids=step.predecessors,
                    family=step.family or order.family,
                    resumable=step.pauses,
                    transfer_batches=order.batches.get(step.id),
                    size=order.sizes.get(step.id),
                    fixed_start=stated(step.fixed_start),
                    release_time=stated(step.release or None),
                )
                for machine in others:
                    operation.alternatives.add(machine_id=machine, duration=next(durations))
                if step in self._setups:
                    self._needs.add_to(operation, step, list(map(ticks, self._setups[step])))
                if fact := self._facts.get((order.id, step.id)):
                    operation.ClearField("fixed_start")  # a fact replaces the wish
                    actual = Actual(
                        machine_id=fact.machine_id,
                        start=stated(fact.start) or 0,
                        end=stated(fact.end),
                        remaining=stated(fact.remaining),
                    )
                    operation.actual.CopyFrom(actual)
                    if fact.resource_ids:
                        self._needs.add_actual(operation, fact.resource_ids)
            for members in order.routing.groups:
                product.zero_wait_groups.add(operation_ids=members)
            for earlier, later, least, most in order.routing.waits:
                product.lags.add(
                    from_id=earlier, to_id=later, min_wait=ticks(least), max_wait=stated(most)
                )
        for link in self._links:
            problem.links.add(
                from_product_id=link.from_order,
                from_operation_id=link.from_step,
                to_product_id=link.to_order,
                to_operation_id=link.to_step,
                min_wait=ticks(link.wait),
            )
