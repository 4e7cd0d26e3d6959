"""Which calls a replica takes. There is no queue: a call is better off on another replica."""

from hgsa_service import refusals


class Slots:
    """Room for the work of one method. Used on the event loop only."""

    def __init__(self, capacity: int, setting: str, max_message_bytes: int) -> None:
        self.capacity = capacity
        self.taken = 0
        self.closed = False
        # A caller that stops reading keeps no slot, so the memory of its answer is bounded apart.
        self.unread_bytes = 0
        self._max_unread_bytes = capacity * max_message_bytes
        self._setting = setting

    def take(self) -> None:
        if self.closed:
            raise refusals.draining()
        if self.taken >= self.capacity:
            raise refusals.overloaded(f"it is at its limit of {self.capacity} ({self._setting})")
        if self.unread_bytes >= self._max_unread_bytes:
            raise refusals.overloaded("it holds too many answers that their callers have not read")
        self.taken += 1

    def release(self) -> None:
        self.taken -= 1
