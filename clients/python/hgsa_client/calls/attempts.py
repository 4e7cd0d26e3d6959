"""Which replica a call tries next, how long it waits first, and when it gives up."""

import logging
import math
import random
import time
from collections.abc import Sequence

from hgsa_client.calls.failures import Failure
from hgsa_client.errors import InputError, OverloadedError

log = logging.getLogger("hgsa_client")

_PATIENCE_WHEN_BUSY = 30.0  # a slot frees when a solve ends, so outlast a few
_PATIENCE_WHEN_UNREACHABLE = 5.0
_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 2.0
_LONGEST_TIMEOUT = 1e8  # gRPC's own clock overflows not far beyond


class Attempts:
    """The tries of one call. It goes round the addresses, and backs off after each round."""

    def __init__(
        self,
        addresses: Sequence[str],
        metadata: tuple[tuple[str, str], ...],
        timeout: float | None,
        patience: float | None,
    ) -> None:
        if timeout is not None and not timeout > 0:
            raise InputError(f"timeout must be above 0 seconds, not {timeout}")
        self.metadata = metadata
        self._addresses = addresses
        self._deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        self._patience = patience
        self._turn = 0
        self._failures = 0
        self._failing_since = 0.0
        self._busy: Failure | None = None
        self._reported: set[str] = set()

    @property
    def address(self) -> str:
        return self._addresses[self._turn % len(self._addresses)]

    def timeout(self, within: float = math.inf) -> float | None:
        """The gRPC timeout for a try that starts now."""
        left = min(within, self._deadline - time.monotonic())
        return None if left > _LONGEST_TIMEOUT else max(left, 0.0)

    def answered(self) -> None:
        """A replica took the call, so a later failure starts with fresh patience."""
        self._failures, self._busy = 0, None
        self._reported.clear()

    def pause_after(self, failure: Failure, within: float = math.inf) -> float:
        """Move to the next address and return the seconds to wait, or raise the call's error."""
        if failure.retry_after is None:
            raise failure.error
        now = time.monotonic()
        if not self._failures:
            self._failing_since = now
        self._failures += 1
        self._turn += 1
        if isinstance(failure.error, OverloadedError):
            self._busy = failure
        # One replica that is merely busy says more than another that is gone.
        telling = self._busy or failure
        rounds, untried = divmod(self._failures, len(self._addresses))
        pause = 0.0 if untried else _backoff(rounds, telling.retry_after or 0.0)
        out_of_patience = not untried and now + pause > self._failing_since + self._allowed()
        if out_of_patience or pause >= min(within, self._deadline - now):
            raise telling.error
        if (sentence := str(failure.error)) not in self._reported:
            self._reported.add(sentence)
            log.info("%s; trying again", sentence)
        return pause

    def _allowed(self) -> float:
        if self._patience is not None:
            return self._patience
        return _PATIENCE_WHEN_BUSY if self._busy else _PATIENCE_WHEN_UNREACHABLE


def _backoff(rounds: int, hint: float) -> float:
    """Never under the server's hint. The jitter keeps a refused crowd from returning as one."""
    ceiling = min(_FIRST_PAUSE * 2.0 ** min(rounds - 1, 16), _LONGEST_PAUSE)
    return hint + random.SystemRandom().uniform(ceiling / 2, ceiling)
