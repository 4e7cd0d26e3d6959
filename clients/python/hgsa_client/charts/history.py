"""The course of a solve, in bounded space."""

from collections.abc import Iterable, Iterator

from hgsa.v1.scheduler_pb2 import Progress
from hgsa_messages.streams import PARTS_OF_A_PLAN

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
        fields = {field.name: value for field, value in progress.ListFields()}
        self._newest = Progress(**{it: fields[it] for it in fields.keys() - PARTS_OF_A_PLAN})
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
