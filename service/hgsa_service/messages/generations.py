"""What a generation says of how the search goes."""

from hgsa.v1 import scheduler_pb2
from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_messages.findings import write_objective
from hgsa_service.messages.durations import to_duration
from hgsa_solver import Generation, StopReason

_STOP_REASONS = {
    StopReason.OPTIMAL: scheduler_pb2.STOP_REASON_OPTIMAL,
    StopReason.TIME_LIMIT: scheduler_pb2.STOP_REASON_TIME_LIMIT,
    StopReason.GENERATION_LIMIT: scheduler_pb2.STOP_REASON_GENERATION_LIMIT,
    StopReason.STALLED: scheduler_pb2.STOP_REASON_STALLED,
    StopReason.INTERRUPTED: scheduler_pb2.STOP_REASON_SHUTDOWN,
}


def to_progress(generation: Generation) -> Progress:
    """A generation's figures, for its caller and for watchers."""
    return Progress(
        generation=generation.number,
        best_makespan=generation.best_makespan,
        lower_bound=generation.lower_bound,
        mean_makespan=generation.mean_makespan,
        makespan_variance=generation.makespan_variance,
        temperature=generation.temperature,
        objective=write_objective(generation.objective),
        best_objective=generation.best_objective,
        objective_bound=generation.objective_bound,
        mean_objective=generation.mean_objective,
        objective_variance=generation.objective_variance,
        rank=generation.rank,
        last_improvement=generation.last_improvement,
    )


def how_it_ended(last: Generation, seconds: float) -> Result:
    assert last.stop_reason is not None
    return Result(
        lower_bound=last.lower_bound,
        objective_bound=last.objective_bound,
        proven_optimal=last.stop_reason is StopReason.OPTIMAL,
        stop_reason=_STOP_REASONS[last.stop_reason],
        generations=last.number,
        last_improvement=last.last_improvement,
        elapsed=to_duration(seconds),
    )
