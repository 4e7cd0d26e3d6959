import pytest

from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_client.cli.printing.summary import plan_lines
from hgsa_client.figures.quality import flow_figures, gap, in_hours, standing
from hgsa_client.ticks import Clock
from tests.client.shops import heat_and_roll

IN_MINUTES = heat_and_roll(time_unit={"seconds": 60})
MINUTES = Clock.of(IN_MINUTES)


@pytest.mark.parametrize(
    ("value", "bound", "said"),
    [(200, 150, "25.0%"), (100_000, 99_999, "under 0.1%"), (7, 7, "0.0%"), (0, 0, "0.0%")],
)
def test_only_a_proof_has_no_gap(value, bound, said):
    assert gap(value, bound) == said


@pytest.mark.parametrize(
    ("bound", "last_improvement", "said"),
    [
        (75, 0, "gap 25.0%"),
        (75, 10, "gap 25.0%"),
        (74, 7, "still improving"),
        (74, 6, "no longer improving"),
        (0, 0, "no longer improving"),
    ],
)
def test_a_wide_gap_gives_way_to_the_state_of_the_search(bound, last_improvement, said):
    assert standing(Result(generations=10, last_improvement=last_improvement), 100, bound) == said


def test_a_search_that_is_running_is_not_said_to_have_stopped_improving():
    assert standing(Progress(generation=10, last_improvement=8), 100, 0) == "still improving"
    assert (
        standing(Progress(generation=10, last_improvement=6), 100, 0) == "best since generation 6"
    )


def test_a_search_that_has_just_begun_is_still_improving():
    assert standing(Progress(generation=0), 100, 0) == "still improving"


@pytest.mark.parametrize(
    ("ticks", "said"), [(59, "59 min"), (60, "1.0 h"), (1530, "25.5 h"), (90_000, "1,500.0 h")]
)
def test_working_time_is_never_in_days(ticks, said):
    assert in_hours(ticks, MINUTES) == said


def test_ticks_of_no_known_length_are_not_hours():
    assert in_hours(5000, Clock()) == "5000"


def test_a_plan_has_only_the_figures_that_it_states():
    assert flow_figures(Result(), MINUTES) == {}
    assert flow_figures(Result(mean_time_in_shop=1500, changeover_time=1500), MINUTES) == {
        "Mean time in shop": "1 d 1 h",
        "Changeovers": "25.0 h",
    }


@pytest.mark.parametrize(
    ("bound", "last_improvement", "said"),
    [
        (100, 0, "proven optimal"),
        (90, 10, "lower bound 90 min, gap 10.0%"),
        (10, 10, "still improving; a longer --time-limit may do better"),
        (10, 2, "no longer improving"),
    ],
)
def test_the_summary_says_how_good_the_plan_is(bound, last_improvement, said):
    result = Result(
        makespan=100,
        lower_bound=bound,
        generations=10,
        last_improvement=last_improvement,
        mean_time_in_shop=40,
        changeover_time=90,
        stop_reason="STOP_REASON_TIME_LIMIT",
    )
    assert list(plan_lines(IN_MINUTES, result, MINUTES, why=())) == [
        f"Makespan  100 min ({said})",
        "In shop   40 min for an order, on average; changeovers take 1.5 h in all",
    ]


def test_a_plan_that_was_only_checked_has_no_state_of_a_search():
    result = Result(makespan=100, lower_bound=10)
    assert list(plan_lines(IN_MINUTES, result, MINUTES, why=())) == ["Makespan  100 min"]
