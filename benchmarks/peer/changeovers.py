"""The changeovers of one machine, as constraints."""

from collections.abc import Sequence
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

from benchmarks.peer.messages import Machine, Operation


class Task(NamedTuple):
    """One way to run an operation."""

    at: Any  # its start, in working ticks where the machine keeps a clock of its own
    duration: int
    used: Any
    operation: Operation

    @property
    def is_fixed(self) -> bool:
        return self.operation.fixed_start is not None


class Changeovers:
    def __init__(self, model: Any, machine: Machine, tasks: Sequence[Task], now: int) -> None:
        self._model, self._machine, self._tasks, self._now = model, machine, tasks, now

    def add(self) -> None:
        """Pairs search better than a circuit, but are right only if no detour is quicker."""
        if any(task.is_fixed for task in self._tasks) or self._has_quicker_detour():
            self._add_circuit()
        else:
            self._add_pairs()

    def _has_quicker_detour(self) -> bool:
        shortest: dict[int, int] = {}
        for _, duration, _, operation in self._tasks:
            shortest[operation.family] = min(duration, shortest.get(operation.family, duration))
        table = self._machine.changeovers
        return any(
            table[a, c] > table[a, b] + shortest[b] + table[b, c]
            for a, b, c in product([self._machine.initial_family, *shortest], shortest, shortest)
        )

    def _add_pairs(self) -> None:
        for task in self._tasks:
            self._keep_apart(None, task, task.used)
        for one, other in combinations(self._tasks, 2):
            ahead = self._model.new_bool_var("")
            self._keep_apart(one, other, ahead, one.used, other.used)
            self._keep_apart(other, one, ~ahead, one.used, other.used)

    def _add_circuit(self) -> None:
        model, idle = self._model, self._model.new_bool_var("")
        arcs = [(0, 0, idle)]
        for node, task in enumerate(self._tasks, 1):
            arcs.append((node, node, ~task.used))
            model.add_implication(task.used, ~idle)
        for (tail, first), (head, second) in permutations(enumerate([None, *self._tasks]), 2):
            follows = model.new_bool_var("")
            arcs.append((tail, head, follows))
            if second:
                self._keep_apart(first, second, follows)
        model.add_circuit(arcs)

    def _keep_apart(self, first: Task | None, second: Task, *conditions: Any) -> None:
        """`first` is None at the start of the machine's work."""
        before = first.operation.family if first else self._machine.initial_family
        needed = self._machine.changeovers[before, second.operation.family]
        after_fixed = first is None or first.is_fixed
        if after_fixed and second.is_fixed:
            needed = 0
        if first:
            ready = first.at + first.duration + needed
            self._model.add(second.at >= ready).only_enforce_if(conditions)
        if needed and after_fixed:
            self._model.add(second.at >= self._now + needed).only_enforce_if(conditions)
