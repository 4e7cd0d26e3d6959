"""The rough shop, and the move that settles the order of the products in it."""

from itertools import permutations

import numpy as np
import pytest

from benchmarks.rules import with_due_times
from benchmarks.trees import Trees
from hgsa_solver.arrays.objective import score_of
from hgsa_solver.kernels.pool import finished
from hgsa_solver.kernels.randomness import new_stream
from hgsa_solver.moves.dispatching.capacity import rough_shop, shop_clock
from hgsa_solver.moves.dispatching.rough_cut import RoughCut
from hgsa_solver.moves.dispatching.sequencing import anneal, calibrate, new_sequencing, time_all
from hgsa_solver.moves.walk import Walk
from tests.oracle import op, problem, product
from tests.solver.models import NO_BOUND, best_by_rule, model_of, random_walk, violations

JOBS = [(70, 100, 1), (21, 40, 4), (55, 90, 2), (30, 200, 1), (90, 120, 3), (44, 60, 2)]


def one_saw(**shop):
    orders = [
        product(f"P{n}", op("cut", "saw", work), due_time=due, weight=weight)
        for n, (work, due, weight) in enumerate(JOBS)
    ]
    return model_of(problem(*orders, **shop))


def tardiness(sequence):
    ends = np.cumsum([JOBS[n][0] for n in sequence])
    return sum(JOBS[n][2] * max(end - JOBS[n][1], 0) for n, end in zip(sequence, ends, strict=True))


def roughly(model):
    plan, sequence = random_walk(model).plan, np.arange(len(model.shop.products))
    shop, _ = rough_shop(model, plan, shop_clock(model.shop, plan), sequence)
    space = new_sequencing(shop, sequence, queueing=1, haste=0)
    space.state["inflation"] = 1
    return shop, space


def test_a_rough_shop_of_one_machine_is_the_real_one():
    shop, space = roughly(one_saw())
    assert time_all(shop, space) == pytest.approx(tardiness(range(6)), rel=0.01)
    for heat in (100.0, 30.0, 10.0, 0.0):
        anneal(shop, space, heat, 5_000, new_stream(np.random.default_rng(0)))
    assert tardiness(space.sequence) == min(map(tardiness, permutations(range(6))))


def test_a_weekend_delays_what_does_not_fit_before_it():
    shop, space = roughly(one_saw(down={"saw": [(250, 1_250)]}))
    after_it = JOBS[4][2] + JOBS[5][2]
    assert time_all(shop, space) == pytest.approx(tardiness(range(6)) + 1_000 * after_it, rel=0.01)


def test_the_loads_are_inflated_until_the_sequence_has_the_value():
    shop, space = roughly(one_saw())
    calibrate(shop, space, 1.5 * tardiness(range(6)))
    assert time_all(shop, space) == pytest.approx(1.5 * tardiness(range(6)), rel=0.03)
    assert space.state["inflation"] > 1.1


def test_it_improves_on_every_dispatch_rule_in_a_large_order_book():
    model = model_of(with_due_times(Trees(60, 30, 30).problem(1), 1))
    first = best_by_rule(model)
    walk = Walk(model, first.plan, NO_BOUND, 0.0, np.random.default_rng(0))
    for _ in range(6):
        finished(RoughCut(walk).turn(8))
    assert violations(model, walk.plan) == []
    assert walk.score == score_of(model.shop, walk.plan)
    assert walk.score.value < 0.85 * first.score.value
