"""Which pages there are, and which solves each of them shows."""

import secrets
import threading
from collections.abc import Iterator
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
class _Page:
    """A browser tab. It outlives its connection for as long as it has solves."""

    started: list[Relay] = field(default_factory=list)
    closed: list[Relay] = field(default_factory=list)
    tickets: tuple[str, ...] = ()  # the ids of the solves that its browser has queued
    connections: int = 0
    countdown: threading.Timer | None = None

    def card_of(self, solve_id: str) -> Relay | None:
        return next((it for it in self.started if solve_id and it.solve_id == solve_id), None)


class Board:
    """A page shows the solves that it started or opened, and those relayed or watched for all."""

    def __init__(self, *, takes_solves: bool) -> None:
        self.closed = False
        self.request_prefix = f"dashboard-{secrets.token_hex(8)}-"  # marks the solves of pages
        self.watched: tuple[Relay, ...] = ()  # replaced whole, by the thread that watches
        self._private = (self.request_prefix, *[VISITOR_PREFIX] * takes_solves)
        self._lock = threading.Lock()
        self._shared: list[Relay] = []
        self._pages: dict[str, _Page] = {}  # those that have left are in the order of leaving

    def is_private(self, request_id: str) -> bool:
        """The visitor who started a solve has it already, and other visitors are not to see it."""
        return request_id.startswith(self._private)

    def share(self, relay: Relay) -> None:
        with self._lock:
            ended = [each for each in self._shared if each.state.phase != "running"]
            stale = ended[: max(0, len(ended) - ENDED_KEPT)]
            self._shared = [each for each in (*self._shared, relay) if each not in stale]

    @contextmanager
    def open_page(self, earlier_key: str = "") -> Iterator[str]:
        """Gives the page's secret key: its earlier one, if it has solves to come back to."""
        with self._lock:
            if sum(page.connections for page in self._pages.values()) >= MAX_PAGES:
                raise HTTPException(503, f"The dashboard is open in {MAX_PAGES} pages already.")
            key = earlier_key if earlier_key in self._pages else secrets.token_urlsafe(32)
            page = self._pages.setdefault(key, _Page())
            page.connections += 1
            if page.countdown is not None:
                page.countdown.cancel()
        try:
            yield key
        finally:
            self._leave(key)

    def shown_on(self, key: str) -> list[tuple[Relay, bool]]:
        """The page's solves, the oldest first, each with whether the page put it there."""
        with self._lock:
            page = self._connected(key)
            own, watched = (
                page.started,
                (it for it in self.watched if not page.card_of(it.solve_id)),
            )
            shown = sorted((*self._shared, *watched, *own), key=lambda relay: relay.shown_at)
            return [(relay, relay in own) for relay in shown]

    def closed_on(self, key: str) -> list[Relay]:
        with self._lock:
            return list(self._connected(key).closed)

    def remember(self, key: str, tickets: tuple[str, ...]) -> None:
        with self._lock:
            self._connected(key).tickets = tickets

    def tickets_on(self, key: str) -> tuple[str, ...]:
        with self._lock:
            return self._connected(key).tickets

    def tickets_of_open_pages(self) -> set[str] | None:
        """None if no page is open."""
        with self._lock:
            pages = [page for page in self._pages.values() if page.connections]
            return {each for page in pages for each in page.tickets} if pages else None

    def card_of(self, key: str, solve_id: str) -> Relay | None:
        with self._lock:
            return self._connected(key).card_of(solve_id)

    def check_key(self, key: str) -> None:
        with self._lock:
            self._connected(key)

    def check_room(self, key: str) -> None:
        with self._lock:
            self._check_room(key)

    def add(self, key: str, relay: Relay) -> Relay:
        """Gives the page's card for this solve, which it may have had already."""
        with self._lock:
            if earlier := self._connected(key).card_of(relay.solve_id):
                return earlier
            self._check_room(key)
            if sum(len(it.started) + len(it.closed) for it in self._pages.values()) >= MAX_STARTED:
                self._forget_oldest()
            self._pages[key].started.append(relay)
            return relay

    def own(self, key: str, solve_id: str) -> Relay:
        with self._lock:
            return _find(self._connected(key).started, solve_id)

    def close_solve(self, key: str, solve_id: str) -> None:
        with self._lock:
            page = self._connected(key)
            page.started.remove(relay := _find(page.started, solve_id))
            if relay.state.schedule is not None and not relay.is_stored:
                page.closed = [*page.closed, relay][-CLOSED_KEPT:]
        relay.release()

    def bring_back(self, key: str, solve_id: str) -> None:
        with self._lock:
            page = self._connected(key)
            page.closed.remove(relay := _find(page.closed, solve_id))
            page.started.append(relay)

    def find(self, key: str, solve_id: str) -> Relay:
        with self._lock:
            return _find([*self._shared, *self.watched, *self._connected(key).started], solve_id)

    def free_title(self, key: str, wanted: str) -> str:
        """One that no other card of the page has."""
        with self._lock:
            page = self._connected(key)
            taken = {it.title for it in (*page.started, *page.closed)}
        titles = chain([wanted], (f"{wanted} ({number})" for number in count(2)))
        return next(it for it in titles if it not in taken)

    def close(self) -> None:
        with self._lock:
            self.closed = True
            for relay in self._all_started():
                relay.release()

    def _leave(self, key: str) -> None:
        with self._lock:
            page = self._pages[key]
            page.connections -= 1
            if page.connections:
                return
            del self._pages[key]
            if (page.started or page.closed) and not self.closed:
                self._pages[key] = page
                page.countdown = threading.Timer(SECONDS_TO_RETURN, self._give_up, [key])
                page.countdown.daemon = True
                page.countdown.start()

    def _give_up(self, key: str) -> None:
        with self._lock:
            if (page := self._pages.get(key)) and not page.connections:
                for relay in page.started:
                    relay.release()
                # A stored solve goes on, so its card would go stale. It can be opened again.
                page.started = [relay for relay in page.started if not relay.is_stored]
                self._drop_if_empty(key)

    def _forget_oldest(self) -> None:
        """Drop a closed solve, or else one of the page that left first."""
        closed = ((key, page.closed) for key, page in self._pages.items())
        left = ((key, page.started) for key, page in self._pages.items() if not page.connections)
        key, solves = next((key, solves) for key, solves in (*closed, *left) if solves)
        solves.pop(0).release()
        self._drop_if_empty(key)

    def _drop_if_empty(self, key: str) -> None:
        page = self._pages[key]
        if not (page.connections or page.started or page.closed):
            del self._pages[key]

    def _connected(self, key: str) -> _Page:
        if key not in self._pages or not self._pages[key].connections:
            raise HTTPException(403, "This page is not connected to the dashboard.")
        return self._pages[key]

    def _all_started(self) -> list[Relay]:
        return [relay for page in self._pages.values() for relay in page.started]

    def _check_room(self, key: str) -> None:
        self._connected(key)
        if (
            sum(len(page.started) for page in self._pages.values() if page.connections)
            >= MAX_STARTED
        ):
            raise HTTPException(429, f"The dashboard holds {MAX_STARTED} solves. Close one first.")


def _find(relays: list[Relay], solve_id: str) -> Relay:
    for relay in relays:
        if relay.id == solve_id:
            return relay
    raise HTTPException(404, "The dashboard no longer holds that solve.")
