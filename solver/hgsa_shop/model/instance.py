"""A validated problem, with indices in place of ids."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hgsa_shop.model.concessions import Concession
from hgsa_shop.model.problem import Objective, Operation, Problem
from hgsa_shop.model.time.hours import Hours
from hgsa_shop.model.time.spans import Flags, Ints
from hgsa_shop.model.warnings import Warnings

__all__ = ["NOT_FIXED", "NO_DEADLINE", "NO_LIMIT", "Flags", "Instance", "Ints"]

NOT_FIXED = -1
NO_DEADLINE = NO_LIMIT = 2**60


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """What `validate` returns. Only `problem` is public; the rest may change in any release.

    Machines, products and operations are numbered in the order that the problem lists them, and
    times are its own ticks. A mode is one way to run an operation. An operation is open unless it
    is fixed or started. A block is a set of operations that longest waits tie together, with any
    steps that lie between them; an operation with no such tie is a block of its own.

    After the problem's operations come the junctions: milestones through which many operations
    wait for many others. They have no id and no row, and each counts to a product that it precedes.
    """

    problem: Problem
    now: int
    horizon: int  # work done one operation at a time, after every obstacle, has ended by then
    concessions: list[Concession]
    warnings: Warnings

    objective: Objective
    weight: Ints  # for each product; 0 if it does not count, as under the makespan
    charged_from: Ints  # for each product: its due time, or for flow time its release time
    just_in_time_margin: int | None

    operation_ids: list[tuple[str, str]]  # (product id, operation id)
    product: Ints
    resumable: Flags
    # 0 is none. Facts may overlap, so all work that began on a machine by now is given the family
    # of the last to begin. The machine is free to change over once all of that work has ended.
    family: Ints
    family_names: list[str]
    first_mode: Ints  # operation i has modes first_mode[i] to first_mode[i + 1], its own first
    mode_machine: Ints
    mode_duration: Ints
    size: Ints  # for each operation; see `too_large`
    transfer_batches: Ints  # for each operation; `batches_on` says which arcs carry them

    setup: Ints  # for each operation; above 0 if it has a need that is only for the setup
    mode_needs: Ints  # rows of (first need, end); an operation's modes share theirs where they can
    need_amount: Ints
    need_setup_only: Flags
    first_entry: Ints  # need i is met by one of the entries first_entry[i] to first_entry[i + 1]
    entry_resource: Ints

    started: Flags
    fixed_start: Ints  # where fixed and started work finally is; NOT_FIXED for open work
    fixed_end: Ints  # 0 for open work
    fixed_machine: Ints  # a fact may name a machine that is in none of the operation's modes
    # Work that was booked as starting after now takes its machine from now, as its `fixed_start`
    # says. This has the start that was booked, by operation.
    booked_ahead: dict[int, int]
    # Rows of (operation, resource, amount, start, end): what fixed and started work still holds.
    holdings: Ints
    # The `fixed_start` that was asked for work that is open all the same, or NOT_FIXED: it may have
    # to start later, or its resources are to be chosen. For changeovers it counts as fixed.
    appointment: Ints

    release: Ints  # counts now, the stated releases, and fixed and started predecessors
    deadline: Ints  # the latest start that an appointment or a wait allows, or NO_DEADLINE
    # Sorted rows of (earlier, later, min_wait, max_wait or NO_LIMIT), one for each pair. Once
    # validation has ended, only those between open operations are left.
    arcs: Ints
    # What is left of the arcs that bring batches from fixed and started work to open work: rows of
    # (later, min_wait, first, end), whose batches are done at `batch_done[first:end]`. The release
    # counts only the first batch, since the mode decides when the others are needed.
    handovers: Ints
    batch_done: Ints
    block: Ints  # numbered from 0 so that arcs never lead to a lower block
    # A placement of each open block in the empty shop, in which only differences of time matter.
    # Urgent work is placed all together round the fixed and started work, at the very times.
    workable_mode: Ints
    workable_start: Ints
    workable_resources: Ints  # a row for each operation, padded with -1; fixed work holds these
    urgent: Flags  # work with a deadline, all that it waits for, and the rest of their blocks

    capacity: Ints
    runs_loads: Flags
    initial_family: Ints  # or -1
    # A changeover is under way. The initial family, which has no name, then stands for that state,
    # and holds after the work that has begun too.
    changing_over: Flags
    calendar: Ints  # for each machine, an index of `calendars`, or -1
    downtime: Ints  # rows of (machine, start, end): sorted, merged and none empty
    changeovers: Ints  # sorted rows of (machine, from_family, to_family, duration); 0 means any

    resource_capacity: Ints
    resource_calendar: Ints
    resource_downtime: Ints

    calendars: list[Hours]
    ticks_per_week: int  # rounded up; 0 with no calendars
    calendar_limit: int  # a machine that has a calendar works no later than this

    @cached_property
    def operations(self) -> list[Operation]:
        """As the problem states them, so without the junctions."""
        return [each for product in self.problem.products for each in product.operations]

    @cached_property
    def places(self) -> Ints:
        """How many operations, or else loads, each machine can run at once."""
        return np.where(self.runs_loads, 1, self.capacity)

    @cached_property
    def too_large(self) -> Flags:
        """The modes that cannot be used, since no load of their machine holds the operation."""
        machine, size = self.mode_machine, np.repeat(self.size, np.diff(self.first_mode))
        in_loads = self.runs_loads[machine] & (self.mode_duration > 0)
        unfit: Flags = in_loads & (size > self.capacity[machine])
        return unfit

    def is_fixed(self) -> Flags:
        """The work that has a fixed start, and has not started. Validation may yet open some."""
        fixed: Flags = (self.fixed_start != NOT_FIXED) & ~self.started
        return fixed

    def arcs_among(self, marked: Flags) -> Ints:
        arcs: Ints = self.arcs[marked[self.arcs[:, :2]].all(axis=1)]
        return arcs

    def fixed_duration(self, operation: int) -> int:
        """That of its last mode on its `fixed_machine`, or else its own."""
        modes = range(*self.first_mode[operation : operation + 2].tolist())
        machine = self.fixed_machine[operation]
        there = (mode for mode in modes if self.mode_machine[mode] == machine)
        return int(self.mode_duration[max(there, default=modes[0])])

    def batches_on(self, arcs: Ints) -> Ints:
        """In how many batches the lot passes along each arc.

        A link waits for the whole lot. It leads to another product, or else to a junction.
        """
        earlier, later = arcs[:, 0], arcs[:, 1]
        own = (self.product[earlier] == self.product[later]) & (later < len(self.operation_ids))
        return np.where(own, self.transfer_batches[earlier], 1)

    def just_in_time_aims(self) -> dict[int, int]:
        """By product, the completion up to which its work is held back. Empty with no margin."""
        if (margin := self.just_in_time_margin) is None:
            return {}
        dues = enumerate(product.due_time for product in self.problem.products)
        return {number: max(due - margin, 0) for number, due in dues if due is not None}
