"""Which pages are open, and which solves each of them shows."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from starlette.exceptions import HTTPException

from hgsa_client.dashboard.relay import Relay

MAX_PAGES = 100
MAX_STARTED = 32  # solves that pages have started and not closed, running or not
ENDED_KEPT = 1  # relayed solves that stay up when another starts, to compare it with


class Board:
    """A page shows the solves that it started, and those that the program relays to all."""

    def __init__(self) -> None:
        self.closed = False
        self._lock = threading.Lock()
        self._shared: list[Relay] = []
        self._pages: dict[str, list[Relay]] = {}

    def share(self, relay: Relay) -> None:
        with self._lock:
            ended = [each for each in self._shared if each.state.phase != "running"]
            stale = ended[: max(0, len(ended) - ENDED_KEPT)]
            self._shared = [each for each in (*self._shared, relay) if each not in stale]

    @contextmanager
    def open_page(self) -> Iterator[str]:
        """Gives the page's secret key. Leaving the block cancels the solves that it started."""
        key = secrets.token_urlsafe(32)
        with self._lock:
            if len(self._pages) >= MAX_PAGES:
                raise HTTPException(503, f"The dashboard is open in {MAX_PAGES} pages already.")
            self._pages[key] = []
        try:
            yield key
        finally:
            with self._lock:
                started = self._pages.pop(key)
            for relay in started:
                relay.stop()

    def shown_on(self, key: str) -> list[tuple[Relay, bool]]:
        """The page's solves, each with whether the page started it."""
        with self._lock:
            own = self._started_by(key)
            return [(relay, relay in own) for relay in (*self._shared, *own)]

    def check_room(self, key: str) -> None:
        with self._lock:
            self._check_room(key)

    def add(self, key: str, relay: Relay) -> None:
        with self._lock:
            self._check_room(key)
            self._pages[key].append(relay)

    def own(self, key: str, solve_id: str) -> Relay:
        with self._lock:
            return _find(self._started_by(key), solve_id)

    def remove(self, key: str, solve_id: str) -> None:
        with self._lock:
            started = self._started_by(key)
            started.remove(relay := _find(started, solve_id))
        relay.stop()

    def find(self, solve_id: str) -> Relay:
        with self._lock:
            return _find([*self._shared, *self._all_started()], solve_id)

    def close(self) -> None:
        with self._lock:
            self.closed = True
            started = self._all_started()
        for relay in started:
            relay.stop()

    def _started_by(self, key: str) -> list[Relay]:
        if key not in self._pages:
            raise HTTPException(403, "This page is not connected to the dashboard.")
        return self._pages[key]

    def _all_started(self) -> list[Relay]:
        return [relay for started in self._pages.values() for relay in started]

    def _check_room(self, key: str) -> None:
        self._started_by(key)
        if len(self._all_started()) >= MAX_STARTED:
            raise HTTPException(429, f"The dashboard holds {MAX_STARTED} solves. Close one first.")


def _find(relays: list[Relay], solve_id: str) -> Relay:
    for relay in relays:
        if relay.id == solve_id:
            return relay
    raise HTTPException(404, "The dashboard no longer holds that solve.")
