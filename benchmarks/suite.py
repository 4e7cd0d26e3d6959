"""The problems to measure on: our own synthetic ones, or a folder of others."""

import argparse
import csv
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.shops import job_shop
from benchmarks.trees import Trees, long_tailed_duration, repeated_orders, shop_floor
from hgsa_client.errors import InputError
from hgsa_client.formats import load_problem
from hgsa_service.messages.problems import read_problem
from hgsa_service.policy import Policy
from hgsa_solver import InvalidInputError, Problem

Recipe = Callable[[int], Problem]  # from a seed

# A name gives the products, the operations in each, the machines and the share of 0-wait links.
SYNTHETIC: dict[str, dict[str, Recipe]] = {
    "paper-size": {f"2x{n}-m4-z30": Trees(2, n, 4).problem for n in range(8, 16)},
    "tree-medium": {"10x30-m15-z60": Trees(10, 30, 15, 0.6).problem},
    "tree-large": {"20x50-m20-z60": Trees(20, 50, 20, 0.6).problem},
    "repeated-orders": {
        "16x25-m12-z50": lambda seed: repeated_orders(Trees(1, 25, 12, 0.5).problem(seed), 16)
    },
    "long-tailed": {"15x30-m15-z60": Trees(15, 30, 15, 0.6, duration=long_tailed_duration).problem},
    "zero-wait-joins": {"12x30-m20-z60": Trees(12, 30, 20, 0.6, hot_joins=True).problem},
    "shop-floor": {"20x30-m20-z30": lambda seed: shop_floor(Trees(20, 30, 20).problem(seed), seed)},
    "flexible": {"20x10": partial(job_shop, 20, 10, alternatives=2)},
    "jobshop": {"20x20": partial(job_shop, 20, 20)},
    "no-wait-jobshop": {"20x10": partial(job_shop, 20, 10, no_wait=True)},
    "no-wait-flowshop": {"50x10": partial(job_shop, 50, 10, no_wait=True, flow_line=True)},
}
_SUFFIXES = (".json", ".fjs", ".txt")


class Case(NamedTuple):
    family: str
    name: str
    problem: Problem
    best_known: int | None = None

    @property
    def operations(self) -> int:
        return sum(len(product.operations) for product in self.problem.products)


def add_suite_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--suite",
        type=Path,
        metavar="FOLDER",
        help=f"problem files ({', '.join(_SUFFIXES)}) in place of the synthetic ones, in a "
        "subfolder for each family; a reference.csv may give family, name and best_known",
    )
    parser.add_argument("--family", nargs="+", help="only these families")
    parser.add_argument("--name", nargs="+", help="only the problems with these names")
    parser.add_argument(
        "--problem-seeds",
        type=int,
        nargs="+",
        default=[11],
        help="one synthetic problem of each shape is made from each (default: 11)",
    )


def chosen_cases(options: argparse.Namespace, default_families: Sequence[str] = ()) -> list[Case]:
    everything = list(_read(options.suite) if options.suite else _make(options.problem_seeds))
    for kind in ("family", "name"):
        known = sorted({getattr(case, kind) for case in everything})
        if unknown := sorted(set(getattr(options, kind) or ()) - set(known)):
            raise SystemExit(f"no such {kind}: {', '.join(unknown)}. Known: {', '.join(known)}")
    families = options.family or (() if options.name else default_families)
    cases = [
        case
        for case in everything
        if (not families or case.family in families)
        and (not options.name or case.name in options.name)
    ]
    if not cases:
        raise SystemExit("no problems match; check --suite, --family and --name")
    return cases


def _make(seeds: Sequence[int]) -> Iterator[Case]:
    for family, recipes in SYNTHETIC.items():
        for name, recipe in recipes.items():
            yield from (Case(family, f"{name}-s{seed}", recipe(seed)) for seed in seeds)


def _read(folder: Path) -> Iterator[Case]:
    best_known = {}
    if (reference := folder / "reference.csv").exists():
        for row in csv.DictReader(reference.read_text(encoding="utf-8").splitlines()):
            if row["best_known"]:
                best_known[row["family"], row["name"]] = int(row["best_known"])
    policy = Policy(threads=1, max_solves=1, max_checks=1)
    for path in sorted(folder.resolve().rglob("*")):
        if path.suffix in _SUFFIXES:
            try:
                problem = read_problem(load_problem(path).problem, policy, lambda: None).problem
            except (InputError, InvalidInputError) as error:
                raise SystemExit(f"cannot use {path}: {error}") from None
            family = path.parent.name
            yield Case(family, path.stem, problem, best_known.get((family, path.stem)))
