"""Which calls a replica takes. None waits for a slot: it is better off on another replica."""

import math
import time
from dataclasses import dataclass, field

from hgsa_service import refusals

_SHORTEST_PAUSE = 0.25
_LONGEST_PAUSE = 10.0  # a solve may be cancelled, and another replica may have room by then
_HANDOVER = 0.1  # from the end of a search until its slot is free


@dataclass(eq=False)
class Stay:
    """One call's time in a slot. Both times are monotonic."""

    began: float = field(default_factory=time.monotonic)
    due: float | None = None  # set by a solve's own thread, once it knows its budget


class Slots:
    """Room for the work of one method. Used on the event loop only."""

    def __init__(self, capacity: int, setting: str, max_message_bytes: int) -> None:
        self.capacity = capacity
        self.closed = False
        # A caller that stops reading keeps no slot, so the memory of its answer is bounded apart.
        self.unread_bytes = 0
        self._max_unread_bytes = capacity * max_message_bytes
        self._setting = setting
        self._stays: set[Stay] = set()
        self._last_length = 0.0
        self._last_ended_early = False

    @property
    def taken(self) -> int:
        return len(self._stays)

    def has_room_for_queued(self) -> bool:
        """The last of several slots is kept for a caller who is waiting on the line."""
        is_free = self.taken < max(self.capacity - 1, 1)
        return is_free and not self.closed and self.unread_bytes < self._max_unread_bytes

    def take(self, stay: Stay) -> None:
        if self.closed:
            raise refusals.draining()
        if self.taken >= self.capacity:
            cause = f"it is at its limit of {self.capacity} ({self._setting})"
            raise refusals.overloaded(cause, self.pause(time.monotonic()))
        if self.unread_bytes >= self._max_unread_bytes:
            cause = "it holds too many answers that their callers have not read"
            raise refusals.overloaded(cause, _SHORTEST_PAUSE)
        self._stays.add(stay)

    def release(self, stay: Stay) -> None:
        self._stays.remove(stay)
        if stay.due is not None:
            self._last_length = time.monotonic() - stay.began
            self._last_ended_early = self._last_length < (stay.due - stay.began) / 2

    def pause(self, now: float) -> float:
        """The seconds until a slot is likely to be free."""
        free = min((self._likely_end(stay, now) for stay in self._stays), default=now)
        return min(max(free + _HANDOVER - now, _SHORTEST_PAUSE), _LONGEST_PAUSE)

    def _likely_end(self, stay: Stay, now: float) -> float:
        if stay.due is None:
            return stay.began + self._last_length
        # A proof or a stall ends a solve long before its limit. Where one just has, the next will
        # probably do the same, and callers who sat out its whole budget would leave the slot idle.
        hope = stay.began + 2 * self._last_length
        return min(stay.due, hope if self._last_ended_early and now < hope else math.inf)
