"""The time when nobody works, which a chart can fold away."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate, chain

from hgsa_client.charts.layout import styles
from hgsa_client.charts.layout.scene import Scene
from hgsa_client.charts.layout.timescale import day_label
from hgsa_client.ticks import Clock
from hgsa_shop.model.time.intervals import Span, merged, outside
from hgsa_shop.plans.plan import Plan

_LEAST_SHARE = 1 / 200  # of the axis: to fold a tea break would only add a seam
_NIGHTS = 1 / 4  # downtime that takes this share of the axis stands for shifts


def closed_for_all(plan: Plan, axis: Span) -> list[Span]:
    """When all in use that keep hours are stopped. A furnace that never is has no say."""
    shop, (left, right) = plan.shop, axis
    # A calendar is gone through once, however many machines follow it.
    closed: dict[str, list[Span]] = {}
    up: defaultdict[str, list[Span]] = defaultdict(list)
    calendars = [each.calendar_id for each in shop.problem.machines]
    calendars += [each.calendar_id for each in shop.problem.resources]
    hours, work = [*shop.working, *shop.resources.hours], [*plan.sequences, *plan.booked]
    for calendar, working, used in zip(calendars, hours, work, strict=True):
        if not used:
            continue
        off_shift = closed.get(calendar) or working.off_shift(left, right)
        not_down = outside(working.downtime, left, right)
        up_ticks = sum(end - start for start, end in not_down)
        if off_shift or up_ticks <= (1 - _NIGHTS) * (right - left):
            closed[calendar] = off_shift
            up[calendar] += not_down
    open_times: set[Span] = set()
    for calendar, off_shift in closed.items():
        all_down = outside(merged(up[calendar]), left, right)
        open_times.update(outside(merged([*off_shift, *all_down]), left, right))
    return outside(merged(open_times), left, right) if closed else []


def foldable(busy: list[list[Span]], closed: list[Span], axis: Span) -> list[Span]:
    """The closed time in which nothing runs either, so that folding it hides no work."""
    if not closed:
        return []
    idle = outside(merged(chain(outside(closed, *axis), *busy)), *axis)
    least = min((axis[1] - axis[0]) * _LEAST_SHARE, max(end - start for start, end in closed) / 16)
    return [(start, end) for start, end in idle if end - start >= least and (start, end) != axis]


def name_days(scene: Scene, folds: "Folds", clock: Clock) -> None:
    """Folding would take a pin in the night or the weekend to the next working day's edge."""
    for layer in (it for it in scene.layers if it.style.glyph):
        for mark, tick in enumerate(layer.start):
            # A due time at midnight is the end of the day before.
            own = tick - 1 if layer.style == styles.DUE and clock.day_ending(tick) else tick
            if folds.hides(own) and (day := clock.moment(own)):
                opens = clock.moment(folds.end_of(own))
                if opens and opens.date() != day.date():
                    layer.days[mark] = day_label(day).rpartition(" ")[0]


class Folds:
    """Where ticks fall once some spans have no width."""

    def __init__(self, spans: list[Span]) -> None:
        self.spans = spans
        self._starts = [start for start, _ in spans]
        self._hidden = [0, *accumulate(end - start for start, end in spans)]

    def position(self, tick: float) -> float:
        begun = bisect_right(self._starts, tick)
        still_to_come = max(self.spans[begun - 1][1] - tick, 0) if begun else 0
        return tick - self._hidden[begun] + still_to_come

    def end_of(self, tick: float) -> int:
        """Of the fold that hides it."""
        return self.spans[bisect_right(self._starts, tick) - 1][1]

    def hides(self, tick: float) -> bool:
        begun = bisect_right(self._starts, tick)
        return begun > 0 and tick < self.spans[begun - 1][1]
