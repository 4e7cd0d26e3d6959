"""Joins what successive replicas report about one solve into one story that never goes back."""

from copy import deepcopy
from datetime import timedelta

from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import STOP_REASON_OPTIMAL, Progress, Result, StopReason
from hgsa_messages.streams import drop_plan, plan_in


class Ledger:
    """The best schedule, the highest bounds, and how many generations and seconds are spent."""

    def __init__(self, has_old_plan: bool) -> None:
        self._has_old_plan = has_old_plan
        self._best: Result | None = None  # replaced and never changed, for other threads to read
        self._figures: tuple[list[int], int, int] | None = None  # of the best progress
        self._bounds = [0, 0]
        self._elapsed = timedelta()
        self._elapsed_before = timedelta()
        self._first_generation = self._last_improvement = 0
        self.next_generation = 0

    @property
    def schedule(self) -> Schedule | None:
        return None if self._best is None else self._best.schedule

    def change_replica(self, seconds_spent: float) -> None:
        """The next reports count generations and time from zero again."""
        self._first_generation = self.next_generation
        self._elapsed_before = timedelta(seconds=seconds_spent)

    def enter_progress(self, progress: Progress) -> None:
        """Record a report, and rewrite it in place in terms of the whole solve."""
        progress.generation += self._first_generation
        self._count(progress, progress.generation)
        if progress.HasField("summary") and not self._keep(plan_in(progress)):
            drop_plan(progress)
        if self._figures is None or progress.rank[:] <= self._figures[0]:
            self._figures = progress.rank[:], progress.best_objective, progress.best_makespan
        progress.rank[:], progress.best_objective, progress.best_makespan = self._figures
        progress.objective_bound, progress.lower_bound = self._bounds
        progress.last_improvement = self._last_improvement
        progress.elapsed.FromTimedelta(self._elapsed)

    def enter_result(self, result: Result) -> None:
        self._count(result, self._first_generation + result.generations)
        self._keep(result)

    def result(self, stop_reason: StopReason.ValueType) -> Result | None:
        if (best := self._best) is None:
            return None
        result = deepcopy(best)
        if not self._has_old_plan:  # a later replica counts from the plan that we handed it
            result.ClearField("changes")
        result.objective_bound, result.lower_bound = self._bounds
        result.stop_reason = STOP_REASON_OPTIMAL if result.proven_optimal else stop_reason
        result.generations = self.next_generation - 1
        result.last_improvement = self._last_improvement
        result.elapsed.FromTimedelta(self._elapsed)
        return result

    def _count(self, report: Progress | Result, generation: int) -> None:
        self._bounds = [*map(max, self._bounds, (report.objective_bound, report.lower_bound))]
        self._elapsed = max(self._elapsed, self._elapsed_before + report.elapsed.ToTimedelta())
        self.next_generation = max(self.next_generation, generation + 1)
        if report.last_improvement:
            self._last_improvement = self._first_generation + report.last_improvement

    def _keep(self, result: Result) -> bool:
        """Of two that rank alike, the later is kept. Says whether this one is better."""
        best, rank = self._best, result.rank[:]
        if best is None or rank <= best.rank[:]:
            self._best = result
        return best is None or rank < best.rank[:]
