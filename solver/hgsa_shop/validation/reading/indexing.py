"""Reads a whole problem into an instance."""

from collections.abc import Mapping, Sequence
from operator import attrgetter

import numpy as np

from hgsa_shop.model.instance import NO_DEADLINE, NOT_FIXED, Instance, Ints
from hgsa_shop.model.limits import HORIZON_LIMIT, MOST_BATCHES, MOST_UNITS, Limits
from hgsa_shop.model.problem import Alternative, Operation, Problem
from hgsa_shop.model.warnings import Warnings
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place, Ragged
from hgsa_shop.validation.reading.actuals import check_reported_resources, read_actuals
from hgsa_shop.validation.reading.calendars import read_calendars, read_followed
from hgsa_shop.validation.reading.capacities import read_capacities
from hgsa_shop.validation.reading.downtime import read_downtime
from hgsa_shop.validation.reading.edges import read_arcs
from hgsa_shop.validation.reading.families import Families
from hgsa_shop.validation.reading.junctions import with_links
from hgsa_shop.validation.reading.links import read_links
from hgsa_shop.validation.reading.needs import read_needs
from hgsa_shop.validation.reading.objective import read_margin, read_objective
from hgsa_shop.validation.reading.resources import read_resources
from hgsa_shop.validation.reading.under_way import with_changeovers_under_way
from hgsa_shop.validation.reading.values import (
    REFUSED,
    look_up,
    number_ids,
    read_counts,
    read_optional_times,
    read_time,
    read_times,
)
from hgsa_shop.validation.report import Report


