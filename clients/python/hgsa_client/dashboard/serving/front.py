"""What the routes that take a visitor's files and start solves have in common."""

import asyncio
from collections.abc import Callable
from dataclasses import asdict
from typing import TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response

from hgsa_client.calls.options import SolveOptions
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board, BrowserPage
from hgsa_client.dashboard.cards.queueing import Queueing
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.cards.streaming import start_stream
from hgsa_client.dashboard.uploads import upload

_Read = TypeVar("_Read")
_UPLOADS_AT_ONCE = 2
_UPLOAD_SECONDS = 120


class Front:
    def __init__(self, board: Board, client: Client | None, queueing: Queueing) -> None:
        self.board, self._client, self._queueing = board, client, queueing
        self._uploads = asyncio.Semaphore(_UPLOADS_AT_ONCE)

    def solver(self) -> Client:
        if self._client is None:
            raise HTTPException(403, "This dashboard only shows solves.")
        return self._client

    def page(self, request: Request) -> BrowserPage:
        return self.board.page(request.headers.get("x-hgsa-page", ""))

    def own(self, request: Request) -> Relay:
        return self.page(request).own(request.path_params["id"])

    def check_room(self, request: Request) -> None:
        self.solver()
        self.page(request)
        self.board.check_room()

    async def read(self, request: Request, read: Callable[[QueryParams, bytes], _Read]) -> _Read:
        """Only an open page of a dashboard that takes solves is let upload anything."""
        self.solver()
        self.page(request)
        async with self._uploads:
            try:
                body = await asyncio.wait_for(upload.read_body(request), _UPLOAD_SECONDS)
            except TimeoutError:
                raise HTTPException(408, "The upload took too long.") from None
            return await run_in_threadpool(read, request.query_params, body)

    def start(self, request: Request, relay: Relay, options: SolveOptions) -> Response:
        """In the server's queue if it has one, and else as a stream. It waits for the server."""
        client, page = self.solver(), self.page(request)
        relay.title = page.free_title(relay.title)
        if ticket := self._queueing.submit(client, relay, options):
            return JSONResponse(asdict(ticket), 202)
        start_stream(self.board, page, client, relay, options)
        return created(relay)


def created(card: Relay) -> Response:
    return PlainTextResponse(card.id, 201)
