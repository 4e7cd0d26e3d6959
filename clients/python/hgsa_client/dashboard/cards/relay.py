"""The newest state of one solve, written by the thread that reads its stream."""

import secrets
import threading
import time
from collections.abc import Callable, Iterable
from copy import deepcopy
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
from hgsa_client.charts.layout.whole import ChartLayout
from hgsa_client.dashboard.cards.account import account, assumed
from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.dashboard.sentences import sentences, without_flags
from hgsa_client.errors import HgsaError, InputError
from hgsa_client.formats import LoadedProblem
from hgsa_client.replanning.replan import as_solved
from hgsa_client.text.wording import Line
from hgsa_client.ticks import Clock, in_clock
from hgsa_messages.schedules import valued
from hgsa_messages.streams import plan_in
from hgsa_messages.ticks import copy_ticks, schedule_for

NO_PLAN_YET = "Stopped with no plan yet."
_TOLD_OF_A_PLAN = (
    *("memory", "replan", "changes", "concessions", "changeover_time"),
    *("warnings", "omitted_warnings", "assumptions", "omitted_assumptions"),
)


@dataclass(frozen=True, eq=False)
class CardState:
    """One moment of a solve. Nothing in it changes, so any thread may read it at leisure."""

    phase: Literal["running", "ended", "failed"] = "running"
    status: str = "Waiting for the server…"
    figures: Result | None = None  # its schedule is not to be relied on
    plan: Result | None = None  # the newest schedule, with all that its server says of it


class Relay:
    """Keeps only the newest state, so a slow or late browser costs the solve nothing.

    As a context manager it wraps the reading of the stream, and records how that ended.
    """

    def __init__(self, loaded: LoadedProblem, title: str, basis: Basis | None = None) -> None:
        self.id = secrets.token_urlsafe(16)
        self.loaded, self.clock, self.title = loaded, loaded.clock, title
        self.problem = loaded.problem  # as it is drawn: a replan marks what had started
        self.basis = basis  # only for a visitor's own solve, which they may plan on from
        self.stop: Callable[[], None] = lambda: None
        self.solve_id = ""  # the server's, for a watched or a stored solve
        self.is_stored = False
        self.remark = ""
        self.replan: SolveRequest | None = None  # its request, if it has a plan in force
        self.old_plan: Schedule | None = None
        self.is_trial = False  # its lines compare it with more than the plan in force
        self.lines: list[Line] = []  # how it came about
        self.follows = ""  # the id of the card whose plan it replaces
        self.offers: dict[str, Callable[[], Relay]] = {}  # of the promise that was asked last
        self.shown_at = time.monotonic()
        self.began: float | None = None  # for a watched solve, in seconds since 1970
        self.state = CardState()
        self._history = History()
        self._history_lock = threading.Lock()
        self._drawn: tuple[Result, ChartLayout] | None = None
        self._drawing_lock = threading.Lock()

    @property
    def is_visitors_own(self) -> bool:
        """Only then may they stop it, or learn its id."""
        return self.basis is not None

    @staticmethod
    def of(problem: Problem, clock: Clock) -> "Relay":
        """For a solve whose files we have not seen."""
        return Relay(LoadedProblem(problem, clock), problem.name or "Schedule")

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
            result = deepcopy(response.result)
            cut_short = result.stop_reason == STOP_REASON_SHUTDOWN
            phase: Literal["ended", "failed"] = "failed" if cut_short else "ended"
            self.state = CardState(phase, outcome(result), result, result)

    def show(self, plan: Result, status: str) -> None:
        """Take in a plan that no search of this problem has made, and so has no bounds."""
        told = {field.name: it for field, it in plan.ListFields() if field.name in _TOLD_OF_A_PLAN}
        result = valued(self.problem, plan.schedule)
        result.MergeFrom(Result(**told))
        copy_ticks(self.problem, result)
        self.state = CardState("ended", status, result, result)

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
        elif self.state.plan is None:
            self.end("ended", NO_PLAN_YET)
        else:
            self.end("ended", outcome(Result()))

    def history(self) -> History:
        with self._history_lock:
            return History(self._history)

    def cautions(self, state: CardState) -> list[Caution]:
        said = self.loaded.left_out, self.loaded.shortfalls
        found = cautions(state.plan or Result(), self.clock, *said)
        if self.basis is None:
            return found
        return [it._replace(lines=[*map(without_flags, it.lines)]) for it in found]

    def account(self, state: CardState) -> list[Line]:
        """What a replan did comes once its search has ended."""
        if self.replan is None or state.plan is None or state.phase == "running":
            return self.lines
        done = [] if self.is_trial else account(self.replan, state.plan, self.clock)
        return [*self.lines, *done, *assumed(state.plan, self.clock)]

    def best(self) -> Result | None:
        """Its plan may lag behind the figures, which then give only how the search went."""
        state = self.state
        if state.figures is None or state.plan is None:
            return None
        result = deepcopy(state.plan)
        if not result.products:  # a program may relay responses that no server made
            for field in ("schedule", "makespan", "objective_value"):
                result.ClearField(field)
            result.MergeFrom(valued(self.problem, state.plan.schedule))
            copy_ticks(self.problem, result)
        for field in ("lower_bound", "objective_bound", "generations", "last_improvement"):
            setattr(result, field, getattr(state.figures, field))
        result.elapsed.CopyFrom(state.figures.elapsed)
        return result

    def layout(self, plan: Result, changes: Iterable[OperationReference]) -> ChartLayout:
        """Worked out when a browser first asks, and once for all of them."""
        with self._drawing_lock:
            if self._drawn is None or self._drawn[0] is not plan:
                drawn = ChartLayout(self.problem, plan.schedule, self.clock, changes, self.old_plan)
                self._drawn = plan, drawn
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


def _with_plan(state: CardState, progress: Progress) -> CardState:
    kept = plan_in(progress)
    if not progress.HasField("summary"):  # a program may relay responses that no server made
        kept.MergeFrom(Result(concessions=progress.concessions, warnings=progress.warnings))
    return replace(state, plan=kept)
