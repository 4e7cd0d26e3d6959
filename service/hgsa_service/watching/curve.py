"""The course of a solve, in bounded space."""

import threading

from hgsa.v1.scheduler_pb2 import Progress

MAX_POINTS = 256


class Curve:
    """Evenly thinned, always with the first generation and the newest. Threads may share it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._points: list[Progress] = []
        self._stride = 1

    def add(self, progress: Progress) -> None:
        with self._lock:
            points = self._points
            if points and points[-1].generation % self._stride:
                points.pop()  # it was kept only as the newest
            if len(points) >= MAX_POINTS:
                self._stride *= 2
                points[:] = [each for each in points if each.generation % self._stride == 0]
            points.append(progress)

    def after(self, generation: int) -> list[Progress]:
        with self._lock:
            return [each for each in self._points if each.generation > generation]
