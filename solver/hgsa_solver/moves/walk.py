"""Where the annealing of one offspring has got to."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import copy_crew
from hgsa_solver.arrays.objective import Bound, Score, Scoresheet, new_scoresheet, score_of
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.coding.genes import Genes
from hgsa_solver.kernels.jit import Record, inline, new_record, record, subkernel
from hgsa_solver.kernels.randomness import Stream, below, new_stream
from hgsa_solver.moves.metropolis import accepts
from hgsa_solver.preparation import Model

WORK_PER_TURN = 800_000
WORK_TO_LOAD = 40  # for each operation, to read a whole plan into a move's own form


_STATUS = record(
    version="i8",  # rises whenever the current plan changes
    moves="i8",
    work="i8",  # a repeatable stand-in for time: a unit is about five nanoseconds
    least_value="i8",  # the bound
    least_makespan="i8",
    first="i8",  # the ranks by start in which moves are drawn
    end="i8",
    temperature="f8",
    tie_weight="f8",  # what a tick of makespan counts for between plans of the same value
    mean_duration="f8",
)


class Position(NamedTuple):
    """The part of a walk that kernels see."""

    status: Record
    current: Plan
    score: Ints
    best: Plan
    best_score: Ints
    sheet: Scoresheet
    stream: Stream


class Walk:
    def __init__(
        self,
        model: Model,
        plan: Plan,
        bound: Bound,
        temperature: float,
        rng: np.random.Generator,
        genes: Genes | None = None,
        part: range | None = None,
    ) -> None:
        """The local moves keep to `part` of the operations, in the order of their starts."""
        self._genes, self.part = (genes, 1), part or range(len(plan.start))
        self.model, self.rng, self.temperature = model, rng, float(temperature)
        self.status = status = new_record(_STATUS, version=1, temperature=temperature)
        status["tie_weight"], status["mean_duration"] = model.mean_weight, model.mean_duration
        status["first"], status["end"] = self.part.start, self.part.stop
        score, best_score = np.tile(score_of(model.shop, plan), (2, 1))
        sheet, stream = new_scoresheet(model.shop), new_stream(rng)
        self.position = Position(status, plan.copy(), score, plan.copy(), best_score, sheet, stream)
        self.bound = bound
        self.raise_bound(bound)

    @property
    def plan(self) -> Plan:
        """It changes as the walk goes on, and so does `best`."""
        return self.position.current

    @property
    def best(self) -> Plan:
        return self.position.best

    @property
    def genes(self) -> Genes | None:
        """Those that the plan came from, unless a move has changed it since."""
        genes, version = self._genes
        return genes if version == self.status["version"] else None

    @property
    def score(self) -> Score:
        return Score(*self.position.score.tolist())

    @property
    def best_score(self) -> Score:
        return Score(*self.position.best_score.tolist())

    @property
    def moves(self) -> int:
        return int(self.status["moves"])

    @property
    def work(self) -> int:
        return int(self.status["work"])

    @property
    def is_optimal(self) -> bool:
        return self.bound.is_met_by(self.best_score)

    def count(self, moves: int, work: int) -> None:
        self.status["moves"] += moves
        self.status["work"] += work

    def raise_bound(self, bound: Bound) -> None:
        self.bound = self.bound.joined(bound)
        self.status["least_value"] = self.bound.value
        self.status["least_makespan"] = self.bound.tied_makespan

    def go_to(self, plan: Plan, genes: Genes | None = None) -> None:
        score = score_of(self.model.shop, plan)
        self.plan.take(plan)
        self.position.score[:] = score
        self.status["version"] += 1
        self._genes = genes, int(self.status["version"])
        if score <= self.best_score:
            self.best.take(plan)
            self.position.best_score[:] = score

    def go_to_if_better(self, plan: Plan) -> None:
        if score_of(self.model.shop, plan) < self.score:
            self.go_to(plan)

    def offer(self, plan: Plan, genes: Genes | None = None) -> None:
        """Go to the plan if the Metropolis rule allows it."""
        score = score_of(self.model.shop, plan)
        if accepts(self.model, score, self.score, self.bound, self.temperature, self.rng):
            self.go_to(plan, genes)

    def follow(self, old: Score, plan: Plan, genes: Genes) -> None:
        """Take the plan of a move that has gone its own way from one with the `old` score. If the
        walk is there too, the Metropolis rule has had its say already."""
        (self.go_to if old == self.score else self.offer)(plan, genes)


@inline
def long_turn_work(shop: Shop) -> int:
    """For a move that loads or saves the whole plan in each turn, which must be worth that."""
    return max(WORK_PER_TURN, WORK_TO_LOAD * len(shop.operations))


@inline
def draw_rank(position: Position) -> int:
    """In the walk's part of the plan."""
    status = position.status
    return int(status.first + below(position.stream, status.end - status.first))


@inline
def meets_bound(position: Position) -> bool:
    best, status = get_score(position.best_score), position.status
    at_floor = best.breaks == 0 and best.cost <= status.least_value
    return bool(at_floor and best.makespan <= status.least_makespan)


@subkernel
def step_to(position: Position, plan: Plan, score: Score) -> None:
    """`Walk.go_to`, for kernels."""
    position.status.version += 1
    put_score(position.score, score)
    _copy_plan(plan, position.current)
    keep_best(position, plan, score)


@subkernel
def keep_best(position: Position, plan: Plan, score: Score) -> None:
    if score < get_score(position.best_score):
        put_score(position.best_score, score)
        _copy_plan(plan, position.best)


@inline
def get_score(stored: Ints) -> Score:
    return Score(stored[0], stored[1], stored[2], stored[3])


@inline
def put_score(stored: Ints, score: Score) -> None:
    stored[0], stored[1], stored[2], stored[3] = score


@subkernel
def _copy_plan(source: Plan, target: Plan) -> None:
    for operation in range(len(source.start)):
        target.start[operation] = source.start[operation]
        target.end[operation] = source.end[operation]
        target.mode[operation] = source.mode[operation]
    for operation in range(len(source.crew)):
        copy_crew(source.crew, target.crew, operation)
