"""One small case for each rule, solved whole."""

import pytest
from hypothesis import given

from hgsa_solver import InvalidInputError, StopReason, solve
from tests.oracle import op, optimum, problem, product, valid_problems

HOT_ROLLING = product("P", op("heat", "oven", 3), op("roll", "mill", 2), groups=["heat roll"])

CASES = {
    "a machine runs one operation at a time": (
        4 + 5,
        problem(product("P", op("cut", "saw", 4)), product("Q", op("cut", "saw", 5))),
    ),
    "an assembly waits for its slowest part": (
        6 + 2,
        problem(
            product("P", op("fit", "bench", 2, after="a b"), op("a", "saw", 4), op("b", "lathe", 6))
        ),
    ),
    "a group starts late to find its second machine free": (
        5 + 2,
        problem(HOT_ROLLING, product("Q", op("roll", "mill", 5))),
    ),
    "two parts arrive hot at one assembly": (
        5 + 2,
        problem(
            product(
                "P",
                op("a", "oven", 3),
                op("b", "mould", 5),
                op("fit", "bench", 2),
                groups=["a fit", "b fit"],
            )
        ),
    ),
    "other work fits inside a group": (
        2 + 5 + 2,
        problem(
            product(
                "P", op("a", "tank", 2), op("b", "oven", 5), op("c", "tank", 2), groups=["a b c"]
            ),
            product("Q", op("wash", "tank", 5)),
        ),
    ),
    "a milestone needs no free machine": (
        10,
        problem(
            product("P", op("long", "press", 10)),
            product(
                "Q", op("a", "saw", 2), op("b", "press", 0, after="a"), op("c", "saw", 5, after="b")
            ),
        ),
    ),
    "a product waits for its release": (
        10 + 3,
        problem(product("P", op("cut", "saw", 3), release=10)),
    ),
    "nothing starts before the earliest start": (7 + 5, problem(HOT_ROLLING, earliest=7)),
    "a group waits out downtime on its second machine": (
        10 + 2,
        problem(HOT_ROLLING, down={"mill": [(4, 10)]}),
    ),
    "the slower machine is the better choice": (
        6,
        problem(
            product("P", op("cut", "saw", 4, alt={"laser": 6})), product("Q", op("cut", "saw", 5))
        ),
    ),
    "only a second oven makes the group possible": (
        6 + 2,
        problem(
            product(
                "P",
                op("a", "oven", 3, alt={"kiln": 6}),
                op("b", "oven", 5),
                op("fit", "bench", 2),
                groups=["a fit", "b fit"],
            )
        ),
    ),
    "running work keeps its machine": (
        12 + 1,
        problem(
            product("P", op("cut", "saw", 4, fixed=8)),
            product("Q", op("cut", "saw", 1)),
            earliest=10,
        ),
    ),
    "everything is fixed": (8 + 4, problem(product("P", op("cut", "saw", 4, fixed=8)))),
    "times reach almost 2^53": (
        2**52 + 1,
        problem(
            product("P", op("age", "cellar", 2**51 + 1)), product("Q", op("age", "cellar", 2**51))
        ),
    ),
}


@pytest.mark.parametrize("rule", CASES)
def test_the_shortest_makespan_is_found_and_proven(rule):
    makespan, case = CASES[rule]
    last = solve(case, max_generations=5)
    assert (last.best_makespan, last.lower_bound) == (makespan, makespan)


@given(valid_problems())
def test_any_mix_of_the_rules_ends_at_the_brute_force_optimum(problem):
    last = solve(problem, max_generations=5)  # which also checks the schedule
    assert (last.best_makespan, last.stop_reason) == (optimum(problem), StopReason.OPTIMAL)


@pytest.mark.parametrize(
    "limit", [{"time_limit": 0}, {"max_generations": -1}, {"seed": -1}, {"threads": 0}]
)
def test_an_impossible_limit_is_refused_by_name(limit):
    with pytest.raises(InvalidInputError, match=next(iter(limit))):
        solve(problem(HOT_ROLLING), **limit)
