"""Puts the solves of other callers on the board, and says how the watching goes."""

import logging
import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

import grpc

from hgsa.v1.scheduler_pb2 import STOP_REASON_SHUTDOWN, SolveResponse, WatchResponse
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board
from hgsa_client.dashboard.cards.relay import Relay, clock_of
from hgsa_client.dashboard.sentences import sentences
from hgsa_client.errors import HgsaError
from hgsa_client.text.wording import counted

log = logging.getLogger("hgsa_client")

ENDED_KEPT = 4
_SECONDS_BETWEEN_WARNINGS = 1
_SHUT_DOWN = "Cut short: its replica shut down. Another may carry on from this plan."


@dataclass(frozen=True)
class Coverage:
    """What the page says about the replicas."""

    watched: int
    sentence: str
    faults: list[str]


class WatchedSolves:
    """Runs on threads of its own until it is closed."""

    def __init__(self, board: Board, client: Client) -> None:
        self._board = board
        self._stream = client.watch(persist=True)
        self._running: dict[str, Relay] = {}
        self._ended: dict[str, Relay] = {}
        self._runs: Counter[str] = Counter()  # a queued solve keeps its id from replica to replica
        self._missed = 0
        self._closed = threading.Event()
        for work in (self._follow, self._warn):
            threading.Thread(target=work, name="hgsa-dashboard-watch", daemon=True).start()

    def coverage(self) -> Coverage:
        replicas = self._stream.replicas
        watched = sum(error is None for error in replicas.values())
        if not watched:
            sentence = "Not watching the solves of other callers." if replicas else "Connecting…"
        else:
            some = "" if watched == len(replicas) else f"{watched} of "
            sentence = f"Watching {some}{counted(len(replicas), 'replica')}."
        if self._missed:
            sentence += f" It fell behind, and missed {counted(self._missed, 'solve')}."
        return Coverage(watched, sentence, _faults(replicas))

    def close(self) -> None:
        self._closed.set()
        self._stream.stop()

    def _follow(self) -> None:
        with suppress(HgsaError):  # the client has been closed
            for response in self._stream:
                self._receive(response)

    def _warn(self) -> None:
        said: list[str] = []
        while not self._closed.wait(_SECONDS_BETWEEN_WARNINGS):
            faults = self.coverage().faults
            for fault in faults:
                if fault not in said:
                    log.warning("%s", fault)
            said = faults

    def _receive(self, response: WatchResponse) -> None:
        solve_id, event = response.solve_id, response.WhichOneof("event")
        self._missed += response.missed_solves
        if event == "started":
            if not self._board.is_private(response.started.request_id):
                self._ended.pop(solve_id, None)  # it is back, perhaps on another replica
                problem = response.started.problem
                self._running[solve_id] = Relay.of(problem, clock_of(problem))
                self._running[solve_id].solve_id = solve_id
                self._runs[solve_id] += 1
        elif event in ("result", "aborted") and self._runs[solve_id] > 1:
            self._runs[solve_id] -= 1  # we heard of the next run before the end of this one
        elif relay := self._running.get(solve_id):
            _show(response, relay)
            if relay.state.phase != "running":
                del self._runs[solve_id]
                self._ended[solve_id] = self._running.pop(solve_id)
                self._ended = dict(list(self._ended.items())[-ENDED_KEPT:])
        self._board.watched = (*self._ended.values(), *self._running.values())


def _show(response: WatchResponse, relay: Relay) -> None:
    match response.WhichOneof("event"):
        case "progress":
            began = time.time() - response.progress.elapsed.ToTimedelta().total_seconds()
            relay.began = min(began, relay.began or began)  # a replayed curve's points are old
            relay.receive(SolveResponse(progress=response.progress))
        case "plan":
            relay.receive_plan(response.plan)
        case "result":
            relay.receive(SolveResponse(result=response.result))
            if response.result.stop_reason == STOP_REASON_SHUTDOWN:
                relay.end("failed", _SHUT_DOWN)
        case "aborted":
            cancelled = response.aborted.code == grpc.StatusCode.CANCELLED.value[0]
            cause = f"ended with no result: {response.aborted.message}"
            relay.end("ended" if cancelled else "failed", cause)


def _faults(replicas: dict[str, HgsaError | None]) -> list[str]:
    """One sentence for each cause, however many replicas share it."""
    by_cause: dict[str, list[str]] = {}
    for address, error in replicas.items():
        if error is not None:
            by_cause.setdefault(str(error).replace(address, ""), []).append(sentences(str(error)))
    return [
        f"{first} The same holds for {counted(len(rest), 'other replica')}." if rest else first
        for first, *rest in by_cause.values()
    ]
