"""A move or a bound runs only under the rules that it names."""

from dataclasses import fields, is_dataclass, replace

import pytest

from benchmarks.rules import with_due_times
from benchmarks.shops import job_shop
from benchmarks.trees import Trees
from hgsa_shop.model import problem as model
from hgsa_solver import (
    Budget,
    Changeover,
    Lag,
    Link,
    Machine,
    Need,
    Problem,
    Resource,
    ScheduledOperation,
    StopReason,
    check_schedule,
    lower_bound,
    objective_bound,
    preparation,
    validate,
)
from hgsa_solver.arrays.rules import Rule, rules_of
from hgsa_solver.moves.menu import MOVES, share_out
from hgsa_solver.moves.protocol import Move
from tests.oracle import op, problem, product
from tests.solver.models import generations, model_of

CUT, BORE = op("cut", "saw", 3), op("bore", "drill", 2, after="cut")
PART = product("P", CUT, BORE)
DRILL, STOP = Machine("drill"), {"saw": [(1, 2)]}
PAUSING = product("P", replace(CUT, resumable=True))
PINNED = product("Q", replace(CUT, fixed_start=9))
SAW_CHANGES = Machine("saw", changeovers=[Changeover(duration=1)])
SAW_OF_LOADS = Machine("saw", capacity=2, runs_loads=True)


def needing(need, *resources):
    parts = [product(o.id, replace(o, needs=[need], predecessor_ids=())) for o in (CUT, BORE)]
    return replace(problem(*parts), resources=resources)


def both_booked():
    """Each could be on time alone."""
    parts = [product(name, CUT, replace(BORE, fixed_start=at)) for name, at in (("P", 3), ("Q", 5))]
    return problem(*parts)


# A problem and any replan of it, and the rules that the example cannot do without.
EXAMPLES = {
    Rule.SUM: ([problem(replace(PART, due_time=1))], set()),
    Rule.CHANGE_COSTS: ([problem(PART), [ScheduledOperation("P", "cut", "saw", 0, 3)], 1], set()),
    Rule.ZERO_WAITS: ([problem(product("P", CUT, BORE, groups=["cut bore"]))], set()),
    Rule.LONGEST_WAITS: ([problem(replace(PART, lags=[Lag("cut", "bore", 0, 5)]))], set()),
    Rule.STOPS: ([problem(PART, down=STOP)], set()),
    Rule.PAUSES: ([problem(PAUSING, down=STOP)], {Rule.STOPS}),
    Rule.CHANGEOVERS: ([Problem([SAW_CHANGES, DRILL], [PART])], set()),
    Rule.PLACES: ([Problem([Machine("saw", capacity=2), DRILL], [PART, product("Q", CUT)])], set()),
    Rule.DEADLINES: ([Problem([SAW_CHANGES, DRILL], [PART, PINNED])], {Rule.CHANGEOVERS}),
    Rule.NEEDS: ([needing(Need(["ann"]), Resource("ann"))], set()),
    Rule.CREWS: ([needing(Need(["ann", "bo"]), Resource("ann"), Resource("bo"))], {Rule.NEEDS}),
    Rule.BULK: ([needing(Need(["kW"], 300), Resource("kW", 500))], {Rule.NEEDS, Rule.CREWS}),
    Rule.APPOINTMENTS: ([both_booked()], {Rule.DEADLINES}),
    Rule.LINKS: ([replace(problem(PART, product("Q", CUT)), links=[Link("P", "", "Q")])], set()),
    Rule.BATCHES: ([problem(product("P", replace(CUT, transfer_batches=2), BORE))], set()),
    Rule.LOADS: ([Problem([SAW_OF_LOADS, DRILL], [PART, product("Q", CUT)])], set()),
}
# The fields that no example uses: they belong to a rule above, or every move can ignore them.
WITHOUT_A_RULE = {
    "Actual": "start end remaining machine_id resource_ids",
    "Alternative": "machine_id duration needs",
    "Calendar": "id shifts closed_dates",
    "Changeover": "from_family to_family",
    "ChangeoverUnderWay": "to_family remaining",
    "Holder": "id calendar_id downtime",
    "Lag": "min_wait",
    "Link": "from_operation_id to_operation_id min_wait",
    "Machine": "calendar_id initial_family changeover_under_way",
    "Need": "setup_only",
    "Operation": "alternatives family actual setup_duration release_time size",
    "Problem": "earliest_start objective calendars time_unit time_origin time_zone "
    "just_in_time_margin",
    "Product": "release_time weight",
    "Resource": "calendar_id downtime holders is_tool",
    "Shift": "start end weekdays date",
}
SHOPS = {
    "job shop": job_shop(8, 5, 1),
    "flow shop": job_shop(8, 5, 1, flow_line=True),
    "no-wait job shop": job_shop(8, 5, 1, no_wait=True),
    "no-wait line": job_shop(8, 5, 1, no_wait=True, flow_line=True),
    "trees": Trees(6, 12, 5, 0.5).problem(1),
    "due times": with_due_times(job_shop(8, 5, 1), 1, stretch=0.3),
}


