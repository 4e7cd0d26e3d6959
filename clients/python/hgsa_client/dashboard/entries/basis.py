"""All that the next day needs of a card, besides its plan."""

from dataclasses import dataclass

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.dashboard.entries.form import Entry
from hgsa_client.dashboard.entries.workbook import Workbook


@dataclass(frozen=True)
class Basis:
    """A plan remembers its stops and its lost work itself, so those are not among the `entries`.

    Attributes:
        name: What the titles of all its later cards begin with.
        entries: What was entered up to this plan, and still holds.
        saved: A plan that was opened from a file. Its workbook may be newer than it is.
    """

    name: str
    workbook: Workbook
    entries: tuple[Entry, ...] = ()
    saved: Result | None = None
