import pytest

from hgsa_client import InputError, read_problem, with_overtime, with_stop, without_orders
from hgsa_client.changes import free_id, read_period
from hgsa_client.ticks import Clock
from hgsa_messages.problems import read_problem as as_model
from hgsa_shop.plans.shop import NumberedShop
from tests.advising.shops import SATURDAY, order, shop
from tests.client.shops import ROOT

TWO = shop(order("A", 1), order("NEW", 1, on="mill"), calendar="days")


def hours(problem, first, last):
    found = NumberedShop(as_model(problem))
    ids, times = [*found.machines, *found.resources.ids], [*found.working, *found.resources.hours]
    return {name: it.worked(first, last) for name, it in zip(ids, times, strict=True)}


def test_overtime_is_for_those_who_are_named_and_may_last_days():
    weekend = SATURDAY, SATURDAY + 48
    night = SATURDAY + 22, SATURDAY + 30
    assert hours(with_overtime(TWO, *night, ["mill"]), *weekend) == {"saw": 0, "mill": 8}
    assert hours(with_overtime(TWO, *weekend), *weekend) == {"saw": 48, "mill": 48}
    assert hours(with_overtime(TWO, *night, ["days"]), *weekend) == {"saw": 8, "mill": 8}
    assert hours(TWO, *weekend) == {"saw": 0, "mill": 0}


def test_someone_who_shares_a_post_can_be_away_or_work_longer():
    works = read_problem(ROOT / "examples/works.xlsx")
    post = next(it.id for it in works.resources if "Anna" in [each.id for each in it.holders])
    clock = Clock.of(works)
    monday, sunday = (read_period(f"{day} 06:00", "22:00", clock) for day in ("Mon", "Sun"))
    assert (
        hours(with_stop(works, "Anna", *monday), *monday)[post] == hours(works, *monday)[post] / 2
    )
    assert hours(with_overtime(works, *sunday, ["Anna"]), *sunday)[post] == sunday[1] - sunday[0]


@pytest.mark.parametrize(
    ("start", "end", "options", "period"),
    [
        ("Sat 06:00", "14:00", {}, (126, 134)),
        ("saturday 22:00", "06:00", {}, (142, 150)),
        ("Mon 06:00", "Tue 06:00", {"now": 30}, (174, 198)),
        ("2027-05-04 06:30", "2027-05-04 09:30", {}, (31, 33)),
        ("2027-05-04 06:30", "09:30", {"widen": True}, (30, 34)),
        ("06:00", "12:00", {"now": 32}, (32, 36)),
        ("2 h", "5 h", {}, (2, 5)),
    ],
)
def test_a_period_is_read_as_it_is_typed(start, end, options, period):
    assert read_period(start, end, Clock.of(TWO), **options) == period


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda: with_overtime(TWO, 0, 5, ["sae"]), "is called 'sae'"),
        (lambda: with_overtime(TWO, 5, 5), "must end after it starts"),
        (lambda: with_overtime(shop(order("A", 1)), 0, 5), "round the clock already"),
        (lambda: with_stop(TWO, "days", 0, 5), "is called 'days'"),
        (lambda: without_orders(TWO, ["B"]), "has no order 'B'"),
        (lambda: without_orders(TWO, ["A", "NEW"]), "leave no order"),
        (lambda: read_period("5 h", "2 h", Clock.of(TWO)), "is not after"),
        (lambda: read_period("2 h", "5 h", Clock.of(TWO), now=9), "is over by"),
        (lambda: read_period("Sat 06:00", "14:00", Clock()), "no start date"),
    ],
)
def test_a_change_that_cannot_be_meant_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        change()


def test_a_free_id_is_no_orders():
    assert free_id(TWO) == "NEW-2"
