"""The blocking client."""

import time
from collections.abc import Collection, Iterator, Sequence
from typing import Self, Unpack, cast

import grpc

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub
from hgsa_client.advising.asking import (
    AdviceOptions,
    compare_request,
    explain_request,
    promise_request,
    what_if_request,
)
from hgsa_client.calls.failures import read_failure
from hgsa_client.calls.follow_call import FollowCall
from hgsa_client.calls.options import SolveOptions
from hgsa_client.calls.replicas import Replicas
from hgsa_client.calls.solve_call import SolveCall
from hgsa_client.calls.stored import page_after, submission
from hgsa_client.calls.streams import FollowStream, SolveStream
from hgsa_client.calls.tls import Tls
from hgsa_client.replanning.asking import replan_message
from hgsa_client.replanning.replanned import Replanned, compare
from hgsa_client.watching.streams import WatchStream


class Client:
    """Calls one or more replicas of the scheduler. Threads may share it.

    Args:
        servers: "HOST:PORT", or several, as a list or with commas. A name may resolve to many.
        token: A bearer token, sent with every call.
        tls: Connect with TLS. Default: in the clear.
        patience: Seconds to keep trying while no replica takes a call. Default: 30 while they
            are busy, 5 while they cannot be reached.
        allow_plaintext_token: Send `token` without `tls` beyond loopback. Default: refuse to.
    """

    def __init__(
        self,
        servers: str | Sequence[str],
        *,
        token: str | None = None,
        tls: Tls | None = None,
        patience: float | None = None,
        allow_plaintext_token: bool = False,
    ) -> None:
        ways = grpc.insecure_channel, grpc.secure_channel
        self._replicas = Replicas(
            servers, token, tls, patience, allow_plaintext_token, *ways, lambda old: old.close()
        )

    def stream(self, problem: Problem, **options: Unpack[SolveOptions]) -> SolveStream:
        """Solve, and report each generation on the way."""
        attempts = self._replicas.attempts(options.get("timeout"), options.get("request_id"))
        return SolveStream(SolveCall(problem, options, attempts), self._replicas)

    def solve(self, problem: Problem, **options: Unpack[SolveOptions]) -> pb.Result:
        """Return the best schedule that the limits allow."""
        with self.stream(problem, **options) as stream:
            for response in stream:
                last = response
        return last.result

    def replan(
        self,
        problem: Problem,
        previous: pb.Result,
        now: int,
        *,
        redo: Collection[tuple[str, str]] = (),
        repaired: Collection[str] = (),
        called_off: Collection[str] = (),
        **options: Unpack[SolveOptions],
    ) -> Replanned:
        """Keep what has started by tick `now`, and solve the rest, by default freely."""
        options["replan"] = replan = replan_message(
            problem, previous, now, redo=redo, repaired=repaired, called_off=called_off
        )
        replan.changes_are_free = not options.get("change_cost")
        return compare(problem, previous, self.solve(problem, **options))

    def check(
        self, problem: Problem, schedule: Schedule | None = None, *, timeout: float | None = None
    ) -> pb.CheckResponse:
        """Raise `InputError` for a bad problem. A schedule's faults come back as `violations`."""
        request = pb.CheckRequest(problem=problem, schedule=schedule)
        return cast(pb.CheckResponse, self._call("Check", request, timeout))

    def explain(
        self, problem: Problem, result: pb.Result, *, timeout: float | None = None
    ) -> pb.ExplainResponse:
        """Say where each order's time goes in a plan, and why it is late."""
        request = explain_request(problem, result)
        return cast(pb.ExplainResponse, self._call("Explain", request, timeout))

    def promise(
        self, problem: Problem, plan: pb.Result, product_id: str, **options: Unpack[AdviceOptions]
    ) -> pb.PromiseResponse:
        """When a product that `plan` lacks can be complete, and make no other later."""
        request = promise_request(problem, plan, product_id, options)
        answer = self._call("Promise", request, options.get("timeout"), options.get("request_id"))
        return cast(pb.PromiseResponse, answer)

    def what_if(
        self, problem: Problem, plan: pb.Result, changed: Problem, **options: Unpack[AdviceOptions]
    ) -> pb.WhatIfResponse:
        """Who gains and loses if the problem is `changed`, without what any replan would find."""
        request = what_if_request(problem, plan, changed, options)
        answer = self._call("WhatIf", request, options.get("timeout"), options.get("request_id"))
        return cast(pb.WhatIfResponse, answer)

    def compare(
        self,
        problem: Problem,
        before: pb.Result,
        after: pb.Result,
        changed: Problem | None = None,
        *,
        timeout: float | None = None,
    ) -> pb.CompareResponse:
        """Who gains and loses between two plans. `changed` is the problem of the second."""
        request = compare_request(problem, before, after, changed)
        return cast(pb.CompareResponse, self._call("Compare", request, timeout))

    def submit(
        self, problem: Problem, *, key: str | None = None, **options: Unpack[SolveOptions]
    ) -> str:
        """Queue a solve, which outlives this program, and return its id.

        The same `key` and request give the same solve again. `timeout` bounds only this call.
        """
        request, timeout = submission(problem, key, options), options.get("timeout")
        answer = self._call("SubmitSolve", request, timeout, options.get("request_id"))
        return cast(pb.SubmitSolveResponse, answer).solve_id

    def get(
        self, solve_id: str, *, with_request: bool = False, timeout: float | None = None
    ) -> pb.GetSolveResponse:
        """A stored solve's `state`, and its best plan so far as `result`."""
        request = pb.GetSolveRequest(solve_id=solve_id, with_request=with_request)
        return cast(pb.GetSolveResponse, self._call("GetSolve", request, timeout))

    def follow(
        self, solve_id: str, *, stream_schedules: bool = False, timeout: float | None = None
    ) -> FollowStream:
        """Report a stored solve until it ends. Raises `SolveFailedError` if it fails."""
        call = FollowCall(solve_id, stream_schedules, self._replicas.attempts(timeout))
        return FollowStream(call, self._replicas)

    def wait(self, solve_id: str, *, timeout: float | None = None) -> pb.Result:
        """Follow a stored solve to its end, and return its result."""
        with self.follow(solve_id, timeout=timeout) as stream:
            for response in stream:
                last = response
        return last.result

    def stop(self, solve_id: str, *, timeout: float | None = None) -> None:
        """Ask a stored solve to end with its best plan, which takes about a second."""
        self._call("StopSolve", pb.StopSolveRequest(solve_id=solve_id), timeout)

    def delete(self, solve_id: str, *, timeout: float | None = None) -> None:
        """End a stored solve, and remove it with its request and its plan."""
        self._call("DeleteSolve", pb.DeleteSolveRequest(solve_id=solve_id), timeout)

    def list(self, *, timeout: float | None = None) -> Iterator[pb.StoredSolve]:
        """Every caller's stored solves, the newest first. `timeout` is for each page."""
        page = None
        while (request := page_after(page)) is not None:
            page = cast(pb.ListSolvesResponse, self._call("ListSolves", request, timeout))
            yield from page.solves

    def watch(self, *, persist: bool = False) -> WatchStream:
        """Follow the solves of all callers, on every replica that runs with `--allow-watch`.

        The iteration raises once no replica can be watched. With `persist` it goes on trying.
        """
        return WatchStream(self._replicas, persist)

    def close(self) -> None:
        """Close the connections, which ends any call that is still running."""
        for channel in self._replicas.channels.release():
            channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(
        self, method: str, request: object, timeout: float | None, request_id: str | None = None
    ) -> object:
        attempts = self._replicas.attempts(timeout, request_id)
        while True:
            try:
                with self._replicas.channels.borrow(attempts.address) as channel:
                    return getattr(SchedulerServiceStub(channel), method)(
                        request, timeout=attempts.timeout(), metadata=attempts.metadata
                    )
            except grpc.RpcError as error:
                time.sleep(attempts.pause_after(read_failure(error, attempts.address)))
