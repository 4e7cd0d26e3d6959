"""What `Client.watch` and `AsyncClient.watch` return."""

import asyncio
import time
from typing import Any, Self

from hgsa.v1.scheduler_pb2 import WatchResponse
from hgsa_client.calls.replicas import Replicas
from hgsa_client.errors import HgsaError
from hgsa_client.watching.fleet import POLL_SECONDS, Fleet


class _Stream:
    def __init__(self, replicas: Replicas[Any], persist: bool) -> None:
        self._fleet = Fleet(replicas, persist)

    @property
    def replicas(self) -> dict[str, HgsaError | None]:
        """Each replica's address, with None if it is being watched, or else the reason."""
        states = self._fleet.states().items()
        return {address: None if fault is None else fault.error for address, fault in states}

    def stop(self) -> None:
        """End the iteration, from any thread or task. The solves go on."""
        self._fleet.stopped.set()


class WatchStream(_Stream):
    """The `WatchResponse` messages of every replica, until it is stopped.

    Entering a `with` block waits until each replica has answered, and leaving it stops the stream.
    """

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> WatchResponse:
        while not self._fleet.stopped.is_set():
            if (response := self._fleet.take(POLL_SECONDS)) is not None:
                return response
        raise StopIteration

    def __enter__(self) -> Self:
        while not self._fleet.is_settled():
            time.sleep(POLL_SECONDS)
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


class AsyncWatchStream(_Stream):
    """`WatchStream`, for `async with` and `async for`."""

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> WatchResponse:
        while not self._fleet.stopped.is_set():
            if (response := self._fleet.take(0)) is not None:
                return response
            await asyncio.sleep(POLL_SECONDS)
        raise StopAsyncIteration

    async def __aenter__(self) -> Self:
        while not self._fleet.is_settled():
            await asyncio.sleep(POLL_SECONDS)
        return self

    async def __aexit__(self, *_: object) -> None:
        self.stop()
