"""The peer: a general OR-Tools CP-SAT model of the same rules.

OR-Tools pins an older protobuf than ours, so this runs as a script in an environment of its own.
It reads a JSON request on standard input (see `run_cpsat`), and writes its answer to standard
output. Building the model is not charged to the time limit.
"""

import json
import sys
from collections import defaultdict
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

Json = dict[str, Any]


class Model:
    def __init__(self, problem: Json) -> None:
        self._model = model = cp_model.CpModel()
        self._horizon = _horizon(problem)
        self._intervals: dict[str, list[Any]] = defaultdict(list)
        self._start: dict[tuple[str, str], Any] = {}
        self._end: dict[tuple[str, str], Any] = {}
        self._choices: dict[tuple[str, str], list[tuple[Json, Any]]] = {}

        makespan = model.new_int_var(0, self._horizon, "")
        for product in problem["products"]:
            self._add_product(product, problem["earliest_start"], makespan)
        for machine in problem["machines"]:
            down = [model.new_fixed_size_interval_var(a, b - a, "") for a, b in _stops(machine)]
            model.add_no_overlap(self._intervals[machine["id"]] + down)
        model.minimize(makespan)

    def solve(self, seconds: float, workers: int, seed: int) -> Json:
        solver, recorder = cp_model.CpSolver(), _Recorder()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = workers
        solver.parameters.random_seed = seed
        status = solver.solve(self._model, recorder)
        if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
            raise SystemExit(f"CP-SAT says {solver.status_name(status)} of a valid problem")
        rows = [
            [*key, mode["machine_id"], solver.value(self._start[key]), solver.value(self._end[key])]
            for key, choices in (self._choices.items() if status != cp_model.UNKNOWN else ())
            for mode, used in choices
            if solver.boolean_value(used)
        ]
        return {
            "schedule": rows,
            "history": recorder.history,
            "lower_bound": int(solver.best_objective_bound),
            "seconds": solver.wall_time,
        }

    def _add_product(self, product: Json, earliest_start: int, makespan: Any) -> None:
        name, operations, start, end = product["id"], product["operations"], self._start, self._end
        for operation in operations:
            self._add_operation(name, operation, max(earliest_start, product["release_time"]))
        followed = {earlier for operation in operations for earlier in operation["predecessor_ids"]}
        for operation in operations:
            for earlier in operation["predecessor_ids"]:
                self._model.add(start[name, operation["id"]] >= end[name, earlier])
            if operation["id"] not in followed:
                self._model.add(makespan >= end[name, operation["id"]])
        for group in product["zero_wait_groups"]:
            for first, second in pairwise(group):
                self._model.add(start[name, second] == end[name, first])

    def _add_operation(self, product_id: str, operation: Json, release: int) -> None:
        model, modes, fixed = self._model, _modes(operation), operation["fixed_start"]
        window = (release, self._horizon) if fixed is None else (fixed, fixed)
        start = model.new_int_var(*window, "")
        choices: list[tuple[Json, Any]]
        if len(modes) == 1:
            choices, end = [(operation, True)], start + operation["duration"]
        else:
            choices = [(mode, model.new_bool_var("")) for mode in modes]
            model.add_exactly_one(used for _, used in choices)
            durations = cp_model.Domain.from_values([mode["duration"] for mode in modes])
            size = model.new_int_var_from_domain(durations, "")
            end = model.new_int_var(0, self._horizon, "")
            model.new_interval_var(start, size, end, "")
            for mode, used in choices:
                model.add(size == mode["duration"]).only_enforce_if(used)
        for mode, used in choices:
            if mode["duration"]:
                self._intervals[mode["machine_id"]].append(
                    model.new_optional_fixed_size_interval_var(start, mode["duration"], used, "")
                )
        key = product_id, operation["id"]
        self._start[key], self._end[key], self._choices[key] = start, end, choices


class _Recorder(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.history: list[tuple[float, int]] = []

    def on_solution_callback(self) -> None:
        self.history.append((self.wall_time, round(self.objective_value)))


def _modes(operation: Json) -> list[Json]:
    return [operation, *operation["alternatives"]]


def _horizon(problem: Json) -> int:
    operations = [operation for p in problem["products"] for operation in p["operations"]]
    moments = [problem["earliest_start"], *(p["release_time"] for p in problem["products"])]
    moments += [operation["fixed_start"] or 0 for operation in operations]
    moments += [stop["end"] for machine in problem["machines"] for stop in machine["downtime"]]
    return int(max(moments) + sum(max(m["duration"] for m in _modes(o)) for o in operations))


def _stops(machine: Json) -> list[list[int]]:
    """Downtime merged, because CP-SAT would refuse intervals that overlap each other."""
    stops: list[list[int]] = []
    for start, end in sorted((stop["start"], stop["end"]) for stop in machine["downtime"]):
        if stops and start <= stops[-1][1]:
            stops[-1][1] = max(stops[-1][1], end)
        elif start < end:
            stops.append([start, end])
    return stops


if __name__ == "__main__":
    request = json.load(sys.stdin)
    json.dump(Model(request.pop("problem")).solve(**request), sys.stdout)
