import pytest

from hgsa_client.charts.palette import product_colour
from hgsa_client.charts.plan import Plan
from hgsa_client.charts.shop import Shop
from hgsa_client.errors import InputError
from tests.charts.plans import Row, planned, shrink_fit


def test_utilisation_is_the_busy_share_of_the_time_that_a_machine_is_available():
    problem, result = shrink_fit()
    for start, end in [(95, 130), (70, 85), (65, 80), (99, 99)]:  # 25 of the first 100 ticks
        problem.machines[0].downtime.add(start=start, end=end)
    problem.machines.add(id="idle")
    shop = Shop.of(problem)
    assert shop.downtime[0] == [(65, 85), (95, 130)]
    assert Plan.of(shop, result.schedule).utilisation == [60 / 75, 0.5, 0.1, 0]


@pytest.mark.parametrize(("start", "left"), [(5, 0), (900, 900)])
def test_the_axis_skips_a_long_empty_beginning(start, left):
    problem, result = planned(Row("a", "saw", start, 1000))
    assert Plan.of(Shop.of(problem), result.schedule).left == left


def test_the_order_of_the_rows_has_no_meaning():
    problem, result = shrink_fit()
    result.schedule.operations.reverse()
    assert Plan.of(Shop.of(problem), result.schedule).start == [0, 40, 90, 40]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: rows.pop(), "lacks operation 'cut' of product 'plate'"),
        (lambda rows: rows.add(product_id="other"), "5 rows for 4 operations"),
        (lambda rows: setattr(rows[0], "machine_id", "laser"), "machine 'laser'"),
    ],
)
def test_a_schedule_of_another_problem_is_refused(spoil, message):
    problem, result = shrink_fit()
    spoil(result.schedule.operations)
    with pytest.raises(InputError, match=message):
        Plan.of(Shop.of(problem), result.schedule)


def test_two_hundred_products_have_two_hundred_colours():
    assert len({product_colour(index) for index in range(200)}) == 200
