"""The threads that searches share."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, Self, TypeAlias, TypeVar

_Result = TypeVar("_Result")

# Work that yields every few milliseconds, so that it can take turns and be abandoned.
Job: TypeAlias = Generator[None, None, _Result]

_CHECKPOINT_SECONDS = 0.01


class SolverPool:
    """Solver threads. A lone search uses them all; several take turns of a few milliseconds."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._executor = ThreadPoolExecutor(threads, thread_name_prefix="hgsa-solver")
        self._batches: set[object] = set()

    def fair_share(self) -> int:
        """The threads that one more search can expect, beside those that are at work now."""
        return max(self.threads // (len(self._batches) + 1), 1)

    def close(self) -> None:
        """Wait for the threads to end. Every search must have ended first."""
        self._executor.shutdown()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def run_jobs(
    pool: SolverPool, jobs: Iterable[Job[_Result]], checkpoint: Callable[[], None]
) -> list[_Result]:
    """The jobs' results, in order. If a job or `checkpoint` raises, the rest are abandoned."""
    batch = _Batch(pool, jobs)
    pool._batches.add(batch)
    try:
        while not batch.ended.wait(_CHECKPOINT_SECONDS):
            checkpoint()
    finally:
        batch.abandoned = True
        batch.ended.wait()
        pool._batches.remove(batch)
    if batch.error:
        raise batch.error
    return [batch.results[number] for number in range(len(batch.results))]


class _Batch(Generic[_Result]):
    """Keeps at most one turn for each thread in the pool's queue, which is what makes it fair."""

    def __init__(self, pool: SolverPool, jobs: Iterable[Job[_Result]]) -> None:
        self.results: dict[int, _Result] = {}
        self.error: BaseException | None = None
        self.abandoned = False
        self.ended = threading.Event()
        self._submit = pool._executor.submit
        self._waiting = deque(enumerate(jobs))
        self._lock = threading.Lock()
        self._turns = pool.threads
        for _ in range(pool.threads):
            self._pass_on()

    def _pass_on(self) -> None:
        """Queue a turn for the first waiting job, or retire this thread's share of the batch."""
        try:
            if not self.abandoned:
                self._submit(self._take_turn, *self._waiting.popleft())
                return
        except IndexError:
            pass  # the jobs that are left are all taking a turn
        except RuntimeError as error:  # the pool is closed
            self.error, self.abandoned = error, True
        with self._lock:
            self._turns -= 1
            if self._turns == 0:
                self.ended.set()

    def _take_turn(self, number: int, job: Job[_Result]) -> None:
        try:
            if not self.abandoned:
                next(job)
                # Finishing one job before starting another bounds the memory in use.
                self._waiting.appendleft((number, job))
        except StopIteration as end:
            self.results[number] = end.value
        except BaseException as error:
            self.error, self.abandoned = error, True
        self._pass_on()


def unless(stop: Callable[[], bool], job: Job[_Result]) -> Job[_Result | None]:
    """The job, given up with no result once `stop` says so."""
    try:
        while not stop():
            yield next(job)
    except StopIteration as end:
        result: _Result = end.value
        return result
    return None


def finished(job: Job[_Result]) -> _Result:
    """Run a job to its end on this thread."""
    try:
        while True:
            next(job)
    except StopIteration as end:
        result: _Result = end.value
        return result
