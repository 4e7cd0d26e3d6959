"""Joins what successive replicas report about one solve into one story that never goes back."""

from datetime import timedelta

from google.protobuf.duration_pb2 import Duration

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import STOP_REASON_OPTIMAL, Progress, Result, StopReason


class Ledger:
    """The best schedule, the highest bound, and how many generations and seconds are spent."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem = problem
        self._seed = seed
        self._best: tuple[int, Schedule] | None = None  # one value, for other threads to read
        self._lower_bound = 0
        self._elapsed = timedelta()
        self._elapsed_before = timedelta()
        self._first_generation = 0
        self.next_generation = 0

    @property
    def schedule(self) -> Schedule | None:
        return None if self._best is None else self._best[1]

    def change_replica(self, seconds_spent: float) -> None:
        """The next reports count generations and time from zero again."""
        self._first_generation = self.next_generation
        self._elapsed_before = timedelta(seconds=seconds_spent)

    def enter_progress(self, progress: Progress) -> None:
        """Record a report, and rewrite it in place in terms of the whole solve."""
        progress.generation += self._first_generation
        if not self._enter(progress, progress.best_makespan, progress.generation):
            progress.ClearField("schedule")
        if self._best is not None:
            progress.best_makespan = self._best[0]
        progress.lower_bound = self._lower_bound
        progress.elapsed.FromTimedelta(self._elapsed)

    def enter_result(self, result: Result) -> None:
        self._enter(result, result.makespan, self._first_generation + result.generations)

    def result(self, stop_reason: StopReason.ValueType) -> Result | None:
        if self._best is None:
            return None
        makespan, schedule = self._best
        optimal = makespan == self._lower_bound
        problem = self._problem
        elapsed = Duration()
        elapsed.FromTimedelta(self._elapsed)
        return Result(
            schedule=schedule,
            makespan=makespan,
            lower_bound=self._lower_bound,
            proven_optimal=optimal,
            stop_reason=STOP_REASON_OPTIMAL if optimal else stop_reason,
            generations=self.next_generation - 1,
            elapsed=elapsed,
            seed=self._seed,
            time_unit=problem.time_unit if problem.HasField("time_unit") else None,
            time_origin=problem.time_origin if problem.HasField("time_origin") else None,
        )

    def _enter(self, report: Progress | Result, makespan: int, generation: int) -> bool:
        """Return whether the report's schedule is the new best."""
        self._lower_bound = max(self._lower_bound, report.lower_bound)
        self._elapsed = max(self._elapsed, self._elapsed_before + report.elapsed.ToTimedelta())
        self.next_generation = max(self.next_generation, generation + 1)
        if not report.HasField("schedule") or (self._best and makespan >= self._best[0]):
            return False
        schedule = Schedule()
        schedule.CopyFrom(report.schedule)  # the report goes on to the caller, who may change it
        self._best = makespan, schedule
        return True
