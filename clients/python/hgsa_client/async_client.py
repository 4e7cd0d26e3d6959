"""The asyncio client. It differs from the blocking one only in how it waits."""

import asyncio
from collections.abc import AsyncIterator, Collection, Sequence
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
from hgsa_client.calls.async_streams import AsyncFollowStream, AsyncSolveStream, task_is_cancelled
from hgsa_client.calls.failures import closed, read_failure
from hgsa_client.calls.follow_call import FollowCall
from hgsa_client.calls.options import SolveOptions
from hgsa_client.calls.replicas import Replicas
from hgsa_client.calls.solve_call import SolveCall
from hgsa_client.calls.stored import page_after, submission
from hgsa_client.calls.tls import Tls
from hgsa_client.replanning.asking import replan_message
from hgsa_client.replanning.replanned import Replanned, compare
from hgsa_client.watching.streams import AsyncWatchStream


class AsyncClient:
    """`Client` for asyncio, with the same arguments. Make it on the loop that will use it."""

    def __init__(
        self,
        servers: str | Sequence[str],
        *,
        token: str | None = None,
        tls: Tls | None = None,
        patience: float | None = None,
        allow_plaintext_token: bool = False,
    ) -> None:
        ways = grpc.aio.insecure_channel, grpc.aio.secure_channel
        self._replicas = Replicas(
            servers, token, tls, patience, allow_plaintext_token, *ways, self._close_soon
        )
        self._closing: set[asyncio.Task[None]] = set()

    def stream(self, problem: Problem, **options: Unpack[SolveOptions]) -> AsyncSolveStream:
        """Solve, and report each generation on the way."""
        attempts = self._replicas.attempts(options.get("timeout"), options.get("request_id"))
        return AsyncSolveStream(SolveCall(problem, options, attempts), self._replicas)

    async def solve(self, problem: Problem, **options: Unpack[SolveOptions]) -> pb.Result:
        """Return the best schedule that the limits allow."""
        async with self.stream(problem, **options) as stream:
            async for response in stream:
                last = response
        return last.result

    async def replan(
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
        return compare(problem, previous, await self.solve(problem, **options))

    async def check(
        self, problem: Problem, schedule: Schedule | None = None, *, timeout: float | None = None
    ) -> pb.CheckResponse:
        """Raise `InputError` for a bad problem. A schedule's faults come back as `violations`."""
        request = pb.CheckRequest(problem=problem, schedule=schedule)
        return cast(pb.CheckResponse, await self._call("Check", request, timeout))

    async def explain(
        self, problem: Problem, result: pb.Result, *, timeout: float | None = None
    ) -> pb.ExplainResponse:
        """Say where each order's time goes in a plan, and why it is late."""
        request = explain_request(problem, result)
        return cast(pb.ExplainResponse, await self._call("Explain", request, timeout))

    async def promise(
        self, problem: Problem, plan: pb.Result, product_id: str, **options: Unpack[AdviceOptions]
    ) -> pb.PromiseResponse:
        """When a product that `plan` lacks can be complete, and make no other later."""
        request = promise_request(problem, plan, product_id, options)
        answer = await self._call(
            "Promise", request, options.get("timeout"), options.get("request_id")
        )
        return cast(pb.PromiseResponse, answer)

    async def what_if(
        self, problem: Problem, plan: pb.Result, changed: Problem, **options: Unpack[AdviceOptions]
    ) -> pb.WhatIfResponse:
        """Who gains and loses if the problem is `changed`, without what any replan would find."""
        request = what_if_request(problem, plan, changed, options)
        answer = await self._call(
            "WhatIf", request, options.get("timeout"), options.get("request_id")
        )
        return cast(pb.WhatIfResponse, answer)

    async def compare(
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
        return cast(pb.CompareResponse, await self._call("Compare", request, timeout))

    async def submit(
        self, problem: Problem, *, key: str | None = None, **options: Unpack[SolveOptions]
    ) -> str:
        """Queue a solve, which outlives this program, and return its id.

        The same `key` and request give the same solve again. `timeout` bounds only this call.
        """
        request, timeout = submission(problem, key, options), options.get("timeout")
        answer = await self._call("SubmitSolve", request, timeout, options.get("request_id"))
        return cast(pb.SubmitSolveResponse, answer).solve_id

    async def get(
        self, solve_id: str, *, with_request: bool = False, timeout: float | None = None
    ) -> pb.GetSolveResponse:
        """A stored solve's `state`, and its best plan so far as `result`."""
        request = pb.GetSolveRequest(solve_id=solve_id, with_request=with_request)
        return cast(pb.GetSolveResponse, await self._call("GetSolve", request, timeout))

    def follow(
        self, solve_id: str, *, stream_schedules: bool = False, timeout: float | None = None
    ) -> AsyncFollowStream:
        """Report a stored solve until it ends. Raises `SolveFailedError` if it fails."""
        call = FollowCall(solve_id, stream_schedules, self._replicas.attempts(timeout))
        return AsyncFollowStream(call, self._replicas)

    async def wait(self, solve_id: str, *, timeout: float | None = None) -> pb.Result:
        """Follow a stored solve to its end, and return its result."""
        async with self.follow(solve_id, timeout=timeout) as stream:
            async for response in stream:
                last = response
        return last.result

    async def stop(self, solve_id: str, *, timeout: float | None = None) -> None:
        """Ask a stored solve to end with its best plan, which takes about a second."""
        await self._call("StopSolve", pb.StopSolveRequest(solve_id=solve_id), timeout)

    async def delete(self, solve_id: str, *, timeout: float | None = None) -> None:
        """End a stored solve, and remove it with its request and its plan."""
        await self._call("DeleteSolve", pb.DeleteSolveRequest(solve_id=solve_id), timeout)

    async def list(self, *, timeout: float | None = None) -> AsyncIterator[pb.StoredSolve]:
        """Every caller's stored solves, the newest first. `timeout` is for each page."""
        page = None
        while (request := page_after(page)) is not None:
            page = cast(pb.ListSolvesResponse, await self._call("ListSolves", request, timeout))
            for solve in page.solves:
                yield solve

    def watch(self, *, persist: bool = False) -> AsyncWatchStream:
        """Follow the solves of all callers. See `Client.watch`."""
        return AsyncWatchStream(self._replicas, persist)

    async def close(self) -> None:
        """Close the connections, which ends any call that is still running."""
        for channel in self._replicas.channels.release():
            await channel.close()
        await asyncio.gather(*self._closing)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def _close_soon(self, channel: grpc.aio.Channel) -> None:
        self._closing.add(task := asyncio.create_task(channel.close()))
        task.add_done_callback(self._closing.discard)

    async def _call(
        self, method: str, request: object, timeout: float | None, request_id: str | None = None
    ) -> object:
        attempts = self._replicas.attempts(timeout, request_id)
        while True:
            try:
                with self._replicas.channels.borrow(attempts.address) as channel:
                    return await getattr(SchedulerServiceStub(channel), method)(
                        request, timeout=attempts.timeout(), metadata=attempts.metadata
                    )
            except grpc.RpcError as error:
                await asyncio.sleep(attempts.pause_after(read_failure(error, attempts.address)))
            except asyncio.CancelledError:
                if task_is_cancelled():
                    raise
                raise closed() from None
