"""Turns generations into `Progress` messages, as often as was asked and can be afforded."""

import time
from collections.abc import Callable
from contextlib import suppress

from hgsa.v1.scheduler_pb2 import Progress
from hgsa_messages.streams import with_plan
from hgsa_service.calls.timing import Timing
from hgsa_service.messages.certify import Certifier
from hgsa_service.messages.durations import to_duration
from hgsa_service.messages.generations import to_progress
from hgsa_service.messages.search_options import SearchOptions
from hgsa_service.solving.feed import Feed
from hgsa_shop.model.pacing import Checkpoint
from hgsa_solver import Generation

# Checking streamed schedules takes a core from the search. It gets this share of the time, and
# enough in advance for the quick run of improvements with which every search begins.
_CHECKING_SHARE = 0.1
_CHECKING_ADVANCE = 0.25
_LONGEST_SILENCE = 0.9  # a dashboard should see a message every second, even at a higher share
_LARGEST_SHARE = 0.33
_BACKLOG_SECONDS = 0.01  # how long older generations may delay a result that is due


class _OvertakenError(Exception):
    """The result is due, and it has a better schedule than the one being checked."""


class Reporter:
    """With `stream_schedules`, a new best is never announced without its schedule."""

    def __init__(
        self,
        options: SearchOptions,
        timing: Timing,
        certifier: Certifier,
        send: Callable[[Progress], None],
        checkpoint: Checkpoint,
    ) -> None:
        self._options = options
        self._timing = timing
        self._certifier = certifier
        self._send = send
        self._checkpoint = checkpoint
        self._sent: tuple[int, ...] | None = None
        self._next_message = self._next_check = timing.arrival
        self._checks_paid_until = timing.arrival

    def relay(self, feed: Feed, end_of_search: float) -> None:
        """Report every generation but the last, until the search ends."""

        def checkpoint() -> None:
            self._checkpoint()
            overtaken = feed.last is not None and feed.last.rank != checking
            if overtaken and time.monotonic() > end_of_search + _BACKLOG_SECONDS:
                raise _OvertakenError

        with suppress(_OvertakenError):
            while (generation := feed.take()) is not None:
                if (pause := self._earliest(generation) - time.monotonic()) > 0:
                    if feed.ended.wait(min(pause, self._options.time_limit + 1)):
                        return
                    generation = feed.skip_to_newest(generation)
                checking = generation.rank
                checkpoint()
                self.report(generation, checkpoint)

    def report(self, generation: Generation, checkpoint: Checkpoint) -> None:
        """Send one generation, unless `progress_interval` forbids it."""
        if time.monotonic() < self._next_message:
            return
        progress = to_progress(generation)
        if self._needs_schedule(generation):
            before = time.thread_time()
            progress = with_plan(progress, self._certifier.certify(generation, checkpoint))
            self._pay_for_check(time.thread_time() - before)
            self._sent = generation.rank
        progress.elapsed.CopyFrom(to_duration(self._timing.elapsed()))
        self._next_message = time.monotonic() + self._options.progress_interval
        self._send(progress)

    def _needs_schedule(self, generation: Generation) -> bool:
        return self._options.stream_schedules and generation.rank != self._sent

    def _earliest(self, generation: Generation) -> float:
        return max(self._next_message, self._next_check if self._needs_schedule(generation) else 0)

    def _pay_for_check(self, cost: float) -> None:
        now = time.monotonic()
        longest_rest = max(_LONGEST_SILENCE, cost / _LARGEST_SHARE) - cost
        advance = _CHECKING_ADVANCE / _CHECKING_SHARE
        owed = max(self._checks_paid_until, now - cost) + cost / _CHECKING_SHARE
        self._next_check = min(owed - advance, now + longest_rest)
        self._checks_paid_until = self._next_check + advance
