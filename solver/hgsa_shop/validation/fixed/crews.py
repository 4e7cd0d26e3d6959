"""Chooses the resources of fixed work, and refuses fixed work that must collide on them."""

from collections.abc import Iterator

import numpy as np

from hgsa_shop.feasibility.holds import Usage, hold_of
from hgsa_shop.feasibility.rostering import Post, Roster
from hgsa_shop.feasibility.trials import OutOfTrialsError, Trials
from hgsa_shop.model.demands import Demand
from hgsa_shop.model.instance import Flags, Instance
from hgsa_shop.model.limits import Limits
from hgsa_shop.validation.facts.holding import Holdings
from hgsa_shop.validation.report import Report


class FixedCrews:
    """The times must still be those that were asked for."""

    def __init__(
        self, instance: Instance, holdings: Holdings, limits: Limits, report: Report
    ) -> None:
        self._instance, self._holdings, self._report = instance, holdings, report
        self._allowance = limits.max_mode_trials
        self._capacity: list[int] = instance.resource_capacity.tolist()
        fixed = np.flatnonzero(instance.is_fixed())
        self._needs: list[tuple[int, int, Demand]] = [
            (operation, index, demand)
            for operation in report.paced(fixed.tolist() if self._capacity else ())
            for index, demand in enumerate(holdings.demands(operation))
        ]
        self._needs.sort(key=lambda it: (len(it[2].resources), instance.fixed_start[it[0]]))
        self._posts = [
            Post(hold_of(demand, *self._times(operation), post), demand.resources)
            for post, (operation, _, demand) in enumerate(self._needs)
        ]
        self.choosing = np.zeros(len(instance.product), np.bool_)
        self.choosing[[o for o, _, demand in self._needs if len(demand.resources) > 1]] = True

    def __bool__(self) -> bool:
        return bool(self._needs)

    def refuse_collisions(self) -> None:
        """Facts and absences are left out: where one is in the way, the start gives way instead."""
        names, instance = self._report.names, self._instance

        def describe(group: list[int]) -> tuple[str, str]:
            operation, _, demand = self._needs[group[0]]
            path, name = names.operation(operation)
            who = names.resources(demand.resources, " or ")
            others = sorted({self._needs[post][0] for post in group} - {operation})
            return f"{path}.fixed_start", (
                f"{name} is fixed at tick {instance.fixed_start[operation]} and needs {who}, but "
                f"there is not enough for it and for the fixed {names.operation(others[0]).name}"
                + (f" and {len(others) - 1:,} more" if len(others) > 1 else "")
            )

        # Work that cannot be staffed even by itself is refused as open work is.
        failures = self._failures(self._roster(self._posts, Usage(self._capacity)))
        groups = (g for g in failures if len({self._needs[post][0] for post in g}) > 1)
        self._report.add_each(groups, describe)

    def choose(self, delayed: Flags) -> None:
        """Marks as `delayed` the work for which nobody is in and free. That holds nothing yet."""
        instance, usage = self._instance, Usage(self._capacity)
        for fact in self._report.paced(np.flatnonzero(instance.started).tolist()):
            for resource, hold in self._holdings.of(fact):
                usage.book(resource, hold)
        posts = [
            post._replace(resources=[r for r in post.resources if self._is_in(need[0], need[2], r)])
            for post, need in zip(self._report.paced(self._posts), self._needs, strict=True)
        ]
        roster = self._roster(posts, usage)
        for group in self._failures(roster, delayed):
            # Any of them may be the one that loses least by waiting, unless it has begun.
            first, *rivals = (self._needs[post][0] for post in group)
            to_come = [it for it in rivals if instance.fixed_start[it] > instance.now]
            delayed[[first, *to_come]] = True
        for post, resource in roster.given.items():
            instance.workable_resources[self._needs[post][:2]] = resource

    def _roster(self, posts: list[Post], usage: Usage) -> Roster:
        return Roster(posts, usage, Trials(self._allowance, self._report.checkpoint))

    def _failures(self, roster: Roster, skipped: Flags | None = None) -> Iterator[list[int]]:
        for post, (operation, _, _) in enumerate(self._report.paced(self._needs)):
            if skipped is None or not skipped[operation]:
                try:
                    if group := roster.add(post):
                        yield group
                except OutOfTrialsError:
                    yield [post]

    def _times(self, operation: int) -> tuple[int, int, int]:
        instance = self._instance
        columns = instance.fixed_start, instance.fixed_end, instance.setup
        start, end, setup = (column.item(operation) for column in columns)
        return start, end, setup

    def _is_in(self, operation: int, demand: Demand, resource: int) -> bool:
        """Whether the work starts and ends with this resource just as it would without."""
        instance, (start, end, setup) = self._instance, self._times(operation)
        machine = instance.fixed_machine.item(operation)
        team = self._holdings.teams.team(machine, [demand], [resource])
        duration = instance.mode_duration.item(instance.first_mode[operation])
        run = team.first_run(start, duration, setup, instance.resumable.item(operation), start)
        return run == (start, end)
