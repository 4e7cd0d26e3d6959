"""Problems, as messages, for tests of the service."""

import random

from hgsa.v1.problem_pb2 import Machine, Operation, Problem, Product, ZeroWaitGroup


def tiny_problem() -> Problem:
    """The shaft is cut (2) and at once turned (3); the plate is cut (5) meanwhile: makespan 7."""
    shaft = Product(
        id="shaft",
        operations=[
            Operation(id="cut", machine_id="saw", duration=2),
            Operation(id="turn", machine_id="lathe", duration=3, predecessor_ids=["cut"]),
        ],
        zero_wait_groups=[ZeroWaitGroup(operation_ids=["cut", "turn"])],
    )
    plate = Product(id="plate", operations=[Operation(id="cut", machine_id="saw", duration=5)])
    return Problem(machines=[Machine(id="saw"), Machine(id="lathe")], products=[shaft, plate])


def hard_problem(jobs: int = 18, machines: int = 18) -> Problem:
    """A random job shop whose search does not end by itself.

    A square one stays far above its bound, and past 300 operations the solver attempts no proof.
    """
    draw = random.Random(1)
    problem = Problem(machines=[Machine(id=f"m{m}") for m in range(machines)])
    for job in range(jobs):
        product = problem.products.add(id=f"job{job}")
        for step, machine in enumerate(draw.sample(range(machines), machines)):
            product.operations.add(
                id=str(step),
                machine_id=f"m{machine}",
                duration=draw.randint(1, 99),
                predecessor_ids=[str(step - 1)] if step else [],
            )
    return problem
