"""Raises the bound on a sum beside the search, by setting the rents of `bounds/rent.py`."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from hgsa_solver.annealing.walk import Walk
from hgsa_solver.bounds.rent import MOST_DATES, Rents
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.objective import Bound
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan

_SHARE = 0.03  # of a generation's work
_ROUNDS = 120  # more add little
_MOST_CELLS = 1_500_000  # modes, machines and products, times dates
_FEWEST_DATES = 48
_WORK_PER_CALL, _WORK_PER_DATED_MODE, _CELLS_PER_WORK = 10_000, 10, 2


class RentSetter:
    """Its dates divide the operations of `plan` evenly, so few fall in nights and weekends."""

    def __init__(self, model: Model, plan: Plan, dates: int) -> None:
        self._model, self._proven = model, model.bound.value
        self._plan, self._most_dates = plan, dates
        self._work = self._until = self._rounds = 0

    @cached_property
    def _rents(self) -> Rents:
        shares = np.linspace(0, 1, self._most_dates)
        dates = np.unique(np.quantile(self._plan.end, shares, method="lower"))
        return Rents(self._model.shop, self._model.mirror, self._model.paths, dates)

    def advance(
        self, _: Plan, walk: Walk, generation_work: int, must_stop: Callable[[], bool], /
    ) -> Job[None]:
        self._until += int(_SHARE * generation_work)
        while self._work < self._until and self._rounds < _ROUNDS and not must_stop():
            self._work += _WORK_PER_CALL + self._step()
            yield
        walk.raise_bound(Bound(self._proven, walk.bound.makespan, walk.bound.makespan))

    def _step(self) -> int:
        """Return the work done."""
        model, rents = self._model, self._rents
        if not rents.is_surveyed:
            rents.survey_date()
            return _WORK_PER_DATED_MODE * len(model.shop.modes)
        self._proven, self._rounds = max(self._proven, rents.hold_round()), self._rounds + 1
        return _rows(model) * len(rents.dates) // _CELLS_PER_WORK


def rent_setters(model: Model, plan: Plan) -> list[RentSetter]:
    """One for a sum, unless the problem is too large."""
    dates = min(_MOST_CELLS // _rows(model), MOST_DATES)
    if model.shop.traits["by_makespan"] or dates < _FEWEST_DATES:
        return []
    return [RentSetter(model, plan, dates)]


def _rows(model: Model) -> int:
    return len(model.shop.modes) + len(model.shop.machines) + len(model.shop.products)
