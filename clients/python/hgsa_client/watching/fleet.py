"""All the replicas that one watch follows, and what they have sent."""

import queue
import threading
import time
from contextlib import suppress
from typing import Any

from hgsa.v1.scheduler_pb2 import WatchResponse
from hgsa_client.calls.failures import Failure, closed
from hgsa_client.calls.replicas import Replicas
from hgsa_client.errors import HgsaError
from hgsa_client.watching.follower import Claims, Follower
from hgsa_client.watching.names import Name

POLL_SECONDS = 0.05
_SECONDS_BETWEEN_LOOKUPS = 2.0
_DEFAULT_PATIENCE = 5.0
_MAX_UNREAD = 16  # past this the followers stop reading, and the replicas skip what is stale


class Fleet:
    """Does its work on threads, so that the blocking and the asyncio stream can both poll it."""

    def __init__(self, replicas: Replicas[Any], persist: bool) -> None:
        self.stopped = threading.Event()
        self._replicas = replicas
        self._persist = persist
        self._metadata = replicas.attempts(None).metadata
        self._claims: Claims = {}
        self._unread: queue.Queue[WatchResponse] = queue.Queue(_MAX_UNREAD)
        self._names = [Name(server, self._follow) for server in replicas.addresses]
        self._failing_since: float | None = None
        for name in self._names:
            threading.Thread(target=self._keep_up, args=(name,), daemon=True).start()

    def states(self) -> dict[str, Failure | None]:
        return dict(sorted({a: s for n in self._names for a, s in n.states().items()}.items()))

    def is_settled(self) -> bool:
        """Whether each replica has accepted or failed, so that no later solve can be missed."""
        return self._is_over() or all(name.has_answered() for name in self._names)

    def take(self, timeout: float) -> WatchResponse | None:
        """The next message, if one comes in time. Raises if there is no hope of any."""
        with suppress(queue.Empty):
            return self._unread.get(timeout=timeout)
        if self._replicas.is_closed:
            raise closed()
        if not self._persist and (error := self._reason_to_give_up()):
            self.stopped.set()
            raise error
        return None

    def _reason_to_give_up(self) -> HgsaError | None:
        states = list(self.states().values()) if self.is_settled() else []
        failures = [state for state in states if state is not None]
        if not failures or len(failures) < len(states):
            self._failing_since = None
            return None
        now, patience = time.monotonic(), self._replicas.patience
        self._failing_since = self._failing_since or now
        refusals = [failure for failure in failures if failure.retry_after is None]
        waited = now - self._failing_since >= (_DEFAULT_PATIENCE if patience is None else patience)
        return (refusals or failures)[0].error if waited or refusals == failures else None

    def _is_over(self) -> bool:
        return self.stopped.is_set() or self._replicas.is_closed

    def _keep_up(self, name: Name) -> None:
        while not self._is_over():
            name.refresh()
            self.stopped.wait(_SECONDS_BETWEEN_LOOKUPS)
        for follower in name.followers():
            follower.stop()

    def _follow(self, server: str, address: str) -> Follower:
        channel = self._replicas.pinned_channel(server, address)
        return Follower(address, channel, self._metadata, self._claims, self._deliver)

    def _deliver(self, response: WatchResponse) -> None:
        while not self._is_over():
            with suppress(queue.Full):
                return self._unread.put(response, timeout=POLL_SECONDS)
        return None
