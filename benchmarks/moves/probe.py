"""Times one solve with whichever hgsa its interpreter has, so it uses only what 0.1 offers."""

import gc
import json
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from benchmarks.shops import job_shop
from benchmarks.trees import Trees, shop_floor
from hgsa_solver import Budget, Problem, SolverPool, check_schedule, load_kernels, search, validate

# A plain job shop is not among them: it takes tabu steps, which 0.1 does not have.
RECIPES: dict[str, Callable[[int], Problem]] = {
    "tree-medium": Trees(12, 30, 15, 0.6).problem,
    "tree-large": Trees(20, 50, 20, 0.6).problem,
    "shop-floor": lambda seed: shop_floor(Trees(20, 30, 20).problem(seed), seed),
    "no-wait-jobshop": partial(job_shop, 20, 10, no_wait=True),
    "no-wait-flowshop": partial(job_shop, 50, 10, no_wait=True, flow_line=True),
}
_PROBLEM_SEED = 11


class Sample(NamedTuple):
    """What a search did after its first population."""

    moves: int
    seconds: float
    cpu_seconds: float
    makespan: int


def sample(problem: Problem, seconds: float, threads: int, seed: int) -> Sample:
    with SolverPool(threads) as pool:
        budget = Budget(deadline=time.monotonic() + seconds)
        generations = search(validate(problem), budget, seed=seed, pool=pool)
        first = next(generations)
        began, cpu_began = time.monotonic(), time.process_time()
        *_, last = first, *generations
        spent, cpu = time.monotonic() - began, time.process_time() - cpu_began
    for violation in check_schedule(problem, last.schedule()):
        raise SystemExit(f"hgsa gave an invalid schedule: {violation.message}")
    return Sample(last.moves, spent, cpu, last.best_makespan)


def main(name: str, seconds: str, threads: str, seed: str) -> None:
    load_kernels()
    problem = RECIPES[name](_PROBLEM_SEED)
    sample(problem, 0.1, int(threads), int(seed))  # the first call of each kernel is slow
    gc.freeze()
    print(json.dumps(sample(problem, float(seconds), int(threads), int(seed))))


if __name__ == "__main__":
    main(*sys.argv[1:])
