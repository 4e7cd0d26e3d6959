import pytest

from hgsa_client import InputError, schedule_for
from tests.client.shops import heat_and_roll, plan, rows_of

MINUTE, HALF_MINUTE, HOUR = {"seconds": 60}, {"seconds": 30}, {"seconds": 3600}
SIX, SEVEN = {"seconds": 6 * 3600}, {"seconds": 7 * 3600}


@pytest.mark.parametrize(
    ("saved", "now", "times"),
    [
        ({}, {}, "2 4"),
        ({"time_unit": MINUTE}, {"time_unit": HALF_MINUTE}, "4 8"),
        ({"time_unit": HALF_MINUTE}, {"time_unit": MINUTE}, "1 2"),
        (
            {"time_unit": HOUR, "time_origin": SIX},
            {"time_unit": MINUTE, "time_origin": SEVEN},
            "60 180",
        ),
    ],
)
def test_saved_times_are_converted(saved, now, times):
    schedule = schedule_for(heat_and_roll(**now), plan("P roll mill 2 4", **saved))
    assert rows_of(schedule) == [f"P roll mill {times}"]


def test_conversion_is_exact_where_a_float_is_not():
    saved = plan(f"P roll mill 0 {3 * (2**53 - 1)}", time_unit={"nanos": 100_000_000})
    schedule = schedule_for(heat_and_roll(time_unit={"nanos": 300_000_000}), saved)
    assert schedule.operations[0].end == 2**53 - 1


@pytest.mark.parametrize(
    ("saved", "now", "cause"),
    [
        ({"time_unit": MINUTE}, {"time_unit": HOUR}, "'roll' of product 'P' fall between.* 120s"),
        ({"time_unit": MINUTE}, {}, "the result has a time_unit"),
        ({}, {"time_unit": MINUTE}, "the problem has a time_unit"),
        ({"time_origin": SIX}, {}, "the result has a time_origin"),
        ({"time_origin": SIX}, {"time_origin": SEVEN}, "needs a time_unit"),
        (
            {"time_unit": MINUTE, "time_origin": {"seconds": 1}},
            {"time_unit": MINUTE, "time_origin": {}},
            "fall between",
        ),
        ({"time_unit": {"seconds": 10**10}}, {"time_unit": {"nanos": 1}}, "horizon"),
    ],
)
def test_what_cannot_be_converted_exactly_is_refused(saved, now, cause):
    with pytest.raises(InputError, match=cause):
        schedule_for(heat_and_roll(**now), plan("P roll mill 2 4", **saved))
