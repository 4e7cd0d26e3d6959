"""The routes of a card's forms. Only the page that has the card can use them."""

from collections.abc import Callable
from functools import partial

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.entries.applying import Applied, apply
from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.dashboard.entries.faults import FormError, at
from hgsa_client.dashboard.entries.form import read_form
from hgsa_client.dashboard.entries.kinds import KINDS, Task
from hgsa_client.dashboard.planning import promises, what_ifs
from hgsa_client.dashboard.planning.choices import choices
from hgsa_client.dashboard.planning.replans import checked_options
from hgsa_client.dashboard.planning.saved import open_saved
from hgsa_client.dashboard.planning.titles import new_card
from hgsa_client.dashboard.sentences import sentences, without_flags
from hgsa_client.dashboard.serving.front import Front, created
from hgsa_client.dashboard.uploads import upload
from hgsa_client.dashboard.uploads.asking import questions_data
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.formats import LoadedProblem
from hgsa_client.tables.options import NamedBytes


class PlanningRoutes:
    def __init__(self, front: Front) -> None:
        self._front, self._board = front, front.board
        self._tasks: dict[Task, Callable[[Request, Relay, Applied], Response]] = {
            "replan": self._replan,
            "promise": self._promise,
            "what-if": self._what_if,
        }

    def routes(self) -> list[Route]:
        return [
            Route("/plans", self._open_saved, methods=["POST"]),
            Route("/solves/{id}/choices", self._choices),
            *(
                Route(f"/solves/{{id}}/{task}", partial(self._take_form, task), methods=["POST"])
                for task in self._tasks
            ),
            Route("/solves/{id}/offers/{offer}", self._take_offer, methods=["POST"]),
        ]

    async def _open_saved(self, request: Request) -> Response:
        self._front.check_room(request)
        relay = await self._front.read(request, lambda *it: open_saved(*upload.with_plan(*it)))
        return self._added(request, relay)

    def _choices(self, request: Request) -> Response:
        relay, basis, plan = self._card(request)
        return JSONResponse(choices(basis, LoadedProblem(relay.problem, relay.clock), plan))

    async def _take_form(self, task: Task, request: Request) -> Response:
        """A refusal says where in the form it belongs."""
        if task != "promise":
            self._front.check_room(request)
        try:
            relay, basis, plan = await run_in_threadpool(self._card, request)
            applied = await self._front.read(request, partial(_applied, basis, plan, task))
            return await run_in_threadpool(self._tasks[task], request, relay, applied)
        except QuestionsError as error:
            return JSONResponse({"questions": questions_data(error, without_flags)}, 422)
        except InputError as error:
            places = error.places if isinstance(error, FormError) else {"form": str(error)}
            faults = {place: sentences(without_flags(it)) for place, it in places.items()}
            return JSONResponse({"faults": faults}, 422)

    def _replan(self, request: Request, relay: Relay, applied: Applied) -> Response:
        options = checked_options(self._front.solver(), applied)
        card = new_card(applied, f"replan {applied.day.time(applied.day.now)}")
        card.follows = relay.id
        return self._front.start(request, card, options)

    def _promise(self, _: Request, relay: Relay, applied: Applied) -> Response:
        client, request_id = self._front.solver(), self._board.request_id()
        answer, relay.offers = promises.promise(client, applied, request_id)
        return JSONResponse(answer)

    def _take_offer(self, request: Request) -> Response:
        relay = self._card(request)[0]
        if (offer := relay.offers.get(request.path_params["offer"])) is None:
            raise HTTPException(404, "That answer is no longer held. Ask again.")
        taken = offer()
        taken.follows = relay.id
        return self._added(request, taken)

    def _what_if(self, request: Request, relay: Relay, applied: Applied) -> Response:
        _, basis, plan = self._card(request)
        client, request_id = self._front.solver(), self._board.request_id()
        tried = what_ifs.what_if(client, basis, plan, applied, request_id)
        tried.remark = f"Beside {relay.title}"
        return self._added(request, tried)

    def _added(self, request: Request, relay: Relay) -> Response:
        page = self._front.page(request)
        relay.title = page.free_title(relay.title)
        return created(self._board.add(page, relay))

    def _card(self, request: Request) -> tuple[Relay, Basis, Result]:
        self._front.solver()
        relay = self._front.own(request)
        if relay.basis is None:
            raise HTTPException(403, "Only the caller who made this plan can plan on from it.")
        if relay.state.phase == "running" or (best := relay.best()) is None:
            raise HTTPException(409, "Wait for this plan, or stop its search.")
        return relay, relay.basis, relay.basis.saved or best


def _applied(basis: Basis, plan: Result, task: Task, query: QueryParams, body: bytes) -> Applied:
    data, parts = upload.parts_of(query, body)
    form = read_form(parts["form"].data if "form" in parts else b"")
    kinds = [it.kind for it in form.entries]
    fits = kinds == ["order"] if task == "promise" else all(task in KINDS[it].tasks for it in kinds)
    if not fits:
        raise InputError(f"those are not the entries of a {task}")
    newer = NamedBytes(query["file"], data) if "file" in query else None
    with at("file" if newer else "progress" if "progress" in parts else "form"):
        workbook = basis.workbook.updated(newer, parts.get("progress"), form.answers)
    with as_input_errors():
        return apply(basis, plan, form, workbook, task)
