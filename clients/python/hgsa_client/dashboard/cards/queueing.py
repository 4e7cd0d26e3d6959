"""Puts a visitor's solve in the server's queue, and stored solves on a page."""

import secrets
import threading
import time
from contextlib import suppress

from starlette.exceptions import HTTPException

from hgsa.v1.scheduler_pb2 import StoredSolve
from hgsa_client.calls.options import SolveOptions
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board, BrowserPage
from hgsa_client.dashboard.cards.listing import Listing, is_a_visitors, is_not_offered
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.cards.stored_relay import StoredRelay
from hgsa_client.dashboard.cards.tickets import VISITOR_PREFIX, Ticket, ticket_for
from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.errors import HgsaError, UnknownSolveError
from hgsa_client.ticks.messages import times_in

_SECONDS_TO_ANSWER = 2.0
_SECONDS_BETWEEN_REFUSALS = 60.0
_HELD = 16  # workbooks, of the solves that were queued last
_NOT_QUEUED = "The queue did not answer, so this solve ends if you close the tab"


class Queueing:
    """Each method waits for the server."""

    def __init__(self, board: Board, client: Client | None, watch: Client | None) -> None:
        self.listing = Listing(board, client, watch)
        self._board, self._watch = board, watch
        self._has_database = False  # as far as we know
        self._refused_until = 0.0
        self._held: dict[str, tuple[Basis | None, str]] = {}
        self._lock = threading.Lock()

    def submit(self, client: Client, relay: Relay, options: SolveOptions) -> Ticket | None:
        """The ticket that the browser must keep, or None if there is no queue that answers."""
        if time.monotonic() < self._refused_until:
            return None
        # Asked first, because a submission that fails on its way may have been stored.
        try:
            client.get("", timeout=_SECONDS_TO_ANSWER)
        except UnknownSolveError:
            self._has_database = True
        except HgsaError as error:
            if is_not_offered(error):
                self._has_database = False
                self._refused_until = time.monotonic() + _SECONDS_BETWEEN_REFUSALS
            if self._has_database or "its database" in str(error):
                relay.remark = _NOT_QUEUED
            return None
        options = options | {"request_id": VISITOR_PREFIX + secrets.token_hex(4)}
        with times_in(relay.clock):
            solve_id = client.submit(relay.problem, **options)
        with self._lock:  # the server stores no workbook, so we keep it for whoever has the ticket
            held = [*self._held.items(), (solve_id, (relay.basis, relay.follows))]
            self._held = dict(held[-_HELD:])
        return ticket_for(solve_id, relay)

    def delete(self, page: BrowserPage, client: Client, ticket: Ticket) -> None:
        with suppress(UnknownSolveError):  # it has expired, or another tab was first
            _check_is_a_visitors(client.get(ticket.id).solve)
            client.delete(ticket.id)
        with self._lock:
            self._held.pop(ticket.id, None)
        if card := page.card_of(ticket.id):
            self._board.close_solve(page, card.id)

    def open_listed(self, page: BrowserPage, handle: str) -> Relay:
        if self._watch is None or (solve_id := self.listing.id_of(handle)) is None:
            raise HTTPException(404, "That solve is no longer listed.")
        return self.open(page, self._watch, Ticket(solve_id), is_mine=False)

    def open(self, page: BrowserPage, client: Client, ticket: Ticket, *, is_mine: bool) -> Relay:
        if card := page.card_of(ticket.id):
            return card
        self._board.check_room()
        found = client.get(ticket.id, with_request=True)
        if is_mine:
            _check_is_a_visitors(found.solve)
        relay = StoredRelay(client, ticket, found, is_mine=is_mine)
        if is_mine and (held := self._held.get(ticket.id)):
            relay.basis, relay.follows = held
        if (card := self._board.add(page, relay)) is relay:
            threading.Thread(target=relay.follow, name="hgsa-dashboard-follow", daemon=True).start()
        return card


def _check_is_a_visitors(solve: StoredSolve) -> None:
    if not is_a_visitors(solve):
        raise HTTPException(403, "That solve was not started from a dashboard.")
