"""The dashboard as a program sees it."""

import threading
from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator
from copy import deepcopy
from typing import Self

import uvicorn

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import SolveResponse
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board
from hgsa_client.dashboard.cards.queueing import Queueing
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.cards.watched import WatchedSolves
from hgsa_client.dashboard.serving.guard import Guard
from hgsa_client.dashboard.serving.listening import open_listener, url_of
from hgsa_client.dashboard.serving.routes import Routes
from hgsa_client.ticks import Clock

_CLOSING_SECONDS = 5  # for the last state to reach a slow browser


class Dashboard:
    """Serves the page, on a thread of its own, until it is closed.

    Args:
        listen: "HOST:PORT". Port 0 takes any free port.
        client: Lets visitors start solves of their own through it. Default: they only watch.
        watch: Shows the solves of all callers on this client's servers. Default: only those that
            are relayed or started here.
        allowed_hosts: DNS names by which browsers may reach the page, besides `localhost` and
            the host in `listen`. An IP address always may.
    """

    def __init__(
        self,
        listen: str = "127.0.0.1:0",
        *,
        client: Client | None = None,
        watch: Client | None = None,
        allowed_hosts: Iterable[str] = (),
    ) -> None:
        self._board = Board(takes_solves=client is not None)
        host, self._listener = open_listener(listen)
        self._watched = None if watch is None else WatchedSolves(self._board, watch)
        queueing = Queueing(self._board, client, watch)
        routes = Routes(self._board, client, self._watched, queueing).application()
        self.url = url_of(self._listener)
        config = uvicorn.Config(
            Guard(routes, {host, *allowed_hosts}),
            lifespan="off",
            ws="none",
            log_config=None,  # the logging of the program that we are part of is not ours to set
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=_CLOSING_SECONDS,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(
            target=self._server.run, args=([self._listener],), name="hgsa-dashboard", daemon=True
        )
        self._thread.start()

    def relay(
        self, problem: Problem, responses: Iterable[SolveResponse], *, clock: Clock | None = None
    ) -> Iterator[SolveResponse]:
        """Pass a solve's responses through, and show them in every browser that has the page open.

        Ask the server for `stream_schedules`, or the Gantt chart comes only with the result.
        """
        with self._shown(problem, clock) as relay:
            for response in responses:
                relay.receive(response)
                yield response

    async def relay_async(
        self,
        problem: Problem,
        responses: AsyncIterable[SolveResponse],
        *,
        clock: Clock | None = None,
    ) -> AsyncIterator[SolveResponse]:
        """`relay`, for an asyncio stream."""
        with self._shown(problem, clock) as relay:
            async for response in responses:
                relay.receive(response)
                yield response

    def close(self) -> None:
        """Cancel the pages' solves that are not queued, send each page its last state, and stop."""
        if self._watched is not None:
            self._watched.close()
        self._board.close()
        self._server.should_exit = True
        self._thread.join()
        self._listener.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _shown(self, problem: Problem, clock: Clock | None) -> Relay:
        # A copy, since the caller may go on to change theirs for the next solve.
        relay = Relay.of(deepcopy(problem), clock or Clock.of(problem))
        self._board.share(relay)
        return relay
