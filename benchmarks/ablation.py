"""What each part of the algorithm is worth, at equal time."""

from collections import defaultdict
from statistics import mean
from typing import Any

from benchmarks.harness import GAP_EXPLAINED, Page, gap, new_parser, progress, reference, warm_up
from benchmarks.runs import run_hgsa
from benchmarks.suite import add_suite_options, chosen_cases
from hgsa_solver import Parameters

VARIANTS: dict[str, dict[str, Any]] = {
    "the paper's plain settings": {"parameters": Parameters(population_size=50, annealing_moves=0)},
    "annealing, no population": {"parameters": Parameters(population_size=1)},
    "no first-population strategies": {"_strategies": False},
    "full": {},
}
FAMILIES = ("tree-medium", "tree-large", "shop-floor", "flexible", "jobshop", "no-wait-jobshop")


def main() -> None:
    parser = new_parser(__doc__, seeds=[1, 2])
    parser.add_argument("--time-limit", type=float, default=3, help="default: %(default)s")
    add_suite_options(parser)
    options = parser.parse_args()
    cases, seconds = chosen_cases(options, FAMILIES), options.time_limit
    warm_up(options.threads)
    page = Page("ablation", options)

    gaps: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for case in cases:
        runs = [
            (variant, run_hgsa(case.problem, seconds, options.threads, seed, **settings))
            for variant, settings in VARIANTS.items()
            for seed in options.seeds
        ]
        progress(f"{case.family}/{case.name}: {[run.makespan for _, run in runs]}")
        best = reference(case, (run for _, run in runs))
        for variant, run in runs:
            gaps[case.family][variant].append(gap(run.makespan, best))

    gaps["mean of the families"] = {v: [mean(row[v]) for row in gaps.values()] for v in VARIANTS}
    rows = [[name, *(f"{mean(row[v]):.2f}%" for v in VARIANTS)] for name, row in gaps.items()]
    page.table(f"Mean gap at {seconds:g} s", ["family", *VARIANTS], rows)
    page.add(f"{GAP_EXPLAINED} Figures are means over the seeds {options.seeds}.")


if __name__ == "__main__":
    main()
