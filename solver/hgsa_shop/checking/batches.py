"""The rule that an operation never needs a transfer batch before it is there."""

from collections.abc import Iterator, Mapping

import numpy as np

from hgsa_shop.checking.machines import durations_on, shared_time
from hgsa_shop.checking.spans import merged
from hgsa_shop.checking.timeline import Timeline
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.problem import Operation, Product
from hgsa_shop.model.schedule import ScheduledOperation
from hgsa_shop.model.time.spans import Ints
from hgsa_shop.model.violations import Violation, ViolationKind, violation
from hgsa_shop.model.wording import quoted, ticks


class Batches:
    """Those of one product."""

    def __init__(self, product: Product, times: Mapping[str, Timeline]) -> None:
        self._operations, self._times = {o.id: o for o in product.operations}, times

    def check(
        self, earlier: ScheduledOperation, row: ScheduledOperation, wait: int
    ) -> Iterator[Violation]:
        """For a row that starts too soon to have the whole lot. Names the first late batch."""
        giver, taker = (self._operations[each.operation_id] for each in (earlier, row))
        count = giver.transfer_batches
        before_end = _Progress(earlier, giver, self._times).done(count)
        after_start = _Progress(row, taker, self._times).needed(count)
        late = before_end + after_start < min(earlier.end + wait - row.start, 4 * HORIZON_LIMIT)
        if late[batch := int(late.argmax())]:
            more = f", and its min_wait is {ticks(wait)}" if wait else ""
            fault = (
                f"needs batch {batch + 1} of {count} at tick {row.start + after_start.item(batch)}"
                f", but {quoted(giver.id)} has it done at tick "
                f"{earlier.end - before_end.item(batch)}{more}"
            )
            yield violation(ViolationKind.TRANSFER_BATCH, row, fault, earlier)


class _Progress:
    """Where the working ticks of a row lie. A row that is wrong in itself is reported elsewhere."""

    def __init__(
        self, row: ScheduledOperation, operation: Operation, times: Mapping[str, Timeline]
    ) -> None:
        self._elapsed = self._worked = min(max(row.end - row.start, 0), HORIZON_LIMIT)
        self._pauses = None
        if operation.resumable and row.machine_id in times:
            time = shared_time(row, operation, times) or times[row.machine_id]
            if stops := merged(time.stops_in(row.start, row.start + self._elapsed)):
                since, until = np.array([(a - row.start, b - row.start) for a, b in stops]).T
                since, until = since.clip(0, self._elapsed), until.clip(0, self._elapsed)
                lost = np.append(0, np.cumsum(until - since))
                self._pauses = since - lost[:-1], lost
                self._worked -= lost.item(-1)
        durations = durations_on(row.machine_id, operation) or [operation.duration or 0]
        as_planned = operation.actual is None and self._worked in durations
        self._setup = operation.setup_duration
        self._run = (self._worked if as_planned else durations[-1]) - self._setup

    def done(self, count: int) -> Ints:
        """How long before its end."""
        left = np.arange(count - 1, -1, -1) * self._run // count
        if self._pauses is None and self._run < self._worked:
            return left
        last_tick = self._since_start(np.maximum(self._worked - left - 1, 0))
        return np.where(left, np.maximum(self._elapsed - last_tick - 1, 0), 0)

    def needed(self, count: int) -> Ints:
        """How long after its start."""
        worked = np.arange(count) * self._run // count + self._setup
        worked[0] = 0
        return self._since_start(worked)

    def _since_start(self, ticks: Ints) -> Ints:
        """When these working ticks begin, which count from 0."""
        if self._pauses is None:
            return ticks
        worked_before, lost = self._pauses
        moments: Ints = ticks + lost[np.searchsorted(worked_before, ticks, side="right")]
        return moments
