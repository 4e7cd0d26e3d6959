"""What no schedule changes, with operations numbered in the problem's order."""

import sys
from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from hgsa_shop.model.batches import Lot
from hgsa_shop.model.instance import NO_LIMIT, Ints
from hgsa_shop.model.limits import HORIZON_LIMIT, Limits
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.pacing import Checkpoint, unchecked
from hgsa_shop.model.problem import Problem, Product
from hgsa_shop.model.time.working_time import WorkingTime
from hgsa_shop.plans.resources import Resources
from hgsa_shop.validation.graphs import reached
from hgsa_shop.validation.reading.edges import read_arcs
from hgsa_shop.validation.reading.indexing import index_problem
from hgsa_shop.validation.reading.values import number_ids
from hgsa_shop.validation.report import Report

_ANY_IDS = Limits(max_id_length=sys.maxsize)


class OperationLink(NamedTuple):
    """A predecessor, a 0-wait, a lag or a link: how long after one operation another may start."""

    before: int
    after: int
    least: int = 0
    most: int | None = None


class Bypass(OperationLink):
    """Two links joined across a junction. It waits for the whole lot, even within one product."""


class NumberedShop:
    """Machines, products and operations are each known by their place in a list.

    Bad values and references raise `InvalidInputError`, but the problem need not have a plan.
    """

    def __init__(self, problem: Problem, checkpoint: Checkpoint = unchecked) -> None:
        self.problem, self.checkpoint = problem, checkpoint
        # A plan may be shown without the due times that it was made for.
        aimless = replace(problem, objective=None, just_in_time_margin=None)
        self.instance = index_problem(aimless, _ANY_IDS, Report(aimless, checkpoint))
        # An old plan can begin before the problem's tick 0.
        self.timing = Machines(self.instance, since=-HORIZON_LIMIT)
        self.machines = [machine.id for machine in problem.machines]
        self.machine_numbers = {name: number for number, name in enumerate(self.machines)}
        self.capacity: list[int] = self.instance.capacity.tolist()
        self.runs_loads: list[bool] = self.instance.runs_loads.tolist()
        self.places: list[int] = self.instance.places.tolist()  # a load takes one
        self.working = [self.timing.working_time(each) for each in range(len(self.machines))]
        self.products = [product.id for product in problem.products]
        self.operations = self.instance.operations
        self.keys = self.instance.operation_ids
        self.product_of: list[int] = self.instance.product[: len(self.keys)].tolist()
        firsts = accumulate((len(product.operations) for product in problem.products), initial=0)
        self.members = [range(*ends) for ends in pairwise(firsts)]  # each product's operations
        self.resources = Resources(self.instance, self.timing.teams)
        self.links = _links(self.instance.arcs)  # those of junctions too
        self.links_into: list[list[OperationLink]] = [[] for _ in self.instance.product]
        for link in self.links:
            self.links_into[link.after].append(link)
        self._families = {name: number for number, name in enumerate(self.instance.family_names)}

    def is_junction(self, number: int) -> bool:
        """Whether it is no operation, but a point through which many wait for many."""
        return number >= len(self.operations)

    def joins_orders(self, link: OperationLink) -> bool:
        return self.product_of[link.before] != self.product_of[link.after]

    def batches(self, link: OperationLink) -> int:
        """In how many parts the lot passes along it."""
        if not self._batched or isinstance(link, Bypass):
            return 1
        return self._batched.get(link[:2], 1)

    @cached_property
    def _batched(self) -> dict[tuple[int, ...], int]:
        counts = self.instance.batches_on(self.instance.arcs).tolist()
        return {link[:2]: n for link, n in zip(self.links, counts, strict=True) if n > 1}

    @cached_property
    def partners(self) -> dict[int, list[int]]:
        """The operations to which a longest wait ties each."""
        found = defaultdict(list)
        for link in self.links:
            if link.most is not None:
                found[link.before].append(link.after)
                found[link.after].append(link.before)
        return dict(found)

    @cached_property
    def material(self) -> dict[int, int]:
        """The open operations that have a release of their own, each with that."""
        numbered = enumerate(self.operations)
        return {at: it.release_time for at, it in numbered if it.release_time and it.is_open}

    @cached_property
    def appointments(self) -> dict[int, int]:
        """The fixed starts that open work comes before, and so could delay."""
        fixed = {
            number: operation.fixed_start
            for number, operation in enumerate(self.operations)
            if operation.fixed_start is not None and not operation.actual
        }
        links = self.links if fixed else ()
        edges = [it[:2] for it in links if it.after in fixed or self.is_junction(it.after)]
        stated = (at for at, _ in edges if not self.is_junction(at))
        sources = (at for at in stated if self.operations[at].is_open)
        return {number: fixed[number] for number in reached(edges, sources) if number in fixed}

    def can_move(self, operation: int) -> bool:
        return self.operations[operation].is_open or operation in self.appointments

    def opens(self, operation: int) -> int:
        """The earliest start of work that can move, whatever comes before it."""
        product = self.problem.products[self.product_of[operation]]
        release = max(product.release_time, self.operations[operation].release_time)
        return max(self.instance.now, self.appointments.get(operation, release))

    def modes(self, operation: int) -> list[tuple[int, int]]:
        """Each machine that can run an operation, with its duration there."""
        instance = self.instance
        modes = range(*instance.first_mode[operation : operation + 2].tolist())
        machine, duration = instance.mode_machine.item, instance.mode_duration.item
        return [(machine(it), duration(it)) for it in modes if not instance.too_large[it]]

    def lot(self, operation: int, length: int, working: WorkingTime) -> Lot:
        details = self.operations[operation]
        return Lot(length, details.setup_duration, working if details.resumable else None)

    def changeover(self, machine: int, before: str | None, after: str) -> int:
        """The working ticks between two families. `before` is None for the first operation."""
        source = self.instance.initial_family[machine] if before is None else self._families[before]
        return self.timing.changeover(machine, int(source), self._families[after])


def links_of(product: Product) -> list[OperationLink]:
    """For a product that may lack everything else, even its durations."""
    problem, ids = Problem((), [product]), [operation.id for operation in product.operations]
    report = Report(problem, unchecked)
    numbers = number_ids(ids, 0, report.names.operation, _ANY_IDS, report)
    arcs = read_arcs(problem, [numbers], report)
    report.raise_if_any()
    return _links(arcs)


def _links(arcs: Ints) -> list[OperationLink]:
    return [
        OperationLink(a, b, least, None if most == NO_LIMIT else most)
        for a, b, least, most in arcs.tolist()
    ]
