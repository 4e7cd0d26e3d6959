"""What a browser keeps of a solve that it has queued, and shows in order to get it back."""

import hashlib
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field, TypeAdapter

from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.entries.form import Entry, validated
from hgsa_client.text.wording import Line

MOST_TICKETS = 50
VISITOR_PREFIX = "dashboard-visitor-"  # of the request id, which outlives this dashboard
_NO_TICKET = "what this browser has kept of its solves cannot be read"
_Id = Annotated[str, Field(pattern=r"^[!-~]{1,128}$")]


@dataclass(frozen=True)
class Ticket:
    """The id is the proof of owning it. The server does not store the rest."""

    id: _Id
    title: str = ""
    unit: str = ""
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    shortfalls: tuple[str, ...] = ()
    name: str = ""  # this and the entries are those of its `Basis`
    entries: tuple[Entry, ...] = ()
    lines: tuple[Line, ...] = ()


_TICKET, _IDS = TypeAdapter(Ticket), TypeAdapter(tuple[_Id, ...])


def ticket_for(solve_id: str, relay: Relay) -> Ticket:
    loaded, basis = relay.loaded, relay.basis
    read = loaded.clock.unit, loaded.notes, loaded.left_out, loaded.shortfalls
    name, entries = (basis.name, basis.entries) if basis else ("", ())
    return Ticket(solve_id, relay.title, *read, name, entries, tuple(relay.lines))


def read_ticket(body: bytes) -> Ticket:
    return validated(_TICKET, body, _NO_TICKET)


def read_ids(body: bytes) -> tuple[str, ...]:
    return validated(_IDS, body, _NO_TICKET)[:MOST_TICKETS]


def handle_of(solve_id: str) -> str:
    """What pages call a solve. Its id would let any of them stop it."""
    return hashlib.sha256(solve_id.encode()).hexdigest()[:32]
