"""Finds resources for each open operation by itself, and refuses work for which there are none."""

from functools import lru_cache

import numpy as np

from hgsa_shop.feasibility.crews import CrewSearch
from hgsa_shop.feasibility.trials import OutOfTrialsError, Trials
from hgsa_shop.model.demands import Demands
from hgsa_shop.model.faults import NoPlanFoundError
from hgsa_shop.model.instance import NOT_FIXED, Flags, Instance, Ints
from hgsa_shop.model.limits import Limits
from hgsa_shop.model.wording import ticks
from hgsa_shop.validation.blocks import members_by_block
from hgsa_shop.validation.report import Report


class OpenCrews:
    def __init__(self, instance: Instance, limits: Limits, report: Report) -> None:
        self._instance, self._limits, self._report = instance, limits, report
        trials = Trials(limits.max_mode_trials, report.checkpoint)
        self._search = search = CrewSearch(instance, trials)
        self._demands, self._names = Demands(instance), report.names
        self._every_week = lru_cache(4096)(
            lambda machine, *rest: search.every_week([machine], *rest)
        )
        has_needs = np.diff(instance.mode_needs).ravel() > 0
        self._needy: Flags = np.logical_or.reduceat(has_needs, instance.first_mode[:-1])
        self._needy &= instance.fixed_start == NOT_FIXED

    def choose(self) -> None:
        """Fill in `workable_resources`, with another `workable_mode` where that takes one."""
        needy = self._report.paced(np.flatnonzero(self._needy).tolist())
        self._report.add_each((each for each in needy if not self._staff(each)), self._describe)

    def doubts(self, laid: Ints, forked: Flags) -> list[int]:
        """Staffs blocks as they are laid. Returns a member of each that this quick way fails."""
        instance = self._instance
        laid = laid[np.isin(instance.block[laid], instance.block[self._needy])]
        instance.workable_resources[laid] = -1
        blocks = self._report.paced(members_by_block(instance, laid).values())
        return [block[0] for block in blocks if not self._staff_block(block, forked.item(block[0]))]

    def _staff_block(self, block: list[int], forked: bool) -> bool:
        """With people who are all in throughout. Members that may overlap share nobody."""
        instance, teams = self._instance, self._search.real
        modes, starts = instance.workable_mode[block], instance.workable_start[block]
        span = int((starts + instance.mode_duration[modes]).max() - starts.min())
        workers, release = instance.mode_machine[modes].tolist(), int(instance.release[block].max())
        held: set[int] = set()
        for operation, mode in zip(block, modes.tolist(), strict=True):
            demands = self._demands.of_mode(mode)
            if forked:
                demands = tuple(
                    each._replace(resources=tuple(r for r in each.resources if r not in held))
                    for each in demands
                )
            try:
                picks = self._search.every_week(workers, demands, release, (span, 0, False))
            except OutOfTrialsError:
                return False
            if picks is None:
                return False
            instance.workable_resources[operation, : len(picks)] = picks
            workers += teams.workers(each for each in picks if each not in held)
            held.update(picks)
        return True

    def _staff(self, operation: int) -> bool:
        instance = self._instance
        likely = instance.workable_mode.item(operation)
        modes = self._modes(operation)
        release = instance.release.item(operation)
        weekly = self._every_week, 0 if release <= self._search.ample else release
        try:
            for seek, ready in (weekly, (self._search.ever, release)):
                for mode in (likely, *(other for other in modes if other != likely)):
                    machine, demands = instance.mode_machine.item(mode), self._demands.of_mode(mode)
                    picks = seek(machine, demands, ready, self._run(operation, mode))
                    if picks is not None:
                        instance.workable_mode[operation] = mode
                        instance.workable_resources[operation, : len(picks)] = picks
                        return True
        except OutOfTrialsError:
            self._report.raise_if_any()
            raise NoPlanFoundError(
                "no plan was found: no workable choice of resources turned up for "
                f"{self._names.operation(operation).name} within the limit of "
                f"{self._limits.max_mode_trials:,} trials (max_mode_trials); if you know one that "
                "works, list those resources first in its needs"
            ) from None
        return False

    def _modes(self, operation: int) -> list[int]:
        modes = range(*self._instance.first_mode[operation : operation + 2].tolist())
        return [mode for mode in modes if not self._instance.too_large[mode]]

    def _run(self, operation: int, mode: int) -> tuple[int, int, bool]:
        instance = self._instance
        setup, resumable = instance.setup.item(operation), instance.resumable.item(operation)
        return instance.mode_duration.item(mode), setup, resumable

    def _describe(self, operation: int) -> tuple[str, str]:
        instance, names = self._instance, self._names
        first, end = instance.first_mode[operation : operation + 2].tolist()
        mode = next(each for each in self._modes(operation) if self._demands.of_mode(each))
        (path, name), demands = names.choice(operation, mode - first), self._demands.of_mode(mode)
        machine = instance.mode_machine.item(mode)
        duration, setup, resumable = self._run(operation, mode)
        who = " and ".join(names.resources(each.resources, " or ") for each in demands)
        on, release = names.machine(machine).name, instance.release.item(operation)
        capacity = instance.resource_capacity
        if short := [d for d in demands if capacity[list(d.resources)].max() < d.amount]:
            resources, amount, _ = short[0]
            most = capacity[list(resources)].max()
            who = names.resources(resources, " or ")
            fault = f"needs {amount} of {who}, which is more than a capacity of {most}"
        elif self._search.enough_hands(demands) is None:
            fault = f"needs {who} at once, which is more than there are"
        elif not resumable and self._search.ever(
            machine, demands, release, (duration, setup, True)
        ):
            fault = (
                f"takes {ticks(duration)}, but {on} and {who} never work together for that long; "
                "if it may pause, make it resumable"
            )
        elif self._search.ever(machine, demands, release, (1, 1, True)):
            fault = f"takes {ticks(duration)}, but {on} and {who} have too little time together"
        else:
            fault = f"needs {on} and {who}, which never work at one time from tick {release} on"
        more = " (and it can run in no other way)" if end - first > 1 else ""
        return f"{path}.needs", f"{name} {fault}{more}"
