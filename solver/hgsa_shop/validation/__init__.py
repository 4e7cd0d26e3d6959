"""Refuses a bad problem, and turns a good one into arrays."""

from dataclasses import replace

import numpy as np

from hgsa_shop.model.instance import NOT_FIXED, Instance
from hgsa_shop.model.limits import Limits
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.pacing import Checkpoint, unchecked
from hgsa_shop.model.problem import Problem
from hgsa_shop.validation.blocks import number_blocks
from hgsa_shop.validation.facts.holding import Holdings
from hgsa_shop.validation.facts.links import concede_waits, with_open_arcs
from hgsa_shop.validation.facts.running import (
    end_running_work,
    hold_machines_from_now,
    pass_junctions,
    share_last_family,
)
from hgsa_shop.validation.facts.urgent import place_urgent_work
from hgsa_shop.validation.fixed.appointments import concede_appointments, open_appointments
from hgsa_shop.validation.fixed.checks import check_fixed_work
from hgsa_shop.validation.fixed.crews import FixedCrews
from hgsa_shop.validation.fixed.displaced import move_displaced_work
from hgsa_shop.validation.horizon import check_value, with_horizon
from hgsa_shop.validation.loads import check_furnace_work
from hgsa_shop.validation.reading.indexing import index_problem
from hgsa_shop.validation.replanning import check_replanning
from hgsa_shop.validation.report import Report
from hgsa_shop.validation.setups import check_setups
from hgsa_shop.validation.sizes import check_limits
from hgsa_shop.validation.waits import check_waits, running_order
from hgsa_shop.validation.warnings.progress import warn_of_bookings
from hgsa_shop.validation.warnings.shop import warn_of_calendars, warn_of_families
from hgsa_shop.validation.witnesses.finding import find_witnesses

__all__ = ["check_limits", "check_replanning", "validate"]

_DEFAULT_LIMITS = Limits()


def validate(
    problem: Problem,
    limits: Limits = _DEFAULT_LIMITS,
    checkpoint: Checkpoint = unchecked,
) -> Instance:
    """Check every rule and limit. A problem that passes has a schedule, unless shifts run out.

    Raises `InvalidInputError` otherwise, or `NoPlanFoundError` if a limit on trials leaves that in
    doubt. `checkpoint` is called throughout, and may raise to abandon the work.
    """
    check_limits(problem, limits, checkpoint)
    report = Report(problem, checkpoint)

    # Each stage fills in its part of the instance's arrays.
    instance = index_problem(problem, limits, report)
    warn_of_calendars(instance)
    warn_of_families(instance)
    warn_of_bookings(instance, report)
    check_waits(instance, report)
    order = running_order(instance, report)
    check_setups(instance, report)
    check_furnace_work(instance, report)
    stopped = check_fixed_work(instance, report)
    holdings = Holdings(instance)
    holdings.staff_started_work(report)
    end_running_work(instance, holdings, report)
    hold_machines_from_now(instance)
    pass_junctions(instance)
    instance = with_horizon(instance, report)
    check_value(instance, report)
    report.raise_if_any()

    instance = replace(instance, block=number_blocks(instance, report))
    holdings = Holdings(instance)  # the horizon may have cut the calendars short
    crews = FixedCrews(instance, holdings, limits, report)
    crews.refuse_collisions()
    report.raise_if_any()

    machines, all_arcs = Machines(instance), instance.arcs
    firm = open_appointments(instance, stopped, crews, report)
    move_displaced_work(instance, machines, limits, report)
    instance = holdings.listed(instance, np.flatnonzero(instance.fixed_start != NOT_FIXED), report)
    share_last_family(instance, machines)
    instance = with_open_arcs(instance, report)
    firm_resources = instance.workable_resources[firm]
    find_witnesses(instance, order, machines, limits, report)
    instance.workable_resources[firm] = firm_resources
    instance.workable_start[firm] = instance.appointment[firm]
    place_urgent_work(instance, firm, machines, limits, report)
    report.raise_if_any()

    concede_appointments(instance, report)
    concede_waits(instance, all_arcs, report)
    return instance
