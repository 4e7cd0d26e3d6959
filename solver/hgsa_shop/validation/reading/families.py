"""Reads the families, and the changeovers between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.limits import Limits
from hgsa_shop.model.problem import Operation, Problem
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place, Ragged
from hgsa_shop.validation.reading.values import REFUSED, Locate, read_times
from hgsa_shop.validation.report import Report


class Families:
    """Numbers families from 1 as they are met. The empty one is 0."""

    def __init__(self, problem: Problem, limits: Limits, report: Report) -> None:
        self._machines, self._names, self._report = problem.machines, report.names, report
        self._longest = limits.max_id_length
        self._numbers = {"": 0}

    def names(self) -> list[str]:
        """By number, once all have been read and none was refused."""
        return list(self._numbers)

    def of_operations(self, operations: Sequence[Operation]) -> Ints:
        return self._number([o.family for o in operations], "family", self._names.operation)

    def initial(self) -> Ints:
        families = [machine.initial_family for machine in self._machines]
        numbers = self._number(families, "initial_family", self._names.machine)
        return np.where(numbers > 0, numbers, -1)

    def under_way(self) -> Ints:
        """Rows of (machine, to_family, remaining), for the changeovers that have begun."""
        found = [(at, it) for at, m in enumerate(self._machines) if (it := m.changeover_under_way)]

        def locate(index: int) -> Place:
            path, name = self._names.machine(found[index][0])
            return Place(f"{path}.changeover_under_way", f"the changeover under way on {name}")

        family = self._number([it.to_family for _, it in found], "to_family", locate)
        left = read_times([it.remaining for _, it in found], "remaining", locate, self._report)
        return np.column_stack((np.array([at for at, _ in found], np.int64), family, left))

    def changeovers(self) -> Ints:
        """Sorted rows of (machine, from_family, to_family, duration)."""
        counts = [len(machine.changeovers) for machine in self._machines]
        rules = [rule for machine in self._machines for rule in machine.changeovers]
        owners = Ragged(counts)

        def locate(index: int) -> Place:
            machine, position = owners.locate(index)
            place, rule = self._names.machine(machine), rules[index]
            before, after = (
                quoted(family) if family else "any family"
                for family in (rule.from_family, rule.to_family)
            )
            noun = f"the changeover from {before} to {after}"
            return place.part(f"changeovers[{position}]", noun)

        def twice(index: int) -> tuple[str, str]:
            path, name = locate(index)
            return path, f"{name} is listed more than once; each pair can have only one duration"

        machine = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
        before = self._number([rule.from_family for rule in rules], "from_family", locate)
        after = self._number([rule.to_family for rule in rules], "to_family", locate)
        duration = read_times([rule.duration for rule in rules], "duration", locate, self._report)
        order = np.lexsort((before * len(self._numbers) + after, machine))
        rows: Ints = np.column_stack((machine, before, after, duration))[order]
        repeated = ((rows[1:, :3] == rows[:-1, :3]) & (rows[1:, :3] != REFUSED)).all(axis=1)
        self._report.add_each(order[1:][repeated].tolist(), twice)
        return rows

    def _number(self, families: Sequence[Any], field: str, locate: Locate) -> Ints:
        def describe(index: int) -> tuple[str, str]:
            fault = f"must be text of at most {self._longest:,} characters (max_id_length)"
            return locate(index).bad_value(field, fault)

        self._report.checkpoint()
        if set(map(type, families)) - {str}:
            families = [family if isinstance(family, str) else None for family in families]
        known = self._numbers
        for family in dict.fromkeys(families):
            if family not in known:
                good = family is not None and len(family) <= self._longest
                known[family] = len(known) if good else REFUSED
        numbers = np.fromiter(map(known.__getitem__, families), np.int64, len(families))
        self._report.add_each(np.flatnonzero(numbers == REFUSED).tolist(), describe)
        return numbers
