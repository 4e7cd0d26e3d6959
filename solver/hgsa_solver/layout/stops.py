"""Lists each machine's stops. Where they would be too many, its shifts come from a template."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.faults import Fault, InvalidInputError
from hgsa_shop.model.instance import Flags, Instance, Ints
from hgsa_shop.model.limits import CALENDAR_STOPS
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.time.hours import Hours
from hgsa_shop.model.time.spans import merged
from hgsa_solver.kernels.jit import NONE
from hgsa_solver.timing.packing import Stops

_PLAINLY_LISTED = 500_000  # stops in all: a plain list is quicker, and these take 50 MB
_TEMPLATE_DAYS = 26 * 7  # about as long as the clocks go without a change
_NO_ROWS = np.empty((0, 2), np.int64)


class _Outline(NamedTuple):
    """A calendar as the stops that a template does not have, and the gaps before them."""

    template: Ints
    kept: Ints
    follows: Flags
    offset: Ints

    def size(self, machines: int) -> int:
        return len(self.template) + machines * len(self.kept)


def list_stops(
    instance: Instance, own: list[Ints], until: int, checkpoint: Checkpoint
) -> tuple[list[Stops], Ints]:
    """Join each machine's `own` stops to its calendar's. Returns the lists, and each machine's
    index into them, or NONE. Those that stop alike share one. Resources follow the machines."""
    known: dict[tuple[int, bytes], int] = {}
    leaders = [
        known.setdefault((calendar, own[machine].tobytes()), machine)
        for machine, calendar in enumerate(
            [*instance.calendar.tolist(), *instance.resource_calendar.tolist()]
        )
    ]
    followers = defaultdict(list)
    for (calendar, _), machine in known.items():
        followers[calendar].append(machine)

    templates: list[Stops] = []
    found: dict[int, Stops] = {}
    size = 0
    for calendar, machines in followers.items():
        checkpoint()
        closed = _NO_ROWS if calendar == NONE else instance.calendars[calendar].stops(until)
        if len(closed) <= max(_PLAINLY_LISTED // len(known), 2):
            found |= {m: Stops(merged(np.concatenate((own[m], closed)))) for m in machines}
            continue
        outlines = _whole(closed), _weekly(closed, instance.calendars[calendar], until)
        outline = min(outlines, key=lambda each: each.size(len(machines)))
        if (size := size + outline.size(len(machines))) > CALENDAR_STOPS:
            raise _too_many_stops(until)
        found |= {m: _joined(own[m], closed, outline, len(templates)) for m in machines}
        templates.append(Stops(outline.template))

    stopping = sorted(machine for machine, stops in found.items() if len(stops.rows))
    index = np.full(len(own), NONE)
    index[stopping] = len(templates) + np.arange(len(stopping))
    return [*templates, *map(found.__getitem__, stopping)], index[leaders]


def _whole(closed: Ints) -> _Outline:
    """The calendar is its own template, which pays if many machines follow it."""
    return _Outline(closed[1:-1], closed[[0, -1]], np.array([False, True]), np.zeros(2, np.int64))


def _weekly(closed: Ints, hours: Hours, until: int) -> _Outline:
    """Ordinary weeks are the template, which pays if there are many calendars."""
    now, clock = hours.now, hours.clock
    model = hours.ordinary.stretches(now, now + clock.length(_TEMPLATE_DAYS + 21))
    if len(model) < 2:
        return _whole(closed)
    stretches = closed.ravel()[1:-1].reshape(-1, 2)
    begins, offsets = clock.repeats(now, until, _TEMPLATE_DAYS)
    offset = offsets[np.searchsorted(begins, stretches[:, 0], side="right") - 1]
    # The offsets are a guess. A stretch that the model does not have exactly is listed in full.
    start, end = stretches[:, 0] - offset, stretches[:, 1] - offset
    twin = np.searchsorted(model[:, 0], start).clip(max=len(model) - 1)
    follows = (model[twin, 0] == start) & (model[twin, 1] == end)
    implied = follows[:-1] & follows[1:] & (np.diff(twin) == 1) & (np.diff(offset) == 0)
    kept = np.flatnonzero(np.concatenate(([True], ~implied, [True])))
    follows, offset = np.append(False, follows)[kept], np.append(0, offset)[kept]
    return _Outline(model.ravel()[1:-1].reshape(-1, 2), closed[kept], follows, offset * follows)


def _joined(own: Ints, closed: Ints, outline: _Outline, template: int) -> Stops:
    # With the stops that its own ones touch listed too, each gap begins and ends with work.
    edges = own.ravel()
    near = closed[np.searchsorted(closed[:, 1], edges).clip(max=len(closed) - 1)]
    touched = near[(near[:, 0] <= edges) & (edges <= near[:, 1])]
    rows = merged(np.concatenate((own, touched, outline.kept)))
    gap = np.searchsorted(outline.kept[:, 0], rows[:, 0])
    follows, offset = np.append(outline.follows, False)[gap], np.append(outline.offset, 0)[gap]
    return Stops(rows, np.column_stack((np.where(follows, template, NONE), offset)))


def _too_many_stops(until: int) -> InvalidInputError:
    message = (
        f"the plan may reach tick {until}, and by then the calendars have over "
        f"{CALENDAR_STOPS:,} stops that do not repeat weekly, which is the limit; leave out work "
        "that lies years ahead, or use fewer calendars, or a tick that divides an hour"
    )
    return InvalidInputError([Fault("problem.calendars", message)])
