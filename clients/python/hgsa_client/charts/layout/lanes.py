"""Lanes for bars that overlap in one row, and the time that is shaded behind rows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush

from hgsa_client.charts.layout import styles
from hgsa_client.charts.layout.scene import Bands, Row
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.model.time.working_time import WorkingTime


def add_row(rows: list[Row], row: Row, spans: Iterable[Span]) -> list[int]:
    """Each span, in the order of their starts, takes the first free lane of the new row."""
    first, lanes = rows[-1].lane + rows[-1].lanes if rows else 0, []
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for start, end in spans:
        while busy and busy[0][0] <= start:
            heappush(free, heappop(busy)[1])
        lanes.append(heappop(free) if free else first + len(busy))
        heappush(busy, (end, lanes[-1]))
    rows.append(row._replace(lane=first, lanes=max(len(busy) + len(free), 1)))
    return lanes


def stops(
    calendars: Sequence[str],
    hours: Sequence[WorkingTime],
    axis: Span,
    looks: tuple[styles.Style, styles.Style] = (styles.CLOSED, styles.DOWNTIME),
) -> list[Bands]:
    """The closed time and the downtime of rows that have these calendars and hours."""
    (left, right), (closed, down) = axis, looks
    on_calendar: defaultdict[str, list[int]] = defaultdict(list)
    for row, calendar in enumerate(calendars):
        on_calendar[calendar].append(row)
    bands = [Bands(closed, rows, hours[rows[0]].off_shift(*axis)) for rows in on_calendar.values()]
    for row, working in enumerate(hours):
        cut = [(max(start, left), min(end, right)) for start, end in working.downtime]
        bands.append(Bands(down, [row], [span for span in cut if span[0] < span[1]]))
    return [each for each in bands if each.spans]