@pytest.fixture
def add_a_rule(monkeypatch):
    return lambda: monkeypatch.setattr(preparation, "rules_of", lambda s: rules_of(s) | {"new"})


def test_a_plain_shop_has_no_rules():
    assert model_of(problem(PART)).rules == set()


@pytest.mark.parametrize("rule", Rule)
def test_a_rule_is_found_where_it_is_used(rule):
    arguments, others = EXAMPLES[rule]
    assert model_of(*arguments).rules == {rule, *others}


def stated(value):
    """The fields of the model that are set anywhere in it."""
    if isinstance(value, list | tuple):
        return set().union(*map(stated, value))
    found = set()
    for field in fields(value) if is_dataclass(value) else ():
        if (part := getattr(value, field.name)) != field.default and part != []:
            found |= {f"{type(value).__name__}.{field.name}", *stated(part)}
    return found


def test_every_field_has_a_rule_or_is_known_to_need_none():
    """Otherwise every move and bound would run on a new field that it has not been taught."""
    kinds = filter(is_dataclass, vars(model).values())
    every = {f"{kind.__name__}.{field.name}" for kind in kinds for field in fields(kind)}
    known = {f"{kind}.{name}" for kind, names in WITHOUT_A_RULE.items() for name in names.split()}
    assert every - stated([problem for (problem, *_), _ in EXAMPLES.values()]) == known


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("change_cost", [0, 1])
def test_under_a_new_rule_only_the_papers_steps_run(shop, change_cost, add_a_rule, monkeypatch):
    problem, budget = SHOPS[shop], Budget(max_generations=5)
    known = generations(problem, budget)[-1]
    assert known.lower_bound > 0 < known.objective_bound
    add_a_rule()
    for move in MOVES:
        monkeypatch.setattr(move, "__init__", lambda self, *_, **__: pytest.fail(f"{self} ran"))
    replan = {"initial_schedule": known.schedule()[:20], "change_cost": change_cost}
    last = generations(problem, budget, **replan)[-1]
    assert (last.moves, last.lower_bound, last.objective_bound) == (0, 0, 0)
    assert last.stop_reason is StopReason.GENERATION_LIMIT
    assert lower_bound(validate(problem)) == objective_bound(validate(problem)) == 0
    assert list(check_schedule(problem, last.schedule())) == []


@pytest.mark.parametrize("move", MOVES, ids=lambda move: move.__name__)
def test_the_only_move_that_has_been_taught_a_rule_gets_work(move):
    for shop in SHOPS.values():
        for spent in (0, 0.9):
            assert list(share_out(model_of(shop), {move}, spent)) == [move]


def test_every_move_is_on_the_list():
    assert set(Move.__subclasses__()) == set(MOVES)
