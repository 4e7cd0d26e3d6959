"""What a plan was made with, and a later problem may no longer say."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from hgsa_shop.model.faults import fault
from hgsa_shop.model.problem import Downtime, Machine, Objective, Problem, Resource
from hgsa_shop.model.schedule import Schedule
from hgsa_shop.model.wording import quoted

_Key = tuple[str, int, int]
_Worker = TypeVar("_Worker", Machine, Resource)


class Stop(NamedTuple):
    machine_id: str  # or a resource's id
    start: int
    end: int  # as it was to be
    repaired: int | None = None

    @property
    def real_end(self) -> int:
        return self.end if self.repaired is None else min(self.repaired, self.end)


class Redo(NamedTuple):
    product_id: str
    operation_id: str
    at: int
    report: str  # what the shop still says of the lost run


class LateStart(NamedTuple):
    product_id: str
    operation_id: str
    fixed_start: int


class Memory(NamedTuple):
    now: int | None = None  # for a first plan
    stops: Sequence[Stop] = ()
    redone: Sequence[Redo] = ()
    objective: Objective | None = None  # if one was asked for
    late_starts: Sequence[LateStart] = ()


class KnownStops:
    """A stop holds until it is ended. Leaving it out of the next day's problem does not end it.

    A stop that the problem newly states, with the machine and start of an old one, replaces that.
    """

    def __init__(self, problem: Problem, remembered: Iterable[Stop] = ()) -> None:
        self._resources = {resource.id for resource in problem.resources}
        workers: list[Machine | Resource] = [*problem.machines, *problem.resources]
        keys = ((it.id, down.start, down.end) for it in workers for down in it.downtime)
        self._stated = {key: Stop(*key) for key in keys}
        # A problem has only what is left of a stop at tick 0.
        old = [((it.machine_id, max(it.start, 0), it.end), it) for it in remembered if it.end > 0]
        corrected = {key[:2] for key in self._stated.keys() - dict(old).keys()} if old else set()
        self._kept: dict[_Key, Stop] = {}
        for key, stop in old:
            clipped = Stop(*key, None if stop.repaired is None else max(stop.repaired, 0))
            if key in self._stated:
                self._stated[key] = clipped
            elif stop[:2] not in corrected:
                self._kept[key] = clipped

    @property
    def kept(self) -> list[Stop]:
        """Those that only the old plan has."""
        return list(self._kept.values())

    @property
    def to_remember(self) -> list[Stop]:
        return [stop for stop in (*self._stated.values(), *self.kept) if stop.start < stop.end]

    def repair(self, machines: set[str], now: int) -> None:
        """End the stops that these machines are in."""
        ended = set()
        for stops in (self._stated, self._kept):
            for key, stop in stops.items():
                if stop.machine_id in machines and stop.start <= now < stop.end:
                    stops[key] = stop._replace(repaired=min(now, stop.real_end))
                    ended.add(stop.machine_id)
        for machine in sorted(machines - ended):
            raise fault("replan.repaired", f"{self._name(machine)} has no stop under way")

    def call_off(self, machines: set[str], now: int) -> None:
        """Drop the stops that these machines have yet to begin, unless the problem has them."""
        off = {key for key in self._kept if key[0] in machines and key[1] >= now}
        for machine in sorted(machines - {key[0] for key in off}):
            cause = "has no stop to come that only the old plan remembers"
            raise fault("replan.called_off", f"{self._name(machine)} {cause}")
        self._kept = {key: stop for key, stop in self._kept.items() if key not in off}

    def _name(self, worker: str) -> str:
        return f"{'resource' if worker in self._resources else 'machine'} {quoted(worker)}"

    def put_into(self, machines: Sequence[_Worker]) -> list[_Worker]:
        """The machines or resources of the problem that states them."""
        changed = {it.machine_id for it in self._stated.values() if it.repaired is not None}
        changed |= {it.machine_id for it in self.kept}
        downtime = defaultdict(list)
        for stop in (*self._stated.values(), *self.kept) if changed else ():
            downtime[stop.machine_id].append(Downtime(stop.start, stop.real_end))
        return [replace(m, downtime=downtime[m.id]) if m.id in changed else m for m in machines]


def first_memory(problem: Problem) -> Memory:
    return Memory(stops=KnownStops(problem).to_remember, objective=problem.objective)


def late_starts(problem: Problem, schedule: Schedule) -> list[LateStart]:
    """The problem is as it was stated, before a replan gave any fixed start up."""
    wishes = {
        (product.id, operation.id): operation.fixed_start
        for product in problem.products
        for operation in product.operations
        if operation.fixed_start is not None
    }
    return [
        LateStart(*row[:2], wishes[row[:2]])
        for row in (schedule if wishes else ())
        if wishes.get(row[:2], row.start) < row.start
    ]


def recalled(problem: Problem, memory: Memory, stops: KnownStops | None = None) -> Problem:
    """With the stops and the objective of an old plan. `stops` are its own, after any news."""
    objective = memory.objective
    if objective is Objective.TARDINESS and all(it.due_time is None for it in problem.products):
        objective = None
    stops = stops or KnownStops(problem, memory.stops)
    machines = stops.put_into(problem.machines)
    resources = stops.put_into(problem.resources) if problem.resources else problem.resources
    return replace(
        problem, machines=machines, resources=resources, objective=problem.objective or objective
    )
