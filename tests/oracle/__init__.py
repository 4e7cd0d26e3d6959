"""Small problems, and their right answers, worked out without any of the solver's logic."""

from tests.oracle.brute_force import best_schedule, is_feasible, optimum
from tests.oracle.builders import op, problem, product
from tests.oracle.random_problems import problems, random_problem, valid_problem, valid_problems
from tests.oracle.structure import is_supported

__all__ = [
    "best_schedule",
    "is_feasible",
    "is_supported",
    "op",
    "optimum",
    "problem",
    "problems",
    "product",
    "random_problem",
    "valid_problem",
    "valid_problems",
]
