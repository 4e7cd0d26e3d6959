"""The problem that a replan leaves to solve, with no server."""

from typing import Any

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.figures.saved_results import schedule_for
from hgsa_client.replanning.asking import replan_message
from hgsa_client.replanning.replanned import Replanned, compare, remarks
from hgsa_client.ticks import Clock
from hgsa_client.ticks.messages import times_in
from hgsa_messages.findings import write_references
from hgsa_messages.memory import restated
from hgsa_messages.problems import read_problem
from hgsa_messages.schedules import read_rows
from hgsa_shop.replanning.steadiness import usual_change_cost
from hgsa_shop.reporting.changes import Comparison


class Replan:
    """Does in this process what a server does for a `replan` before it searches.

    Solve `problem` from `initial_schedule`, and give the result to `outcome`. `news` are further
    arguments of `replan_message`, and `clock` says how errors and `remarks` show times. With
    `ask=False` the old plan is followed where the past is in doubt, as for a check or a chart.

    `problem` has an `actual` for all that has started, which is what `check` needs.

    Raises:
        InputError: The old plan cannot belong to this problem, or was made after `now`.
        QuestionsError: The old plan and the problem allow two pasts.
    """

    def __init__(
        self,
        problem: Problem,
        previous: pb.Result,
        now: int,
        *,
        clock: Clock | None = None,
        ask: bool = True,
        **news: Any,
    ) -> None:
        from hgsa_messages.replans import Replanning  # here, to keep start-up short

        clock = clock or Clock.of(problem)
        with times_in(clock), as_input_errors():
            stated, message = read_problem(problem), replan_message(problem, previous, now, **news)
            self._replanning = Replanning(problem, stated, message, ask=ask)
        self._previous = previous
        self.problem = restated(problem, stated, self._replanning.problem)
        self.initial_schedule = schedule_for(problem, previous)
        self.remarks = remarks(self._replanning.common, clock)

    @property
    def usual_change_cost(self) -> int:
        """The `change_cost` that a server takes by default."""
        return usual_change_cost(self._replanning.problem)

    def outcome(self, result: pb.Result) -> Replanned:
        """Compare the new plan with the old."""
        replanning, new = self._replanning, pb.Result()
        new.CopyFrom(result)
        new.ClearField("changes")  # the search may have been started from some other plan
        comparison = Comparison(replanning.problem, replanning.old_rows, read_rows(new.schedule))
        new.changes.extend(write_references(comparison.changes()))
        replanning.complete(new)
        return compare(self.problem, self._previous, new)


@as_input_errors()
def as_solved(request: pb.SolveRequest) -> Problem:
    """The problem to show a result with. It marks what had started, which a result does not."""
    if not request.HasField("replan"):
        return request.problem
    from hgsa_messages.replans import Replanning

    stated = read_problem(request.problem)
    replanning = Replanning(request.problem, stated, request.replan, ask=False)
    return restated(request.problem, stated, replanning.problem)
