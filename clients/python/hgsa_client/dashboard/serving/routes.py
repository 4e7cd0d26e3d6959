"""What the page can ask of the dashboard. These routes are private to it."""

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from hgsa_client.charts import tree_svg
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board
from hgsa_client.dashboard.cards.queueing import Queueing
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.cards.tickets import read_ids, read_ticket
from hgsa_client.dashboard.cards.watched import WatchedSolves
from hgsa_client.dashboard.entries.basis import Basis, Workbook
from hgsa_client.dashboard.planning.saved import entered_pages
from hgsa_client.dashboard.sentences import sentences
from hgsa_client.dashboard.serving.document import document
from hgsa_client.dashboard.serving.events import EventStream
from hgsa_client.dashboard.serving.front import Front, created
from hgsa_client.dashboard.serving.planning_routes import PlanningRoutes
from hgsa_client.dashboard.uploads import upload
from hgsa_client.dashboard.uploads.asking import questions_data
from hgsa_client.errors import HgsaError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.formats import CHART_SUFFIXES, RESULT_SUFFIXES, render_problem, render_result

_UNEXPECTED = "The dashboard failed unexpectedly. Its terminal or log says why."


class Routes:
    """Whatever starts or stops a solve needs the key that only an open page has been given."""

    def __init__(
        self, board: Board, client: Client | None, watched: WatchedSolves | None, queueing: Queueing
    ) -> None:
        self._board = board
        self._front = Front(board, client, queueing)
        self._watched = watched
        self._queueing = queueing
        self._document = document(can_solve=client is not None)

    def application(self) -> Starlette:
        listing = self._queueing.listing
        return Starlette(
            routes=[
                Route("/", lambda _: HTMLResponse(self._document)),
                Route("/events", lambda _: EventStream(self._board, self._watched, listing)),
                Route("/solves", self._start, methods=["POST"]),
                Route("/tickets", self._remember, methods=["PUT"]),
                Route("/tickets", self._open_own, methods=["POST"]),
                Route("/tickets", self._delete, methods=["DELETE"]),
                Route("/stored/{handle}", self._open_listed, methods=["POST"]),
                Route("/columns", self._columns, methods=["POST"]),
                Route("/mapping", self._mapping, methods=["POST"]),
                Route("/solves/{id}", self._close, methods=["DELETE"]),
                Route("/solves/{id}/return", self._bring_back, methods=["POST"]),
                Route("/solves/{id}/stop", self._stop, methods=["POST"]),
                Route("/solves/{id}/trees.svg", self._trees),
                Route("/solves/{id}/plan{suffix}", self._plan),
                Route("/solves/{id}/problem.json", self._problem),
                *PlanningRoutes(self._front).routes(),
            ],
            exception_handlers={
                QuestionsError: lambda _, error: JSONResponse(questions_data(error), 422),
                HgsaError: lambda _, error: PlainTextResponse(sentences(str(error)), 400),
                ClientDisconnect: lambda _, __: Response(status_code=400),
                Exception: lambda _, __: PlainTextResponse(_UNEXPECTED, 500),  # it is logged too
            },
        )

    async def _columns(self, request: Request) -> Response:
        previews = await self._front.read(request, upload.columns)
        return JSONResponse([it._asdict() for it in previews])

    async def _mapping(self, request: Request) -> Response:
        return _download(await self._front.read(request, upload.mapping), "mapping.json")

    async def _start(self, request: Request) -> Response:
        self._front.check_room(request)
        seconds = upload.seconds_in(request.query_params.get("time_limit", ""))
        loaded, file = await self._front.read(request, upload.load)
        name = loaded.problem.name or request.query_params.get("file", "")
        workbook = Workbook(loaded, file)
        relay = Relay(loaded, name, Basis(name, workbook, workbook.bookings))
        return await run_in_threadpool(self._front.start, request, relay, {"time_limit": seconds})

    async def _remember(self, request: Request) -> Response:
        ids = await self._front.read(request, lambda _, body: read_ids(body))
        self._front.page(request).tickets = ids
        self._queueing.listing.refresh()
        return Response(status_code=204)

    async def _open_own(self, request: Request) -> Response:
        ticket = await self._front.read(request, lambda _, body: read_ticket(body))
        call = self._front.page(request), self._front.solver(), ticket
        return created(await run_in_threadpool(self._queueing.open, *call, is_mine=True))

    async def _delete(self, request: Request) -> Response:
        ticket = await self._front.read(request, lambda _, body: read_ticket(body))
        call = self._front.page(request), self._front.solver(), ticket
        await run_in_threadpool(self._queueing.delete, *call)
        return Response(status_code=204)

    def _open_listed(self, request: Request) -> Response:
        page = self._front.page(request)
        return created(self._queueing.open_listed(page, request.path_params["handle"]))

    def _stop(self, request: Request) -> Response:
        if not (relay := self._front.own(request)).is_visitors_own:
            raise HTTPException(403, "Only the caller who started this solve can stop it.")
        relay.stop()
        return Response(status_code=204)

    async def _close(self, request: Request) -> Response:
        self._board.close_solve(self._front.page(request), request.path_params["id"])
        return Response(status_code=204)

    async def _bring_back(self, request: Request) -> Response:
        self._board.bring_back(self._front.page(request), request.path_params["id"])
        return Response(status_code=204)

    def _trees(self, request: Request) -> Response:
        relay = self._board.find(self._front.page(request), request.path_params["id"])
        return _download(tree_svg(relay.problem, clock=relay.clock).encode(), "trees.svg")

    def _problem(self, request: Request) -> Response:
        """With all that was entered, so that the command can carry on from this plan."""
        problem = self._front.own(request).loaded.problem
        return _download(render_problem(problem, ".json"), "problem.json")

    def _plan(self, request: Request) -> Response:
        relay = self._board.find(self._front.page(request), request.path_params["id"])
        suffix = request.path_params["suffix"]
        if suffix not in (*RESULT_SUFFIXES, *CHART_SUFFIXES):
            raise HTTPException(404, "There is no such format.")
        if (best := relay.best()) is None:
            raise HTTPException(404, "There is no plan yet.")
        data = render_result(
            relay.problem,
            best,
            suffix,
            relay.history(),
            relay.clock,
            relay.old_plan,
            left_out=relay.loaded.left_out,
            shortfalls=relay.loaded.shortfalls,
            further=entered_pages(relay.basis.entries if relay.basis else ()),
        )
        return _download(data, f"plan{suffix}")


def _download(data: bytes, name: str) -> Response:
    headers = {"content-disposition": f'attachment; filename="{name}"'}
    return Response(data, headers=headers, media_type="application/octet-stream")
