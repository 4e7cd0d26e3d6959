"""Between the messages about two problems or two plans, and the model. This loads NumPy."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hgsa.v1 import problem_pb2
from hgsa.v1 import scheduler_pb2 as pb
from hgsa_messages.findings import write_objective
from hgsa_messages.memory import read_memory
from hgsa_messages.problems import read_problem
from hgsa_messages.schedules import read_rows
from hgsa_messages.ticks import in_ticks_of
from hgsa_shop.comparing.comparison import PlanComparison, Planned, compare
from hgsa_shop.comparing.sentences import comparison_sentences
from hgsa_shop.model.faults import Fault, InvalidInputError, fault
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.pacing import Checkpoint, unchecked
from hgsa_shop.model.problem import Problem
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning.memory import recalled


def compare_results(
    request: pb.CompareRequest,
    read: Callable[[problem_pb2.Problem], Problem] = read_problem,
    checkpoint: Checkpoint = unchecked,
) -> pb.CompareResponse:
    """Each plan brings the stops that it remembers."""

    def planned(problem: Problem, result: pb.Result, field: str) -> Planned:
        schedule, memory = in_ticks_of(request.problem, result)
        rows, known = read_rows(schedule, checkpoint), {it.id for it in problem.products}
        if known.isdisjoint(row.product_id for row in rows):
            raise fault(field, f"the plan {field} has none of this problem's products")
        if any(max(abs(row.start), abs(row.end)) >= HORIZON_LIMIT for row in rows):
            raise fault(field, f"the plan {field} has a time past the horizon")
        return Planned(recalled(problem, read_memory(memory, checkpoint)), rows)

    # Numbering a problem refuses its bad values.
    usual = changed = NumberedShop(read(request.problem), checkpoint).problem
    if request.HasField("changed_problem"):
        check_same_ticks(request.problem, request.changed_problem)
        with about_changed_problem():
            changed = NumberedShop(read(request.changed_problem), checkpoint).problem
    plans = planned(usual, request.before, "before"), planned(changed, request.after, "after")
    found = compare(*plans, checkpoint)
    return pb.CompareResponse(
        comparison=write_comparison(found), sentences=comparison_sentences(found)
    )


def write_comparison(found: PlanComparison) -> pb.PlanComparison:
    return pb.PlanComparison(
        gains=[pb.OrderChange(**it._asdict()) for it in found.gains],
        losses=[pb.OrderChange(**it._asdict()) for it in found.losses],
        added=found.added,
        dropped=found.dropped,
        objective=write_objective(found.objective),
        before=pb.PlanFigures(**found.before._asdict()),
        after=pb.PlanFigures(**found.after._asdict()),
        extra_hours=[pb.ExtraHours(**it._asdict()) for it in found.extra_hours],
        extra_work=[pb.ExtraWork(**it._asdict()) for it in found.extra_work],
    )


def check_same_ticks(problem: problem_pb2.Problem, changed: problem_pb2.Problem) -> None:
    for name in ("time_unit", "time_origin"):
        if changed.products and getattr(problem, name) != getattr(changed, name):
            raise fault(f"changed_problem.{name}", f"the two problems must have the same {name}")


@contextmanager
def about_changed_problem() -> Iterator[None]:
    try:
        yield
    except InvalidInputError as error:
        faults = [
            Fault("changed_" * field.startswith("problem") + field, f"with the change, {message}")
            for field, message in error.faults
        ]
        raise InvalidInputError(faults, error.omitted) from None
