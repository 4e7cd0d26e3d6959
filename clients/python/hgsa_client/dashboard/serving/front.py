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

from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board
from hgsa_client.dashboard.cards.queueing import Queueing
from hgsa_client.dashboard.cards.starting import Wanted, start
from hgsa_client.dashboard.cards.tickets import Ticket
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

    async def read(self, request: Request, read: Callable[[QueryParams, bytes], _Read]) -> _Read:
        async with self._uploads:
            try:
                body = await asyncio.wait_for(upload.read_body(request), _UPLOAD_SECONDS)
            except TimeoutError:
                raise HTTPException(408, "The upload took too long.") from None
            return await run_in_threadpool(read, request.query_params, body)

    async def start(self, request: Request, wanted: Wanted) -> Response:
        call = self.board, self._queueing, self.solver(), key_of(request), wanted
        started = await run_in_threadpool(start, *call)
        if isinstance(started, Ticket):
            return JSONResponse(asdict(started), 202)
        return PlainTextResponse(started.id, 201)


def key_of(request: Request) -> str:
    return request.headers.get("x-hgsa-page", "")
