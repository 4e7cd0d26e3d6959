"""Carries generations from the search's thread, which never waits, to the one that reports."""

import threading
from collections import deque
from collections.abc import Iterable

from hgsa_service.calls.cancellation import AbandonedError
from hgsa_solver import Generation

_MAX_HELD_OPERATIONS = 2_000_000  # each generation may keep a schedule of its own alive
_MAX_GENERATIONS = 4096


class Feed:
    """A bounded queue that drops its oldest generation when it is full."""

    def __init__(self, operations: int) -> None:
        self.last: Generation | None = None  # once the search has ended well
        self.had_time = False  # for more than the first population
        self.ended = threading.Event()
        self._changed = threading.Condition()
        room = min(_MAX_GENERATIONS, 1 + _MAX_HELD_OPERATIONS // operations)
        self._waiting: deque[Generation] = deque(maxlen=room)

    def fill(self, generations: Iterable[Generation]) -> None:
        """Run the search to its end. The last generation goes to `last`, not into the queue."""
        try:
            for generation in generations:
                if generation.stop_reason is not None:
                    self.last = generation
                    continue
                self.had_time = True
                with self._changed:
                    self._waiting.append(generation)
                    self._changed.notify()
        except AbandonedError:
            pass  # the reporting thread sees the same flag; a stored traceback would hold memory
        finally:
            with self._changed:
                self.ended.set()
                self._changed.notify()

    def take(self) -> Generation | None:
        """Wait for the oldest generation. `None` means that no more will come."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self.ended.is_set())
            return self._waiting.popleft() if self._waiting else None

    def skip_to_newest(self, held: Generation) -> Generation:
        with self._changed:
            newest = self._waiting[-1] if self._waiting else held
            self._waiting.clear()
            return newest
