"""Schedules trees of operations with 0-wait groups on shared machines, for the shortest makespan.

`solve` does it in one call. `validate` and `search` do it generation by generation.
"""

from hgsa_solver.checking import Violation, ViolationKind, check_schedule
from hgsa_solver.evolution import search
from hgsa_solver.faults import Fault, InvalidInputError
from hgsa_solver.generation import Generation
from hgsa_solver.instance import Instance
from hgsa_solver.limits import Limits
from hgsa_solver.loading import load_kernels
from hgsa_solver.parameters import Parameters
from hgsa_solver.pool import SolverPool
from hgsa_solver.preparation import lower_bound
from hgsa_solver.problem import Alternative, Downtime, Machine, Operation, Problem, Product
from hgsa_solver.schedule import ScheduledOperation
from hgsa_solver.solving import solve
from hgsa_solver.stopping import Budget, StopReason
from hgsa_solver.validation import validate

__all__ = [
    "Alternative",
    "Budget",
    "Downtime",
    "Fault",
    "Generation",
    "Instance",
    "InvalidInputError",
    "Limits",
    "Machine",
    "Operation",
    "Parameters",
    "Problem",
    "Product",
    "ScheduledOperation",
    "SolverPool",
    "StopReason",
    "Violation",
    "ViolationKind",
    "check_schedule",
    "load_kernels",
    "lower_bound",
    "search",
    "solve",
    "validate",
]
