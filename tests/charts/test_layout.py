import pytest

from hgsa_client.charts.layout.whole import ChartLayout
from hgsa_client.charts.palette import product_colour
from hgsa_client.ticks import Clock
from tests.charts.plans import Row, planned, replanned, shrink_fit, two_days

MACHINES, ORDERS, LOAD = range(3)


def laid_out(problem, result) -> ChartLayout:
    return ChartLayout(problem, result.schedule, Clock.of(problem), result.changes)


def marks(layout: ChartLayout, view: int) -> dict[str, list[tuple[int, int, int]]]:
    """Each layer's lanes, starts and ends."""
    layers = layout.scenes[view].layers
    return {it.style.name: list(zip(it.lane, it.start, it.end, strict=True)) for it in layers}


def test_a_work_centre_has_a_lane_for_each_busy_place_however_many_it_has():
    problem, result = two_days()
    problem.machines[1].capacity = 1_000_000
    layout = laid_out(problem, result)
    rows = [(row.name, row.lane, row.lanes) for row in layout.scenes[MACHINES].rows]
    assert rows == [("lathe", 0, 1), ("oven", 1, 2), ("bench", 3, 1)]
    assert [lane for lane, _, _ in marks(layout, MACHINES)["operations"]] == [0, 2, 0, 1, 3, 1]


def test_pauses_changeovers_waits_and_work_past_due_are_marked():
    layout = laid_out(*two_days())
    expected = {
        "pauses": [(0, 8, 24)],
        "changeovers": [(0, 5, 6)],
        "waits": [(1, 28, 30)],
        "overdue": [(1, 26, 28), (3, 30, 31), (1, 4, 7)],
    }
    assert expected.items() <= marks(layout, MACHINES).items()
    assert [(it.rows, it.spans) for it in layout.scenes[MACHINES].bands] == [([0, 2], [(8, 24)])]


def test_a_replan_shows_the_present_the_past_and_its_changes():
    layout = laid_out(*replanned())
    expected = {
        "finished": [(0, 0, 5)],
        "running": [(2, 5, 8), (1, 2, 7)],
        "changed": [(0, 6, 26)],
    }
    assert expected.items() <= marks(layout, MACHINES).items()
    assert (layout.now, laid_out(*two_days()).now) == (6, None)


def test_orders_stand_by_due_time_with_their_release_work_and_lateness():
    layout = laid_out(*two_days())
    rows = [(row.name, row.note, row.alert) for row in layout.scenes[ORDERS].rows]
    assert rows == [("C", "3 h late", True), ("A", "on time", False), ("B", "5 h late", True)]
    expected = {
        "releases": [(0, 2, 2)],
        "due": [(0, 4, 4), (1, 8, 8), (2, 26, 26)],
        "late": [(0, 4, 7), (2, 26, 31)],
        "work": [(0, 2, 7), (1, 0, 8), (2, 6, 8), (2, 24, 28), (2, 30, 31)],
    }
    assert expected.items() <= marks(layout, ORDERS).items()
    assert layout.verdict == "2 of 3 orders are late. The worst is B, by 5 h."


def test_a_due_time_at_midnight_is_the_end_of_the_day_before():
    problem, result = two_days()
    problem.products[0].due_time = 18
    dues = [order.due for order in laid_out(problem, result).orders[:2]]
    assert dues == ["end of Mon 2027-03-22", "Tue 2027-03-23 08:00"]


def test_folding_hides_no_work_of_a_machine_that_runs_at_night():
    problem, result = two_days()
    assert laid_out(problem, result).folds == [(8, 24)]
    result.schedule.operations[1].end = 12
    assert laid_out(problem, result).folds == [(12, 24)]


def test_the_load_of_a_day_counts_changeovers_and_places_but_no_pauses():
    layout = laid_out(*two_days())
    scene = layout.scenes[LOAD]
    assert scene.title == "Load by day"
    # On Monday the oven's two places have 18 hours each.
    assert layout.data()["cells"] == [(8, 8), (2, 8), (8, 36), (2, 48), (0, 8), (1, 8)]
    assert [label.name for label in scene.layers[0].label[:2]] == ["100%", "25%"]
    assert [row.name for row in scene.rows if row.alert] == ["lathe"]


def test_utilisation_is_the_busy_share_of_the_time_that_a_machine_is_available():
    problem, result = shrink_fit()
    for start, end in [(95, 130), (70, 85), (65, 80), (99, 99)]:  # 25 of the first 100 ticks
        problem.machines[0].downtime.add(start=start, end=end)
    problem.machines.add(id="idle")
    rows = laid_out(problem, result).scenes[MACHINES].rows
    assert [row.share for row in rows] == [60 / 75, 0.5, 0.1, 0]


@pytest.mark.parametrize(("start", "left"), [(5, 0), (900, 900)])
def test_the_axis_skips_a_long_empty_beginning(start, left):
    assert laid_out(*planned(Row("a", "saw", start, 1000))).scenes[MACHINES].left == left


def test_two_hundred_products_have_two_hundred_colours():
    assert len({product_colour(index) for index in range(200)}) == 200
