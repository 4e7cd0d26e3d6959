"""Places first the appointments and what is tied to started work, with the least delay it finds."""

import numpy as np

from hgsa_shop.feasibility.floor import Floor, MachineRun
from hgsa_shop.feasibility.holds import Hold, hold_of
from hgsa_shop.feasibility.members import Members
from hgsa_shop.feasibility.network import Network
from hgsa_shop.feasibility.placement import Member, Placement, wanted_by
from hgsa_shop.feasibility.search import BranchAndBound
from hgsa_shop.feasibility.trials import Trials
from hgsa_shop.model.batches import Lot
from hgsa_shop.model.demands import Demand, Demands
from hgsa_shop.model.instance import NO_DEADLINE, NOT_FIXED, Flags, Instance, Ints
from hgsa_shop.model.limits import Limits
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.validation.blocks import blocks_before, members_by_block, turns
from hgsa_shop.validation.graphs import components
from hgsa_shop.validation.report import Report

_SHARE_FOR_IMPROVING = 20  # of `max_wait_trials`, one in this many: a replan must stay quick


def place_urgent_work(
    instance: Instance, firm: Flags, machines: Machines, limits: Limits, report: Report
) -> None:
    """Fill in `urgent` and its witness, and move each deadline that the witness misses.

    Blocks are placed one by one, the most pressing first. Where that misses a deadline, all the
    work that competes for the same machines and resources is searched together, for the least total
    delay. `firm` work has a witness at its own start already, and is never delayed.
    """
    if not (instance.deadline < NO_DEADLINE).any():
        return
    urgent = _mark_urgent(instance)
    placer = _UrgentPlacer(instance, urgent, firm, machines, limits, report)
    turn = turns(instance, urgent, instance.deadline)
    for rivals in report.paced(_rivals(instance, urgent, machines, report)):
        blocks = sorted(members_by_block(instance, rivals).values(), key=lambda b: turn[b[0]])
        if not placer.place(blocks):
            stated = rivals[(rivals < len(instance.operation_ids)) & ~firm[rivals]]
            first = int(stated[instance.deadline[stated].argmin()])
            path, name = report.names.operation(first)
            fault = "has to follow work that has started, but no shift has room for it"
            if instance.appointment[first] != NOT_FIXED:
                path += ".fixed_start"
                fault = "cannot keep its fixed_start, and no later shift has room for it"
            report.add(path, f"{name} {fault} and for what must be done with it")
    instance.deadline[urgent] = np.maximum(instance.deadline, instance.workable_start)[urgent]


def _mark_urgent(instance: Instance) -> Ints:
    pressing = instance.deadline < NO_DEADLINE
    concerned = np.isin(instance.product, instance.product[pressing]) | bool(instance.problem.links)
    arcs = instance.arcs[concerned[instance.arcs[:, 1]]]
    instance.urgent[:] = blocks_before(instance, pressing, arcs)
    return np.flatnonzero(instance.urgent)


def _rivals(instance: Instance, urgent: Ints, machines: Machines, report: Report) -> list[Ints]:
    """Sets of urgent operations that have no arc, machine or resource in common."""
    size = len(instance.block)
    owner = np.repeat(np.arange(size), np.diff(instance.first_mode))
    contended = instance.urgent[owner] & machines.can_be_full[instance.mode_machine]
    uses = np.column_stack((owner, size + instance.mode_machine))[contended]
    edges = np.concatenate((uses, instance.arcs[instance.urgent[instance.arcs[:, 1]], :2]))
    first_resource, demands = size + len(instance.capacity), Demands(instance)
    needy = np.flatnonzero(instance.urgent[owner] & (np.diff(instance.mode_needs).ravel() > 0))
    users: dict[tuple[Demand, ...], int] = {}
    shared = [
        (user, users.setdefault(demands.of_mode(mode), user))
        for mode, user in zip(report.paced(needy.tolist()), owner[needy].tolist(), strict=True)
    ]
    shared += [
        (u, first_resource + r) for each, u in users.items() for d in each for r in d.resources
    ]
    edges = np.concatenate((edges, np.array(shared, np.int64).reshape(-1, 2)))
    part = components(first_resource + len(instance.resource_capacity), edges, report)[urgent]
    order = np.argsort(part, kind="stable")
    return np.split(urgent[order], np.flatnonzero(np.diff(part[order])) + 1)


