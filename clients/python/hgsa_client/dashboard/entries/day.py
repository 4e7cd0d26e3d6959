"""The shop beside its plan in force, while the entries are applied to it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from hgsa.v1.problem_pb2 import Machine, Operation, Problem, Product, Resource
from hgsa.v1.schedule_pb2 import ScheduledOperation
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.charts.layout.timescale import day_label
from hgsa_client.dashboard.entries.faults import wrong
from hgsa_client.dashboard.entries.form import Entry
from hgsa_client.errors import InputError
from hgsa_client.formats import LoadedProblem
from hgsa_client.tables.problems.progress import StepReport
from hgsa_client.ticks import Clock
from hgsa_messages.ticks import copy_ticks, memory_for, schedule_for
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.schedule import OperationKey


@dataclass
class Day:
    loaded: LoadedProblem
    plan: Result
    now: int = 0
    reports: dict[OperationKey, StepReport] = field(default_factory=dict)
    earlier_reports: dict[OperationKey, StepReport] = field(default_factory=dict)
    redo: list[OperationKey] = field(default_factory=list)
    repaired: set[str] = field(default_factory=set)
    called_off: set[tuple[str, int, int]] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        """It works on a copy of the plan, in the problem's ticks."""
        schedule = schedule_for(self.problem, self.plan)
        self.plan = Result(schedule=schedule, memory=memory_for(self.problem, self.plan))
        copy_ticks(self.problem, self.plan)

    @property
    def problem(self) -> Problem:
        return self.loaded.problem

    @problem.setter
    def problem(self, problem: Problem) -> None:
        self.loaded = replace(self.loaded, problem=problem)

    @property
    def clock(self) -> Clock:
        return self.loaded.clock

    @cached_property
    def rows(self) -> dict[OperationKey, ScheduledOperation]:
        return {(row.product_id, row.operation_id): row for row in self.plan.schedule.operations}

    @property
    def since(self) -> int:
        """The now of the plan in force."""
        return max(self.plan.memory.now, 0)

    def news(self) -> dict[str, Any]:
        """For `replan_message`."""
        return {
            "progress": self.reports,
            "progress_lists": self.loaded.progress_lists,
            "redo": self.redo,
            "repaired": self.repaired,
            "called_off": {who for who, _, _ in self.called_off},
        }

    def order(self, name: str) -> Product | None:
        return next((it for it in self.problem.products if it.id == name), None)

    def operation(self, entry: Entry) -> Operation | None:
        steps = (self.order(entry["order"]) or Product()).operations
        return next((it for it in steps if it.id == entry["step"]), None)

    def workers(self, *names: str) -> list[Machine | Resource]:
        everyone: list[Machine | Resource] = [*self.problem.machines, *self.problem.resources]
        return [it for it in everyone if it.id in names]

    def tick(self, entry: Entry, name: str, whole: Callable[[Fraction], int] = math.ceil) -> int:
        try:
            exact = self.clock.parse_time(entry[name])
        except InputError as error:
            raise wrong(name, str(error).partition("\n")[0]) from None
        if abs(exact) >= HORIZON_LIMIT:
            raise wrong(name, "that is too far off")
        return whole(exact)

    def time(self, tick: int) -> str:
        """Such as "Tue 4 May 08:00"."""
        wall = self.clock.moment(tick)
        return f"{day_label(wall)} {wall:%H:%M}" if wall else self.clock.format_time(tick)

    def span(self, start: int, end: int) -> str:
        first, last = self.clock.moment(start), self.clock.moment(end)
        is_one_day = first and last and first.date() == last.date()
        return f"{self.time(start)} to {f'{last:%H:%M}' if is_one_day else self.time(end)}"
