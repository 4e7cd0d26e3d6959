"""Synthetic problems in the classic shapes, where each job is one chain of operations."""

from random import Random

from hgsa_solver import Alternative, Machine, Operation, Problem, Product


def job_shop(
    jobs: int,
    machines: int,
    seed: int,
    *,
    no_wait: bool = False,
    flow_line: bool = False,
    two_stage: bool = False,
    alternatives: int = 0,
) -> Problem:
    """Each job visits every machine: in an order of its own, or on a flow line all in the same.

    With two stages, it visits one half of the machines before the other, which is far harder.
    """
    rng, names = Random(seed), [f"M{n + 1}" for n in range(machines)]
    stages = [names[: machines // 2], names[machines // 2 :]] if two_stage else [names]
    products = []
    for job in range(jobs):
        steps: list[Operation] = []
        route = names if flow_line else [m for s in stages for m in rng.sample(s, len(s))]
        for machine in route:
            others = rng.sample([name for name in names if name != machine], alternatives)
            steps.append(
                Operation(
                    id=str(len(steps) + 1),
                    machine_id=machine,
                    duration=rng.randint(1, 99),
                    predecessor_ids=[step.id for step in steps[-1:]],
                    alternatives=[Alternative(name, rng.randint(1, 99)) for name in others],
                )
            )
        groups = [[step.id for step in steps]] if no_wait else []
        products.append(Product(f"J{job + 1}", steps, groups))
    return Problem([Machine(name) for name in names], products)
