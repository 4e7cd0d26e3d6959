"""The best plan of a solve that may be shown: one that has passed the independent check."""

import copy
import time
from concurrent.futures import Executor

from hgsa.v1.scheduler_pb2 import Progress, WatchResponse
from hgsa_messages.streams import with_plan
from hgsa_service.calls.cancellation import AbandonedError, Cancellation
from hgsa_service.calls.records import SolveRecord
from hgsa_service.messages.certify import Certifier
from hgsa_solver import Generation

_CHECKING_SHARE = 0.05  # of one thread's time, for all the solves on a replica


class Plans:
    """Takes the plans that were checked for the caller, or checks one when a watcher is ready.

    So a solve pays nothing for a watcher that does not read, and the same for one as for many.
    """

    def __init__(self, record: SolveRecord) -> None:
        self._record = record
        self._certifier: Certifier | None = None
        self._candidate: tuple[Generation, Progress] | None = None
        self._best: Progress | None = None
        self._encoded: tuple[Progress, bytes] | None = None
        self._checking = False
        self._next_check = 0.0
        self._cancellation = Cancellation()

    def check_with(self, certifier: Certifier) -> None:
        self._certifier = copy.copy(certifier)  # it remembers its last plan, so it has one thread

    def propose(self, generation: Generation, figures: Progress) -> None:
        self._candidate = generation, figures

    def keep(self, checked: Progress) -> None:
        if self._improves(checked):
            self._best = checked

    def stop_checking(self) -> None:
        """Leave the interpreter to the check of the result, and let go of the solver's memory."""
        self._cancellation.cancel()
        self._certifier = self._candidate = None

    def refresh(self, thread: Executor, running_solves: int) -> None:
        """Have the newest plan checked, if it is better and that can be afforded. Never waits."""
        certifier, candidate = self._certifier, self._candidate
        if certifier is None or candidate is None or not self._improves(candidate[1]):
            return
        if not self._checking and time.monotonic() >= self._next_check:
            self._checking = True
            thread.submit(self._check, certifier, *candidate, _CHECKING_SHARE / running_solves)

    def message(self) -> bytes | None:
        """The same object for as long as the plan is the same."""
        if (best := self._best) is None:
            return None
        if self._encoded is None or self._encoded[0] is not best:
            response = WatchResponse(solve_id=self._record.id, plan=best)
            self._encoded = best, response.SerializeToString()
        return self._encoded[1]

    def _improves(self, figures: Progress) -> bool:
        best = self._best
        return best is None or figures.rank[:] < best.rank[:]

    def _check(
        self, certifier: Certifier, generation: Generation, figures: Progress, share: float
    ) -> None:
        began, cpu_before = time.monotonic(), time.thread_time()
        try:
            self._cancellation.checkpoint()
            certified = certifier.certify(generation, self._cancellation.checkpoint)
            self.keep(with_plan(figures, certified))
        except AbandonedError:
            pass
        except Exception as error:  # the solve goes on, and its result has a check of its own
            self._record.failed(error)
            self.stop_checking()
        self._next_check = began + (time.thread_time() - cpu_before) / share
        self._checking = False
