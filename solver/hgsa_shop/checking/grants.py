"""How far rules may give way to facts. That takes a search, so validation decides it."""

import sys
from collections.abc import Sequence
from dataclasses import fields
from functools import cached_property

from hgsa_shop.model.concessions import Concession
from hgsa_shop.model.limits import Limits
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.schedule import ScheduledOperation
from hgsa_shop.validation import validate

_ANY_SIZE = Limits(**{f.name: sys.maxsize for f in fields(Limits) if "trials" not in f.name})


class GrantedStarts:
    """Validates only if it is asked about fixed or started work, and was given no concessions."""

    def __init__(
        self,
        problem: Problem,
        concessions: Sequence[Concession] | None,
        checkpoint: Checkpoint,
    ) -> None:
        self._problem, self._given, self._checkpoint = problem, concessions, checkpoint

    def granted_start(self, *rows: ScheduledOperation) -> int | None:
        """For one row its new fixed start, and for two the end of the wait between them."""
        return self._granted.get(tuple((row.product_id, row.operation_id) for row in rows))

    @cached_property
    def _granted(self) -> dict[tuple[tuple[str, str], ...], int]:
        problem, concessions = self._problem, self._given
        if concessions is None:
            facts = any(not o.is_open for product in problem.products for o in product.operations)
            concessions = (
                validate(problem, _ANY_SIZE, self._checkpoint).concessions if facts else []
            )
        return {c.operations: c.granted_start for c in concessions if c.granted_start is not None}
