"""A clock on which a night or a weekend takes no time, for whole arrays of times."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.kernels.jit import Records, kernel
from hgsa_solver.timing.calendar import work_between, worked_until


class WorkingClock(NamedTuple):
    """The working ticks of a calendar, which may be NONE, since an origin."""

    stops: Records
    calendar: int
    origin: int

    def read(self, moments: Ints) -> Ints:
        ticks = moments.astype(np.int64)
        _convert(*self, ticks, False)
        return ticks

    def moments(self, ticks: Ints) -> Ints:
        moments = ticks.astype(np.int64, order="C")
        _convert(*self, moments.reshape(-1), True)
        return moments


@kernel
def _convert(stops: Records, calendar: int, origin: int, times: Ints, back: bool) -> None:
    for index, time in enumerate(times):
        if back:
            times[index] = worked_until(stops, calendar, origin, time)
        else:
            times[index] = work_between(stops, calendar, origin, max(time, origin))
