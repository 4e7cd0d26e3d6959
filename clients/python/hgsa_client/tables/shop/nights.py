"""Catches nights that are listed one by one as downtime, and that the plan could outrun."""

from collections import Counter
from collections.abc import Iterable

from hgsa.v1.problem_pb2 import Downtime, Problem, Product
from hgsa_client.errors.questions import answer
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.ticks import Clock

_HOUR = 3600
_DAY = 24 * _HOUR


def ask_about_nights(problem: Problem, clock: Clock, inquiry: Inquiry) -> None:
    if not clock.tick or inquiry.options.after_downtime or inquiry.is_converted:
        return
    ends = [_last_regular(it.downtime, clock) for it in problem.machines if not it.calendar_id]
    last = min(filter(None, ends), default=0)
    if last and not _surely_ends_by(problem, last):
        inquiry.ask(
            "the downtime looks like nights or breaks, but the last ends at "
            f"{clock.format_time(last)}, and the plan may go on after that. Give the working hours "
            "with --shifts, and they repeat every week, with long operations pausing overnight",
            answer("machines always work after it", "after_downtime", "round-the-clock"),
        )


def _last_regular(downtime: Iterable[Downtime], clock: Clock) -> int:
    """The end of the last stop that comes back at one time of day, or of the last night."""
    tick, origin = clock.tick or 1, clock.moment(0)
    stops = {(it.start * tick, (it.end - it.start) * tick, it.end) for it in downtime}
    kinds = Counter((start % _DAY, length) for start, length, _ in stops)
    long = {stop for stop in stops if 6 * _HOUR <= stop[1] <= 18 * _HOUR}
    regular = [
        it for it in stops if it[1] and kinds[it[0] % _DAY, it[1]] >= (2 if it in long else 3)
    ]
    if origin:
        offset = origin.hour * _HOUR + origin.minute * 60
        nights = [it for it in long if (it[0] + offset) % _DAY + it[1] > _DAY]
        regular += nights if len(nights) > 1 else []
    return max((end for _, _, end in regular), default=0)


def _surely_ends_by(problem: Problem, last: int) -> bool:
    """Even if all work runs one piece after another, and only while nothing is stopped."""
    changeover = max((it.duration for m in problem.machines for it in m.changeovers), default=0)
    blocks = [length for it in problem.products for length in _blocks(it, changeover)]
    longest = max(blocks, default=0)
    operations = [operation for product in problem.products for operation in product.operations]
    free = max(
        problem.earliest_start,
        *(product.release_time for product in problem.products),
        *(it.release_time for it in operations),
        *(it.fixed_start + it.duration for it in operations if it.HasField("fixed_start")),
        0,
    )
    room = 0
    stops = [it for machine in problem.machines for it in machine.downtime]
    stops += [it for resource in problem.resources for it in resource.downtime]
    for start, end in sorted((it.start, it.end) for it in stops):
        # The end of each stretch may be too short for the next block.
        room += max(0, min(start, last) - free - longest + 1)
        free = max(free, end)
    return sum(blocks) + sum(link.min_wait for link in problem.links) <= room


def _blocks(product: Product, changeover: int) -> list[int]:
    lengths = [
        changeover + max([it.duration, *(choice.duration for choice in it.alternatives)])
        for it in product.operations
    ]
    lengths += [lag.min_wait for lag in product.lags]
    is_tied = product.zero_wait_groups or any(lag.HasField("max_wait") for lag in product.lags)
    return [sum(lengths)] if is_tied else lengths
