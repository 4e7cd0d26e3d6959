from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings

from benchmarks.shops import job_shop
from hgsa_solver import (
    Changeover,
    Lag,
    Machine,
    Problem,
    lower_bound,
    objective_bound,
    solve,
    validate,
)
from hgsa_solver.bounds.assignment import cheapest_assignment
from hgsa_solver.kernels.pool import finished
from tests.oracle import op, optimum, problem, product, valid_problems
from tests.solver.models import GEARBOX


def bound(*products, **rules):
    return lower_bound(validate(problem(*products, **rules)))


def test_the_longest_path_is_a_bound():
    assert lower_bound(validate(GEARBOX)) == 40 + 25 + 30


def test_a_late_side_branch_lengthens_the_path_through_a_whole_group():
    line = (
        op("heat", "oven", 2),
        op("fit", "bench", 1, after="turn"),
        op("test", "lab", 6, after="heat"),
    )
    assert bound(product("P", op("turn", "lathe", 9), *line, groups=["heat fit"])) == 9 + 6


def test_a_machine_must_do_all_its_work_between_the_first_head_and_the_last_tail():
    def order(name):
        steps = op("in", f"dock {name}", 2), op("cut", "saw", 5, after="in")
        return product(name, *steps, op("out", f"dock {name}", 3, after="cut"))

    assert bound(order("P"), order("Q"), order("R")) == 2 + 3 * 5 + 3


def test_downtime_and_releases_count():
    orders = (product(name, op("cut", "saw", 3), release=1) for name in "PQ")
    assert bound(*orders, down={"saw": [(5, 15)]}) == 1 + 3 + 3 + 10


def test_machines_that_share_work_must_carry_it_between_them():
    orders = (product(name, op("cut", "saw", 3, alt={"laser": 3})) for name in "PQRS")
    assert bound(*orders, product("T", op("sign", "desk", 1))) == 4 * 3 // 2


def test_a_machine_cannot_share_work_before_any_can_reach_it():
    early = (product(name, op("cut", "saw", 10, alt={"laser": 10})) for name in "PQ")
    late = (product(name, op("cut", "laser", 2, alt={"jet": 2}), release=9) for name in "RSTUVWXY")
    assert bound(*early, *late) == (2 * 10 + 8 * 2 + 9) // 3


def test_machines_that_share_work_lose_their_downtime():
    orders = (product(name, op("cut", "saw", 3, alt={"laser": 3})) for name in "PQRS")
    assert bound(*orders, down={"saw": [(0, 2)]}) == (4 * 3 + 2) // 2


def test_shared_work_is_priced_by_the_time_that_its_machines_are_up():
    cast = [product(f"C{n}", op("cast", "foundry", 10)) for n in range(5)]
    cut = [product(f"P{n}", op("cut", "saw", 10, alt={"laser": 11})) for n in range(6)]
    assert bound(*cast, *cut, down={"saw": [(0, 30)], "laser": [(0, 30)]}) == 30 + 32


def test_each_place_of_a_work_centre_has_a_head_of_its_own():
    orders = [product(f"P{n}", op("fit", "bench", 11), release=6 * (n > 0)) for n in range(6)]
    assert lower_bound(validate(Problem([Machine("bench", capacity=2)], orders))) == (6 + 66) // 2


def test_a_machine_must_change_over_to_all_its_families_but_one():
    colours = ["red", "blue", "grey"] * 2
    orders = [
        product(f"P{n}", replace(op("paint", "booth", 2), family=colours[n])) for n in range(6)
    ]
    booth = Machine("booth", changeovers=[Changeover(duration=5), Changeover("", "grey", 9)])
    assert lower_bound(validate(Problem([booth], orders))) == 6 * 2 + 5 + 5


def test_a_least_wait_lengthens_a_path():
    order = replace(
        product("P", op("cast", "foundry", 2), op("mill", "mill", 3)), lags=[Lag("cast", "mill", 4)]
    )
    assert bound(order) == 2 + 4 + 3


def test_orders_that_are_on_time_alone_can_be_late_in_a_queue():
    orders = [
        replace(product(f"P{n}", op("cut", "saw", 4)), due_time=4, weight=n) for n in (1, 2, 3)
    ]
    assert objective_bound(validate(problem(*orders))) == 2 * 4 + 1 * 8


@pytest.mark.parametrize("seed", range(20))
def test_the_cheapest_assignment_is_the_best_of_all_permutations(seed):
    cost = np.random.default_rng(seed).integers(-9, 30, (6, 6))
    least = min(cost[range(6), columns].sum() for columns in permutations(range(6)))
    assert finished(cheapest_assignment(cost)) == least


@pytest.mark.parametrize("shape", [{}, {"no_wait": True, "flow_line": True}])
def test_the_search_raises_the_bound_of_a_problem_that_is_too_large_to_prove(shape):
    shop = job_shop(20, 20, 1, **shape)
    last = solve(shop, max_generations=12)
    assert lower_bound(validate(shop)) < last.lower_bound <= last.best_makespan


def test_fixed_work_counts():
    assert (
        bound(product("P", op("cut", "saw", 4, fixed=20)), product("Q", op("cut", "saw", 1))) == 24
    )


@settings(max_examples=400)
@given(valid_problems())
def test_the_bound_never_exceeds_the_brute_force_optimum(problem):
    assert lower_bound(validate(problem)) <= optimum(problem)
