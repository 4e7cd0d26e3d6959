"""Turns a problem and its old plan into the problem that is left to solve."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import ScheduledOperation
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.errors import InputError
from hgsa_client.replanning.collisions import downtime_collisions
from hgsa_client.replanning.freezing import freeze
from hgsa_client.saved_schedule import schedule_for
from hgsa_client.ticks import Clock
from hgsa_client.wording import listed, operation_name

OperationKey = tuple[str, str]  # the product's id, and the operation's

_REDO_ADVICE = "To do started work again from its beginning, name it with --redo PRODUCT/OPERATION."
_DOWNTIME_ADVICE = (
    "If the work can finish, let the downtime start when it ends.\n"
    "If it has not started, you can replace that machine with another in the problem.\n"
    "If it is lost, add the --redo shown: it is planned again, with all that depends on it."
)
_FIXED_ADVICE = (
    "Replanning fixes started work where the old plan put it. If it really ran at another time, "
    f"give it that fixed_start in the problem. {_REDO_ADVICE}"
)


@dataclass(frozen=True)
class Replanned:
    """A new plan, and how it differs from the old. Operations are (product id, operation id).

    Attributes:
        result: The new plan, which holds the past too.
        fixed: The operations that the search could not move.
        moved: The operations of both plans that now have another start or machine.
        added: The operations that the old plan did not have.
        removed: The operations of the old plan that the problem no longer has.
    """

    result: Result
    fixed: tuple[OperationKey, ...]
    moved: tuple[OperationKey, ...]
    added: tuple[OperationKey, ...]
    removed: tuple[OperationKey, ...]


class Replan:
    """Fixes what starts before `now` in the old plan, its 0-wait partners and what they wait for.

    Solve `problem` from `initial_schedule`, and give the result to `outcome`.

    Args:
        problem: The shop as it is now. It is not changed.
        previous: The old plan, in any ticks that convert exactly.
        now: In the problem's ticks. Nothing else starts before it.
        redo: Started operations that are lost and must be done again.
        clock: How errors show times. Default: by the problem's unit and origin.

    Raises:
        InputError: Started work contradicts the problem.
    """

    def __init__(
        self,
        problem: Problem,
        previous: Result,
        now: int,
        *,
        redo: Collection[OperationKey] = (),
        clock: Clock | None = None,
    ) -> None:
        if not 0 <= now < 2**53:
            raise InputError(f"now must be from tick 0 to the horizon, not tick {now}")
        self.initial_schedule = schedule_for(problem, previous)
        self.problem = Problem()
        self.problem.CopyFrom(problem)
        if problem.earliest_start >= 0:  # a negative one stays, for the server to refuse
            self.problem.earliest_start = max(problem.earliest_start, now)
        self._old_rows = _by_operation(self.initial_schedule.operations)
        if faults := self._freeze(now, redo):
            raise InputError(f"{listed(faults)}\n{_REDO_ADVICE}")
        if faults := list(downtime_collisions(self.problem, now, clock or Clock.of(problem))):
            raise InputError(f"{listed(faults)}\n{_DOWNTIME_ADVICE}")

    def outcome(self, result: Result) -> Replanned:
        """Compare the new plan with the old."""
        old, new = self._old_rows, _by_operation(result.schedule.operations)
        return Replanned(
            result,
            fixed=tuple(
                (product.id, operation.id)
                for product in self.problem.products
                for operation in product.operations
                if operation.HasField("fixed_start")
            ),
            moved=tuple(
                key
                for key, row in new.items()
                if key in old
                and (row.start, row.machine_id) != (old[key].start, old[key].machine_id)
            ),
            added=tuple(key for key in new if key not in old),
            removed=tuple(key for key in old if key not in new),
        )

    def _freeze(self, now: int, redo: Collection[OperationKey]) -> list[str]:
        products = self.problem.products
        known = {(product.id, step.id) for product in products for step in product.operations}
        if known and known.isdisjoint(self._old_rows):
            raise InputError("the old plan has none of this problem's operations")
        redo_in = defaultdict(list)
        for product_id, operation_id in redo:
            if (product_id, operation_id) not in known:
                raise InputError(
                    f"there is no {operation_name((product_id, operation_id))} to redo"
                )
            redo_in[product_id].append(operation_id)
        rows_in: defaultdict[str, dict[str, ScheduledOperation]] = defaultdict(dict)
        for key, row in self._old_rows.items():
            if key in known:
                rows_in[row.product_id][row.operation_id] = row
        return [
            fault
            for product in products
            for fault in freeze(product, rows_in[product.id], now, redo_in[product.id])
        ]


@contextmanager
def explaining_fixed_work() -> Iterator[None]:
    """A server names fixed starts that the user never wrote. Say where they came from."""
    try:
        yield
    except InputError as error:
        if any("fixed" in fault.field for fault in error.faults):
            raise InputError(f"{error}\n{_FIXED_ADVICE}", error.faults) from error
        raise


def _by_operation(rows: Collection[ScheduledOperation]) -> dict[OperationKey, ScheduledOperation]:
    found: dict[OperationKey, ScheduledOperation] = {}
    for row in rows:
        key = row.product_id, row.operation_id
        if found.setdefault(key, row) is not row:
            raise InputError(f"the plan has {operation_name(key)} twice")
    return found
