"""Progress that waits for its reader. A slow reader slows nothing: it misses what is stale."""

import asyncio
import math
import threading
import time
from collections import deque

from google.protobuf.field_mask_pb2 import FieldMask

from hgsa.v1.scheduler_pb2 import Progress
from hgsa_messages.streams import PARTS_OF_A_PLAN

_MAX_MESSAGES = 4096
_MAX_MESSAGES_WHEN_DUE = 8
_MAX_BYTES = 4 * 2**20
_WITH_A_SCHEDULE = FieldMask(paths=PARTS_OF_A_PLAN)


class Outbox:
    """Filled from any thread and emptied on the event loop. The newest message always stays."""

    def __init__(self) -> None:
        self.size = 0  # in bytes
        self.result_due = math.inf  # from this moment, a backlog must not hold the result up
        self._closed = False
        self._loop = asyncio.get_running_loop()
        self._lock = threading.Lock()
        self._waiting: deque[tuple[Progress, int]] = deque()
        self._filled = asyncio.Event()

    def put(self, progress: Progress) -> None:
        size = progress.ByteSize()
        with self._lock:
            was_empty = not self._waiting
            self._waiting.append((progress, size))
            self.size += size
        self._trim(_MAX_MESSAGES)
        if was_empty:
            self._loop.call_soon_threadsafe(self._filled.set)

    def close(self) -> None:
        """Say, on the event loop, that nothing more will be put."""
        self._closed = True
        self._filled.set()

    async def take(self) -> Progress | None:
        """Wait for the oldest message. `None` means that no more will come."""
        while not self._waiting:
            if self._closed:
                return None
            await self._filled.wait()
            self._filled.clear()
        if time.monotonic() > self.result_due:
            self._trim(_MAX_MESSAGES_WHEN_DUE)
        with self._lock:
            return self._pop()

    def _trim(self, most: int) -> None:
        """Drop the oldest messages, but never a schedule that is still the best."""
        with self._lock:
            carried = None
            while len(self._waiting) > most or (self.size > _MAX_BYTES and len(self._waiting) > 1):
                stale = self._pop()
                if stale.HasField("schedule"):
                    carried = stale
            if carried is not None and not self._waiting[0][0].HasField("schedule"):
                heir = self._pop()
                _WITH_A_SCHEDULE.MergeMessage(carried, heir)
                self._waiting.appendleft((heir, size := heir.ByteSize()))
                self.size += size

    def _pop(self) -> Progress:
        progress, size = self._waiting.popleft()
        self.size -= size
        return progress
