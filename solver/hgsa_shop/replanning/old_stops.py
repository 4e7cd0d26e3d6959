"""Reads the old plan's rows in the light of the stops that it was made with."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.model.time.stretches import Stretches
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning.memory import Memory
from hgsa_shop.replanning.news import Booking
from hgsa_shop.replanning.work import Work


def allow_for_old_stops(
    shop: NumberedShop, works: Iterable[Work], memory: Memory, now: int
) -> None:
    spans: defaultdict[str, list[Span]] = defaultdict(list)
    for stop in memory.stops:
        span = max(stop.start, -HORIZON_LIMIT), min(stop.real_end, HORIZON_LIMIT)
        spans[stop.machine_id].append(span)
    down = cache(lambda name: Stretches.of(spans.get(name, ())))
    working = cache(lambda time, *names: time.with_downtime([s for n in names for s in spans[n]]))
    for work in works:
        if (row := work.row) is None or row.start >= now:
            continue
        staying = (shop.resources.ids[each] for each, need in work.held if not need.setup_only)
        stopped = [name for name in (row.machine_id, *staying) if name in spans]
        if not stopped or row.machine_id not in shop.machine_numbers:
            continue
        if work.operation.resumable and row.machine_id == work.machine_id:
            # Work that was to wait out a stop goes on as soon as that has been cut short.
            length = max(working(work.working, *stopped).worked(row.start, row.end), 0)
            if length < work.length(row.start, row.end):
                work.row = row._replace(end=work.end_from(row.start, length))
        # Only a booking can have put work inside a stop that the plan knew of.
        was_past = work.booking is None and row.start < min(memory.now or 0, row.end)
        if was_past and any(down(name).worked(row.start, row.start + 1) for name in stopped):
            work.booking = Booking("started", row.machine_id, row.start)
