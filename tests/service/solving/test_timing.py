import pytest

from hgsa_service.calls.timing import RecentLag, Timing


def test_a_deadline_is_kept_four_percent_and_a_transit_early():
    timing = Timing.starting_now(time_remaining=100)
    assert timing.deadline - timing.arrival == pytest.approx(96 - 0.03)


def test_a_deadline_only_ever_shortens_the_budget():
    assert Timing(arrival=50, deadline=500).end_of_search(10, reading_seconds=0) == 60
    assert Timing(arrival=50, deadline=53).end_of_search(10, reading_seconds=0) == 53


def test_a_problem_that_was_slow_to_read_gets_time_to_be_checked():
    assert Timing(arrival=50).end_of_search(10, reading_seconds=1) < 60
    assert Timing(arrival=50, deadline=60).end_of_search(99, reading_seconds=1) <= 59


def test_twice_the_lag_comes_off_a_deadline_up_to_a_quarter():
    assert Timing(arrival=50, deadline=58).end_of_search(99, 0, lag=0.5) == 57
    assert Timing(arrival=50, deadline=58).end_of_search(99, 0, lag=5) == 56


@pytest.mark.parametrize(("lag", "end"), [(0.04, 60), (0.55, 59), (5, 57.5)])
def test_lag_comes_off_a_time_limit_only_past_the_tolerated_tenth_of_a_second(lag, end):
    assert Timing(arrival=50).end_of_search(10, 0, lag) == pytest.approx(end)


def test_the_worst_lag_is_remembered_and_fades(monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 100)
    lag = RecentLag()
    for seconds in (0.2, 0.8, -3, 0.1):
        lag.observe(seconds)
    assert lag.seconds() == 0.8
    monkeypatch.setattr("time.monotonic", lambda: 160)
    assert lag.seconds() == pytest.approx(0.2)
