"""How much of the working time of each machine, person and tool is taken, by day."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

from hgsa_client.charts.layout import styles
from hgsa_client.charts.layout.capacity import Capacity
from hgsa_client.charts.layout.scene import Bands, BarLabel, Layer, Row, Scene
from hgsa_client.charts.layout.timescale import Timescale
from hgsa_shop.model.time.intervals import Span

_MOST_PERIODS = 70
_ROUND_PERIODS = 16
_MOST_IDLE = 7  # periods in a row. More are one cell, or an order on hold would fill every row
_DAY = 86400


class Utilisation:
    """Work and changeovers, as a share of the working time of all of a row's places."""

    def __init__(
        self, capacities: list[Capacity], plan: Span, timescale: Timescale, axis: Span
    ) -> None:
        self._capacities, self._begins = capacities, axis[0]
        self._period, self._edges = _periods(timescale, axis)
        self._busy = [self._busy_by_period(each) for each in capacities]
        shares = [
            _share(sum(busy), self._available(row, *plan)) for row, busy in enumerate(self._busy)
        ]
        by_kind = defaultdict(list)
        for each, share in zip(capacities, shares, strict=True):
            by_kind[each.kind].append(share)
        highest = {kind: max(alike) for kind, alike in by_kind.items() if len(alike) > 1}
        self.rows = [
            Row(it.name, row, 1, f"{share:.0%}", min(share, 1), 0 < share == highest.get(it.kind))
            for row, (it, share) in enumerate(zip(capacities, shares, strict=True))
        ]

    def scene(self) -> tuple[Scene, list[tuple[int, int]]]:
        """The view, and the busy and the available ticks of each of its cells."""
        cells, ticks = Layer(styles.CELL, "cell"), list[tuple[int, int]]()
        closed = [Bands(styles.STOPPED, [row], []) for row in range(len(self._busy))]
        for row in range(len(self._busy)):
            for busy, span in self._cells(row):
                available = self._available(row, *span)
                if busy or available:
                    percent = round(100 * _share(busy, available))
                    heat = styles.HEAT[max(least for least in styles.HEAT if least <= percent)]
                    cells.add(len(ticks), row, span, heat.fill)
                    label = BarLabel(f"{percent}%", (str(percent), ""))
                    cells.label.append(label if busy else BarLabel("·"))
                    ticks.append((busy, available))
                else:
                    closed[row].spans.append(span)
        return Scene(
            "load",
            f"Load by {self._period}" if self._period else "Load",
            "Whole plan",
            self._edges[0],
            self._edges[-1],
            self.rows,
            layers=[cells],
            targets=[cells],
            bands=[bands for bands in closed if bands.spans],
            timed=not self._period,
            compact=True,
            scale=list(styles.HEAT.values()),
        ), ticks

    def _cells(self, row: int) -> Iterator[tuple[int, Span]]:
        periods = zip(self._busy[row], pairwise(self._edges), strict=True)
        for is_idle, run in groupby(periods, key=lambda period: not period[0]):
            cells = list(run)
            if is_idle and len(cells) > _MOST_IDLE and self._period != "day":
                cells = [(0, (cells[0][1][0], cells[-1][1][1]))]
            yield from cells

    def _available(self, row: int, first: int, last: int) -> int:
        capacity = self._capacities[row]
        return max(capacity.worked(max(first, self._begins), last), 0) * capacity.places

    def _busy_by_period(self, capacity: Capacity) -> list[int]:
        edges = self._edges
        busy = [0] * (len(edges) - 1)
        for (start, end), places in capacity.busy:
            period = bisect_right(edges, start) - 1
            while start < end:
                until = min(end, edges[period + 1])
                busy[period] += (until - start) * places
                start, period = until, period + 1
        return busy


def _share(busy: int, available: int) -> float:
    """A fact may run while its machine is closed, and so pass 100%."""
    return busy / available if available else float(busy > 0)


def _periods(timescale: Timescale, axis: Span) -> tuple[str, list[int]]:
    """Days, or longer periods if there are too many. A short or undated plan gets round ones."""
    lasts_days = (axis[1] - axis[0]) * timescale.seconds_per_tick > _DAY
    for period, dates in timescale.calendar.items():
        if lasts_days and len(dates) <= _MOST_PERIODS:
            return period, sorted({math.ceil(tick) for tick, _ in dates})
    marks = timescale.marks(*axis, _ROUND_PERIODS)
    return "", sorted({*axis, *(min(math.ceil(tick - 1e-6), axis[1]) for tick, _ in marks)})
