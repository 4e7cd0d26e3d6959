"""The flags that change a problem, for `what-if` and `compare`."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.changes import read_period, with_overtime, with_stop, without_orders
from hgsa_client.cli.flags.declaring import flag, repeated
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.summary import entry
from hgsa_client.errors import InputError, about
from hgsa_client.formats import LoadedProblem, load_problem
from hgsa_client.text.wording import one_line
from hgsa_client.ticks import Clock, finer

# The first has a word between its ends, and the second only a dash between two clock times.
_PERIODS = re.compile(r"(.+?) +(?:to|until|-) +(.+)"), re.compile(r"(.*:\d\d)-(\d\d?:\d\d)")


@dataclass(frozen=True, kw_only=True)
class ChangeFlags:
    overtime: Annotated[
        list[str] | None,
        repeated(
            "[WHO=]PERIOD",
            "An extra shift, as in 'Sat 06:00-14:00' for all, or "
            "'Lathe 1,Anna=2026-03-07 06:00-14:00'.",
        ),
    ] = None
    stop: Annotated[
        list[str] | None,
        repeated("WHO=PERIOD", "A machine or person is out, as in 'Saw=Tue 08:00 to Wed 12:00'."),
    ] = None
    drop: Annotated[list[str] | None, repeated("ORDER", "Leave this order out.")] = None
    changed: Annotated[
        Path | None, flag("FILE", "A copy of the problem with any other changes.")
    ] = None

    @property
    def are_given(self) -> bool:
        return bool(self.overtime or self.stop or self.drop or self.changed)

    def read(
        self, source: ProblemSource, loaded: LoadedProblem, plan: Result
    ) -> tuple[LoadedProblem, Problem]:
        """The problem and what the flags start from, in ticks that count both."""
        if self.changed is None:
            return loaded, loaded.problem
        planned = {(row.product_id, row.operation_id) for row in plan.schedule.operations}
        other = load_problem(self.changed, source.options(), planned)
        if other.progress != loaded.progress:
            raise InputError(f"{self.changed.name} must report the same progress as the problem")
        if not (loaded.clock.tick and other.clock.tick):
            return loaded, other.problem
        problem = finer(loaded.problem, other.clock.tick)
        clock = replace(loaded.clock, tick=Clock.of(problem).tick)
        return replace(loaded, problem=problem, clock=clock), finer(
            other.problem, loaded.clock.tick
        )

    def applied(
        self, problem: Problem, clock: Clock, date_order: str | None, now: int
    ) -> tuple[Problem, list[str]]:
        """And a line for each period, since a weekday's date depends on `now`."""
        lines = []
        for text in self.overtime or ():
            with about(f"--overtime {text!r}"):
                who, ends = _parts(text, problem)
                period = read_period(*ends, clock, date_order, now=now)
                problem = with_overtime(problem, *period, who)
            lines.append(_understood("Overtime", who, period, clock))
        for text in self.stop or ():
            with about(f"--stop {text!r}"):
                who, ends = _parts(text, problem)
                if not who:
                    raise InputError("say who is out, as in 'Saw=Tue 08:00-12:00'")
                period = read_period(*ends, clock, date_order, now=now, widen=True)
                for name in who:
                    problem = with_stop(problem, name, *period)
            lines.append(_understood("Stop", who, period, clock))
        return without_orders(problem, self.drop) if self.drop else problem, lines


def _understood(label: str, who: list[str], period: tuple[int, int], clock: Clock) -> str:
    start, end = map(clock.format_time, period)
    return entry(label, one_line(f"{', '.join(who) or 'everyone'}, from {start} to {end}"))


def _parts(text: str, problem: Problem) -> tuple[list[str], tuple[str, str]]:
    """An id may hold commas itself."""
    who, _, period = map(str.strip, text.rpartition("="))
    if not (match := next(filter(None, (it.fullmatch(period) for it in _PERIODS)), None)):
        raise InputError("write a period as 'Sat 06:00-14:00', or 'FROM to UNTIL' with dates")
    ids = {it.id for kind in (problem.machines, problem.resources) for it in kind}
    names = [who] if who in ids else [name.strip() for name in who.split(",") if name.strip()]
    return names, (match[1], match[2])
