"""Answers questions about an instance's machines, one at a time."""

from bisect import bisect_left
from functools import cached_property

import numpy as np

from hgsa_shop.model.instance import Instance
from hgsa_shop.model.teams import Teams
from hgsa_shop.model.time.spans import Flags
from hgsa_shop.model.time.working_time import WorkingTime

ANY = 0  # in a rule; as an operation's family it means none
_FAMILY_BITS = 31


class Machines:
    """Works each thing out when it is first asked for. Not for sharing between threads."""

    def __init__(self, instance: Instance, since: int = 0) -> None:
        """No machine works before `since`."""
        self._instance, self._since = instance, since
        numbers = np.arange(len(instance.capacity) + 1)
        self._first_rule: list[int] = np.searchsorted(instance.changeovers[:, 0], numbers).tolist()
        _, sources, targets, _ = instance.changeovers.T
        self._keys = (sources << _FAMILY_BITS | targets).data  # a view is quicker to bisect
        self.changes_over: Flags = np.diff(self._first_rule) > 0
        users = np.concatenate((instance.mode_machine, instance.fixed_machine[instance.started]))
        self.can_be_full: Flags = np.bincount(users, minlength=len(numbers) - 1) > instance.places

    @cached_property
    def teams(self) -> Teams:
        return Teams(self._instance, self._since)

    def working_time(self, machine: int) -> WorkingTime:
        return self.teams.of_worker(machine)

    def changeover(self, machine: int, before: int, after: int) -> int:
        """The working ticks between two families. `before` is -1 for a machine not yet set."""
        if before < 0 or before == after == ANY:
            return 0
        if before == after:
            pairs = [(before, after)]
        else:
            exact = [(before, after)] if before and after else []
            pairs = [*exact, *([(ANY, after)] if after else []), (before, ANY), (ANY, ANY)]
        first, end = self._first_rule[machine], self._first_rule[machine + 1]
        for source, target in pairs:
            key = source << _FAMILY_BITS | target
            if (rule := bisect_left(self._keys, key, first, end)) < end and self._keys[rule] == key:
                return int(self._instance.changeovers[rule, 3])
        return 0