class _UrgentPlacer:
    def __init__(
        self,
        instance: Instance,
        urgent: Ints,
        firm: Flags,
        machines: Machines,
        limits: Limits,
        report: Report,
    ) -> None:
        self._instance, self._members = instance, Members(instance, urgent)
        self._limits, self._checkpoint = limits, report.checkpoint
        self._firm, self._teams = firm, machines.teams
        self._fixed, self._filling = (_booked(instance, machines) for _ in range(2))
        share = limits.max_wait_trials // _SHARE_FOR_IMPROVING
        self._one_by_one, self._together = (Trials(share, report.checkpoint) for _ in range(2))
        self._done: dict[int, list[int]] = {}  # the batches of what is placed; the last is its end

    def place(self, blocks: list[list[int]]) -> bool:
        instance, everything = self._instance, [o for block in blocks for o in block]
        lateness = NEVER
        for operation in everything:
            if self._firm[operation]:
                self._book(operation, self._members.member(operation, 0))
        if all(self._firm[block[0]] or self._place_next(block) for block in blocks):
            late = instance.workable_start[everything] - instance.deadline[everything]
            lateness = sum(np.maximum(late, 0).tolist())
        if lateness and len(blocks) > 1:
            for operation in everything:
                self._done.pop(operation, None)
            if best := self._search(everything, self._fixed, self._together, lateness):
                self._members.keep_as_witness(everything, best)
                return True
        return lateness < NEVER

    def _place_next(self, block: list[int]) -> bool:
        floor = self._filling
        members = [self._members.member(operation, 0) for operation in block]
        placement = self._search(block, floor, self._one_by_one)
        if placement is None:  # beyond all that is booked, it is as easy as in the empty shop
            machines, wanted = wanted_by(members)
            clear = max(map(floor.free_from, machines))
            clear = max([clear, *(floor.usage.free_from[resource] for resource in wanted)])
            trials = Trials(self._limits.max_wait_trials, self._checkpoint)
            placement = self._search(block, floor, trials, earliest=clear)
        if placement is None:
            return False
        self._members.keep_as_witness(block, placement)
        for operation, member in zip(block, members, strict=True):
            self._book(operation, member)
        return True

    def _book(self, operation: int, member: Member) -> None:
        """Where its witness has it."""
        instance, [mode] = self._instance, self._members.workable_modes([operation])
        (machine, duration), demands = member.modes[mode], member.demands_in(mode)
        picks = instance.workable_resources[operation, : len(demands)].tolist()
        start = instance.workable_start.item(operation)
        time = self._teams.throughout(machine, demands, picks) if member.resumable else None
        end = time.finish(start, duration) if time else start + duration
        batches = instance.transfer_batches.item(operation)
        self._done[operation] = Lot(duration, member.setup, time).done(start, end, batches)
        if start < end:
            self._filling.book(machine, member.run(start, end))
        for demand, resource in zip(demands, picks, strict=True):
            self._filling.usage.book(resource, hold_of(demand, start, end, member.setup))

    def _search(
        self,
        operations: list[int],
        floor: Floor,
        trials: Trials,
        lateness_to_beat: int = NEVER,
        earliest: int = 0,
    ) -> Placement | None:
        instance, members, tasks = self._instance, self._members, []
        for operation in operations:
            arrivals = [
                tuple(done + least for done in self._done[earlier][-batches:])
                for earlier, _, least, _, batches in members.arcs_into[operation]
                if earlier in self._done
            ]
            ready = max(instance.release.item(operation), earliest, *(it[0] for it in arrivals))
            arrivals = [*members.handovers(operation), *(it for it in arrivals if len(it) > 1)]
            task = members.member(operation, ready)._replace(arrivals=tuple(arrivals))
            latest = instance.appointment.item(operation) if self._firm[operation] else NEVER
            deadline = instance.deadline.item(operation)
            tasks.append(task._replace(deadline=deadline, latest_start=latest))
        network = Network(tasks, members.arcs_among(operations), floor, trials)
        likely = members.workable_modes(operations) if lateness_to_beat == NEVER else None
        return BranchAndBound(network, lateness_to_beat).best_within_trials(likely)


def _booked(instance: Instance, machines: Machines) -> Floor:
    """The fixed and started work. What is over only leaves its machine set for a family."""
    floor = Floor(instance, machines, machines.working_time, teams=machines.teams)
    start, end, now = instance.fixed_start, instance.fixed_end, instance.now
    busy = (start != NOT_FIXED) & (start < end)
    floor.book_fixed_work(instance, np.flatnonzero(busy & (end > now)))
    for _, resource, amount, since, until in instance.holdings.tolist():
        floor.usage.book(resource, Hold(since, until, amount))
    family = instance.initial_family.copy()
    over = busy & (end <= now)
    family[instance.fixed_machine[over]] = instance.family[over]
    family[instance.fixed_machine[busy & (start <= now) & (end > now)]] = -1
    for machine in np.flatnonzero((family >= 0) & machines.changes_over).tolist():
        floor.book(machine, MachineRun(now - 1, now, int(family[machine])))
    return floor
