"""What a replica reports about a solve whose objective is tardiness."""

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import OBJECTIVE_TARDINESS
from tests.client.shops import plan

OLD_PLAN = plan("P roll mill 0 99").schedule


def progress(value, makespan, bound=0):
    report = pb.Progress(
        objective=OBJECTIVE_TARDINESS,
        best_objective=value,
        objective_bound=bound,
        best_makespan=makespan,
        lower_bound=15,
        schedule=plan(f"P roll mill 0 {makespan}").schedule,
    )
    return pb.SolveResponse(progress=report)


def result(value, makespan, changes=0, **fields):
    final = plan(
        f"P roll mill 0 {makespan}",
        objective=OBJECTIVE_TARDINESS,
        objective_value=value,
        changes=[{"product_id": "P", "operation_id": "roll"}] * changes,
        **{"stop_reason": pb.STOP_REASON_TIME_LIMIT} | fields,
    )
    return pb.SolveResponse(result=final)
