"""Replaces ids with numbers, checking each value on the way."""

from collections.abc import Mapping, Sequence

import numpy as np

from hgsa_solver.domain.instance import NOT_FIXED, Instance, Ints
from hgsa_solver.domain.limits import Limits
from hgsa_solver.domain.problem import Alternative, Operation, Problem
from hgsa_solver.validation.downtime import read_downtime
from hgsa_solver.validation.edges import read_edges
from hgsa_solver.validation.naming import Names, Place, Ragged, quoted
from hgsa_solver.validation.report import Report
from hgsa_solver.validation.values import REFUSED, look_up, number_ids, read_times


def index_problem(problem: Problem, limits: Limits, report: Report) -> Instance:
    """The problem as arrays, with `block` and `workable_mode` still to be worked out.

    Raises if any value or reference is bad, because no later stage could make sense of it.
    """
    names, products = Names(problem), problem.products
    machines = number_ids([m.id for m in problem.machines], 0, names.machine, limits, report)
    number_ids([product.id for product in products], 0, names.product, limits, report)

    operations: list[Operation] = []
    numbers = []
    for index, product in enumerate(report.paced(products)):
        if not product.operations:
            path, name = names.product(index)
            report.add(f"{path}.operations", f"{name} has no operations; it needs at least one")
        ids = [operation.id for operation in product.operations]
        numbers.append(number_ids(ids, len(operations), names.operation, limits, report))
        operations.extend(product.operations)

    first_mode, mode_machine, mode_duration = _read_modes(operations, machines, names, report)
    precedences, links = read_edges(problem, numbers, names, report)
    fixed_start = _read_fixed_starts(operations, names, report)
    release = _read_releases(problem, names, report)
    downtime = read_downtime(problem, names, report)
    report.raise_if_any()

    owner = np.repeat(np.arange(len(products)), [len(p.operations) for p in products])
    return Instance(
        problem=problem,
        operation_ids=[(p.id, operation.id) for p in products for operation in p.operations],
        product=owner,
        release=release[owner],
        fixed_start=fixed_start,
        first_mode=first_mode,
        mode_machine=mode_machine,
        mode_duration=mode_duration,
        workable_mode=first_mode[:-1],
        precedences=precedences,
        links=links,
        block=np.arange(len(operations)),
        downtime=downtime,
    )


def _read_modes(
    operations: Sequence[Operation], machines: Mapping[str, int], names: Names, report: Report
) -> tuple[Ints, Ints, Ints]:
    owners = Ragged([1 + len(operation.alternatives) for operation in operations])
    modes: list[Operation | Alternative] = []
    for operation in report.paced(operations):
        modes.append(operation)
        modes.extend(operation.alternatives)

    def locate(mode: int) -> Place:
        operation, position = owners.locate(mode)
        own = names.operation(operation)
        if position == 0:
            return own
        return Place(
            f"{own.field}.alternatives[{position - 1}]", f"alternative {position} of {own.name}"
        )

    def unknown(mode: int) -> tuple[str, str]:
        (path, name), wanted = locate(mode), modes[mode].machine_id
        fault = f"needs machine {quoted(wanted)}, which is not among the problem's machines"
        return f"{path}.machine_id", f"{name} {'has no machine_id' if wanted == '' else fault}"

    machine = np.array(look_up([mode.machine_id for mode in modes], machines), np.int64)
    report.add_each(np.flatnonzero(machine == REFUSED).tolist(), unknown)
    duration = read_times([mode.duration for mode in modes], "duration", locate, report)
    return np.array(owners.starts, np.int64), machine, duration


def _read_fixed_starts(operations: Sequence[Operation], names: Names, report: Report) -> Ints:
    fixed = [index for index, o in enumerate(operations) if o.fixed_start is not None]
    starts = np.full(len(operations), NOT_FIXED, np.int64)
    starts[fixed] = read_times(
        [operations[index].fixed_start for index in fixed],
        "fixed_start",
        lambda position: names.operation(fixed[position]),
        report,
    )
    return starts


def _read_releases(problem: Problem, names: Names, report: Report) -> Ints:
    top = Place("", "the problem")
    earliest = read_times([problem.earliest_start], "earliest_start", lambda _: top, report)
    releases = [product.release_time for product in problem.products]
    return np.maximum(read_times(releases, "release_time", names.product, report), earliest)
