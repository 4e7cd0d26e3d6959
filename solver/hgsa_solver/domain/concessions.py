"""Rules that had to give way to what really happened."""

from enum import Enum, auto
from typing import NamedTuple


class ConcessionKind(Enum):
    """The rules that can give way."""

    RUNS_THROUGH_STOP = auto()
    LONGER_WAIT = auto()
    FIXED_START = auto()
    FROZEN_WORK = auto()


class Concession(NamedTuple):
    """One rule that gave way."""

    kind: ConcessionKind
    message: str
    operations: tuple[tuple[str, str], ...]  # (product id, operation id), the earlier one first
    machine_id: str = ""
