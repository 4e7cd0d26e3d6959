"""What a `SolveRequest` asks to be planned, and what its result says of a schedule."""

from hgsa.v1 import problem_pb2, scheduler_pb2
from hgsa_messages.findings import (
    write_concession,
    write_objective,
    write_references,
    write_warning,
)
from hgsa_messages.memory import restated, write_late_start, write_memory
from hgsa_messages.problems import optional
from hgsa_messages.replans import Replanning
from hgsa_messages.schedules import write_schedule
from hgsa_messages.ticks import copy_ticks
from hgsa_service.messages.problems import admit_problem
from hgsa_service.messages.result_size import refuse_oversized_result
from hgsa_service.messages.schedules import admit_schedule
from hgsa_service.policy import Policy
from hgsa_shop.model.faults import fault
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.schedule import Schedule
from hgsa_shop.replanning.memory import first_memory, late_starts
from hgsa_shop.replanning.steadiness import usual_change_cost
from hgsa_shop.reporting.summary import summarise
from hgsa_shop.validation import check_limits, check_replanning, validate


class Task:
    """Validated. Nothing in it changes, so any thread may use it."""

    def __init__(
        self, request: scheduler_pb2.SolveRequest, policy: Policy, checkpoint: Checkpoint
    ) -> None:
        self._message, limits = request.problem, policy.limits
        replan = request.replan if request.HasField("replan") else None
        self._stated = problem = admit_problem(request.problem, policy, checkpoint, replan)
        self.hint = admit_schedule(request.initial_schedule, "initial_schedule", limits, checkpoint)
        self.change_cost, self.frozen_until = request.change_cost, optional(request, "frozen_until")
        self.plan_in_force: Schedule = ()
        self._replanning = None
        if replan is not None:
            check_limits(problem, limits, checkpoint)
            field = "replan.plan_in_force.schedule"
            admit_schedule(replan.plan_in_force.schedule, field, limits, checkpoint)
            self._replanning = Replanning(request.problem, problem, replan, checkpoint)
            problem, self.plan_in_force = self._replanning.problem, self._replanning.old_rows
            if not replan.changes_are_free:
                self.change_cost = self.change_cost or usual_change_cost(problem)
            elif self.change_cost:
                raise fault("change_cost", "changes_are_free, so there can be no change_cost")
        self.instance = validate(problem, limits, checkpoint)
        self.old_plan = self.plan_in_force or self.hint
        check_replanning(self.instance, self.old_plan, self.change_cost, self.frozen_until)
        settled = scheduler_pb2.Result(concessions=map(write_concession, self.instance.concessions))
        if self._replanning:
            self._replanning.complete(settled)
        if conceded := settled.concessions:
            refuse_oversized_result(
                self._message, replan, policy.max_message_bytes, checkpoint, conceded
            )

        self._common = common = scheduler_pb2.Result()
        copy_ticks(request.problem, common)
        if replan is not None:
            common.replan.change_cost = self.change_cost
        elif (memory := write_memory(first_memory(problem), checkpoint)).ListFields():
            common.memory.CopyFrom(memory)

    def problem_message(self) -> problem_pb2.Problem:
        """As it is solved: for a replan, with the work that has started."""
        if self._replanning is None:
            return self._message
        return restated(self._message, self._stated, self.instance.problem)

    def describe(self, rows: Schedule, checkpoint: Checkpoint) -> scheduler_pb2.Result:
        """All that a result says of a valid schedule, but for how the search went."""
        summary = summarise(
            self.instance,
            rows,
            initial_schedule=self.old_plan,
            frozen_until=self.frozen_until,
            checkpoint=checkpoint,
        )
        result = scheduler_pb2.Result(
            schedule=write_schedule(rows, summary.changeover_starts, checkpoint),
            makespan=max(product.completion for product in summary.products),
            objective=write_objective(summary.objective),
            objective_value=summary.objective_value,
            changeover_time=summary.changeover_time,
            mean_time_in_shop=summary.mean_time_in_shop,
            concessions=map(write_concession, summary.concessions),
            changes=write_references(summary.changes),
            warnings=map(write_warning, summary.warnings),
            omitted_warnings=summary.omitted_warnings,
        )
        add = result.products.add
        for product_id, start, completion, tardiness in summary.products:
            add(product_id=product_id, start=start, completion=completion, tardiness=tardiness)
        result.MergeFrom(self._common)
        if self._replanning:
            self._replanning.complete(result)
        if late := late_starts(self._stated, rows):
            result.memory.late_starts.extend(map(write_late_start, late))
        return result
