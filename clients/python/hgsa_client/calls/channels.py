"""A client's channels, one for each address. Threads may share them."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import grpc

from hgsa_client.calls.failures import closed, found_no_replica

Channel = TypeVar("Channel")

_SECONDS_BETWEEN_LOOKUPS = 1.0


@dataclass(eq=False)
class _Open(Generic[Channel]):
    channel: Channel
    since: float = field(default_factory=time.monotonic)
    calls: int = 0


class Channels(Generic[Channel]):
    """Replaces a channel that has nowhere to go, so that its name is looked up again.

    gRPC waits longer after each look-up that fails, up to two minutes, and cannot be hurried.
    """

    def __init__(
        self,
        addresses: Iterable[str],
        open_channel: Callable[[str], Channel],
        close_channel: Callable[[Channel], object],
    ) -> None:
        self._open, self._close = open_channel, close_channel
        self._current = {address: _Open(open_channel(address)) for address in addresses}
        self._replaced: set[_Open[Channel]] = set()  # a draining replica may still serve a call
        self._lock = threading.RLock()  # the garbage collector can end a stream at any point

    @property
    def are_released(self) -> bool:
        return not self._current

    @contextmanager
    def borrow(self, address: str) -> Iterator[Channel]:
        """For one try. Its `RpcError` must pass through here."""
        with self._lock:
            if (lent := self._current.get(address)) is None:
                raise closed()
            lent.calls += 1
        try:
            yield lent.channel
        except grpc.RpcError as error:
            if found_no_replica(error):
                self._replace(address, lent)
            raise
        finally:
            self._take_back(lent)

    def release(self) -> list[Channel]:
        """Give up every channel, for the client to close."""
        with self._lock:
            held = [*self._current.values(), *self._replaced]
            self._current, self._replaced = {}, set()
        return [each.channel for each in held]

    def _replace(self, address: str, stale: _Open[Channel]) -> None:
        with self._lock:
            is_due = time.monotonic() - stale.since >= _SECONDS_BETWEEN_LOOKUPS
            if is_due and self._current.get(address) is stale:
                self._current[address] = _Open(self._open(address))
                self._replaced.add(stale)

    def _take_back(self, lent: _Open[Channel]) -> None:
        with self._lock:
            lent.calls -= 1
            if lent.calls or lent not in self._replaced:
                return
            self._replaced.remove(lent)
        self._close(lent.channel)
