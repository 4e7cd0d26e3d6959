"""One timed solve, by us or by the peer. No figure comes from a schedule that was not checked."""

import json
import subprocess
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from hgsa_solver import (
    Budget,
    Problem,
    ScheduledOperation,
    SolverPool,
    check_schedule,
    search,
    validate,
)


@dataclass(frozen=True)
class Run:
    schedule: list[ScheduledOperation]  # empty if none was found
    history: list[tuple[float, int]]  # the seconds and the makespan at each improvement
    lower_bound: int
    seconds: float
    moves: int = 0

    @property
    def makespan(self) -> int:
        return max(row.end for row in self.schedule)

    @property
    def proven(self) -> bool:
        return self.lower_bound == self.makespan


def run_hgsa(problem: Problem, seconds: float, threads: int, seed: int, **options: Any) -> Run:
    """The clock starts before validation. `options` go to `search`."""
    history: list[tuple[float, int]] = []
    with SolverPool(threads) as pool:
        began = time.monotonic()
        instance, budget = validate(problem), Budget(deadline=began + seconds)
        for last in search(instance, budget, seed=seed, pool=pool, **options):
            if not history or last.best_makespan < history[-1][1]:
                history.append((time.monotonic() - began, last.best_makespan))
        schedule = last.schedule()
        spent = time.monotonic() - began
    return _checked(problem, Run(schedule, history, last.lower_bound, spent, last.moves), "hgsa")


def run_cpsat(
    python: Path, problem: Problem, seconds: float, workers: int, seed: int
) -> Run | None:
    """None if it found no schedule in time. `python` is an interpreter that has OR-Tools."""
    request = {"problem": asdict(problem), "seconds": seconds, "workers": workers, "seed": seed}
    command = [str(python), "-I", str(Path(__file__).with_name("cpsat.py"))]
    answer = json.loads(subprocess.check_output(command, input=json.dumps(request), text=True))
    if not answer["schedule"]:
        return None
    schedule = [ScheduledOperation(*row) for row in answer["schedule"]]
    run = Run(schedule, answer["history"], answer["lower_bound"], answer["seconds"])
    return _checked(problem, run, "CP-SAT")


def _checked(problem: Problem, run: Run, solver: str) -> Run:
    for violation in check_schedule(problem, run.schedule):
        raise SystemExit(f"{solver} gave an invalid schedule: {violation.message}")
    if run.lower_bound > run.makespan:
        raise SystemExit(f"{solver} gave a bound of {run.lower_bound} for {run.makespan}")
    return run
