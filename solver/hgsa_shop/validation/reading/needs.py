"""Reads what each mode needs besides its machine."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Flags, Ints
from hgsa_shop.model.limits import NEEDS_OF_AN_OPERATION
from hgsa_shop.model.problem import Need, Operation
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.reading.resources import UNITS, are_units
from hgsa_shop.validation.reading.values import REFUSED, look_up
from hgsa_shop.validation.report import Report


class Needs(NamedTuple):
    """As `Instance` holds them."""

    of_mode: Ints
    amount: Ints
    setup_only: Flags
    first_entry: Ints
    entry_resource: Ints


def read_needs(
    operations: Sequence[Operation], first_mode: Ints, resources: Mapping[str, int], report: Report
) -> Needs:
    reader = _Reader(resources, report)
    own = np.zeros((len(operations), 2), np.int64)
    needy = [index for index, operation in enumerate(operations) if operation.needs]
    if needy:
        own[needy] = [reader.read(operations[i].needs, i) for i in report.paced(needy)]
    of_mode = np.repeat(own, np.diff(first_mode), axis=0)
    for index, operation in enumerate(report.paced(operations)):
        if operation.alternatives and any(other.needs for other in operation.alternatives):
            there = reader.read_alternatives(operation, index)
            for mode, choice in enumerate(operation.choices, first_mode[index]):
                of_mode[mode] = there.get(str(choice.machine_id), own[index])
    first_entry = np.array([*accumulate(map(len, reader.entries), initial=0)], np.int64)
    return Needs(
        of_mode,
        np.array(reader.amount, np.int64),
        np.array(reader.setup_only, np.bool_),
        first_entry,
        np.fromiter(chain.from_iterable(reader.entries), np.int64, first_entry[-1]),
    )


class _Reader:
    """Lists that are made of the same objects are read once, and share their range of needs."""

    def __init__(self, resources: Mapping[str, int], report: Report) -> None:
        self._resources, self._report = resources, report
        self._known: dict[tuple[int, ...], tuple[int, int]] = {}
        self.amount: list[int] = []
        self.setup_only: list[bool] = []
        self.entries: list[list[int]] = []

    def read(self, needs: Sequence[Need], index: int, position: int = 0) -> tuple[int, int]:
        """Those of one of an operation's choices."""
        if (key := tuple(map(id, needs))) in self._known:
            return self._known[key]
        first, faults = len(self.amount), []
        if len(needs) > NEEDS_OF_AN_OPERATION:
            faults = [("", f"has {len(needs):,} needs, over the limit of {NEEDS_OF_AN_OPERATION}")]
        else:
            for number, need in enumerate(needs):
                if fault := self._add(need):
                    faults.append((f"[{number}].{fault[0]}", fault[1]))
        for field, story in faults:
            self._refuse(index, position, f"needs{field}", story)
        if not faults:
            self._known[key] = first, len(self.amount)
        return first, len(self.amount)

    def read_alternatives(self, operation: Operation, index: int) -> dict[str, tuple[int, int]]:
        """By machine, for those that have needs of their own."""
        found, stated = {}, dict[str, Sequence[Need]]()
        for position, other in enumerate(operation.alternatives, 1):
            machine = str(other.machine_id)
            if list(stated.setdefault(machine, other.needs)) != list(other.needs):
                fault = f"has other needs than an earlier one on machine {quoted(machine)}"
                self._refuse(index, position, "needs", f"{fault}; one machine has one list")
            elif other.needs:
                found[machine] = self.read(other.needs, index, position)
        return found

    def _add(self, need: Need) -> tuple[str, str] | None:
        """Returns the field and the words of its first fault."""
        ids = need.resource_ids
        if isinstance(ids, str):
            return "resource_ids", f"needs a list of resource ids, not the text {quoted(ids)}"
        if not (found := look_up(ids, self._resources)):
            return "resource_ids", "has a need that names no resource"
        if REFUSED in found:
            at = found.index(REFUSED)
            fault = f"needs {quoted(list(ids)[at])}, which is not among the problem's resources"
            return f"resource_ids[{at}]", fault
        if not are_units(need.amount):
            return "amount", f"needs an amount of {quoted(need.amount)}, but that must be {UNITS}"
        self.amount.append(need.amount)
        self.setup_only.append(bool(need.setup_only))
        self.entries.append(list(dict.fromkeys(found)))
        return None

    def _refuse(self, operation: int, position: int, field: str, story: str) -> None:
        self._report.add(*self._report.names.choice(operation, position).fault(field, story))
