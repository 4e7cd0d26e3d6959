"""One product joins a planned shop: how a warm start compares with starting again."""

from dataclasses import replace
from statistics import mean

from benchmarks.harness import Page, gap, new_parser, progress, warm_up
from benchmarks.runs import Run, run_hgsa
from benchmarks.suite import add_suite_options, chosen_cases


def main() -> None:
    parser = new_parser(__doc__, seeds=[1, 2, 3])
    parser.add_argument("--time-limit", type=float, default=1, help="default: %(default)s")
    parser.add_argument(
        "--long-limit",
        type=float,
        default=10,
        help="for the old plan and the long cold solve (default: %(default)s)",
    )
    add_suite_options(parser)
    options = parser.parse_args()
    cases = chosen_cases(options, ["tree-large"])
    short, long, threads = options.time_limit, options.long_limit, options.threads
    warm_up(threads)
    page = Page("warm_start", options)

    for case in cases:
        old = run_hgsa(case.problem, long, threads, seed=0)
        progress(f"{case.name} is planned with a value of {old.value}")
        products = case.problem.products
        problem = replace(case.problem, products=[*products, replace(products[0], id="new order")])
        solves = [("warm", short, old.schedule), ("cold", short, []), ("cold", long, [])]
        results: dict[str, list[Run]] = {
            f"{seconds:g} s {start}": [
                run_hgsa(problem, seconds, threads, seed, initial_schedule=hint)
                for seed in options.seeds
            ]
            for start, seconds, hint in solves
        }
        best = min(run.value for runs in results.values() for run in runs)
        rows = []
        for name, runs in results.items():
            values = [run.value for run in runs]
            average = mean(values)
            each = ", ".join(map(str, values))
            rows.append([name, f"{average:.0f}", f"{gap(average, best):.2f}%", each])
        page.table(
            f"{case.name}: an order joins a {long:g} s plan of {case.operations:,} operations",
            ["solve", "mean value", f"above {best}", "each seed"],
            rows,
        )


if __name__ == "__main__":
    main()
