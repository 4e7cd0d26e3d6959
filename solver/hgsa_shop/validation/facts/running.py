"""When running work will end, and what its machine is then set for."""

import numpy as np

from hgsa_shop.model.concessions import Concession, ConcessionKind
from hgsa_shop.model.instance import NOT_FIXED, Instance
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.validation.facts.holding import Holdings
from hgsa_shop.validation.naming import Names
from hgsa_shop.validation.reading.actuals import RUNNING
from hgsa_shop.validation.report import Report
from hgsa_shop.validation.warnings.progress import warn_of_overruns


def end_running_work(instance: Instance, holdings: Holdings, report: Report) -> None:
    """Fill in `fixed_end`, with a concession for work that has to go on through a stop."""
    if not len(running := np.flatnonzero(instance.fixed_end == RUNNING)):
        return
    now, overruns = instance.now, []
    for index in report.paced(running.tolist()):
        operation, time = instance.operations[index], holdings.working_time(index)
        assert operation.actual is not None
        start, left = int(operation.actual.start), operation.actual.remaining
        if left is None:
            done = time.worked(start, now) if operation.resumable else now - start
            if (left := instance.fixed_duration(index) - done) < 0:
                overruns.append((index, -left))
                left = 0

        end = time.finish(now, int(left)) if operation.resumable else NEVER
        if end == NEVER:
            end = now + int(left)
            if (stop := time.first_stop(now if operation.resumable else start, end)) < end:
                _concede_stop(instance, holdings, report.names, index, stop, end)
        instance.fixed_end[index] = max(end, start)
    warn_of_overruns(instance, overruns)


def _concede_stop(
    instance: Instance, holdings: Holdings, names: Names, operation: int, stop: int, end: int
) -> None:
    """Names its machine, unless that works at the stop and one of its resources does not."""
    problem, machine = instance.problem, instance.fixed_machine.item(operation)
    name, resource_id = names.machine(machine).name, ""
    if holdings.teams.of_worker(machine).works_at(stop):
        held = zip(holdings.demands(operation), holdings.picks(operation), strict=True)
        staying = (resource for demand, resource in held if not demand.setup_only)
        away = next(it for it in staying if not holdings.teams.of_resource(it).works_at(stop))
        name, resource_id = names.resource(away).name, problem.resources[away].id
    reason = "has too few shifts left" if instance.resumable[operation] else "cannot pause"
    message = (
        f"{names.operation(operation).name} is running and {reason}, so it goes on until "
        f"tick {end}, though {name} stops at tick {stop}"
    )
    kind, ids = ConcessionKind.RUNS_THROUGH_STOP, (instance.operation_ids[operation],)
    concession = Concession(kind, message, ids, problem.machines[machine].id)
    instance.concessions.append(concession._replace(resource_id=resource_id))


def hold_machines_from_now(instance: Instance) -> None:
    """Work that has been booked has begun, whatever the clock that booked it said."""
    start = instance.fixed_start
    ahead = np.flatnonzero(instance.started & (instance.now < start) & (start < instance.fixed_end))
    instance.booked_ahead.update(zip(ahead.tolist(), start[ahead].tolist(), strict=True))
    start[ahead] = instance.now


def pass_junctions(instance: Instance) -> None:
    """A junction that waits only for started work is a fact too."""
    first = len(instance.operation_ids)
    arcs = instance.arcs[instance.arcs[:, 1] >= first]
    earlier, later, least, _ = arcs.T
    instance.started[first:] = True
    for _ in range(2):  # one may follow another, but no third
        instance.started[later[~instance.started[earlier]]] = False
        np.maximum.at(instance.fixed_end, later, instance.fixed_end[earlier] + least)
    instance.fixed_end[first:] *= instance.started[first:]
    instance.fixed_start[first:] = np.where(instance.started, instance.fixed_end, NOT_FIXED)[first:]


def share_last_family(instance: Instance, machines: Machines) -> None:
    """Give all work that has begun on a machine the family of the last to begin."""
    start, end, machine = instance.fixed_start, instance.fixed_end, instance.fixed_machine
    begun = (start != NOT_FIXED) & (start <= instance.now) & (start < end)
    operations = np.flatnonzero(begun & machines.changes_over[machine])
    columns = (column[operations].tolist() for column in (start, end, machine, instance.family))
    ids = map(instance.operation_ids.__getitem__, operations.tolist())
    rows = sorted((s, e, i, m, f) for s, e, m, f, i in zip(*columns, ids, strict=True))
    last = {on: family for *_, on, family in rows}
    last |= {on: instance.initial_family[on] for on in last if instance.changing_over[on]}
    instance.family[operations] = [last[on] for on in machine[operations].tolist()]
