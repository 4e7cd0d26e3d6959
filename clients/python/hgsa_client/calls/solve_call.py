"""One solve, carried from replica to replica until it ends."""

import math
import time
from datetime import timedelta

import grpc

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import Problem
from hgsa_client.calls.attempts import Attempts, log
from hgsa_client.calls.failures import read_failure, unavailable
from hgsa_client.calls.ledger import Ledger
from hgsa_client.calls.options import SolveOptions, solve_request
from hgsa_client.errors import HgsaError, ServiceError
from hgsa_messages.streams import DEFAULT_TIME_LIMIT, drop_plan


class SolveCall:
    """Decides what to ask of each replica, and what the caller sees of its answers."""

    method = "Solve"

    def __init__(self, problem: Problem, options: SolveOptions, attempts: Attempts) -> None:
        self.attempts = attempts
        self._request = request = solve_request(problem, options)
        self._is_replan = request.HasField("replan")
        has_old_plan = request.HasField("initial_schedule")
        self._ledger = Ledger(self._is_replan or has_old_plan)
        # Except in a replan, changes count from `initial_schedule`, so the caller's must stay.
        self._may_hand_over_best = self._is_replan or not (
            has_old_plan or request.HasField("frozen_until") or request.change_cost
        )
        self._wants_schedules = options.get("stream_schedules", False)
        self._max_generations = options.get("max_generations")
        self._time_limit = options.get("time_limit")
        self._solve_id = ""
        self._attempt_began = 0.0
        self._search_began: float | None = None
        self._replica_answered = False
        self._replica_shut_down = False
        self._stop_reason: pb.StopReason.ValueType | None = None

    @property
    def is_over(self) -> bool:
        return self._stop_reason is not None

    @property
    def best(self) -> pb.Result | None:
        return self._ledger.result(self._stop_reason or pb.STOP_REASON_UNSPECIFIED)

    def begin_attempt(self) -> tuple[pb.SolveRequest, float | None]:
        self._attempt_began = time.monotonic()
        self._replica_answered = self._replica_shut_down = False
        request, schedule = self._request, self._ledger.schedule
        if self._search_began is None or schedule is None:
            return request, self.attempts.timeout()
        self._ledger.change_replica(self._attempt_began - self._search_began)
        if self._may_hand_over_best:
            request.initial_schedule.CopyFrom(schedule)
        if self._max_generations is not None:
            request.max_generations = self._max_generations - self._ledger.next_generation
        if self._time_limit is None:
            # A deadline, because a time limit would switch off the stop on stalling.
            return request, self.attempts.timeout(within=self._time_left())
        request.time_limit.FromTimedelta(timedelta(seconds=max(self._time_left(), 0.001)))
        return request, self.attempts.timeout()

    def receive(self, response: pb.SolveResponse) -> pb.SolveResponse | None:
        self.attempts.answered()
        self._replica_answered = True
        if self._is_replan and _ignores_replan(response):
            cause = f"the server at {self.attempts.address} is too old to replan; upgrade it"
            raise ServiceError(cause, grpc.StatusCode.UNIMPLEMENTED)
        if self._search_began is None:
            self._search_began, self._solve_id = self._attempt_began, response.solve_id
        if response.HasField("progress"):
            self._ledger.enter_progress(response.progress)
            if not self._wants_schedules:
                drop_plan(response.progress)
            response.solve_id = self._solve_id
            return response
        if response.HasField("result"):
            self._ledger.enter_result(response.result)
            if response.result.stop_reason == pb.STOP_REASON_SHUTDOWN:
                self._replica_shut_down = True
            else:
                self._stop_reason = response.result.stop_reason
        return None

    def end_attempt(self, error: grpc.RpcError | None) -> float:
        if self.is_over:
            return 0.0
        address = self.attempts.address
        if error is None or self._replica_shut_down:
            how = "shut down" if self._replica_shut_down else "ended the solve with no result"
            failure = unavailable(f"the server at {address} {how}")
        else:
            failure = read_failure(error, address)
        if self._ledger.schedule is None:
            return self.attempts.pause_after(failure)
        if failure.is_deadline:
            self._stop_reason = pb.STOP_REASON_TIME_LIMIT
        elif self._replica_answered and failure.retry_after is None:
            raise failure.error
        elif self._max_generations is not None and (
            self._ledger.next_generation > self._max_generations
        ):
            self._stop_reason = pb.STOP_REASON_GENERATION_LIMIT
        else:
            try:
                return self.attempts.pause_after(failure, within=self._time_left())
            except HgsaError as reason:  # a schedule in hand is worth more than an error
                log.info("%s; keeping the best schedule so far", reason)
                self._stop_reason = pb.STOP_REASON_SHUTDOWN
        return 0.0

    def stop(self) -> None:
        if not self.is_over:
            self._stop_reason = pb.STOP_REASON_UNSPECIFIED

    def last_response(self) -> pb.SolveResponse | None:
        result = self.best
        return None if result is None else pb.SolveResponse(solve_id=self._solve_id, result=result)

    def _time_left(self) -> float:
        budget = self._time_limit
        if budget is None:
            budget = DEFAULT_TIME_LIMIT if self._max_generations is None else math.inf
        now = time.monotonic()
        return budget - (now - (self._search_began or now))


def _ignores_replan(response: pb.SolveResponse) -> bool:
    """A server that does not know the field would plan the past again."""
    plan = response.progress.summary if response.progress.HasField("schedule") else response.result
    has_plan = response.HasField("result") or response.progress.HasField("schedule")
    return has_plan and not plan.HasField("replan")
