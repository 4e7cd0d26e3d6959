"""How the solver scales with threads, ticks, size and each rule, and how soon it proves."""

import argparse
from dataclasses import replace
from statistics import mean, median

from benchmarks import footprint
from benchmarks.harness import Page, gap, new_parser, progress, reference, warm_up
from benchmarks.rules import with_changeovers
from benchmarks.runs import run_hgsa
from benchmarks.shapes import SHAPES, Shape, trees
from benchmarks.shops import job_shop
from benchmarks.suite import add_suite_options, chosen_cases
from hgsa_solver import Alternative, Downtime, Machine, Operation, Problem, Product

TICK_FACTOR = 60_000  # minutes to milliseconds
PROOF_SECONDS = 0.05
PROOF_SEEDS = range(1, 11)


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
            mean(gap(run.value, best) for run in plain),
            mean(gap(run.value, best * TICK_FACTOR) for run in fine),
        ]
    gaps["mean"] = [mean(column) for column in zip(*gaps.values(), strict=True)]
    page.table(
        f"Gap at {options.time_limit:g} s with all times multiplied by {TICK_FACTOR:,}",
        ["problem", "as given", "multiplied", "change in points"],
        [[name, f"{a:.2f}%", f"{b:.2f}%", f"{b - a:+.2f}"] for name, (a, b) in gaps.items()],
    )


def size(page: Page, options: argparse.Namespace) -> None:
    sizes = [Shape(trees, operations, options.time_limit) for operations in options.sizes]
    rows = [footprint.measure(shape, options.threads, options.seeds[0]) for shape in sizes]
    page.table("Trees of growing size", footprint.COLUMNS, rows)
    page.add(footprint.METHOD)


def sections(page: Page, options: argparse.Namespace) -> None:
    rows, seconds = [], 3 * options.time_limit  # the largest needs a third to begin
    for operations in options.sizes:
        shop = with_changeovers(job_shop(max(operations // 50, 1), 50, 1), 1, families=8)
        rates, gains = [], []
        for count in (1, options.threads):
            runs = [run_hgsa(shop, seconds, count, seed) for seed in options.seeds]
            rates.append(mean(run.moves / (run.seconds - run.history[0][0]) for run in runs))
            gains.append(mean(-gap(run.value, run.history[0][1]) for run in runs))
        rows.append([operations, *(f"{x:,.0f}" for x in rates), *(f"{x:.2f}%" for x in gains)])
    counts = ["1 thread", f"{options.threads} threads"]
    header = [f"{what}, {count}" for what in ("moves a second", "gain") for count in counts]
    page.table(f"Job shops with changeovers, in {seconds:g} s", ["operations", *header], rows)
    page.add("Both count from the first schedule.")


def shapes(page: Page, options: argparse.Namespace) -> None:
    names, rows = options.name or SHAPES, []
    if unknown := sorted(set(names) - set(SHAPES)):
        raise SystemExit(f"no such shape: {', '.join(unknown)}. Known: {', '.join(SHAPES)}")
    for name in names:
        rows.append([name, *footprint.measure(SHAPES[name], options.threads, options.seeds[0])])
        progress(" | ".join(rows[-1]))
    page.table("Large shapes, each with its own limit", ["shape", *footprint.COLUMNS], rows)
    page.add(footprint.METHOD)


def proofs(page: Page, options: argparse.Namespace) -> None:
    rows = []
    for case in chosen_cases(options, ["paper-size"]):
        runs = [run_hgsa(case.problem, options.time_limit, options.threads, s) for s in PROOF_SEEDS]
        quick = sum(run.proven and run.seconds <= PROOF_SECONDS for run in runs)
        times = [f"{1000 * pick([run.seconds for run in runs]):.1f} ms" for pick in (median, max)]
        value = reference(case._replace(best_known=None), runs)
        rows.append([case.name, case.operations, value, f"{quick} of {len(runs)}", *times])
    within = f"seeds proven in {1000 * PROOF_SECONDS:g} ms"
    header = ["problem", "operations", "value", within, "median", "slowest"]
    page.table("Proofs of optimality", header, rows)


def multiplied(problem: Problem, factor: int) -> Problem:
    """The same problem in shorter ticks."""
    if problem.calendars or any(o.actual for p in problem.products for o in p.operations):
        raise SystemExit("times cannot be multiplied in a problem with calendars or started work")

    def times(value: int | None) -> int | None:
        return None if value is None else value * factor

    def operation(old: Operation) -> Operation:
        return replace(
            old,
            duration=times(old.duration),
            fixed_start=times(old.fixed_start),
            alternatives=[Alternative(a.machine_id, times(a.duration)) for a in old.alternatives],
        )

    def machine(old: Machine) -> Machine:
        return replace(
            old,
            downtime=[Downtime(stop.start * factor, stop.end * factor) for stop in old.downtime],
            changeovers=[replace(c, duration=c.duration * factor) for c in old.changeovers],
        )

    def product(old: Product) -> Product:
        return replace(
            old,
            operations=list(map(operation, old.operations)),
            release_time=old.release_time * factor,
            due_time=times(old.due_time),
            lags=[
                replace(lag, min_wait=lag.min_wait * factor, max_wait=times(lag.max_wait))
                for lag in old.lags
            ],
        )

    machines, products = list(map(machine, problem.machines)), list(map(product, problem.products))
    return Problem(machines, products, problem.earliest_start * factor, problem.objective)


def main() -> None:
    parts = {part.__name__: part for part in (threads, ticks, size, sections, shapes, proofs)}
    parser = new_parser(__doc__, seeds=[1, 2])
    parser.add_argument("--only", nargs="+", choices=parts, help="default: every part")
    parser.add_argument(
        "--time-limit", type=float, default=3, help="but for the shapes (default: %(default)s)"
    )
    parser.add_argument(
        "--sizes",
        type=int,
        nargs="+",
        default=[2_000, 20_000, 100_000],
        help="operations (default: %(default)s)",
    )
    add_suite_options(parser)
    parser.epilog = f"--name also picks among the shapes: {', '.join(SHAPES)}."
    options = parser.parse_args()
    if options.name and not options.only:
        are_shapes = not SHAPES.keys().isdisjoint(options.name)
        options.only = [name for name in parts if (name == "shapes") == are_shapes]
    warm_up(options.threads)
    page = Page("scaling", options)
    for name in options.only or parts:
        parts[name](page, options)


if __name__ == "__main__":
    main()
