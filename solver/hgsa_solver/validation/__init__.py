"""Refuses a bad problem, and turns a good one into arrays."""

from collections.abc import Callable
from dataclasses import replace

from hgsa_solver.domain.instance import Instance
from hgsa_solver.domain.limits import Limits
from hgsa_solver.domain.problem import Problem
from hgsa_solver.validation.blocks import number_blocks, refuse_cycles
from hgsa_solver.validation.fixed import check_fixed_work
from hgsa_solver.validation.indexing import index_problem
from hgsa_solver.validation.modes import find_workable_modes
from hgsa_solver.validation.report import Report
from hgsa_solver.validation.sizes import check_horizon, check_sizes

__all__ = ["validate"]

_DEFAULT_LIMITS = Limits()


def validate(
    problem: Problem,
    limits: Limits = _DEFAULT_LIMITS,
    checkpoint: Callable[[], None] = lambda: None,
) -> Instance:
    """Check every rule and limit. A problem that passes has a schedule.

    Raises `InvalidInputError` otherwise. `checkpoint` is called throughout, and may raise to
    abandon the work.
    """
    report = Report(checkpoint)
    check_sizes(problem, limits, report)
    report.raise_if_any()

    instance = index_problem(problem, limits, report)

    check_horizon(instance, report)
    refuse_cycles(instance, report)
    check_fixed_work(instance, report)
    report.raise_if_any()

    instance = replace(instance, block=number_blocks(instance, report))
    report.raise_if_any()

    instance = replace(instance, workable_mode=find_workable_modes(instance, limits, report))
    report.raise_if_any()
    return instance
