"""Starts a visitor's solve: in the server's queue if it has one, and otherwise as a stream."""

import secrets
import threading
from dataclasses import dataclass, field

from hgsa_client.calls.options import SolveOptions, solve_request, watching_interval
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board
from hgsa_client.dashboard.cards.following import follow
from hgsa_client.dashboard.cards.queueing import Queueing
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.cards.tickets import Ticket
from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.formats import LoadedProblem
from hgsa_client.wording import Line


@dataclass(frozen=True)
class Wanted:
    """A solve, and what its card is to say. It `follows` the card whose plan it replaces."""

    loaded: LoadedProblem
    options: SolveOptions
    title: str
    basis: Basis
    lines: list[Line] = field(default_factory=list)
    follows: str = ""


def start(
    board: Board, queueing: Queueing, client: Client, key: str, wanted: Wanted
) -> Ticket | Relay:
    """It waits for the server. A queued solve gives the ticket that its browser must keep."""
    loaded, options, title = wanted.loaded, wanted.options, board.free_title(key, wanted.title)
    queued = queueing.submit(client, loaded, options)
    if queued.solve_id:
        ticket = Ticket.of(queued.solve_id, title, loaded, wanted.basis, wanted.lines)
        queueing.hold(ticket, wanted.basis, wanted.follows)
        return ticket
    problem = loaded.problem
    options = options | {
        "stream_schedules": True,
        "progress_interval": watching_interval(problem),
        "request_id": request_id(board),
    }
    relay = Relay.of(loaded, title, solve_request(problem, options))
    relay.basis, relay.lines, relay.follows = wanted.basis, wanted.lines, wanted.follows
    stream = client.stream(problem, **options)
    relay.stop, relay.remark = stream.stop, queued.remark
    board.add(key, relay)
    threading.Thread(target=follow, args=(stream, relay), daemon=True).start()
    return relay


def request_id(board: Board) -> str:
    """One by which no other visitor is shown the call."""
    return board.request_prefix + secrets.token_hex(4)
