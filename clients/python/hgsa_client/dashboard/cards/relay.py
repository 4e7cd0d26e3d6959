"""The newest state of one solve, written by the thread that reads its stream."""

import secrets
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal, Self

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import OperationReference, Schedule
from hgsa.v1.scheduler_pb2 import (
    STOP_REASON_SHUTDOWN,
    Progress,
    Result,
    SolveRequest,
    SolveResponse,
)
from hgsa_client.charts import History
from hgsa_client.charts.cautions import Caution, cautions
from hgsa_client.charts.figures import outcome
from hgsa_client.charts.layout import Layout
from hgsa_client.dashboard.cards.account import account, assumed
from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.dashboard.sentences import sentences, without_flags
from hgsa_client.errors import HgsaError, InputError
from hgsa_client.formats import LoadedProblem
from hgsa_client.replanning.replan import as_solved
from hgsa_client.ticks import Clock, in_clock
from hgsa_client.wording import Line
from hgsa_messages.schedules import valued
from hgsa_messages.ticks import copy_ticks, schedule_for

NO_PLAN_YET = "Stopped with no plan yet."
_TOLD_OF_A_PLAN = (
    *("memory", "replan", "changes", "concessions", "changeover_time"),
    *("warnings", "omitted_warnings", "assumptions", "omitted_assumptions"),
)


@dataclass(frozen=True, eq=False)
class State:
    """One moment of a solve. Nothing in it changes, so any thread may read it at leisure."""

    phase: Literal["running", "ended", "failed"] = "running"
    status: str = "Waiting for the server…"
    figures: Result | None = None  # its schedule is not to be relied on
    schedule: Schedule | None = None
    summary: Result | None = None  # that schedule, with all that its server says of it


