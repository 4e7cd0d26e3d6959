"""The page itself: its parts, and what they are told about this dashboard."""

from importlib.resources import files

from hgsa_client.charts.page import page
from hgsa_client.dashboard.cards.stored_relay import WAITING
from hgsa_client.dashboard.cards.tickets import MOST_TICKETS
from hgsa_client.dashboard.entries.kinds import layouts
from hgsa_client.dashboard.uploads import upload
from hgsa_client.dashboard.uploads.fields import form_fields

_WEB = files("hgsa_client.dashboard") / "web"
_PARTS = (
    "dashboard.html",
    "planning.html",
    "dashboard.css",
    "planning.css",
    "requests.js",
    "fields.js",
    "entries.js",
    "task.js",
    "planning.js",
    "card.js",
    "closed.js",
    "tickets.js",
    "stored.js",
    "files.js",
    "options.js",
    "leftovers.js",
    "questions.js",
    "columns.js",
    "form.js",
    "dashboard.js",
)


def document(can_solve: bool) -> str:
    settings = {
        "canSolve": can_solve,
        "maxBytes": upload.MAX_BYTES,
        "tooLarge": upload.TOO_LARGE,
        "mostTickets": MOST_TICKETS,
        "waiting": WAITING,
        "options": form_fields(),
        "kinds": layouts(),
    }
    return page("hgsa", [_WEB / name for name in _PARTS], settings)
