"""Turns a problem and its old plan into the problem that is left to solve."""

import dataclasses
from collections.abc import Collection

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.changes import OperationKey, changes_between
from hgsa_client.errors import InputError
from hgsa_client.replanning.actuals import state_actuals
from hgsa_client.replanning.bookings import booking_of, reopen
from hgsa_client.replanning.changing_over import carry_on_changeovers
from hgsa_client.replanning.links import Links
from hgsa_client.replanning.past import Past
from hgsa_client.replanning.remarks import advise_redo, ran_through_stops, remarks
from hgsa_client.replanning.replanned import Replanned, by_operation, compare
from hgsa_client.replanning.steadiness import usual_change_cost
from hgsa_client.replanning.wishes import keep_wishes
from hgsa_client.replanning.work import Station, Work
from hgsa_client.saved_schedule import schedule_for
from hgsa_client.tables.problems.progress import Reports
from hgsa_client.ticks import Clock
from hgsa_client.working_time import working_times


class Replan:
    """Gives each operation that has started by `now` its `actual`.

    Solve `problem` from `initial_schedule`, and give the result to `outcome`.

    Args:
        problem: The shop as it is now. It is not changed, and its own actuals win over the plan.
        previous: The old plan, in any ticks that convert exactly.
        now: In the problem's ticks. Nothing else starts before it.
        redo: Started operations that are lost and must be done again.
        progress: What a table reports, which may be a status with no times.
        clock: How errors and remarks show times. Default: by the problem's unit and origin.

    Attributes:
        reported: The started operations that the problem, the table or an edited row vouches for.
        assumed: Those that only the old plan has started.
        remarks: What was read into the old plan where it and the problem disagree.

    Raises:
        InputError: The old plan cannot belong to this problem.
    """

    def __init__(
        self,
        problem: Problem,
        previous: Result,
        now: int,
        *,
        redo: Collection[OperationKey] = (),
        progress: Reports | None = None,
        clock: Clock | None = None,
    ) -> None:
        if not 0 <= now < 2**53:
            raise InputError(f"now must be from tick 0 to the horizon, not tick {now}")
        clock = clock or Clock.of(problem)
        self.initial_schedule = schedule_for(problem, previous)
        self.problem = Problem()
        self.problem.CopyFrom(problem)
        if problem.earliest_start >= 0:  # a negative one stays, for the server to refuse
            self.problem.earliest_start = max(problem.earliest_start, now)
        self._links = {product.id: Links(product) for product in self.problem.products}
        works = self._works()
        for key, work in works.items():
            work.booking = booking_of(work, (progress or {}).get(key), now, clock)
        redone = reopen(works, self._links, redo)
        past = Past(self.problem, works.values(), self._links, now, clock)
        self._runs = past.runs
        self.reported = tuple(key for key, run in past.runs.items() if not run.is_assumed)
        self.assumed = tuple(key for key, run in past.runs.items() if run.is_assumed)
        self.remarks = (*redone, *remarks(works.values(), past, now, clock))
        self._concessions = list(ran_through_stops(past.runs.values(), now))
        state_actuals(past.runs.values(), self.problem.earliest_start)
        carry_on_changeovers(self.problem, works.values(), past)
        self._fixed = self._hold_open_work(works, now)

    @property
    def usual_change_cost(self) -> int:
        """The `change_cost` that `hgsa replan` takes by default."""
        return usual_change_cost(self.problem)

    def outcome(self, result: Result) -> Replanned:
        """Compare the new plan with the old."""
        new = Result()
        new.CopyFrom(result)
        new.concessions.extend(self._concessions)
        for concession in new.concessions:
            advise_redo(concession)
        new.ClearField("changes")  # the search may have been started from some other plan
        new.changes.extend(changes_between(self.problem, self.initial_schedule, new.schedule))
        for row in new.schedule.operations:
            run = self._runs.get((row.product_id, row.operation_id))
            # So that the next replan takes these times as they are.
            if run and run.work.length(row.start, row.end) != run.work.duration:
                row.planned_duration = run.work.duration
        compared = compare(self.problem, self.initial_schedule, new, self._runs)
        return dataclasses.replace(compared, fixed=self._fixed, remarks=self.remarks)

    def _works(self) -> dict[OperationKey, Work]:
        rows, working = by_operation(self.initial_schedule), working_times(self.problem)
        stations = {
            machine.id: Station(working[machine.id], max(machine.capacity, 1))
            for machine in self.problem.machines
        }
        works = {
            (product.id, each.id): Work(product, each, rows.get((product.id, each.id)), stations)
            for product in self.problem.products
            for each in product.operations
        }
        if works and works.keys().isdisjoint(rows):
            raise InputError("the old plan has none of this problem's operations")
        return works

    def _hold_open_work(
        self, works: dict[OperationKey, Work], now: int
    ) -> tuple[OperationKey, ...]:
        """Keep the fixed starts to come, and return all the work that a search cannot move."""
        fixed = set(self._runs)
        for product in self.problem.products:
            started = {each.id for each in product.operations if (product.id, each.id) in fixed}
            left = {
                each.id: works[product.id, each.id]
                for each in product.operations
                if each.id not in started
            }
            links = Links(product, without=started)
            self._concessions += keep_wishes(left, links, now)
            held = [id_ for id_, work in left.items() if work.operation.HasField("fixed_start")]
            held += self._links[product.id].tied_to(started)
            fixed.update((product.id, id_) for id_ in links.fixed_with(held))
        return tuple(key for key in works if key in fixed)
