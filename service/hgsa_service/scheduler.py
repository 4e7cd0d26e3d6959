"""`SchedulerService`, as far as it runs on the event loop."""

import asyncio
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import grpc
from google.protobuf.message import Message

from hgsa.v1.scheduler_pb2 import DESCRIPTOR, SolveResponse
from hgsa_service import refusals
from hgsa_service.advising.promises import run_promise
from hgsa_service.advising.searches import Visit
from hgsa_service.advising.what_ifs import run_what_if
from hgsa_service.calls.admission import Slots
from hgsa_service.calls.call import Call, Context, Job
from hgsa_service.calls.records import CallRecord, SolveRecord
from hgsa_service.calls.timing import Timing
from hgsa_service.policy import Policy
from hgsa_service.reviewing.checks import run_check
from hgsa_service.reviewing.comparisons import run_compare
from hgsa_service.reviewing.explanations import run_explain
from hgsa_service.solving.outbox import Outbox
from hgsa_service.solving.solve import Workshop, run_solve
from hgsa_service.telemetry.metrics import QUEUE_METHODS, Metrics
from hgsa_service.watching.audience import Audience
from hgsa_shop.model.pacing import Checkpoint

SERVICE_NAME = DESCRIPTOR.services_by_name["SchedulerService"].full_name

_Work = Callable[[bytes, Policy, Checkpoint], Message]
_Advice = Callable[[bytes, Visit], Message]


class Scheduler:
    """The methods of one replica."""

    def __init__(self, workshop: Workshop, metrics: Metrics, audience: Audience) -> None:
        self._policy = policy = workshop.policy
        self.solves = Slots(policy.max_solves, "max_solves", policy.max_message_bytes)
        self.checks = Slots(policy.max_checks, "max_checks", policy.max_message_bytes)
        self._workshop = workshop
        self._metrics = metrics
        self._audience = audience
        self._open_calls: set[asyncio.Task[object]] = set()

    def handler(self, stored: Mapping[str, Callable[..., Any]]) -> grpc.GenericRpcHandler:
        """All methods are served as streams of bytes, which looks the same on the wire.

        A handler then starts on a call's headers: the budget includes the upload, and a request
        is neither read nor parsed unless it has a slot.
        """
        methods: dict[str, Callable[..., Any]] = {
            "Solve": self._solve,
            "Check": partial(self._without_search, "Check", run_check),
            "Explain": partial(self._without_search, "Explain", run_explain),
            "Promise": partial(self._with_searches, "Promise", run_promise),
            "WhatIf": partial(self._with_searches, "WhatIf", run_what_if),
            "Compare": partial(self._without_search, "Compare", run_compare),
            "Watch": self._audience.watch,
            **(stored or {name: partial(self._without_database, name) for name in QUEUE_METHODS}),
        }
        return grpc.method_handlers_generic_handler(
            SERVICE_NAME, {n: grpc.stream_stream_rpc_method_handler(m) for n, m in methods.items()}
        )

    async def wait_for_open_calls(self, timeout: float | None) -> None:
        """Watchers are not among them, since they never end by themselves."""
        if self._open_calls:
            await asyncio.wait(self._open_calls, timeout=timeout)

    async def _solve(self, _requests: object, context: Context) -> None:
        record = SolveRecord(self._metrics, self._arrive(context), context.invocation_metadata())
        call = Call(context, record, self.solves)
        await call.serve(self._stream_solve(call, record))

    async def _without_search(
        self, method: str, work: _Work, _requests: object, context: Context
    ) -> None:
        call = Call(context, self._record(method, context), self.checks)
        checkpoint = call.cancellation.checkpoint
        await call.serve(self._answer(call, lambda data: work(data, self._policy, checkpoint)))

    async def _with_searches(
        self, method: str, work: _Advice, _requests: object, context: Context
    ) -> None:
        record = self._record(method, context)
        call = Call(context, record, self.solves)
        visit = Visit(self._workshop, record.timing, call.stay, call.cancellation.checkpoint)
        await call.serve(self._answer(call, lambda data: work(data, visit)))

    async def _without_database(self, method: str, _requests: object, context: Context) -> None:
        refusal = refusals.no_database()
        self._record(method, context).ended(refusal.code, refusal.reason)
        refusal.end_call(context)

    def _record(self, method: str, context: Context) -> CallRecord:
        timing = self._arrive(context)
        return CallRecord(method, self._metrics, timing, context.invocation_metadata())

    def _arrive(self, context: Context) -> Timing:
        task = asyncio.current_task()
        assert task is not None
        self._open_calls.add(task)
        task.add_done_callback(self._open_calls.discard)
        return Timing.starting_now(context.time_remaining())

    async def _stream_solve(self, call: Call, record: SolveRecord) -> None:
        outbox, broadcast = Outbox(), self._audience.broadcast(record)
        work = await call.start(
            lambda data: run_solve(
                data, self._workshop, record, outbox, broadcast, call.cancellation, call.stay
            ),
            self._workshop.threads,
            self._policy.upload_timeout,
        )
        work.add_done_callback(lambda _: call.count_unread(outbox.size))
        work.add_done_callback(lambda _: outbox.close())
        work.add_done_callback(lambda _: self._audience.end(broadcast, work.result()))
        while (progress := await outbox.take()) is not None:
            response = SolveResponse(solve_id=record.id, progress=progress)
            await call.send(response.SerializeToString())
        await call.answer()

    async def _answer(self, call: Call, job: Job) -> None:
        await call.start(job, self._workshop.threads, self._policy.upload_timeout)
        await call.answer()
