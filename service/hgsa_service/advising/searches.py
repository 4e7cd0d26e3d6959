"""Runs the searches of one `Promise` or `WhatIf`, and shares the call's budget among them."""

import time
from typing import NamedTuple

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_service.calls.admission import Stay
from hgsa_service.calls.timing import Timing
from hgsa_service.messages.certify import refuse_unsound
from hgsa_service.messages.durations import to_duration
from hgsa_service.messages.search_options import read_time_limit
from hgsa_service.messages.task import Task
from hgsa_service.solving.solve import Workshop
from hgsa_shop.advising.searching import Errand, Found
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.schedule import Schedule
from hgsa_solver import Budget, Parameters, StopReason, search

# A budget is counted in generations, so that the same question gets the same answer. One takes
# about this long, and the clock only cuts in on a replica that is slower.
_GENERATION_SECONDS, _SECONDS_PER_OPERATION = 0.04, 2e-5
_SHARE_OF_A_LIMIT = 0.65  # the rest is for first populations, and for a busy moment
_FINISH_IN_READINGS = 4  # two plans are checked and described, and then explained or compared
_ANNEALING = Parameters(population_size=2)
_DESCENT = Parameters(population_size=2, cooling_rate=1e-30)


class Visit(NamedTuple):
    """One call's share of the replica."""

    workshop: Workshop
    timing: Timing
    stay: Stay
    checkpoint: Checkpoint


class Searches:
    """Make it before the request is validated, and `begin` after."""

    def __init__(
        self,
        visit: Visit,
        request: pb.PromiseRequest | pb.WhatIfRequest,
        usual_seconds: float,
        patience: float = 5,
    ) -> None:
        """With no `time_limit`, the searches may take `patience` times as long as usual."""
        self._visit, self._seed, self._began = visit, request.seed, time.monotonic()
        most = visit.workshop.policy.max_time_limit
        self._seconds, self._limit = min(usual_seconds, most), min(patience * usual_seconds, most)
        if request.HasField("time_limit"):
            self._limit = read_time_limit(request.time_limit, most)
            self._seconds = _SHARE_OF_A_LIMIT * self._limit
        self._spent, self._generations, self._was_cut = 0.0, 0, False

    def begin(self, plan_in_force: Schedule, frozen_until: int | None) -> None:
        workshop, timing, stay, _ = self._visit
        finish = _FINISH_IN_READINGS * (time.monotonic() - self._began)
        self._plan_in_force, self._frozen_until = plan_in_force, frozen_until
        self._began = time.monotonic()
        self._end = timing.end_of_search(self._limit, finish, workshop.lag.seconds())
        stay.due = min(self._end, self._began + self._seconds)

    def __call__(self, errand: Errand) -> Found:
        workshop = self._visit.workshop
        self._spent = min(self._spent + errand.share, 1)
        part = self._spent if errand.share else 1
        each = _GENERATION_SECONDS + _SECONDS_PER_OPERATION * len(errand.instance.operation_ids)
        count = round(errand.share * self._seconds / each)
        # A search breaks ties in its last generation, which is slow. Such an errand leaves before.
        leaves_early = errand.ignores_ties and count > 0
        generations = search(
            errand.instance,
            Budget(
                deadline=self._began + part * (self._end - self._began),
                max_generations=count + leaves_early,
            ),
            parameters=_DESCENT if errand.descends else _ANNEALING,
            seed=self._seed,
            initial_schedule=errand.start,
            plan_in_force=self._plan_in_force,
            change_cost=errand.change_cost,
            frozen_until=self._frozen_until,
            pool=workshop.pool,
            finish=workshop.finish,
            checkpoint=self._visit.checkpoint,
        )
        for last in generations:
            is_proven = not last.rank[0] and last.best_objective <= last.objective_bound
            if (is_proven and errand.ignores_ties) or (leaves_early and last.number == count):
                break
        self._generations += last.number
        self._was_cut |= last.stop_reason in (StopReason.TIME_LIMIT, StopReason.INTERRUPTED)
        return Found(last.schedule(), last.rank, is_proven)

    def result(self, task: Task, rows: Schedule) -> pb.Result:
        """Checked, and described for the problem as it was stated. It has no bounds."""
        refuse_unsound(task.instance, rows, self._visit.checkpoint)
        result = task.describe(rows, self._visit.checkpoint)
        reason = pb.STOP_REASON_TIME_LIMIT if self._was_cut else pb.STOP_REASON_GENERATION_LIMIT
        elapsed = to_duration(self._visit.timing.elapsed())
        result.MergeFrom(
            pb.Result(
                stop_reason=reason, generations=self._generations, seed=self._seed, elapsed=elapsed
            )
        )
        return result
