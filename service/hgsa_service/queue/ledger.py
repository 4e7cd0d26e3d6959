"""Joins the runs of one queued solve into one story: what is left to do, and the best so far."""

from copy import deepcopy
from typing import TypeVar

from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Progress, Result, SolveRequest
from hgsa_messages.streams import drop_plan, plan_in
from hgsa_service.messages.durations import to_duration
from hgsa_service.messages.search_options import read_options
from hgsa_service.policy import Policy
from hgsa_service.queue.claims import Claim, Snapshot

_Report = TypeVar("_Report", Progress, Result)
_SHORTEST_RUN = 0.1
_SECONDS_BETWEEN_REPORTS = 0.25


class Ledger:
    """Made on the solve's thread, since a saved plan can be large."""

    def __init__(self, claim: Claim) -> None:
        self._spent = claim.seconds_spent
        self._before = Progress.FromString(claim.figures or b"")
        self._first_generation = self._before.generation + (claim.figures is not None)
        self._earlier = None if claim.best is None else Result.FromString(claim.best)
        self._change_cost = 0
        self._figures: Progress | None = None
        self._unsaved: Result | None = None

    def resume(self, request: SolveRequest, policy: Policy) -> Schedule | None:
        """Shortens the request to what is left of it, and gives the plan to start from."""
        if self._spent:
            left = read_options(request, policy).time_limit - self._spent
            request.time_limit.CopyFrom(to_duration(max(left, _SHORTEST_RUN)))
        if request.HasField("max_generations"):
            request.max_generations = max(request.max_generations - self._first_generation, 0)
        if self._earlier:
            request.seed = self._earlier.seed
        self._change_cost = request.change_cost
        request.stream_schedules = True
        request.progress_interval.CopyFrom(to_duration(_SECONDS_BETWEEN_REPORTS))
        return self._earlier and self._earlier.schedule

    def enter(self, progress: Progress) -> None:
        figures = deepcopy(progress)  # watchers have the original
        drop_plan(figures)
        figures.generation += self._first_generation
        self._figures = self._continued(figures)
        if progress.HasField("schedule"):
            self._unsaved = plan_in(progress)

    def news(self) -> tuple[bytes | None, bytes | None]:
        """The figures are never saved ahead of their plan, so none is taken back after a loss."""
        figures, best = self._figures, self._unsaved
        if figures and best:
            best.generations, best.last_improvement = figures.generation, figures.last_improvement
            best.lower_bound, best.objective_bound = figures.lower_bound, figures.objective_bound
            best.elapsed.CopyFrom(figures.elapsed)
        self._figures = self._unsaved = None
        return figures and figures.SerializeToString(), best and best.SerializeToString()

    def final(self, result: Result) -> Snapshot:
        result.generations += self._first_generation
        self._continued(result)
        change_cost = result.replan.change_cost or self._change_cost
        figures = Progress(
            generation=result.generations,
            best_makespan=result.makespan,
            lower_bound=result.lower_bound,
            elapsed=result.elapsed,
            best_objective=result.objective_value + change_cost * len(result.changes),
            objective_bound=result.objective_bound,
            objective=result.objective,
            rank=result.rank,
            last_improvement=result.last_improvement,
        )
        seconds = result.elapsed.ToTimedelta().total_seconds()
        return Snapshot(seconds, figures.SerializeToString(), result.SerializeToString())

    def _continued(self, message: _Report) -> _Report:
        seconds = message.elapsed.ToTimedelta().total_seconds()
        message.elapsed.CopyFrom(to_duration(self._spent + seconds))
        message.lower_bound = max(message.lower_bound, self._before.lower_bound)
        message.objective_bound = max(message.objective_bound, self._before.objective_bound)
        if message.last_improvement:
            message.last_improvement += self._first_generation
        else:
            message.last_improvement = self._before.last_improvement
        return message
