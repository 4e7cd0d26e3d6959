from random import Random

import pytest

from hgsa.v1.scheduler_pb2 import ExplainRequest
from hgsa_client import explain_orders
from hgsa_service.policy import Policy
from hgsa_service.reviewing.explanations import run_explain
from hgsa_shop.explaining.report import ResourceWait, TimeSplit
from hgsa_shop.model.pacing import unchecked
from tests.charts.plans import Row, planned
from tests.charts.staffed import give, in_shifts, staffed


def behind_q(*, start: int = 6):
    """P could run on its own machine from 0, but needs Anna, whom Q has until 6."""
    plan = planned(Row("cut", "saw", start, start + 2), Row("mill", "mill", 0, 6, product="Q"))
    give(plan, 0, "Anna")
    give(plan, 1, "Anna")
    plan[0].products[0].due_time = 3
    return plan


@pytest.mark.parametrize("part", ["people", "tools"])
def test_a_busy_person_or_tool_is_named(part):
    problem, result = behind_q()
    problem.resources[0].is_tool = part == "tools"
    report = explain_orders(problem, result)[0]
    assert report.parts == TimeSplit(work=2, **{part: 6})
    assert report.resource_waits == (ResourceWait("Anna", 6, ("Q",), part == "tools"),)
    assert report.cause == "It waits 6 for Anna, behind Q. Alone in the shop it would be on time."


def test_someone_who_can_tend_two_machines_is_waited_for_only_by_work_that_needs_both_hands():
    problem, result = behind_q()
    problem.resources[0].capacity = 2
    assert explain_orders(problem, result)[0].parts == TimeSplit(work=2, idle=6)
    problem.products[0].operations[0].needs[0].amount = 2
    assert explain_orders(problem, result)[0].parts == TimeSplit(work=2, people=6)


def test_a_setter_is_free_again_after_the_setup():
    problem, result = behind_q()
    milling = problem.products[1].operations[0]
    milling.setup_duration, milling.needs[0].setup_only = 2, True
    assert explain_orders(problem, result)[0].parts == TimeSplit(work=2, people=2, idle=4)


def test_where_the_machine_is_busy_too_the_longer_queue_takes_the_blame():
    plan = planned(
        Row("cut", "saw", 6, 8),
        Row("a", "mill", 0, 6, product="Q"),
        Row("b", "saw", 0, 4, product="R"),
    )
    give(plan, 0, "Anna")
    give(plan, 1, "Anna")
    assert explain_orders(*plan)[0].parts == TimeSplit(work=2, people=6)


def test_an_absence_is_named_and_holds_the_order_up_even_alone_unless_another_can_step_in():
    problem, result = plan = planned(Row("cut", "saw", 30, 32))
    give(plan, 0, "Anna")
    problem.resources[0].downtime.add(start=1, end=30)
    problem.products[0].due_time = 3
    report = explain_orders(*plan)[0]
    assert report.absences == (ResourceWait("Anna", 30),)
    assert report.cause == (
        "The absence of Anna holds it up for 30. Alone in the shop it would be just as late."
    )
    problem.resources.add(id="Ben")
    problem.products[0].operations[0].needs[0].resource_ids.append("Ben")
    assert explain_orders(problem, result)[0].late_alone is False


def test_a_persons_hours_are_closed_hours_only_while_nobody_else_with_the_skill_is_in():
    problem, result = plan = planned(Row("cut", "saw", 8, 10))
    in_shifts(plan)
    give(plan, 0, "Ben", "Anna")
    problem.products[0].due_time = 2
    problem.resources[0].calendar_id = problem.resources[1].calendar_id = "late"
    assert explain_orders(problem, result)[0].cause == (
        "Closed hours take 8 h, all outside the hours of Ben. "
        "Alone in the shop it would be just as late."
    )
    problem.resources[1].calendar_id = "early"
    assert explain_orders(problem, result)[0].parts == TimeSplit(work=2, people=8)


def test_a_pause_follows_the_hours_of_the_person():
    report = explain_orders(*staffed())[1]
    assert report.parts == TimeSplit(work=8, people=10, closed=8)
    assert report.off_shift == (ResourceWait("turner", 8),)


def test_branches_that_share_a_fixture_take_turns_even_alone():
    rows = Row("a", "saw", 0, 4), Row("b", "mill", 4, 8), Row("join", "bench", 20, 21, ("a", "b"))
    problem, result = plan = planned(*rows)
    give(plan, 0, "jig")
    give(plan, 1, "jig")
    problem.products[0].due_time = 5
    report = explain_orders(problem, result)[0]
    assert report.least_tardiness_alone <= report.most_tardiness_alone == 4


