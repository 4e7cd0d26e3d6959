"""Runs hgsa and CP-SAT in turn, with the same time limit on the same cores."""

import argparse
import subprocess
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.cpsat import run_cpsat, starting_hint, uncovered
from benchmarks.harness import GAP_EXPLAINED, Page, gap, new_parser, progress, reference, warm_up
from benchmarks.plot import convergence_svg
from benchmarks.runs import Run, run_hgsa
from benchmarks.suite import PUBLISHED, Case, add_suite_options, chosen_cases
from hgsa_client.files.disk import write_atomically
from hgsa_solver import validate

_FAMILY_COLUMNS = ["family", "problems", "hgsa", "CP-SAT", "its hint", "won", "tied", "lost"]
_PROBLEM_COLUMNS = ["problem", "objective", "operations", "best", "hgsa", "each seed", "seconds"]


class Match(NamedTuple):
    """One problem at one time limit, with a run for each seed."""

    case: Case
    ours: list[Run]
    theirs: list[Run]  # empty without a peer, or if its model lacks a rule

    @property
    def hint(self) -> float:
        return mean(run.history[0][1] for run in self.theirs)


Scored = tuple[Match, int]  # with the value that its gaps are measured from


def main() -> None:
    options = _parser().parse_args()
    options.workers = options.workers or options.threads
    method, cases, limits = _method(options), chosen_cases(options), sorted(options.time_limit)
    solves = len(cases) * len(options.seeds) * (2 if options.peer else 1)
    progress(f"The limits add up to {solves * sum(limits) / 60:.0f} min; a proof ends a run early.")
    warm_up(options.threads)
    page = Page("compare", options)
    page.add(method)

    rounds = [[_play(case, seconds, options) for case in cases] for seconds in limits]
    best = [
        reference(case, [run for match in matches for run in match.ours + match.theirs])
        for case, *matches in zip(cases, *rounds, strict=True)
    ]
    scored = {
        seconds: list(zip(matches, best, strict=True))
        for seconds, matches in zip(limits, rounds, strict=True)
    }
    for seconds, results in scored.items():
        header = _FAMILY_COLUMNS if options.peer else _FAMILY_COLUMNS[:3]
        page.table(f"Mean gap at {seconds:g} s", header, _family_rows(results))
    if any(case.published for case in cases):
        header = ["problem", "best", *(f"hgsa, {seconds:g} s" for seconds in scored)]
        page.table(
            "Beside published results", [*header, *PUBLISHED.values()], _published_rows(scored)
        )
        page.add("The published results were not run here, and come from other machines.")
    for seconds, results in scored.items():
        header = _PROBLEM_COLUMNS + ["CP-SAT", "its hint"] * bool(options.peer)
        page.table(f"Values at {seconds:g} s", header, (_problem_row(*each) for each in results))

    largest = {match.case.family: match for match in sorted(rounds[-1], key=_size)}
    panels = {
        f"{family}\n{case.name}": {"hgsa": ours[0], "CP-SAT": theirs[0] if theirs else None}
        for family, (case, ours, theirs) in largest.items()
    }
    write_atomically(options.output / "compare.svg", convergence_svg(panels, limits[-1]))
    page.add("![The objective against time for the largest problem of each family](compare.svg)")


def _parser() -> argparse.ArgumentParser:
    parser = new_parser(__doc__, seeds=[1, 2, 3])
    parser.add_argument("--peer", type=Path, metavar="PYTHON", help="an interpreter with ortools")
    parser.add_argument(
        "--time-limit", type=float, nargs="+", default=[1, 10], help="default: %(default)s"
    )
    parser.add_argument("--workers", type=int, help="of CP-SAT (default: as many as --threads)")
    add_suite_options(parser)
    return parser


def _method(options: argparse.Namespace) -> str:
    method = (
        f"{GAP_EXPLAINED} Figures are means over the seeds {options.seeds}, and * marks a value "
        "proven optimal on every seed. Every schedule was checked. hgsa's time includes validation."
    )
    if not options.peer:
        return f"{method} CP-SAT was not run: that takes --peer."
    ask = [options.peer, "-c", "import ortools; print(ortools.__version__)"]
    try:
        release = subprocess.check_output(ask, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit(f"{options.peer} is not a Python that has ortools") from None
    return (
        f"{method} CP-SAT {release} runs once for each seed, with {options.workers} workers. Its "
        "hint is the best plan of hgsa's generation 0, which comes from dispatch rules and random "
        "orders with no annealing, and it keeps that plan if it finds none better. It is not "
        "charged for the hint or for building its model. Its cells are empty where the model "
        "lacks one of the problem's rules."
    )


def _play(case: Case, seconds: float, options: argparse.Namespace) -> Match:
    match, problem = Match(case, [], []), case.problem
    lacking = uncovered(validate(problem)) if options.peer else []
    if lacking:
        progress(f"{case.family}/{case.name}: the CP-SAT model lacks {', '.join(lacking)}")
    for seed in options.seeds:
        match.ours.append(run_hgsa(problem, seconds, options.threads, seed))
        if options.peer and not lacking:
            hint = starting_hint(problem, seed)
            match.theirs.append(
                run_cpsat(options.peer, problem, hint, seconds, options.workers, seed)
            )
    peer = f", CP-SAT {_shown(match.theirs)}" if match.theirs else ""
    progress(f"{case.family}/{case.name} at {seconds:g} s: hgsa {_shown(match.ours)}{peer}")
    return match


def _family_rows(results: Sequence[Scored]) -> Iterator[list[object]]:
    families = defaultdict(list)
    for match, best in results:
        families[match.case.family].append((match, best))
    for family, members in families.items():
        gaps = [mean(gap(_mean(match.ours), best) for match, best in members)]
        record = []
        if all(match.theirs for match, _ in members):
            gaps.append(mean(gap(_mean(match.theirs), best) for match, best in members))
            gaps.append(mean(gap(match.hint, best) for match, best in members))
            leads = [_mean(match.theirs) - _mean(match.ours) for match, _ in members]
            record = [sum(x > 0 for x in leads), leads.count(0), sum(x < 0 for x in leads)]
        yield [family, len(members), *(f"{each:.2f}%" for each in gaps), *record]


def _published_rows(scored: dict[float, list[Scored]]) -> Iterator[list[object]]:
    for results in zip(*scored.values(), strict=True):
        (case, _, _), best = results[0]
        if case.published:
            values = [_mean(match.ours) for match, _ in results]
            cells = [
                "" if value is None else f"{value:.0f} ({gap(value, best):.2f}%)"
                for value in (*values, *map(case.published.get, PUBLISHED))
            ]
            yield [f"{case.family}/{case.name}", best, *cells]


def _problem_row(match: Match, best: int) -> list[object]:
    case, ours, theirs = match
    each, seconds = ", ".join(str(run.value) for run in ours), mean(run.seconds for run in ours)
    row = [f"{case.family}/{case.name}", case.objective, case.operations, best, _shown(ours), each]
    return [*row, f"{seconds:.2f}", *([_shown(theirs), f"{match.hint:.0f}"] if theirs else [])]


def _size(match: Match) -> int:
    return match.case.operations


def _mean(runs: Sequence[Run]) -> float:
    return mean(run.value for run in runs)


def _shown(runs: Sequence[Run]) -> str:
    return f"{_mean(runs):.1f}".removesuffix(".0") + "*" * all(run.proven for run in runs)


if __name__ == "__main__":
    main()
