"""The card of a stored solve, which a page only looks in on."""

import logging
import threading
from dataclasses import replace

import grpc

from hgsa.v1.scheduler_pb2 import SOLVE_STATE_QUEUED, GetSolveResponse, SolveResponse
from hgsa_client.calls.streams import FollowStream
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.relay import NO_PLAN_YET, CardState, Relay, clock_of
from hgsa_client.dashboard.cards.tickets import Ticket
from hgsa_client.dashboard.entries.basis import Basis, Workbook
from hgsa_client.dashboard.sentences import sentences
from hgsa_client.errors import HgsaError, OverloadedError, SolveFailedError, UnavailableError
from hgsa_client.formats import LoadedProblem

log = logging.getLogger("hgsa_client")

WAITING = "Waiting in the queue…"
_SECONDS_BETWEEN_TRIES = 1.0


class StoredRelay(Relay):
    def __init__(
        self, client: Client, ticket: Ticket, found: GetSolveResponse, *, is_mine: bool
    ) -> None:
        problem, clock = found.request.problem, clock_of(found.request.problem, ticket.unit)
        loaded = LoadedProblem(
            problem, clock, ticket.notes, left_out=ticket.left_out, shortfalls=ticket.shortfalls
        )
        super().__init__(loaded, ticket.title or problem.name or "Schedule")
        self.take_request(found.request)
        self.stop, self.lines = lambda: client.stop(ticket.id), list(ticket.lines)
        if is_mine:
            stored = Workbook(loaded, has_entries=bool(ticket.entries))
            self.basis = Basis(ticket.name or self.title, stored, ticket.entries)
        self.solve_id, self.is_stored = ticket.id, True
        if found.state == SOLVE_STATE_QUEUED:
            self.state = CardState(status=WAITING)
        self._client = client
        self._released = threading.Event()
        self._stream: FollowStream | None = None

    def release(self) -> None:
        self._released.set()
        if self._stream is not None:
            self._stream.leave()

    def follow(self) -> None:
        """Until it ends or is released, however long its server or the database is away."""
        while self.state.phase == "running" and not self._released.is_set():
            try:
                self._read()
            except (UnavailableError, OverloadedError) as error:
                self.state = replace(self.state, status=f"{sentences(str(error))} Trying again…")
                self._released.wait(_SECONDS_BETWEEN_TRIES)
            except HgsaError as error:
                self.end("failed", str(error))
            except Exception:
                log.exception("A solve could not be followed.")
                self.end("failed", "the dashboard could not follow this solve")

    def _read(self) -> None:
        self._stream = self._client.follow(self.solve_id, stream_schedules=True)
        try:
            with self._stream as stream:
                if not self._released.is_set():  # it came too early to see this stream
                    for response in stream:
                        self.receive(response)
        except SolveFailedError as error:
            if (found := self._client.get(self.solve_id)).HasField("result"):
                self.receive(SolveResponse(result=found.result))
            elif error.code is grpc.StatusCode.CANCELLED:
                self.end("ended", NO_PLAN_YET)
                return
            raise
