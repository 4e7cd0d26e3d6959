"""Reads a pickled `Request` on standard input, and writes a pickled `Answer`."""

import pickle
import sys

from ortools.sat.python import cp_model

from benchmarks.peer.messages import Answer, Request
from benchmarks.peer.model import Model


class _Recorder(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.history: list[tuple[float, int]] = []

    def on_solution_callback(self) -> None:
        self.history.append((self.wall_time, round(self.objective_value)))


def answer(request: Request) -> Answer:
    """Neither building the model nor completing the hint is charged to the time limit."""
    model = Model(request.shop)
    model.hint(request.hint)
    solver, recorder = cp_model.CpSolver(), _Recorder()
    solver.parameters.max_time_in_seconds = request.seconds
    solver.parameters.num_workers = request.workers
    solver.parameters.random_seed = request.seed
    status = solver.solve(model.cp, recorder)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise SystemExit(f"CP-SAT says {solver.status_name(status)} of a valid problem")
    if status == cp_model.UNKNOWN:
        return Answer([], [], 0, solver.wall_time)
    bound = round(solver.best_objective_bound)
    return Answer(model.plan(solver), recorder.history, bound, solver.wall_time)


if __name__ == "__main__":
    pickle.dump(answer(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
