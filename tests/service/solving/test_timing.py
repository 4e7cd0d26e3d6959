import pytest

from hgsa_service.solving.timing import Timing


def test_a_deadline_is_kept_four_percent_and_a_transit_early():
    timing = Timing.starting_now(time_remaining=100)
    assert timing.deadline - timing.arrival == pytest.approx(96 - 0.03)


def test_a_deadline_only_ever_shortens_the_budget():
    assert Timing(arrival=50, deadline=500).end_of_search(10, reading_seconds=0) == 60
    assert Timing(arrival=50, deadline=53).end_of_search(10, reading_seconds=0) == 53


def test_a_problem_that_was_slow_to_read_gets_time_to_be_checked():
    assert Timing(arrival=50).end_of_search(10, reading_seconds=1) < 60
    assert Timing(arrival=50, deadline=60).end_of_search(99, reading_seconds=1) <= 59
