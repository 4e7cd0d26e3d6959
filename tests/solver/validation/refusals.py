"""Reads the faults out of a refusal."""

import pytest

from hgsa_solver.domain.faults import Fault, InvalidInputError
from hgsa_solver.domain.limits import Limits
from hgsa_solver.domain.problem import Problem
from hgsa_solver.validation import validate


def refusal(problem: Problem, **limits: int) -> InvalidInputError:
    with pytest.raises(InvalidInputError) as caught:
        validate(problem, Limits(**limits))
    return caught.value


def only_fault(problem: Problem, **limits: int) -> Fault:
    (fault,) = refusal(problem, **limits).faults
    return fault
