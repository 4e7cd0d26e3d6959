"""The search pools equal machines, and only afterwards says which of them runs what."""

from contextlib import suppress
from dataclasses import replace

import pytest

from hgsa_solver import Alternative, InvalidInputError, NoPlanFoundError, check_schedule
from tests.oracle import heat_week, random_plant, random_week, random_works
from tests.solver.every_rule.weeks import naming, weeks
from tests.solver.models import generations, model_of


def doubled(problem):
    """Each machine gets a twin that can do all of its open work, and each product two copies."""

    def twins(operation):
        ways = operation.choices
        more = [Alternative(f"{it.machine_id} twin", it.duration, it.needs) for it in ways[1:]]
        own = Alternative(f"{operation.machine_id} twin", operation.duration)
        alternatives = [*operation.alternatives, own, *more]
        return replace(operation, alternatives=alternatives, fixed_start=None, actual=None)

    products = [
        replace(product, id=product.id + copy, operations=list(map(twins, product.operations)))
        for product in problem.products
        for copy in ("", "'", "''")
    ]
    machines = [replace(it, id=it.id + twin) for it in problem.machines for twin in ("", " twin")]
    return replace(problem, machines=machines, products=products)


@pytest.mark.parametrize("draw", [random_week, random_works, heat_week, random_plant])
def test_no_plan_on_equal_machines_is_invalid(draw):
    pooled = 0
    for seed, week in weeks(80, draw):
        problem = doubled(week)
        with naming(seed, problem), suppress(InvalidInputError, NoPlanFoundError):
            if len(set(model_of(problem).layout.pool.tolist())) < len(problem.machines):
                run = generations(problem, threads=1, seed=seed)
                for generation in (run[0], run[-1]):
                    assert list(check_schedule(problem, generation.schedule())) == []
                pooled += 1
    assert pooled > 15
