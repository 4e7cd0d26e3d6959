"""Refuses arcs that are wrong in themselves, whatever has happened since."""

from itertools import pairwise

import numpy as np

from hgsa_shop.model.instance import NO_LIMIT, Instance, Ints
from hgsa_shop.model.wording import ticks
from hgsa_shop.validation.graphs import cycles, topological_order
from hgsa_shop.validation.report import Report


def check_waits(instance: Instance, report: Report) -> None:
    names, arcs = report.names, instance.arcs

    def contradictory(arc: list[int]) -> tuple[str, str]:
        earlier, later, least, most = arc
        path, name = names.product_of(later)
        return f"{path}.lags", (
            f"the wait from {names.id(earlier)} to {names.id(later)} of {name} must be at least "
            f"{ticks(least)} (min_wait), but at most {ticks(most)} "
            f"({'max_wait' if most else 'a 0-wait link'})"
        )

    def pausing(operation: int) -> tuple[str, str]:
        fault = "is in a 0-wait group or at an end of a max_wait, so it cannot be resumable"
        return names.operation(operation).fault("resumable", fault)

    def in_batches(arc: list[int]) -> tuple[str, str]:
        earlier, later, _, most = arc
        path, name = names.operation(earlier)
        return f"{path}.transfer_batches", (
            f"{name} has {'a max_wait' if most else 'a 0-wait link'} to {names.id(later)}, so its "
            f"lot moves on whole, and cannot go in {instance.transfer_batches[earlier]} batches"
        )

    report.add_each(arcs[arcs[:, 2] > arcs[:, 3]].tolist(), contradictory)
    tied = np.zeros(len(instance.product), np.bool_)
    tied[arcs[arcs[:, 3] < NO_LIMIT, :2]] = True
    report.add_each(np.flatnonzero(tied & instance.resumable).tolist(), pausing)
    ties = arcs[(arcs[:, 3] < NO_LIMIT) & (instance.transfer_batches[arcs[:, 0]] > 1)]
    report.add_each(ties[np.unique(ties[:, 0], return_index=True)[1]].tolist(), in_batches)


def running_order(instance: Instance, report: Report) -> Ints:
    """The operations, each after its predecessors.

    A cycle is refused even if it is all milestones, which could share one moment.
    """
    names, size, edges = report.names, len(instance.product), instance.arcs[:, :2]

    def describe(rows: list[int]) -> tuple[str, str]:
        members = names.stated(edges[rows, 0].tolist())
        loop = names.ids([*members, members[0]], " -> ")
        if (link := _link_on(instance, members)) is not None:
            return f"links[{link}]", f"the links form a cycle, so none can be first: {loop}"
        path, name = names.product_of(members[0])
        steps = {tuple(instance.operation_ids[end][1] for end in edges[row]) for row in rows}
        lags = instance.problem.products[instance.product[members[0]]].lags
        if any((lag.from_id, lag.to_id) in steps for lag in lags):
            field, cause = f"{path}.lags", "lags and predecessors"
        elif instance.arcs[rows, 3].all():
            field, cause = f"{names.operation(members[0]).field}.predecessor_ids", "predecessors"
        else:
            field, cause = f"{path}.zero_wait_groups", "0-wait groups and predecessors"
        return field, f"the {cause} of {name} form a cycle, so none can be first: {loop}"

    order = topological_order(size, edges, report)
    report.add_each(cycles(size, edges, order), describe)
    return np.array(order, np.int64)


def _link_on(instance: Instance, cycle: list[int]) -> int | None:
    """The first link that makes a step of the cycle."""
    ids = [instance.operation_ids[each] for each in cycle]
    steps = {
        (product, earlier, next_product, later)
        for (product, one), (next_product, other) in pairwise([*ids, ids[0]])
        for earlier in (one, "")
        for later in (other, "")
    }
    for index, link in enumerate(instance.problem.links):
        earlier = link.from_product_id, link.from_operation_id
        if (*earlier, link.to_product_id, link.to_operation_id) in steps:
            return index
    return None
