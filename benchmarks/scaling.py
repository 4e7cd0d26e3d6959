"""How the solver scales with threads, the length of a tick and size, and how soon it proves."""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import mean, median

import psutil

from benchmarks.harness import Page, gap, new_parser, reference, warm_up
from benchmarks.runs import run_hgsa
from benchmarks.suite import add_suite_options, chosen_cases
from benchmarks.trees import Trees
from hgsa_solver import Alternative, Downtime, Machine, Operation, Problem

TICK_FACTOR = 60_000  # minutes to milliseconds
PROOF_SECONDS = 0.05
PROOF_SEEDS = range(1, 11)
PRODUCT_SIZE = 100


def threads(page: Page, options: argparse.Namespace) -> None:
    rows = []
    for case in chosen_cases(options, ["tree-large", "jobshop"]):
        rates = []
        for count in (1, options.threads):
            runs = [run_hgsa(case.problem, options.time_limit, count, s) for s in options.seeds]
            rates.append(sum(run.moves for run in runs) / sum(run.seconds for run in runs))
        ratio = f"{rates[1] / rates[0]:.2f}" if rates[0] else "no moves"
        rows.append([f"{case.family}/{case.name}", *(f"{rate:,.0f}" for rate in rates), ratio])
    header = ["problem", "1 thread", f"{options.threads} threads", "ratio"]
    page.table("Annealing moves a second", header, rows)


def ticks(page: Page, options: argparse.Namespace) -> None:
    gaps = {}
    for case in chosen_cases(options, ["tree-medium", "tree-large", "shop-floor", "jobshop"]):
        plain, fine = (
            [run_hgsa(problem, options.time_limit, options.threads, s) for s in options.seeds]
            for problem in (case.problem, multiplied(case.problem, TICK_FACTOR))
        )
        best = reference(case, plain)
        gaps[f"{case.family}/{case.name}"] = [
            mean(gap(run.makespan, best) for run in plain),
            mean(gap(run.makespan, best * TICK_FACTOR) for run in fine),
        ]
    gaps["mean"] = [mean(column) for column in zip(*gaps.values(), strict=True)]
    page.table(
        f"Gap at {options.time_limit:g} s with all times multiplied by {TICK_FACTOR:,}",
        ["problem", "as given", "multiplied", "change in points"],
        [[name, f"{a:.2f}%", f"{b:.2f}%", f"{b - a:+.2f}"] for name, (a, b) in gaps.items()],
    )


def size(page: Page, options: argparse.Namespace) -> None:
    rows = []
    for operations in options.sizes:
        # A new process for each size, because memory that is freed is not handed back.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            job = process.submit(_measure_size, operations, options.time_limit, options.threads)
            rows.append(job.result())
    page.table(
        f"Trees of growing size, with a limit of {options.time_limit:g} s",
        [
            "operations",
            "first schedule",
            "result",
            "peak memory",
            "of it, the solve",
            "above bound",
        ],
        rows,
    )


def proofs(page: Page, options: argparse.Namespace) -> None:
    rows = []
    for case in chosen_cases(options, ["paper-size"]):
        runs = [run_hgsa(case.problem, options.time_limit, options.threads, s) for s in PROOF_SEEDS]
        quick = sum(run.proven and run.seconds <= PROOF_SECONDS for run in runs)
        times = [f"{1000 * pick([run.seconds for run in runs]):.1f} ms" for pick in (median, max)]
        makespan = reference(case._replace(best_known=None), runs)
        rows.append([case.name, case.operations, makespan, f"{quick} of {len(runs)}", *times])
    within = f"seeds proven in {1000 * PROOF_SECONDS:g} ms"
    header = ["problem", "operations", "makespan", within, "median", "slowest"]
    page.table("Proofs of optimality", header, rows)


def multiplied(problem: Problem, factor: int) -> Problem:
    """The same problem in shorter ticks."""

    def times(value: int | None) -> int | None:
        return None if value is None else value * factor

    def operation(old: Operation) -> Operation:
        return replace(
            old,
            duration=times(old.duration),
            fixed_start=times(old.fixed_start),
            alternatives=[Alternative(a.machine_id, times(a.duration)) for a in old.alternatives],
        )

    machines = [
        Machine(m.id, [Downtime(stop.start * factor, stop.end * factor) for stop in m.downtime])
        for m in problem.machines
    ]
    products = [
        replace(p, operations=[*map(operation, p.operations)], release_time=p.release_time * factor)
        for p in problem.products
    ]
    return Problem(machines, products, problem.earliest_start * factor)


def _measure_size(operations: int, seconds: float, thread_count: int) -> list[str]:
    warm_up(thread_count)
    process = psutil.Process()
    peak = idle = process.memory_info().rss

    def sample_memory() -> None:
        nonlocal peak
        peak = max(peak, process.memory_info().rss)

    products = max(1, operations // PRODUCT_SIZE)
    problem = Trees(products, PRODUCT_SIZE, machines=50, zero_wait=0.5).problem(seed=1)
    run = run_hgsa(problem, seconds, thread_count, seed=1, checkpoint=sample_memory)
    sample_memory()
    return [
        f"{products * PRODUCT_SIZE:,}",
        f"{run.history[0][0]:.3f} s",
        f"{run.seconds:.2f} s",
        f"{peak / 1e6:.0f} MB",
        f"{(peak - idle) / 1e6:.0f} MB",
        f"{gap(run.makespan, run.lower_bound):.2f}%",
    ]


def main() -> None:
    parts = {part.__name__: part for part in (threads, ticks, size, proofs)}
    parser = new_parser(__doc__, seeds=[1, 2])
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--time-limit", type=float, default=3, help="default: %(default)s")
    parser.add_argument(
        "--sizes",
        type=int,
        nargs="+",
        default=[2_000, 20_000, 100_000],
        help="operations (default: %(default)s)",
    )
    add_suite_options(parser)
    options = parser.parse_args()
    warm_up(options.threads)
    page = Page("scaling", options)
    for name in options.only:
        parts[name](page, options)


if __name__ == "__main__":
    main()