def index_problem(problem: Problem, limits: Limits, report: Report) -> Instance:
    """The problem as arrays, as it is stated. Later stages fill in what must be worked out.

    Raises if any value or reference is bad, because no later stage could make sense of it.
    """
    names, products = report.names, problem.products
    machines = number_ids([m.id for m in problem.machines], 0, names.machine, limits, report)
    orders = number_ids([product.id for product in products], 0, names.product, limits, report)

    operations: list[Operation] = []
    numbers = []
    for index, product in enumerate(report.paced(products)):
        if not product.operations:
            fault = "has no operations; it needs at least one"
            report.add(*names.product(index).fault("operations", fault))
        ids = [operation.id for operation in product.operations]
        numbers.append(number_ids(ids, len(operations), names.operation, limits, report))
        operations.extend(product.operations)

    first_mode, mode_machine, mode_duration = _read_modes(operations, machines, report)
    arcs = read_arcs(problem, numbers, report)
    wishes = [operation.fixed_start for operation in operations]
    fixed_start = read_optional_times(wishes, NOT_FIXED, "fixed_start", names.operation, report)
    now = read_time(problem.earliest_start, "earliest_start", report)
    release = read_times([p.release_time for p in products], "release_time", names.product, report)
    objective, weight, charged_from = read_objective(problem, release, report)
    margin = read_margin(problem, report)
    facts = read_actuals(operations, machines, report)
    downtime = read_downtime(problem.machines, names.machine, report)
    calendar_numbers, calendars = read_calendars(problem, now, limits, report)
    calendar = read_followed(problem.machines, calendar_numbers, names.machine, report)
    resources = read_resources(problem, calendar_numbers, limits, report)
    needs = read_needs(operations, first_mode, resources.numbers, report)
    setup, material = (
        read_times([*map(attrgetter(field), operations)], field, names.operation, report)
        for field in ("setup_duration", "release_time")
    )
    batches, sizes = (
        read_counts([*map(attrgetter(field), operations)], field, most, names.operation, report)
        for field, most in (("transfer_batches", MOST_BATCHES), ("size", MOST_UNITS))
    )
    check_reported_resources(operations, resources.numbers, report)
    links = read_links(problem, orders, numbers, report)
    capacity = read_capacities(problem, report)
    families = Families(problem, limits, report)
    family, initial_family = families.of_operations(operations), families.initial()
    changeovers, under_way = families.changeovers(), families.under_way()
    report.raise_if_any()

    size = len(operations)
    owner = np.repeat(np.arange(len(products)), [len(p.operations) for p in products])
    started, fixed_machine = np.zeros(size, np.bool_), mode_machine[first_mode[:-1]]
    fixed_end = np.where(fixed_start == NOT_FIXED, 0, fixed_start + mode_duration[first_mode[:-1]])
    begun = facts[:, 0]
    started[begun] = True
    fixed_machine[begun], fixed_start[begun], fixed_end[begun] = facts[:, 1:].T
    instance = Instance(
        problem=problem,
        now=now,
        horizon=0,
        concessions=[],
        warnings=Warnings(),
        objective=objective,
        weight=weight,
        charged_from=charged_from,
        just_in_time_margin=margin,
        operation_ids=[(p.id, operation.id) for p in products for operation in p.operations],
        product=owner,
        resumable=np.array([bool(operation.resumable) for operation in operations]),
        family=family,
        family_names=families.names(),
        first_mode=first_mode,
        mode_machine=mode_machine,
        mode_duration=mode_duration,
        size=sizes,
        transfer_batches=batches,
        setup=setup,
        mode_needs=needs.of_mode,
        need_amount=needs.amount,
        need_setup_only=needs.setup_only,
        first_entry=needs.first_entry,
        entry_resource=needs.entry_resource,
        started=started,
        fixed_start=fixed_start,
        fixed_end=fixed_end,
        fixed_machine=fixed_machine,
        booked_ahead={},
        holdings=np.empty((0, 5), np.int64),
        appointment=np.full(size, NOT_FIXED),
        release=np.maximum(np.maximum(release, now)[owner], material),
        deadline=np.full(size, NO_DEADLINE),
        arcs=arcs,
        handovers=np.empty((0, 4), np.int64),
        batch_done=np.empty(0, np.int64),
        block=np.arange(size),
        workable_mode=first_mode[:-1].copy(),
        workable_start=np.zeros(size, np.int64),
        workable_resources=np.full(
            (size, max(np.diff(needs.of_mode).max(), *(len(o.needs) for o in operations))), -1
        ),
        urgent=np.zeros(size, np.bool_),
        capacity=capacity,
        runs_loads=np.array([bool(machine.runs_loads) for machine in problem.machines]),
        initial_family=initial_family,
        changing_over=np.zeros(len(capacity), np.bool_),
        calendar=calendar,
        downtime=downtime,
        changeovers=changeovers,
        resource_capacity=resources.capacity,
        resource_calendar=resources.calendar,
        resource_downtime=resources.downtime,
        calendars=calendars,
        ticks_per_week=calendars[0].clock.length(7) if calendars else 0,
        calendar_limit=calendars[0].limit if calendars else HORIZON_LIMIT,
    )
    return with_links(with_changeovers_under_way(instance, under_way, report), links, report)


def _read_modes(
    operations: Sequence[Operation], machines: Mapping[str, int], report: Report
) -> tuple[Ints, Ints, Ints]:
    owners = Ragged([1 + len(operation.alternatives) for operation in operations])
    modes: list[Operation | Alternative] = []
    for operation in report.paced(operations):
        modes.append(operation)
        modes.extend(operation.alternatives)

    def locate(mode: int) -> Place:
        return report.names.choice(*owners.locate(mode))

    def unknown(mode: int) -> tuple[str, str]:
        wanted = modes[mode].machine_id
        fault = f"needs machine {quoted(wanted)}, which is not among the problem's machines"
        return locate(mode).fault("machine_id", "has no machine_id" if wanted == "" else fault)

    machine = np.array(look_up([mode.machine_id for mode in modes], machines), np.int64)
    report.add_each(np.flatnonzero(machine == REFUSED).tolist(), unknown)
    duration = read_times([mode.duration for mode in modes], "duration", locate, report)
    return np.array(owners.starts, np.int64), machine, duration
