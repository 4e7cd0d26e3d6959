"""A plan, in the problem's own ids."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias


class ScheduledOperation(NamedTuple):
    """One operation, running on one machine during [start, end).

    A new field is also filled in by the solver's `layout/schedules.py`, converted in
    `hgsa_messages/schedules.py`, counted in the service's `messages/result_size.py`, and saved by
    the client's `formats/json_writing.py` and `tables/results/`.
    """

    product_id: str
    operation_id: str
    machine_id: str
    start: int
    end: int
    resource_ids: tuple[str, ...] = ()  # one for each of its needs on that machine


Schedule: TypeAlias = Sequence[ScheduledOperation]
OperationKey: TypeAlias = tuple[str, str]  # the product's id, and the operation's
