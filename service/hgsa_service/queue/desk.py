"""The six calls about stored solves. Any replica answers for any solve."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from functools import partial
from typing import TypeVar

from google.protobuf.message import DecodeError, Message
from psycopg.rows import DictRow

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_messages.streams import with_plan
from hgsa_service import refusals
from hgsa_service.calls.admission import Slots
from hgsa_service.calls.call import Call, Context
from hgsa_service.calls.records import CallRecord
from hgsa_service.calls.timing import Timing
from hgsa_service.policy import Policy
from hgsa_service.queue import stored
from hgsa_service.queue.database import POOL_SIZE, Database, DatabaseError
from hgsa_service.queue.submissions import admit, enqueue
from hgsa_service.refusals import RefusalError
from hgsa_service.security.callers import caller_of
from hgsa_service.security.tokens import TokenGate
from hgsa_service.telemetry.metrics import Metrics
from hgsa_shop.model.faults import fault

_Request = TypeVar("_Request", bound=Message)
_Conversation = Callable[[Call, Context, CallRecord], Awaitable[None]]

_LONGEST_SMALL_REQUEST = 4096
_FIRST_LOOK, _LONGEST_LOOK = 0.05, 0.5  # seconds between a follower's looks at its solve
_UNREAD_ANSWERS = 8  # of the largest size


class Desk:
    """A call waits for its turn here, where a `Solve` would be refused: a burst is the point."""

    def __init__(
        self, database: Database, policy: Policy, metrics: Metrics, gate: TokenGate | None
    ) -> None:
        most = policy.max_queue_calls
        share = _UNREAD_ANSWERS * policy.max_message_bytes // most + 1
        self.slots = Slots(most, "max_queue_calls", share)
        self._database, self._policy, self._metrics, self._gate = database, policy, metrics, gate
        self._uploads = asyncio.Semaphore(policy.max_checks)
        self._threads = ThreadPoolExecutor(policy.max_checks, "hgsa-submit")
        self._connections = asyncio.Semaphore(POOL_SIZE // 2)  # the rest are for running solves

    def methods(self) -> dict[str, Callable[[object, Context], Awaitable[None]]]:
        conversations: dict[str, _Conversation] = {
            "SubmitSolve": self._submit,
            "GetSolve": self._get,
            "FollowSolve": self._follow,
            "StopSolve": self._stop,
            "DeleteSolve": self._delete,
            "ListSolves": self._list,
        }
        return {name: partial(self._serve, name, it) for name, it in conversations.items()}

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)

    async def _serve(
        self, method: str, conversation: _Conversation, _requests: object, context: Context
    ) -> None:
        timing = Timing.starting_now(context.time_remaining())
        record = CallRecord(method, self._metrics, timing, context.invocation_metadata())
        call = Call(context, record, self.slots)

        async def in_a_slot() -> None:
            self.slots.take(call.stay)
            try:
                await conversation(call, context, record)
            finally:
                self.slots.release(call.stay)

        await call.serve(in_a_slot())

    async def _submit(self, call: Call, context: Context, record: CallRecord) -> None:
        policy, loop = self._policy, asyncio.get_running_loop()
        async with self._uploads:  # a request is not read until there is a thread to check it
            data = await call.read(policy.upload_timeout)
            submission = await loop.run_in_executor(
                self._threads, admit, data, policy, call.cancellation.checkpoint
            )
            caller = caller_of(context, has_tokens=self._gate is not None)
            async with self._connection() as database:
                storing = enqueue(database, policy, submission, caller, record.request_id)
                solve_id = await database.attempt(storing)
        record.concerns(solve_id)
        await _send(call, pb.SubmitSolveResponse(solve_id=solve_id))

    async def _get(self, call: Call, _context: Context, record: CallRecord) -> None:
        request = await self._read(call, pb.GetSolveRequest)
        columns = ["best", *["request"] * request.with_request]
        row = await self._find(request.solve_id, *columns)
        solve = stored.describe(row)
        response = pb.GetSolveResponse(state=solve.state, result=stored.best_of(row), solve=solve)
        if request.with_request:
            response.request.ParseFromString(row["request"])
        record.concerns(request.solve_id)
        await _send(call, response)

    async def _follow(self, call: Call, _context: Context, record: CallRecord) -> None:
        request = await self._read(call, pb.FollowSolveRequest)
        solve_id, pause = request.solve_id, _FIRST_LOOK
        row, shown = await self._find(solve_id), pb.Progress()
        record.concerns(solve_id)
        await call.accept(("hgsa-solve-state", row["state"]))  # some clients cannot see empty ones
        while not row["ended"]:
            figures = stored.describe(row).progress
            if request.stream_schedules and figures.rank != shown.rank:
                row = await self._find(solve_id, "best")  # with the figures of just that plan
                shown = figures = stored.describe(row).progress
                plan = stored.best_of(row)
                figures = with_plan(figures, plan) if plan else figures
                await _send(call, pb.FollowSolveResponse(solve_id=solve_id, progress=figures))
            elif figures != shown:
                shown = figures
                await _send(call, pb.FollowSolveResponse(solve_id=solve_id, progress=figures))
            await asyncio.sleep(pause)
            pause = min(1.5 * pause, _LONGEST_LOOK)
            if self.slots.closed:
                raise refusals.drained()
            row = await self._find(solve_id)
        if row["failure"]:
            raise RefusalError.restored(row["failure"])
        result = stored.best_of(await self._find(solve_id, "best"))
        await _send(call, pb.FollowSolveResponse(solve_id=solve_id, result=result))

    async def _stop(self, call: Call, _context: Context, record: CallRecord) -> None:
        request = await self._read(call, pb.StopSolveRequest)
        async with self._connection() as database:
            await database.attempt(stored.stop(database, self._policy, request.solve_id))
        record.concerns(request.solve_id)
        await _send(call, pb.StopSolveResponse())

    async def _delete(self, call: Call, _context: Context, record: CallRecord) -> None:
        request = await self._read(call, pb.DeleteSolveRequest)
        async with self._connection() as database:
            await database.attempt(stored.delete(database, request.solve_id))
        record.concerns(request.solve_id)
        await _send(call, pb.DeleteSolveResponse())

    async def _list(self, call: Call, _context: Context, _record: CallRecord) -> None:
        if not self._policy.allow_watch:
            raise refusals.watching_is_off()
        request = await self._read(call, pb.ListSolvesRequest)
        async with self._connection() as database:
            page = await stored.page_of(database, request)
        await _send(call, page)

    async def _find(self, solve_id: str, *large_columns: str) -> DictRow:
        async with self._connection() as database:
            return await stored.find(database, solve_id, *large_columns)

    @asynccontextmanager
    async def _connection(self) -> AsyncIterator[Database]:
        async with self._connections:
            if not self._database.is_up:
                raise refusals.database_down()
            try:
                yield self._database
            except DatabaseError:
                raise refusals.database_down() from None

    async def _read(self, call: Call, kind: type[_Request]) -> _Request:
        data = await call.read(self._policy.upload_timeout)
        try:
            if len(data) <= _LONGEST_SMALL_REQUEST:
                return kind.FromString(data)
        except DecodeError:
            pass
        raise fault("", f"the request is not a {kind.DESCRIPTOR.full_name}")


async def _send(call: Call, message: Message) -> None:
    data = message.SerializeToString()
    call.count_unread(len(data))
    await call.send(data)
    call.count_unread(-len(data))
