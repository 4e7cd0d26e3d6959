from itertools import count

import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hgsa_solver.model.calendar import mirrored_calendar, new_calendar, next_fit, previous_fit


@numba.njit
def fits(calendar, start, duration):
    return next_fit(calendar, 0, start, duration), previous_fit(calendar, 0, start, duration)


@given(
    st.lists(st.tuples(st.integers(0, 6), st.integers(1, 3))), st.integers(0, 60), st.integers(1, 7)
)
def test_a_fit_is_the_nearest_start_that_a_tick_by_tick_search_finds(stops, start, duration):
    begins, ends = np.cumsum(np.array(stops, np.int64)).reshape(-1, 2).T
    calendar = new_calendar(np.array([0, len(stops)]), begins, ends)

    def is_clear(moment):
        return not ((begins < moment + duration) & (moment < ends)).any()

    later, earlier = (next(filter(is_clear, count(start, step))) for step in (1, -1))
    assert fits(calendar, start, duration) == (later, earlier)
    assert fits(mirrored_calendar(calendar), -start - duration, duration) == (
        -earlier - duration,
        -later - duration,
    )
