"""One page's stream of server-sent events. The page is open for as long as this is."""

import asyncio
import json
import logging
import time
from collections.abc import AsyncIterator

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.types import Receive, Scope, Send

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.charts.figures import curve, figures, size_of
from hgsa_client.charts.layout.timescale import Timescale
from hgsa_client.dashboard.cards.board import Board, BrowserPage
from hgsa_client.dashboard.cards.listing import NOTHING_STORED, Listing
from hgsa_client.dashboard.cards.relay import CardState, Relay
from hgsa_client.dashboard.cards.tickets import handle_of
from hgsa_client.dashboard.cards.watched import Coverage, WatchedSolves
from hgsa_client.errors import InputError

log = logging.getLogger("hgsa_client")

_NOT_DRAWN = "The dashboard could not draw this solve. Its terminal or log says why."
_PAUSE = 0.15
_BUSY_SHARE = 0.2  # drawing a large plan must leave most of the processor to the solver
_HEARTBEAT = 15.0  # so that a proxy keeps a quiet stream, and a dead peer is found out


class EventStream(Response):
    """Sends the page its key, and then what has changed in its solves, whenever anything has."""

    def __init__(self, board: Board, watched: WatchedSolves | None, listing: Listing) -> None:
        super().__init__()
        self._board = board
        self._watched = watched
        self._listing = listing
        self._looks = listing.looks  # the last look may be hours old
        self._stored: dict[str, object] = NOTHING_STORED
        self._coverage: Coverage | None = None
        self._closed: list[dict[str, str]] = []
        self._sent: dict[Relay, CardState] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        with self._board.open_page(request.query_params.get("key", "")) as page:
            events = self._events(page, request)
            await StreamingResponse(events, media_type="text/event-stream")(scope, receive, send)

    async def _events(self, page: BrowserPage, request: Request) -> AsyncIterator[str]:
        self._listing.refresh()
        yield f"event: key\ndata: {page.key}\n\n"
        rest_until = heartbeat_at = time.monotonic()
        while not await request.is_disconnected():
            closing, now = self._board.closed, time.monotonic()
            shown, closed = self._board.shown_on(page), [*map(_entry, page.closed)]
            states = {relay: relay.state for relay, _ in shown}
            if now >= heartbeat_at or (states != self._sent and (now >= rest_until or closing)):
                yield await run_in_threadpool(self._solves, shown, states)
                self._sent, heartbeat_at = states, now + _HEARTBEAT
                rest_until = now + (time.monotonic() - now) / _BUSY_SHARE
            # Not before the page has let a solve go, or it could miss that solve's return.
            if closed != self._closed and states == self._sent:
                self._closed = closed
                yield _event("closed", closed)
            if closing:
                return
            if self._watched and (coverage := self._watched.coverage()) != self._coverage:
                self._coverage = coverage
                yield _event("coverage", vars(coverage))
            if self._listing.looks != self._looks:
                self._looks = self._listing.looks
                if (stored := self._listing.shown_to(page.tickets)) != self._stored:
                    self._stored = stored
                    yield _event("stored", stored)
            await asyncio.sleep(_PAUSE)

    def _solves(self, shown: list[tuple[Relay, bool]], states: dict[Relay, CardState]) -> str:
        solves = [
            {"id": relay.id, "own": own, **_changes(relay, self._sent.get(relay), states[relay])}
            for relay, own in shown
        ]
        return _event("solves", solves)


def _event(name: str, data: object) -> str:
    return f"event: {name}\ndata: {json.dumps(data, separators=(',', ':'))}\n\n"


def _entry(relay: Relay) -> dict[str, str]:
    """A closed solve, with its objective."""
    (label, value), *_ = figures(
        relay.problem, relay.state.figures or Result(), relay.clock
    ).items()
    return {"id": relay.id, "name": f"{relay.title} · {label} {value}"}


def _changes(relay: Relay, before: CardState | None, now: CardState) -> dict[str, object]:
    """What a page that shows `before` needs in order to show `now`."""
    if now is before:
        return {}
    changes: dict[str, object] = {"phase": now.phase, "status": now.status}
    if relay.began is not None:
        changes["began"] = relay.began
    if before is None:
        changes |= {"title": relay.title, "size": size_of(relay.problem)}
        changes["notes"] = relay.loaded.notes
        if relay.remark:
            changes["remark"] = relay.remark
        if relay.basis:
            changes |= {"canPlan": True, "follows": relay.follows}
            changes["hasEntries"] = any(it.kind != "bookings" for it in relay.basis.entries)
        if relay.is_stored:
            mine = relay.solve_id if relay.is_visitors_own else None
            changes["stored"] = {"handle": handle_of(relay.solve_id), "id": mine}
        before = CardState()
    try:
        return changes | _drawing(relay, before, now)
    except InputError as error:  # a program relayed a stream with another problem
        return changes | {"phase": "failed", "status": str(error)}
    except Exception:  # every page shows a watched solve, so it must not end their streams
        log.exception("A solve could not be drawn.")
        return changes | {"phase": "failed", "status": _NOT_DRAWN}


def _drawing(relay: Relay, before: CardState, now: CardState) -> dict[str, object]:
    changes: dict[str, object] = {}
    if lines := relay.account(now):
        changes["account"] = lines
    if now.figures is None:
        return changes
    cautions = relay.cautions(now)
    if before.figures is None or cautions != relay.cautions(before):
        changes["cautions"] = cautions
    if now.plan is None:
        changes["timescale"] = vars(Timescale.of(relay.clock, 0, now.figures.makespan))
    elif now.plan is not before.plan:
        layout = relay.layout(now.plan, now.figures.changes)
        changes |= {"plan": layout.data(), "timescale": vars(layout.timescale)}
    shown = figures(relay.problem, now.figures, relay.clock, is_running=now.phase == "running")
    return changes | {"figures": [*shown.items()], "curve": curve(relay.history(), now.figures)}
