"""All that the next day needs of a card, besides its plan."""

from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from hashlib import sha256

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client import NewOrder
from hgsa_client.dashboard.entries.form import Entry
from hgsa_client.dashboard.uploads.upload import Upload, parsed
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Setting
from hgsa_client.formats import LoadedProblem, ReadOptions, parse_problem
from hgsa_client.formats.reading import beside_plan
from hgsa_client.tables.options import NamedBytes, TableOptions

NOT_HELD = "the dashboard does not hold this plan's workbook. Choose it under “More”"


@dataclass(frozen=True, eq=False)
class Workbook:
    """The files behind a card, kept because a new order takes its steps from them.

    With no `file` there is only the problem. If a server stored that, it `has_entries` in it.
    """

    loaded: LoadedProblem
    file: Upload | None = None
    has_entries: bool = False

    @property
    def options(self) -> ReadOptions:
        return self.file.options if self.file else ReadOptions()

    def updated(
        self, newer: NamedBytes | None, progress: NamedBytes | None, answers: Iterable[Setting]
    ) -> "Workbook":
        """A newer file is read as this one was, but yesterday's progress does not go with it."""
        table = reduce(TableOptions.with_setting, answers, self.options.table)
        table = replace(table, progress=progress) if newer or progress else table
        if not (newer or progress) and table == self.options.table:
            return self
        if not (source := newer or self.file):
            raise InputError(NOT_HELD)
        file = Upload(source.name, source.data, replace(self.options, table=table))
        return Workbook(parsed(file), file)

    @cached_property
    def bookings(self) -> tuple[Entry, ...]:
        """An entry for the file that reports progress, if any does. It is news only once."""
        steps = (it for order in self.loaded.problem.products for it in order.operations)
        if not (self.file and (self.loaded.progress or any(it.HasField("actual") for it in steps))):
            return ()
        own = self.options.table.progress
        name, data = own if isinstance(own, NamedBytes) else self.file[:2]
        return (Entry("bookings", {"sha256": sha256(data).hexdigest()}, f"the progress in {name}"),)

    def beside(self, plan: Result, orders: Sequence[NewOrder] = ()) -> LoadedProblem:
        """With these further orders, and a problem of its own that the caller may change."""
        loaded, read = self.loaded, None
        if file := self.file:
            options = replace(file.options, new_orders=orders)
            read = partial(parse_problem, file.data, file.name, options)
            loaded = read() if orders else loaded
        elif orders:
            raise InputError(NOT_HELD)
        loaded, _ = beside_plan(loaded, lambda _: plan, read)
        return replace(loaded, problem=deepcopy(loaded.problem))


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
