"""The life of one call: a slot, its request, its work on a thread, and its status."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import Executor
from typing import TypeAlias

import grpc
from google.protobuf.message import Message

from hgsa_service import refusals
from hgsa_service.calls.admission import Slots, Stay
from hgsa_service.calls.cancellation import AbandonedError, Cancellation
from hgsa_service.calls.records import CallRecord
from hgsa_service.refusals import RefusalError
from hgsa_shop.model.faults import fault
from hgsa_solver import InvalidInputError, NoPlanFoundError

_SECONDS_FOR_NEWS = 0.05

Context: TypeAlias = "grpc.aio.ServicerContext[bytes, bytes]"
Job: TypeAlias = Callable[[bytes], Message]


class _CallerGoneError(Exception):
    """gRPC has already ended the call."""


async def _deliver(sending: Awaitable[None]) -> None:
    try:
        await sending
    except (grpc.aio.BaseError, asyncio.InvalidStateError) as error:
        raise _CallerGoneError from error


def outcome_of(work: Callable[[], Message], record: CallRecord) -> bytes | RefusalError:
    """Lets no exception out: its traceback would keep the whole problem in memory."""
    try:
        return work().SerializeToString()
    except AbandonedError:
        return b""
    except Exception as error:
        return _refusal_for(error, record)


def _refusal_for(error: Exception, record: CallRecord) -> RefusalError:
    if isinstance(error, InvalidInputError):
        return refusals.invalid(error)
    if isinstance(error, NoPlanFoundError):
        return refusals.no_plan(error)
    record.failed(error)
    return refusals.internal(record.logged_id)


class Call:
    """The slot is held exactly as long as the work runs, whatever the caller does."""

    def __init__(self, context: Context, record: CallRecord, slots: Slots) -> None:
        self.cancellation = Cancellation()
        self.stay = Stay()
        self._context = context
        self._record = record
        self._slots = slots
        self._work: asyncio.Future[bytes | RefusalError] | None = None
        self._unread_bytes = 0

    async def serve(self, conversation: Awaitable[None]) -> None:
        """Hold the conversation, and end the call with the status that it earns."""
        refusal = None
        try:
            await conversation
            code = grpc.StatusCode.OK
        except RefusalError as error:
            refusal, code = error.with_traceback(None), error.code  # no cycle through this frame
        except (asyncio.CancelledError, _CallerGoneError):  # gRPC's way to say that it is over
            late = self._record.timing.past_deadline()
            code = grpc.StatusCode.DEADLINE_EXCEEDED if late else grpc.StatusCode.CANCELLED
        except Exception as error:
            refusal = _refusal_for(error, self._record)
            code = refusal.code
        self.cancellation.cancel()
        try:
            if self._work is not None and not self._work.done():
                await asyncio.wait([self._work])
        finally:
            self._slots.unread_bytes -= self._unread_bytes
            self._record.ended(code, refusal.reason if refusal else None)
        if refusal is None:
            self._context.set_code(code)
        else:
            refusal.end_call(self._context)

    async def start(
        self, job: Job, threads: Executor, upload_timeout: float
    ) -> asyncio.Future[bytes | RefusalError]:
        """Take a slot, read the request, and set the job to work on it."""
        self._slots.take(self.stay)
        try:
            data = await self.read(upload_timeout)
            work = asyncio.get_running_loop().run_in_executor(threads, self._run, job, data)
        except BaseException:
            self._slots.release(self.stay)
            raise
        work.add_done_callback(self._end_work)
        self._work = work
        return work

    def count_unread(self, size: int) -> None:
        """Note bytes that stay in memory until the caller reads them."""
        if not self.cancellation.cancelled:
            self._unread_bytes += size
            self._slots.unread_bytes += size

    async def accept(self, *headers: tuple[str, str]) -> None:
        """Send the headers, so that the caller of a quiet stream knows that it was not refused."""
        await _deliver(self._context.send_initial_metadata(headers))

    async def send(self, data: bytes) -> None:
        await _deliver(self._context.write(data))

    async def answer(self) -> None:
        """Send the job's outcome. Its slot is free by now, so the caller may call again at once."""
        assert self._work is not None
        await asyncio.wait([self._work])
        outcome = self._work.result()
        if isinstance(outcome, RefusalError):
            raise outcome
        await self.send(outcome)

    async def read(self, timeout: float) -> bytes:
        try:
            async with asyncio.timeout(timeout):
                data = await self._context.read()
        except TimeoutError:
            raise refusals.slow_upload(timeout) from None
        if not isinstance(data, bytes):
            # So ends a call that was cancelled, or refused by gRPC as too large: that news follows.
            await asyncio.sleep(_SECONDS_FOR_NEWS)
            raise fault("", "the call ended without a request")
        return data

    def _run(self, job: Job, data: bytes) -> bytes | RefusalError:
        outcome = outcome_of(lambda: job(data), self._record)
        has_no_plan = isinstance(outcome, RefusalError) and outcome.code == refusals.NO_PLAN
        # A drain may have cut the search short, and another replica has the whole budget.
        return refusals.draining() if has_no_plan and self._slots.closed else outcome

    def _end_work(self, work: asyncio.Future[bytes | RefusalError]) -> None:
        self._slots.release(self.stay)
        if isinstance(answer := work.result(), bytes):
            self.count_unread(len(answer))
