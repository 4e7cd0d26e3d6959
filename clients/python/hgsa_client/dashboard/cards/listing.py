"""Keeps the list of stored solves up to date, for as long as a page is open."""

import logging
import threading
import time
from collections.abc import Collection
from itertools import islice

import grpc

from hgsa.v1.scheduler_pb2 import StoredSolve
from hgsa_client.calls.stored import PAGE_SIZE
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board
from hgsa_client.dashboard.cards.tickets import VISITOR_PREFIX, handle_of
from hgsa_client.dashboard.sentences import sentences
from hgsa_client.errors import HgsaError, ServiceError, UnknownSolveError
from hgsa_client.figures.quality import standing
from hgsa_client.text.wording import state_word

log = logging.getLogger("hgsa_client")

NOTHING_STORED: dict[str, object] = {"rows": [], "fault": ""}
SECONDS_BETWEEN_LOOKS = 2.0
_SECONDS_WHEN_REFUSED = 60.0  # only an operator can change that, and each try is logged
_SECONDS_FOR_A_CALL = 10.0


def is_not_offered(error: HgsaError) -> bool:
    """Whether the server lacks the flag, or is of a release before the queue."""
    codes = grpc.StatusCode.FAILED_PRECONDITION, grpc.StatusCode.UNIMPLEMENTED
    return isinstance(error, ServiceError) and error.code in codes


class Listing:
    """Visitors' own solves are asked for by id through `client`, and the rest through `watch`."""

    def __init__(self, board: Board, client: Client | None, watch: Client | None) -> None:
        self._board, self._client, self._watch = board, client, watch
        # Both are replaced whole, by the one thread that looks.
        self._listed: dict[str, StoredSolve] = {}
        self._own: dict[str, StoredSolve | None] = {}
        self._fault = ""
        self.looks = 0  # so far
        self._refused_until = 0.0
        self._due = threading.Event()
        threading.Thread(target=self._keep_up, name="hgsa-dashboard-list", daemon=True).start()

    def refresh(self) -> None:
        self._due.set()

    def shown_to(self, own_ids: Collection[str]) -> dict[str, object]:
        """For a page whose browser has these tickets."""
        known = self._own
        own = [it for it in map(known.get, own_ids) if it and is_a_visitors(it)]
        solves = sorted([*own, *self._others()], key=lambda it: -it.submit_time.ToMicroseconds())
        mine = {solve.solve_id for solve in own}
        rows = [_row(solve, is_mine=solve.solve_id in mine) for solve in solves]
        return {"rows": rows, "fault": self._fault if rows or own_ids else ""}

    def id_of(self, handle: str) -> str | None:
        ids = (solve.solve_id for solve in self._others())
        return next((each for each in ids if handle_of(each) == handle), None)

    def _others(self) -> list[StoredSolve]:
        return [it for it in self._listed.values() if not self._board.is_private(it.request_id)]

    def _keep_up(self) -> None:
        while not self._board.closed:
            self._due.clear()
            if (ids := self._board.tickets_of_open_pages()) is not None:
                try:
                    self._list()
                    self._own = {each: self._look_up(each) for each in ids}
                    self._fault = ""
                except HgsaError as error:
                    self._fault = f"This list may be out of date. {sentences(str(error))}"
                except Exception:
                    log.exception("The stored solves could not be listed.")
                self.looks += 1
            self._due.wait(SECONDS_BETWEEN_LOOKS)

    def _list(self) -> None:
        if self._watch is None or time.monotonic() < self._refused_until:
            return
        try:
            newest = islice(self._watch.list(timeout=_SECONDS_FOR_A_CALL), PAGE_SIZE)
            self._listed = {solve.solve_id: solve for solve in newest}
        except ServiceError as error:
            if not is_not_offered(error):
                raise
            self._listed, self._refused_until = {}, time.monotonic() + _SECONDS_WHEN_REFUSED

    def _look_up(self, solve_id: str) -> StoredSolve | None:
        """The answer carries the whole plan, so we ask only about what can still change."""
        if solve_id in self._listed or self._client is None:
            return self._listed.get(solve_id)
        if solve_id in self._own:
            known = self._own[solve_id]
            if known is None or time.time() < known.expire_time.seconds:
                return known
        try:
            found = self._client.get(solve_id, timeout=_SECONDS_FOR_A_CALL)
        except ServiceError as error:
            if isinstance(error, UnknownSolveError) or is_not_offered(error):
                return None
            raise
        return StoredSolve.FromString(found.solve.SerializeToString())  # which lets the plan go


def is_a_visitors(solve: StoredSolve) -> bool:
    return solve.request_id.startswith(VISITOR_PREFIX)


def _row(solve: StoredSolve, *, is_mine: bool) -> dict[str, object]:
    figures = solve.progress
    has_plan = solve.HasField("progress")
    return {
        "handle": handle_of(solve.solve_id),
        "id": solve.solve_id if is_mine else None,
        "name": solve.name,
        "state": state_word(solve.state),
        "submitted": solve.submit_time.seconds,
        "standing": standing(figures, figures.best_objective, figures.objective_bound) * has_plan,
    }
