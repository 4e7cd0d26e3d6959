"""Schedules trees of operations with 0-wait groups on shared machines, for the shortest makespan.

`solve` does it in one call. `validate` and `search` do it generation by generation.
"""

from hgsa_solver.checking import Violation, ViolationKind, check_schedule
from hgsa_solver.domain.faults import Fault, InvalidInputError
from hgsa_solver.domain.instance import Instance
from hgsa_solver.domain.limits import Limits
from hgsa_solver.domain.problem import Alternative, Downtime, Machine, Operation, Problem, Product
from hgsa_solver.domain.schedule import ScheduledOperation
from hgsa_solver.engine.evolution import search
from hgsa_solver.engine.generation import Generation
from hgsa_solver.engine.loading import load_kernels
from hgsa_solver.engine.solving import solve
from hgsa_solver.engine.stopping import Budget, StopReason
from hgsa_solver.genetics.parameters import Parameters
from hgsa_solver.kernels.pool import SolverPool
from hgsa_solver.model.preparation import lower_bound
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
