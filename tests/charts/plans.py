"""Problems with their schedules, written out as rows."""

from typing import NamedTuple

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import STOP_REASON_TIME_LIMIT, Progress, Result, SolveResponse

MARKUP = """</script><img src=x onerror="document.title='ran'">&amp;{{ 7*7 }}"""


class Row(NamedTuple):
    operation: str
    machine: str
    start: int
    end: int
    after: tuple[str, ...] = ()
    product: str = "P"


def planned(*rows: Row, zero_wait: tuple[str, ...] = ()) -> tuple[Problem, Result]:
    """The problem that the rows are a schedule of. `zero_wait` is a group of the first product."""
    problem = Problem(machines=[{"id": name} for name in dict.fromkeys(r.machine for r in rows)])
    products = {
        name: problem.products.add(id=name) for name in dict.fromkeys(r.product for r in rows)
    }
    makespan = max(row.end for row in rows)
    result = Result(
        makespan=makespan, lower_bound=makespan // 2, stop_reason=STOP_REASON_TIME_LIMIT
    )
    for row in rows:
        products[row.product].operations.add(
            id=row.operation,
            machine_id=row.machine,
            duration=row.end - row.start,
            predecessor_ids=row.after,
        )
        result.schedule.operations.add(
            product_id=row.product,
            operation_id=row.operation,
            machine_id=row.machine,
            start=row.start,
            end=row.end,
        )
    if zero_wait:
        problem.products[0].zero_wait_groups.add(operation_ids=zero_wait)
    return problem, result


def shrink_fit() -> tuple[Problem, Result]:
    """A gear is cut, heated and at once pressed, while a plate is cut: makespan 100."""
    return planned(
        Row("cut", "mill", 0, 40, product="gear"),
        Row("heat", "oven", 40, 90, ("cut",), product="gear"),
        Row("press", "press", 90, 100, product="gear"),
        Row("cut", "mill", 40, 60, product="plate"),
        zero_wait=("heat", "press"),
    )


def one_cut(end: int) -> SolveResponse:
    """Progress on `planned(Row("cut", "saw", 0, 10))`, with the cut ending at `end`."""
    schedule = planned(Row("cut", "saw", end - 10, end))[1].schedule
    progress = Progress(
        generation=100 - end,
        best_makespan=end,
        mean_makespan=end + 5,
        lower_bound=10,
        elapsed={"seconds": 100 - end},
        schedule=schedule,
    )
    return SolveResponse(progress=progress)
