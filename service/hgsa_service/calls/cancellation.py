"""How the event loop stops work that runs on other threads."""


class AbandonedError(Exception):
    """Nobody wants the outcome of this work any more."""


class Cancellation:
    """A flag that long work polls through `checkpoint`."""

    def __init__(self) -> None:
        self.cancelled = False

    def cancel(self) -> None:
        self.cancelled = True

    def checkpoint(self) -> None:
        if self.cancelled:
            raise AbandonedError
