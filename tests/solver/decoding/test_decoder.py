import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hgsa_solver.decoding.decoder import decode
from hgsa_solver.decoding.orders import left_justified
from hgsa_solver.decoding.packing import decode_in_reverse
from hgsa_solver.kernels.pool import finished
from hgsa_solver.model.shop import Plan
from tests.oracle import op, problem, product, valid_problems
from tests.solver.models import (
    GEARBOX,
    genes,
    has_free_work,
    model_of,
    random_walk,
    starts,
    violations,
)


def decoded(problem, order, choose=False):
    model = model_of(problem)
    options = {"price": model.price} if choose else {}
    job = decode(model.shop, genes(model, order), model.layout.workable_mode, **options)
    return starts(model, finished(job))


def test_a_later_gene_fills_an_earlier_gap():
    shop = problem(
        product("P", op("cut", "saw", 5), op("weld", "torch", 2, after="cut")),
        product("Q", op("tack", "torch", 5)),
    )
    assert decoded(shop, "cut weld tack") == {"cut": 0, "weld": 5, "tack": 0}


def test_a_uniline_group_waits_until_all_its_machines_are_free():
    shop = problem(
        product("P", op("heat", "oven", 3), op("roll", "mill", 2), groups=["heat roll"]),
        product("Q", op("plane", "mill", 7)),
    )
    assert decoded(shop, "plane heat") == {"plane": 0, "heat": 4, "roll": 7}


def test_a_side_branch_delays_the_whole_of_a_multiline_group():
    line = op("heat", "oven", 2), op("roll", "mill", 3), op("fit", "bench", 2, after="turn")
    shop = problem(product("P", op("turn", "lathe", 9), *line, groups=["heat roll fit"]))
    assert decoded(shop, "turn heat") == {"turn": 0, "heat": 4, "roll": 6, "fit": 9}


def test_the_decoder_can_take_the_machine_that_ends_sooner():
    shop = problem(
        product("P", op("rip", "saw", 50)), product("Q", op("cut", "saw", 4, alt={"laser": 6}))
    )
    assert decoded(shop, "rip cut")["cut"] == 50
    assert decoded(shop, "rip cut", choose=True)["cut"] == 0


def test_justifying_keeps_the_machine_orders_and_closes_the_gaps():
    model = model_of(GEARBOX)
    plan = finished(
        decode(
            model.shop, genes(model, "cast bore cut turn heat assemble"), model.layout.workable_mode
        )
    )
    assert starts(model, left_justified(model.shop, Plan(plan.start + 7, plan.mode))) == {
        "cast": 0, "cut": 0, "turn": 0, "heat": 35, "bore": 40, "press": 55, "assemble": 65
    }  # fmt: skip


@given(valid_problems().filter(has_free_work), st.integers(0, 1000))
def test_every_decoded_schedule_is_valid_in_both_directions(problem, seed):
    model = model_of(problem)
    walk = random_walk(model, seed)
    priority = np.random.default_rng(seed).permutation(len(model.shop.blocks))
    reverse = finished(
        decode_in_reverse(model, priority, walk.plan.mode, walk.makespan, model.price)
    )
    assert violations(model, walk.plan) == violations(model, reverse) == []


def test_a_decoder_in_a_hurry_stops_choosing_machines():
    orders = (product(f"{n}", op("cut", "saw", 9, alt={"laser": 1})) for n in range(40_000))
    model = model_of(problem(*orders))

    def on_the_saw(hurry):
        mode = model.layout.workable_mode
        job = decode(model.shop, np.arange(40_000), mode, 0, 1e6 * np.ones(2), lambda: hurry)
        return (finished(job).mode == mode).sum()

    assert on_the_saw(hurry=False) == 0 < on_the_saw(hurry=True)
