"""Which pages there are, and which solves each of them shows."""

import secrets
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, count

from starlette.exceptions import HTTPException

from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.cards.tickets import VISITOR_PREFIX

MAX_PAGES = 100
MAX_STARTED = 32  # solves that pages have started or opened. Closed ones give up their room
CLOSED_KEPT = 5  # by each page, to be brought back
ENDED_KEPT = 1  # relayed solves that stay up when another starts, to compare it with
SECONDS_TO_RETURN = 10.0  # for a page that is being reloaded, before its solves are stopped


@dataclass
class BrowserPage:
    """A tab. It outlives its connection for as long as it has solves.

    Its tuples are replaced whole, so they can be read without the board's lock.
    """

    key: str = field(default_factory=lambda: secrets.token_urlsafe(32))  # a secret
    started: tuple[Relay, ...] = ()
    closed: tuple[Relay, ...] = ()
    tickets: tuple[str, ...] = ()  # the ids of the solves that its browser has queued
    connections: int = 0
    countdown: threading.Timer | None = None

    def own(self, card: str) -> Relay:
        return _find(self.started, card)

    def card_of(self, solve_id: str) -> Relay | None:
        return next((it for it in self.started if solve_id and it.solve_id == solve_id), None)

    def free_title(self, wanted: str) -> str:
        """One that no other card has."""
        taken = {it.title for it in (*self.started, *self.closed)}
        titles = chain([wanted], (f"{wanted} ({number})" for number in count(2)))
        return next(it for it in titles if it not in taken)


class Board:
    """A page shows the solves that it started or opened, and those relayed or watched for all."""

    def __init__(self, *, takes_solves: bool) -> None:
        self.closed = False
        self._request_prefix = f"dashboard-{secrets.token_hex(8)}-"  # marks the solves of pages
        self.watched: tuple[Relay, ...] = ()  # replaced whole, by the thread that watches
        self._private = (self._request_prefix, *[VISITOR_PREFIX] * takes_solves)
        self._lock = threading.RLock()
        self._shared: list[Relay] = []
        self._pages: dict[str, BrowserPage] = {}  # those that have left are in the order of leaving

    def request_id(self) -> str:
        """One by which no other visitor is shown the call."""
        return self._request_prefix + secrets.token_hex(4)

    def is_private(self, request_id: str) -> bool:
        """The visitor who started a solve has it already, and other visitors are not to see it."""
        return request_id.startswith(self._private)

    def share(self, relay: Relay) -> None:
        with self._lock:
            ended = [each for each in self._shared if each.state.phase != "running"]
            stale = ended[: max(0, len(ended) - ENDED_KEPT)]
            self._shared = [each for each in (*self._shared, relay) if each not in stale]

    @contextmanager
    def open_page(self, earlier_key: str) -> Iterator[BrowserPage]:
        """The page that had this key, if it has solves to come back to, or else a new one."""
        with self._lock:
            if sum(page.connections for page in self._pages.values()) >= MAX_PAGES:
                raise HTTPException(503, f"The dashboard is open in {MAX_PAGES} pages already.")
            page = self._pages.get(earlier_key) or BrowserPage()
            self._pages[page.key] = page
            page.connections += 1
            if page.countdown is not None:
                page.countdown.cancel()
        try:
            yield page
        finally:
            self._leave(page)

    def page(self, key: str) -> BrowserPage:
        with self._lock:
            if key not in self._pages or not self._pages[key].connections:
                raise HTTPException(403, "This page is not connected to the dashboard.")
            return self._pages[key]

    def shown_on(self, page: BrowserPage) -> list[tuple[Relay, bool]]:
        """The page's solves, the oldest first, each with whether the page put it there."""
        with self._lock:
            watched = (it for it in self.watched if not page.card_of(it.solve_id))
            shown = sorted((*self._shared, *watched, *page.started), key=lambda it: it.shown_at)
            return [(relay, relay in page.started) for relay in shown]

    def find(self, page: BrowserPage, card: str) -> Relay:
        return _find([*self._shared, *self.watched, *page.started], card)

    def tickets_of_open_pages(self) -> set[str] | None:
        """None if no page is open."""
        pages = self._open_pages()
        return {each for page in pages for each in page.tickets} if pages else None

    def check_room(self) -> None:
        if sum(len(page.started) for page in self._open_pages()) >= MAX_STARTED:
            raise HTTPException(429, f"The dashboard holds {MAX_STARTED} solves. Close one first.")

    def add(self, page: BrowserPage, relay: Relay) -> Relay:
        """Gives the page's card for this solve, which it may have had already."""
        with self._lock:
            self.page(page.key)  # it may have left while we waited for a server
            if earlier := page.card_of(relay.solve_id):
                return earlier
            self.check_room()
            if sum(len(it.started) + len(it.closed) for it in self._pages.values()) >= MAX_STARTED:
                self._forget_oldest()
            page.started += (relay,)
            return relay

    def close_solve(self, page: BrowserPage, card: str) -> None:
        with self._lock:
            relay = page.own(card)
            page.started = tuple(it for it in page.started if it is not relay)
            if relay.state.plan is not None and not relay.is_stored:
                page.closed = (*page.closed, relay)[-CLOSED_KEPT:]
        relay.release()

    def bring_back(self, page: BrowserPage, card: str) -> None:
        with self._lock:
            relay = _find(page.closed, card)
            page.started += (relay,)
            page.closed = tuple(it for it in page.closed if it is not relay)

    def close(self) -> None:
        with self._lock:
            self.closed = True
            for page in self._pages.values():
                for relay in page.started:
                    relay.release()

    def _open_pages(self) -> list[BrowserPage]:
        with self._lock:
            return [page for page in self._pages.values() if page.connections]

    def _leave(self, page: BrowserPage) -> None:
        with self._lock:
            page.connections -= 1
            if page.connections:
                return
            del self._pages[page.key]
            if (page.started or page.closed) and not self.closed:
                self._pages[page.key] = page
                page.countdown = threading.Timer(SECONDS_TO_RETURN, self._give_up, [page.key])
                page.countdown.daemon = True
                page.countdown.start()

    def _give_up(self, key: str) -> None:
        with self._lock:
            if (page := self._pages.get(key)) and not page.connections:
                for relay in page.started:
                    relay.release()
                # A stored solve goes on, so its card would go stale. It can be opened again.
                page.started = tuple(it for it in page.started if not it.is_stored)
                self._drop_if_empty(page)

    def _forget_oldest(self) -> None:
        """Drop a closed solve, or else one of the page that left first."""
        if page := next((it for it in self._pages.values() if it.closed), None):
            page.closed = page.closed[1:]
        else:
            page = next(it for it in self._pages.values() if it.started and not it.connections)
            page.started[0].release()
            page.started = page.started[1:]
        self._drop_if_empty(page)

    def _drop_if_empty(self, page: BrowserPage) -> None:
        if not (page.connections or page.started or page.closed):
            del self._pages[page.key]


def _find(relays: Iterable[Relay], card: str) -> Relay:
    for relay in relays:
        if relay.id == card:
            return relay
    raise HTTPException(404, "The dashboard no longer holds that solve.")
