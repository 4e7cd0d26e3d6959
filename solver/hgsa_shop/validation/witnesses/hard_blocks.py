"""Searches for a way to run the blocks that plainer means could not place, or says why not."""

from collections.abc import Sequence

from hgsa_shop.feasibility.floor import Floor, MachineRun
from hgsa_shop.feasibility.members import Arc, Members
from hgsa_shop.feasibility.network import Network
from hgsa_shop.feasibility.overloads import Overload
from hgsa_shop.feasibility.placement import Member, Placement, wanted_by
from hgsa_shop.feasibility.search import BranchAndBound
from hgsa_shop.feasibility.trials import OutOfTrialsError, Trials
from hgsa_shop.feasibility.weeks import OrdinaryWeeks
from hgsa_shop.model.faults import NoPlanFoundError
from hgsa_shop.model.instance import NO_LIMIT, Instance, Ints
from hgsa_shop.model.limits import Limits
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.time.working_time import NEVER, WorkingTime
from hgsa_shop.model.wording import ticks
from hgsa_shop.validation.blocks import members_by_block
from hgsa_shop.validation.naming import Names
from hgsa_shop.validation.report import Report


def place_hard_blocks(
    instance: Instance,
    operations: Ints,
    machines: Machines,
    weeks: OrdinaryWeeks,
    limits: Limits,
    report: Report,
) -> None:
    if not len(operations):
        return
    names, trials = report.names, Trials(limits.max_wait_trials, report.checkpoint)
    placer = _BlockPlacer(instance, operations, machines, weeks, trials)
    for block in report.paced(members_by_block(instance, operations).values()):
        trials.begin(len(block))
        first = names.stated(block)[0]
        try:
            if fault := placer.place(block):
                name = names.product_of(first).name
                report.add(names.ties_field(first), f"the waits of {name} cannot be kept: {fault}")
        except OutOfTrialsError:
            report.raise_if_any()
            raise NoPlanFoundError(
                f"no plan was found: no way to keep the waits between {names.ids(block)} of "
                f"{names.product_of(first).name} turned up within the limit of "
                f"{limits.max_wait_trials:,} trials (max_wait_trials); allow longer waits, or "
                "list the operations that share a machine as each other's predecessors"
            ) from None


class _BlockPlacer:
    def __init__(
        self,
        instance: Instance,
        operations: Ints,
        machines: Machines,
        weeks: OrdinaryWeeks,
        trials: Trials,
    ) -> None:
        self._instance, self._trials = instance, trials
        self._members, self._names = Members(instance, operations), Names(instance.problem)
        self._weekly = Floor(instance, machines, weeks.teams.of_worker, teams=weeks.teams)
        self._nonstop = Floor(instance, machines, lambda _: WorkingTime.always())
        self._teams = machines.teams
        self._real = Floor(instance, machines, machines.working_time, teams=self._teams)
        self._by_shape: dict[tuple[tuple[Member, ...], tuple[Arc, ...]], Placement | None] = {}

    def place(self, block: list[int]) -> str | None:
        """Keep a witness, for every week if there is one. Otherwise return the reason."""
        instance, likely = self._instance, self._members.workable_modes(block)
        members = tuple(self._members.member(operation, instance.now) for operation in block)
        arcs = self._members.arcs_among(block)
        # No two starts of a block are further apart than this.
        span = sum(most for *_, most, _ in arcs if most < NO_LIMIT)
        span += sum(duration for member in members for _, duration in member.modes)

        if (members, arcs) not in self._by_shape:
            horizon = instance.now + instance.ticks_per_week + span
            network = Network(members, arcs, self._weekly, self._trials, min(horizon, NEVER))
            self._by_shape[members, arcs] = BranchAndBound(network).run(likely)
        if (placement := self._by_shape[members, arcs]) is None:
            network = Network(members, arcs, self._nonstop, self._trials)
            if (search := BranchAndBound(network)).run(likely) is None:
                return self._contradiction(block, network, search)
            releases = instance.release[block].tolist()
            members = tuple(map(self._members.member, block, releases))
            used, wanted = wanted_by(members)
            horizon = min(self._teams.last_chance(used, wanted, max(releases)) + span, NEVER)
            network = Network(members, arcs, self._real, self._trials, horizon)
            if (placement := BranchAndBound(network).run(likely)) is None:
                return self._no_shift(block, used, wanted)
        self._members.keep_as_witness(block, placement)
        return None

    def _contradiction(self, block: Sequence[int], network: Network, search: BranchAndBound) -> str:
        names = self._names
        if search.conflict is None:
            loop = names.ids([block[member] for member in network.cycle] or block)
            fault = f"the durations and least waits of {loop} add up to more than a longest wait"
        elif isinstance(search.conflict, Overload):
            resource, holds = search.conflict
            ids = names.ids([block[member] for member in sorted({hold.member for hold in holds})])
            fault = (
                f"{ids} would need more of {names.resource(resource).name} at once than there is"
            )
        else:
            machine, runs, changeover = search.conflict
            ids, on = names.ids([block[run.member] for run in runs]), names.machine(machine).name
            if changeover:
                fault = f"{ids} would leave {on} no time for its changeover of {ticks(changeover)}"
            elif self._instance.runs_loads[machine]:
                fault = f"{ids} would need {on} at once, but {self._not_a_load(machine, runs)}"
            elif len(runs) > 2:
                fault = f"{ids} would run at once on {on}, which has {len(runs) - 1} places"
            else:
                fault = f"{ids} would need {on} at once"
        choices = any(len(member.modes) > 1 for member in network.members)
        return fault + (", and no choice of alternatives works" if choices else "")

    def _not_a_load(self, machine: int, runs: Sequence[MachineRun]) -> str:
        size, capacity = sum(run.size for run in runs), self._instance.capacity[machine]
        if len({run.family for run in runs}) > 1:
            return "a load has only one family"
        if size > capacity:
            return f"their sizes add up to {size}, and a load holds {capacity}"
        return "all of a load starts and ends together"

    def _no_shift(self, block: Sequence[int], machines: set[int], resources: set[int]) -> str:
        on_shift = [m for m in sorted(machines) if self._instance.calendar[m] >= 0]
        people = [r for r in sorted(resources) if self._instance.resource_calendar[r] >= 0]
        places = *map(self._names.machine, on_shift[:4]), *map(self._names.resource, people[:4])
        shown = " and ".join(place.name for place in places)
        return f"{self._names.ids(block)} do not fit together into the shifts of {shown}"
