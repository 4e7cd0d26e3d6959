"""What each part of the algorithm is worth, at equal time and with equal threads."""

from collections import defaultdict
from statistics import mean
from typing import Any

from benchmarks.harness import GAP_EXPLAINED, Page, gap, new_parser, progress, reference, warm_up
from benchmarks.runs import run_hgsa
from benchmarks.suite import add_suite_options, chosen_cases
from hgsa_solver import Parameters

FAMILIES = (
    *("tree-medium", "tree-large", "shop-floor", "flexible", "jobshop", "no-wait-jobshop"),
    *("due-trees", "due-jobshop", "factory"),
)


def variants(threads: int) -> dict[str, dict[str, Any]]:
    """The options of `search` for each. All of them keep every thread at work."""
    lone = Parameters(population_size=threads, crossover_rate=0, mutation_rate=0)
    plain = Parameters(population_size=50, annealing_moves=0)
    return {
        "the paper's plain settings": {"parameters": plain},
        "no population": {"parameters": lone},
        "no first-population strategies": {"_strategies": False},
        "full": {},
    }


def main() -> None:
    parser = new_parser(__doc__, seeds=[1, 2, 3])
    parser.add_argument("--time-limit", type=float, default=3, help="default: %(default)s")
    add_suite_options(parser)
    options = parser.parse_args()
    cases, seconds = chosen_cases(options, FAMILIES), options.time_limit
    warm_up(options.threads)
    page = Page("ablation", options)
    settings = variants(options.threads)

    families: dict[str, list[list[float]]] = defaultdict(list)  # each problem's gap by variant
    objectives: dict[str, list[list[float]]] = defaultdict(list)
    for case in cases:
        runs = [
            [run_hgsa(case.problem, seconds, options.threads, s, **each) for s in options.seeds]
            for each in settings.values()
        ]
        progress(f"{case.family}/{case.name}: {[[run.value for run in row] for row in runs]}")
        best = reference(case, [run for row in runs for run in row])
        gaps = [mean(gap(run.value, best) for run in row) for row in runs]
        families[case.family].append(gaps)
        objectives[f"mean for {case.objective}"].append(gaps)

    rows = [
        [name, *(f"{mean(column):.2f}%" for column in zip(*problems, strict=True))]
        for name, problems in (families | objectives).items()
    ]
    page.table(f"Mean gap at {seconds:g} s", ["family", *settings], rows)
    page.add(
        f"{GAP_EXPLAINED} Figures are means over the seeds {options.seeds}. Every variant has "
        f"{options.threads} threads. With no population, each thread anneals one individual and "
        "there is no crossover or mutation; selection still lets the threads go on from the better "
        "plan after each generation."
    )


if __name__ == "__main__":
    main()
