"""The threads that searches share."""

import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, Self, TypeAlias, TypeVar

from hgsa_shop.model.faults import Fault, InvalidInputError
from hgsa_shop.model.pacing import Checkpoint

_Result = TypeVar("_Result")

# Work that yields every few milliseconds, so that it can take turns and be abandoned.
Job: TypeAlias = Generator[None, None, _Result]

_CHECKPOINT_SECONDS = 0.01


class SolverPool:
    """Solver threads. A lone search uses them all; several take turns of a few milliseconds."""

    def __init__(self, threads: int) -> None:
        if threads < 1:
            raise InvalidInputError(
                [Fault("threads", f"threads must be at least 1, not {threads}")]
            )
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
    pool: SolverPool, jobs: Iterable[Job[_Result]], checkpoint: Checkpoint
) -> list[_Result]:
    """The jobs' results, in order. Each job is taken from `jobs` only when a thread is free for it.

    If a job or `checkpoint` raises, the rest are abandoned.
    """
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
        self._fresh = enumerate(jobs)
        self._lock = threading.Lock()
        self._turns = pool.threads
        for _ in range(pool.threads):
            self._pass_on()

    def _pass_on(self, unfinished: tuple[int, Job[_Result]] | None = None) -> None:
        """Queue the next turn of this thread's share of the batch, or else retire that share."""
        try:
            if not self.abandoned and (turn := unfinished or self._next_job()):
                self._submit(self._take_turn, *turn)
                return
        except BaseException as error:  # such as a pool that has been closed
            self.error, self.abandoned = error, True
        with self._lock:
            self._turns -= 1
            if self._turns == 0:
                self.ended.set()

    def _next_job(self) -> tuple[int, Job[_Result]] | None:
        with self._lock:
            return next(self._fresh, None)

    def _take_turn(self, number: int, job: Job[_Result]) -> None:
        unfinished = None
        try:
            if not self.abandoned:
                next(job)
                unfinished = number, job  # finishing a job before the next bounds the memory in use
        except StopIteration as end:
            self.results[number] = end.value
        except BaseException as error:
            self.error, self.abandoned = error, True
        self._pass_on(unfinished)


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
