"""The course of a solve, in bounded space."""

from collections.abc import Iterable, Iterator

from hgsa.v1.scheduler_pb2 import Progress

MAX_POINTS = 400


class History:
    """An evenly thinned record of `Progress` messages, always with the first and the newest."""

    def __init__(self, messages: Iterable[Progress] = ()) -> None:
        self._kept: list[Progress] = []
        self._newest: Progress | None = None
        self._seen = 0
        self._stride = 1
        for progress in messages:
            self.add(progress)

    def add(self, progress: Progress) -> None:
        """Record the figures of one message, without its schedule."""
        self._newest = Progress(
            generation=progress.generation,
            best_makespan=progress.best_makespan,
            lower_bound=progress.lower_bound,
            mean_makespan=progress.mean_makespan,
            elapsed=progress.elapsed,
            objective=progress.objective,
            best_objective=progress.best_objective,
            objective_bound=progress.objective_bound,
            mean_objective=progress.mean_objective,
        )
        if self._seen % self._stride == 0:
            self._kept.append(self._newest)
        self._seen += 1
        if len(self._kept) >= MAX_POINTS:
            del self._kept[1::2]
            self._stride *= 2

    def __iter__(self) -> Iterator[Progress]:
        yield from self._kept
        if self._newest is not None and self._newest is not self._kept[-1]:
            yield self._newest
