import numpy as np
from hypothesis import given, settings

from benchmarks.shops import job_shop
from hgsa_solver.decoding.non_delay import decode_without_delay
from hgsa_solver.genetics.first_population import without_delay
from hgsa_solver.kernels.pool import finished
from tests.oracle import op, problem, product, valid_problems
from tests.solver.models import block_names, has_free_work, model_of, starts, violations


def decoded(model, handicap):
    return finished(decode_without_delay(model.shop, np.asarray(handicap, float), model.price))


def test_with_no_handicaps_no_machine_is_idle_while_work_waits_for_it():
    model = model_of(job_shop(12, 6, 1))
    plan = decoded(model, np.zeros(len(model.shop.blocks)))
    machine = model.shop.modes["machine"][plan.mode]
    product = model.shop.operations["product"]
    for operation, start in enumerate(plan.start):
        ready = plan.end[(product == product[operation]) & (plan.end <= start)].max(initial=0)
        rivals = machine == machine[operation]
        busy = plan.end[rivals].clip(ready, start) - plan.start[rivals].clip(ready, start)
        assert busy.sum() == start - ready


def test_a_machine_waits_for_urgent_work_only_as_long_as_the_handicaps_differ():
    model = model_of(
        problem(
            product("rush", op("saw", "saw", 5), op("drill", "drill", 11, after="saw")),
            product("stock", op("bore", "drill", 20)),
        )
    )
    for handicap, start in ((4, 20), (6, 5)):
        plan = decoded(model, [handicap * (name == "bore") for name in block_names(model)])
        assert starts(model, plan)["drill"] == start


@settings(max_examples=100)
@given(valid_problems().filter(has_free_work))
def test_it_keeps_every_rule_forward_and_backward(problem):
    model = model_of(problem)
    for packed in (False, True):
        assert violations(model, finished(without_delay(model, packed)).plan) == []
