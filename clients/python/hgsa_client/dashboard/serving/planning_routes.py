"""The routes of a card's forms. Only the page that has the card can use them."""

from collections.abc import Awaitable, Callable

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.cards.starting import request_id
from hgsa_client.dashboard.entries.applying import Applied, apply
from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.dashboard.entries.faults import FormError, at
from hgsa_client.dashboard.entries.form import Form, read_form
from hgsa_client.dashboard.entries.kinds import KINDS, Task
from hgsa_client.dashboard.planning import promises, replans, what_ifs
from hgsa_client.dashboard.planning.choices import choices
from hgsa_client.dashboard.planning.saved import open_saved
from hgsa_client.dashboard.sentences import sentences, without_flags
from hgsa_client.dashboard.serving.front import Front, key_of
from hgsa_client.dashboard.uploads import upload
from hgsa_client.dashboard.uploads.asking import questions_data
from hgsa_client.errors import InputError
from hgsa_client.formats import LoadedProblem
from hgsa_client.questions import QuestionsError
from hgsa_client.refusals import as_input_errors
from hgsa_client.tables.options import NamedBytes


class PlanningRoutes:
    def __init__(self, front: Front) -> None:
        self._front, self._board = front, front.board

    def routes(self) -> list[Route]:
        return [
            Route("/plans", self._open_saved, methods=["POST"]),
            Route("/solves/{id}/choices", self._choices),
            Route("/solves/{id}/replan", _in_the_form(self._replan), methods=["POST"]),
            Route("/solves/{id}/promise", _in_the_form(self._promise), methods=["POST"]),
            Route("/solves/{id}/what-if", _in_the_form(self._what_if), methods=["POST"]),
            Route("/solves/{id}/offers/{offer}", self._take_offer, methods=["POST"]),
        ]

    async def _open_saved(self, request: Request) -> Response:
        self._front.solver()
        self._board.check_room(key_of(request))
        relay = await self._front.read(request, lambda *it: open_saved(*upload.with_plan(*it)))
        return self._added(request, relay)

    def _choices(self, request: Request) -> Response:
        relay, basis, plan = self._card(request)
        return JSONResponse(choices(basis, LoadedProblem(relay.problem, relay.clock, "json"), plan))

    async def _replan(self, request: Request) -> Response:
        self._board.check_room(key_of(request))
        relay, applied, form = await self._applied(request, "replan")
        client = self._front.solver()
        wanted = await run_in_threadpool(replans.replan, client, applied, form, relay.id)
        return await self._front.start(request, wanted)

    async def _promise(self, request: Request) -> Response:
        relay, applied, form = await self._applied(request, "promise")
        call = self._front.solver(), applied, form, request_id(self._board)
        answer, relay.offers = await run_in_threadpool(promises.promise, *call)
        return JSONResponse(answer)

    def _take_offer(self, request: Request) -> Response:
        relay = self._card(request)[0]
        if (offer := relay.offers.get(request.path_params["offer"])) is None:
            raise HTTPException(404, "That answer is no longer held. Ask again.")
        taken = offer()
        taken.follows = relay.id
        return self._added(request, taken)

    async def _what_if(self, request: Request) -> Response:
        self._board.check_room(key_of(request))
        relay, applied, form = await self._applied(request, "what-if")
        _, basis, plan = await run_in_threadpool(self._card, request)
        call = self._front.solver(), basis, plan, applied, form, request_id(self._board)
        tried = await run_in_threadpool(what_ifs.what_if, *call)
        tried.remark = f"Beside {relay.title}"
        return self._added(request, tried)

    def _added(self, request: Request, relay: Relay) -> Response:
        relay.title = self._board.free_title(key_of(request), relay.title)
        return PlainTextResponse(self._board.add(key_of(request), relay).id, 201)

    def _card(self, request: Request) -> tuple[Relay, Basis, Result]:
        self._front.solver()
        relay = self._board.own(key_of(request), request.path_params["id"])
        if relay.basis is None:
            raise HTTPException(403, "Only the caller who made this plan can plan on from it.")
        if relay.state.phase == "running" or (best := relay.best()) is None:
            raise HTTPException(409, "Wait for this plan, or stop its search.")
        return relay, relay.basis, relay.basis.saved or best

    async def _applied(self, request: Request, task: Task) -> tuple[Relay, Applied, Form]:
        relay, basis, plan = await run_in_threadpool(self._card, request)

        def read(query: QueryParams, body: bytes) -> tuple[Relay, Applied, Form]:
            data, parts = upload.parts_of(query, body)
            form = read_form(parts["form"].data if "form" in parts else b"")
            _check_kinds(form, task)
            newer = NamedBytes(query["file"], data) if "file" in query else None
            with at("file" if newer else "progress" if "progress" in parts else "form"):
                workbook = basis.workbook.updated(newer, parts.get("progress"), form.answers)
            with as_input_errors():
                return relay, apply(basis, plan, form, workbook, task), form

        return await self._front.read(request, read)


def _check_kinds(form: Form, task: Task) -> None:
    kinds = [it.kind for it in form.entries]
    if (
        kinds != ["order"]
        if task == "promise"
        else any(task not in KINDS[it].tasks for it in kinds)
    ):
        raise InputError(f"those are not the entries of a {task}")


def _in_the_form(
    route: Callable[[Request], Awaitable[Response]],
) -> Callable[[Request], Awaitable[Response]]:
    """A refusal says where in the form it belongs."""

    async def answered(request: Request) -> Response:
        try:
            return await route(request)
        except QuestionsError as error:
            return JSONResponse({"questions": questions_data(error, without_flags)}, 422)
        except InputError as error:
            places = error.places if isinstance(error, FormError) else {"form": str(error)}
            faults = {place: sentences(without_flags(it)) for place, it in places.items()}
            return JSONResponse({"faults": faults}, 422)

    return answered
