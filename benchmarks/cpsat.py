"""Puts a problem and a starting hint to the peer, and checks what comes back."""

import pickle
import subprocess
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.peer.messages import (
    Answer,
    Charge,
    Machine,
    Mode,
    Operation,
    Placement,
    Request,
    Shop,
    Wait,
)
from benchmarks.runs import Run, checked, module_command, value_of
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.schedule import Schedule
from hgsa_shop.model.time.spans import merged
from hgsa_solver import (
    Budget,
    Instance,
    Objective,
    Problem,
    ScheduledOperation,
    SolverPool,
    search,
    validate,
)

_CALENDAR_REACH = 1.3  # times the hint's length


def starting_hint(problem: Problem, seed: int) -> list[ScheduledOperation]:
    """The best of generation 0: dispatch rules and random orders, decoded but not annealed."""
    with SolverPool(1) as pool:
        [first] = search(validate(problem), Budget(max_generations=0), seed=seed, pool=pool)
        return first.schedule()


def run_cpsat(
    python: Path, problem: Problem, hint: Schedule, seconds: float, workers: int, seed: int
) -> Run:
    """The hint stands if CP-SAT finds nothing as good. `python` must have OR-Tools."""
    instance = validate(problem)
    if rules := uncovered(instance):
        raise SystemExit(f"the CP-SAT model does not cover {', '.join(rules)}")
    horizon, holds_an_optimum = _horizon(instance, max(row.end for row in hint))
    numbers = {machine.id: number for number, machine in enumerate(problem.machines)}
    plan = [Placement(numbers[row.machine_id], row.start, row.end) for row in hint]
    request = Request(_shop(instance, horizon), plan, seconds, workers, seed)
    output = subprocess.check_output(
        **module_command(python, "benchmarks.peer"), input=pickle.dumps(request)
    )
    answer: Answer = pickle.loads(output)

    found = [
        row._replace(machine_id=problem.machines[machine].id, start=start, end=end)
        for row, (machine, start, end) in zip(hint, answer.plan, strict=False)
    ]
    hinted = value_of(problem, hint)
    schedule = found if found and value_of(problem, found) <= hinted else list(hint)
    history = [(0.0, hinted), *(step for step in answer.history if step[1] < hinted)]
    bound = answer.bound if holds_an_optimum else 0
    run = Run(schedule, value_of(problem, schedule), bound, history, answer.seconds)
    return checked(problem, run, "CP-SAT")


def uncovered(instance: Instance) -> list[str]:
    """The problem's rules that the peer's model lacks."""
    is_used = {
        "started work": instance.started.any(),
        "links": instance.problem.links,
        "needs with a choice or hours": not _has_plain_needs(instance),
        "transfer batches": (instance.transfer_batches > 1).any(),
        "furnace loads": instance.runs_loads.any(),
    }
    return [rule for rule, used in is_used.items() if used]


def _has_plain_needs(instance: Instance) -> bool:
    operations = [one for product in instance.problem.products for one in product.operations]
    return not (
        any(one.calendar_id or one.downtime for one in instance.problem.resources)
        or any(other.needs for one in operations for other in one.alternatives)
        or any(
            one.resumable or need.setup_only or len(need.resource_ids) > 1
            for one in operations
            for need in one.needs
        )
    )


def _horizon(instance: Instance, makespan: int) -> tuple[int, bool]:
    """Each shift adds variables, so calendars are cut short, and then CP-SAT proves nothing."""
    if instance.objective is Objective.MAKESPAN:
        return makespan, True
    if instance.calendars:
        return instance.now + round(_CALENDAR_REACH * (makespan - instance.now)), False
    return max(instance.horizon, makespan), True


def _shop(instance: Instance, horizon: int) -> Shop:
    operations = list(_operations(instance))
    families: list[set[int]] = [set() for _ in instance.problem.machines]
    for operation in operations:
        for mode in operation.modes:
            families[mode.machine].add(operation.family)
    charges = list(map(Charge, instance.weight.tolist(), instance.charged_from.tolist()))
    return Shop(
        list(_machines(instance, families, horizon)),
        instance.resource_capacity.tolist(),
        operations,
        list(_waits(instance)),
        None if instance.objective is Objective.MAKESPAN else charges,
        instance.now,
        horizon,
    )


def _operations(instance: Instance) -> Iterator[Operation]:
    modes = list(map(Mode, instance.mode_machine.tolist(), instance.mode_duration.tolist()))
    ranges, families = pairwise(instance.first_mode.tolist()), iter(instance.family.tolist())
    resources = {one.id: number for number, one in enumerate(instance.problem.resources)}
    for number, product in enumerate(instance.problem.products):
        for operation in product.operations:
            (first, end), fixed = next(ranges), operation.fixed_start
            own = modes[first : end if fixed is None else first + 1]
            release = max(instance.now, product.release_time, operation.release_time)
            needs = [(resources[need.resource_ids[0]], need.amount) for need in operation.needs]
            yield Operation(number, own, release, fixed, operation.resumable, next(families), needs)


def _machines(instance: Instance, families: list[set[int]], horizon: int) -> Iterator[Machine]:
    rules = Machines(instance)
    for number, used in enumerate(families):
        stops = instance.downtime[instance.downtime[:, 0] == number, 1:]
        if (calendar := instance.calendar[number]) >= 0:
            # The last stop goes on past the horizon, so that no work can end beyond the shifts.
            beyond = [[horizon, horizon + instance.mode_duration.max()]]
            off_shift = instance.calendars[calendar].stops(horizon)
            stops = merged(np.concatenate((stops, off_shift, beyond)))
        initial = int(instance.initial_family[number])
        befores = [initial, *used] if rules.changes_over[number] else []
        yield Machine(
            int(instance.capacity[number]),
            [(start, end) for start, end in stops.tolist()],
            initial,
            {(a, b): rules.changeover(number, a, b) for a in befores for b in used},
        )


def _waits(instance: Instance) -> Iterator[Wait]:
    numbers = {ids: number for number, ids in enumerate(instance.operation_ids)}
    for product in instance.problem.products:
        at = {operation.id: numbers[product.id, operation.id] for operation in product.operations}
        for operation in product.operations:
            yield from (Wait(at[other], at[operation.id]) for other in operation.predecessor_ids)
        for group in product.zero_wait_groups:
            yield from (Wait(at[first], at[second], 0, 0) for first, second in pairwise(group))
        for lag in product.lags:
            yield Wait(at[lag.from_id], at[lag.to_id], lag.min_wait, lag.max_wait)