def test_far_back_in_a_long_queue_the_working_time_goes_to_that_queue():
    rows = [Row("cut", f"saw{n % 9}", 3 * n, 3 * n + 2, product=f"P{n}") for n in range(400)]
    problem, _ = plan = planned(*rows)
    for number in range(400):
        give(plan, number, "Anna")
    problem.resources[0].downtime.add(start=2, end=3)
    parts = explain_orders(*plan)[-1].parts
    assert parts == TimeSplit(work=2, people=3 * 399 - 2, downtime=1, idle=1)


def test_the_server_says_the_same():
    problem, result = staffed()
    request = ExplainRequest(problem=problem, schedule=result.schedule)
    policy = Policy(threads=1, max_solves=1, max_checks=1)
    a, b, c, d = run_explain(request.SerializeToString(), policy, unchecked).orders
    assert (b.parts.people, c.parts.orders, d.parts.material) == (10, 26, 30)
    assert [(it.resource_id, it.ticks, it.behind) for it in b.resource_waits] == [
        ("turner", 10, ["A"])
    ]
    assert (c.awaited.product_id, d.awaited.operation_id) == ("B", "paint")
    assert not a.HasField("awaited")


class _Ticks:
    """Orders of one operation each, placed at random wherever every tick keeps the rules."""

    def __init__(self, rng: Random) -> None:
        self.units = {"saw": 1, "mill": 2, "Anna": 1, "Ben": 2, "jig": 1}
        self.down = {
            name: {rng.randrange(40) for _ in range(rng.randrange(5))} for name in self.units
        }
        self.held: list[list[tuple[str, int]]] = []
        self.works, self.runs = [], []
        for _ in range(8):
            crew, length = rng.sample(["Anna", "Ben", "jig"], rng.randint(1, 2)), rng.randint(2, 4)
            setter = crew[0] if rng.random() < 0.4 else None
            work = rng.choice(["saw", "mill"]), crew, setter, length, rng.random() < 0.5
            start = next(it for it in range(rng.randrange(25), 999) if self.fits(work, it))
            self.works.append(work)
            self.held.append(self.holdings(work, start))
            self.runs.append((start, max(tick for _, tick in self.held[-1]) + 1))

    def holdings(self, work, start):
        machine, crew, setter, left, resumable = work
        staying, tick = [machine, *(it for it in crew if it != setter)], start
        if any(start in self.down[it] for it in (machine, *crew)):
            return None
        held = [(setter, start)] if setter else []
        while left:
            is_stopped = any(tick in self.down[it] for it in staying)
            if is_stopped and not resumable:
                return None
            held += [(it, tick) for it in staying]
            left, tick = left - (not is_stopped), tick + 1
        return held

    def fits(self, work, start, without=None):
        others = [it for number, held in enumerate(self.held) if number != without for it in held]
        held = self.holdings(work, start)
        return held and all(others.count(it) < self.units[it[0]] for it in held)

    def plan(self):
        rows = (
            Row("o", w[0], *run, product=f"P{n}")
            for n, (w, run) in enumerate(zip(self.works, self.runs, strict=True))
        )
        problem, _ = plan = planned(*rows)
        for number, (_, crew, setter, length, resumable) in enumerate(self.works):
            operation = problem.products[number].operations[0]
            operation.duration, operation.resumable, operation.setup_duration = length, resumable, 1
            problem.products[number].due_time = 0
            for name in crew:
                give(plan, number, name, setup_only=name == setter)
        for holder in (*problem.machines, *problem.resources):
            holder.capacity = self.units[holder.id]
            for tick in self.down[holder.id]:
                holder.downtime.add(start=tick, end=tick + 1)
        return plan


@pytest.mark.parametrize("seed", range(60))
def test_an_order_is_held_back_for_just_the_ticks_at_which_it_could_have_started(seed):
    shop = _Ticks(Random(seed))
    for number, report in enumerate(explain_orders(*shop.plan())):
        work, parts = shop.works[number], report.parts
        chances = sum(bool(shop.fits(work, tick, number)) for tick in range(report.start))
        assert (parts.idle, parts.work, sum(parts)) == (chances, work[3], report.completion)
        assert sum(it.ticks for it in report.resource_waits) == parts.people
        assert sum(it.ticks for it in (*report.absences, *report.downtimes)) == parts.downtime
        soonest = next(filter(None, (shop.holdings(work, tick) for tick in range(999))))
        alone = max(tick for _, tick in soonest) + 1
        assert report.least_tardiness_alone <= alone == report.most_tardiness_alone
