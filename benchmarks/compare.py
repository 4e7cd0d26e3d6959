"""Runs hgsa and CP-SAT in turn, with the same time limit on the same cores."""

import argparse
import subprocess
from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.harness import GAP_EXPLAINED, Page, gap, new_parser, progress, reference, warm_up
from benchmarks.plot import convergence_svg
from benchmarks.runs import Run, run_cpsat, run_hgsa
from benchmarks.suite import Case, add_suite_options, chosen_cases
from hgsa_client.files import write_atomically


class Match(NamedTuple):
    """One problem at one time limit, with a run for each seed."""

    case: Case
    ours: list[Run]
    theirs: list[Run]  # only those that found a schedule


def main() -> None:
    parser = new_parser(__doc__, seeds=[1])
    parser.add_argument("--peer", type=Path, metavar="PYTHON", help="an interpreter with ortools")
    parser.add_argument(
        "--time-limit", type=float, nargs="+", default=[1, 10], help="default: %(default)s"
    )
    parser.add_argument(
        "--workers",
        type=int,
        nargs="+",
        default=[2, 4],
        help="CP-SAT runs once with each, and its best run counts (default: %(default)s)",
    )
    add_suite_options(parser)
    options = parser.parse_args()
    method, cases = _method(options), chosen_cases(options)
    warm_up(options.threads)
    page = Page("compare", options)
    page.add(method)

    limits = sorted(options.time_limit)
    rounds = [[_play(case, seconds, options) for case in cases] for seconds in limits]
    best = [
        reference(case, [run for match in matches for run in match.ours + match.theirs])
        for case, *matches in zip(cases, *rounds, strict=True)
    ]
    for seconds, matches in zip(limits, rounds, strict=True):
        header = ["family", "problems", "hgsa", "CP-SAT", "won", "tied", "lost"]
        rows = _family_rows(matches, best)
        if not options.peer:
            header, rows = header[:3], (row[:3] for row in rows)
        page.table(f"Mean gap at {seconds:g} s", header, rows)
    for seconds, matches in zip(limits, rounds, strict=True):
        header = ["problem", "operations", "best", "hgsa", "CP-SAT", "hgsa's seconds"]
        page.table(f"Makespans at {seconds:g} s", header, map(_problem_row, matches, best))

    largest = {match.case.family: match for match in sorted(rounds[-1], key=_size)}
    panels = {
        f"{family}\n{case.name}": {"hgsa": ours[0], "CP-SAT": theirs[0] if theirs else None}
        for family, (case, ours, theirs) in largest.items()
    }
    write_atomically(options.output / "compare.svg", convergence_svg(panels, limits[-1]))
    page.add("![Makespan against time for the largest problem of each family](compare.svg)")


def _method(options: argparse.Namespace) -> str:
    method = (
        f"{GAP_EXPLAINED} Figures are means over the seeds {options.seeds}, and * marks a proof of "
        "optimality. Every schedule was checked. hgsa's time includes validation."
    )
    if not options.peer:
        return f"{method} CP-SAT was not run: that takes --peer."
    ask = [options.peer, "-c", "import ortools; print(ortools.__version__)"]
    try:
        release = subprocess.check_output(ask, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit(f"{options.peer} is not a Python that has ortools") from None
    return (
        f"{method} CP-SAT {release} is given its best run with {options.workers} workers, and is "
        "not charged for building its model. Its mean leaves out runs that found no schedule."
    )


def _play(case: Case, seconds: float, options: argparse.Namespace) -> Match:
    match = Match(case, [], [])
    for seed in options.seeds:
        match.ours.append(run_hgsa(case.problem, seconds, options.threads, seed))
        tries = [
            run
            for workers in (options.workers if options.peer else ())
            if (run := run_cpsat(options.peer, case.problem, seconds, workers, seed))
        ]
        if tries:
            match.theirs.append(min(tries, key=lambda run: (run.makespan, run.seconds)))
    progress(
        f"{case.family}/{case.name} at {seconds:g} s: "
        f"hgsa {_shown(match.ours)}, CP-SAT {_shown(match.theirs)}"
    )
    return match


def _family_rows(matches: Sequence[Match], best: Sequence[int]) -> Iterator[list[object]]:
    families = defaultdict(list)
    for (case, ours, theirs), makespan in zip(matches, best, strict=True):
        peer = gap(_mean(theirs), makespan) if theirs else None
        families[case.family].append((gap(_mean(ours), makespan), peer))
    for family, gaps in families.items():
        leads = [inf if theirs is None else theirs - ours for ours, theirs in gaps]
        found = [theirs for _, theirs in gaps if theirs is not None]
        shown = f"{mean(found):.2f}%" if found else "none"
        if 0 < len(found) < len(gaps):
            shown += f" (none on {len(gaps) - len(found)})"
        record = [sum(x > 0 for x in leads), leads.count(0), sum(x < 0 for x in leads)]
        yield [family, len(gaps), f"{mean(ours for ours, _ in gaps):.2f}%", shown, *record]


def _problem_row(match: Match, best: int) -> list[object]:
    case, ours, theirs = match
    name, seconds = f"{case.family}/{case.name}", mean(run.seconds for run in ours)
    return [name, case.operations, best, _shown(ours), _shown(theirs), f"{seconds:.2f}"]


def _size(match: Match) -> int:
    return match.case.operations


def _mean(runs: Sequence[Run]) -> float:
    return mean(run.makespan for run in runs)


def _shown(runs: Sequence[Run]) -> str:
    if not runs:
        return "none"
    return f"{_mean(runs):.1f}".removesuffix(".0") + "*" * all(run.proven for run in runs)


if __name__ == "__main__":
    main()