class Relay:
    """Keeps only the newest state, so a slow or late browser costs the solve nothing.

    As a context manager it wraps the reading of the stream, and records how that ended.
    """

    def __init__(
        self,
        problem: Problem,
        clock: Clock,
        title: str,
        notes: tuple[str, ...] = (),
        left_out: tuple[str, ...] = (),
        shortfalls: tuple[str, ...] = (),
    ) -> None:
        self.id = secrets.token_urlsafe(16)
        self.problem, self.clock, self.title, self.notes = problem, clock, title, notes
        self.stop: Callable[[], None] = lambda: None
        self.solve_id = ""  # the server's, for a watched or a stored solve
        self.is_stored = False
        self.may_stop = True  # for the page that has put it on the board
        self.remark = ""
        self.replan: SolveRequest | None = None  # its request, if it has a plan in force
        self.old_plan: Schedule | None = None
        self.is_trial = False  # its lines compare it with more than the plan in force
        self.stated = problem  # before a replan has marked what had started
        self.lines: list[Line] = []  # how it came about
        self.basis: Basis | None = None  # only for a visitor's own plan
        self.follows = ""  # the id of the card whose plan it replaces
        self.offers: dict[str, Callable[[], Relay]] = {}  # of the promise that was asked last
        self.left_out, self.shortfalls = left_out, shortfalls
        self.shown_at = time.monotonic()
        self.began: float | None = None  # for a watched solve, in seconds since 1970
        self.state = State()
        self._history = History()
        self._history_lock = threading.Lock()
        self._drawn: tuple[Schedule, Layout] | None = None
        self._drawing_lock = threading.Lock()

    @staticmethod
    def of(loaded: LoadedProblem, title: str, request: SolveRequest | None = None) -> "Relay":
        said = loaded.notes, loaded.left_out, loaded.shortfalls
        relay = Relay(loaded.problem, loaded.clock, title, *said)
        if request is not None:
            relay.take_request(request)
        return relay

    def take_request(self, request: SolveRequest) -> None:
        if request.HasField("replan"):
            self.replan, self.problem = request, as_solved(request)
            self.old_plan = schedule_for(request.problem, request.replan.plan_in_force)

    def release(self) -> None:
        """No page wants it any longer."""
        self.stop()

    def receive(self, response: SolveResponse) -> None:
        """Take in a response. It is copied, since it goes on to a caller who may change it."""
        if response.HasField("progress"):
            self._receive_progress(response.progress)
        elif response.HasField("result"):
            result = Result()
            result.CopyFrom(response.result)
            cut_short = result.stop_reason == STOP_REASON_SHUTDOWN
            phase: Literal["ended", "failed"] = "failed" if cut_short else "ended"
            self.state = State(phase, outcome(result), result, result.schedule, result)

    def show(self, plan: Result, status: str) -> None:
        """Take in a plan that no search of this problem has made, and so has no bounds."""
        told = {field.name: it for field, it in plan.ListFields() if field.name in _TOLD_OF_A_PLAN}
        result = valued(self.problem, plan.schedule)
        result.MergeFrom(Result(**told))
        copy_ticks(self.problem, result)
        self.state = State("ended", status, result, result.schedule, result)

    def receive_plan(self, progress: Progress) -> None:
        """Take in a schedule that may be older than the figures."""
        if self.state.figures is None:
            self._receive_progress(progress)
        else:
            self.state = _with_plan(self.state, progress)

    def end(self, phase: Literal["ended", "failed"], cause: str) -> None:
        self.state = replace(self.state, phase=phase, status=sentences(in_clock(cause, self.clock)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if self.state.phase != "running":
            return
        if isinstance(error, Exception):
            # The text of a program's own exception is not meant for a wall screen.
            reason = str(error) if isinstance(error, HgsaError) else "the solve failed"
            self.end("failed", reason)
        elif self.state.schedule is None:
            self.end("ended", NO_PLAN_YET)
        else:
            self.end("ended", outcome(Result()))

    def history(self) -> History:
        with self._history_lock:
            return History(self._history)

    def cautions(self, state: State) -> list[Caution]:
        found = cautions(state.summary or Result(), self.clock, self.left_out, self.shortfalls)
        if self.basis is None:
            return found
        return [it._replace(lines=[*map(without_flags, it.lines)]) for it in found]

    def account(self, state: State) -> list[Line]:
        """What a replan did comes once its search has ended."""
        if self.replan is None or state.summary is None or state.phase == "running":
            return self.lines
        done = [] if self.is_trial else account(self.replan, state.summary, self.clock)
        return [*self.lines, *done, *assumed(state.summary, self.clock)]

    def best(self) -> Result | None:
        """Its plan may lag behind the figures, which then give only how the search went."""
        state = self.state
        if state.figures is None or state.summary is None:
            return None
        result = Result()
        result.CopyFrom(state.summary)
        if not result.products:  # a program may relay responses that no server made
            for field in ("schedule", "makespan", "objective_value"):
                result.ClearField(field)
            result.MergeFrom(valued(self.problem, state.summary.schedule))
            copy_ticks(self.problem, result)
        for field in ("lower_bound", "objective_bound", "generations", "last_improvement"):
            setattr(result, field, getattr(state.figures, field))
        result.elapsed.CopyFrom(state.figures.elapsed)
        return result

    def layout(self, schedule: Schedule, changes: Iterable[OperationReference]) -> Layout:
        """Worked out when a browser first asks, and once for all of them."""
        with self._drawing_lock:
            if self._drawn is None or self._drawn[0] is not schedule:
                self._drawn = (
                    schedule,
                    Layout(self.problem, schedule, self.clock, changes, self.old_plan),
                )
            return self._drawn[1]

    def _receive_progress(self, progress: Progress) -> None:
        with self._history_lock:
            self._history.add(progress)
        state = _with_plan(self.state, progress) if progress.HasField("schedule") else self.state
        figures = Result(
            makespan=progress.best_makespan,
            lower_bound=progress.lower_bound,
            generations=progress.generation,
            last_improvement=progress.last_improvement,
            elapsed=progress.elapsed,
            objective=progress.objective,
            objective_value=progress.best_objective,
            objective_bound=progress.objective_bound,
        )
        self.state = replace(state, phase="running", status="Searching…", figures=figures)


def clock_of(problem: Problem, unit: str = "") -> Clock:
    try:
        return Clock.of(problem, unit)
    except InputError:  # an origin that no calendar reaches: the plan is still worth showing
        return Clock()


def _with_plan(state: State, progress: Progress) -> State:
    said = Result(concessions=progress.concessions, warnings=progress.warnings)
    kept = Result(schedule=progress.schedule)
    kept.MergeFrom(progress.summary if progress.HasField("summary") else said)
    return replace(state, schedule=kept.schedule, summary=kept)
