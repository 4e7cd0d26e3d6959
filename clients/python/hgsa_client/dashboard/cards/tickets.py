"""What a browser keeps of a solve that it has queued, and shows in order to get it back."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Self, TypeVar

from pydantic import Field, TypeAdapter, ValidationError

from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.dashboard.entries.form import Entry
from hgsa_client.errors import InputError
from hgsa_client.formats import LoadedProblem
from hgsa_client.wording import Line

MOST_TICKETS = 50
VISITOR_PREFIX = "dashboard-visitor-"  # of the request id, which outlives this dashboard
_Kept = TypeVar("_Kept")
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

    @classmethod
    def of(
        cls, solve_id: str, title: str, loaded: LoadedProblem, basis: Basis, lines: Iterable[Line]
    ) -> Self:
        read = loaded.clock.unit, loaded.notes, loaded.left_out, loaded.shortfalls
        return cls(solve_id, title, *read, basis.name, basis.entries, tuple(lines))


_TICKET, _IDS = TypeAdapter(Ticket), TypeAdapter(tuple[_Id, ...])


def read_ticket(body: bytes) -> Ticket:
    return _read(_TICKET, body)


def read_ids(body: bytes) -> tuple[str, ...]:
    return _read(_IDS, body)[:MOST_TICKETS]


def handle_of(solve_id: str) -> str:
    """What pages call a solve. Its id would let any of them stop it."""
    return hashlib.sha256(solve_id.encode()).hexdigest()[:32]


def _read(form: TypeAdapter[_Kept], body: bytes) -> _Kept:
    try:
        return form.validate_json(body)
    except ValidationError:
        raise InputError(_NO_TICKET) from None
