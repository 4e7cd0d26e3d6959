"""Chooses, for each block, modes with which it does not contradict itself."""

from collections import defaultdict

import numpy as np

from hgsa_solver.domain.instance import NOT_FIXED, Instance, Ints
from hgsa_solver.domain.limits import Limits
from hgsa_solver.validation.block_search import Clash, ModeSearch, OutOfTrialsError, Rule
from hgsa_solver.validation.naming import Names
from hgsa_solver.validation.report import Report


def find_workable_modes(instance: Instance, limits: Limits, report: Report) -> Ints:
    """A mode for each operation: its own, unless its block needs another."""
    workable = instance.first_mode[:-1].copy()
    blocks = _blocks_in_doubt(instance)
    if not blocks:
        return workable

    names = Names(instance.problem)
    search = ModeSearch(instance, limits.max_mode_trials, report)
    for members in report.paced(blocks):
        try:
            clash = search.run(members)
        except OutOfTrialsError:
            product = names.product_of(members[0])
            report.add(
                f"{product.field}.zero_wait_groups",
                f"no workable choice of alternatives was found for the 0-wait block "
                f"{names.ids(members)} of {product.name} within the limit of "
                f"{limits.max_mode_trials:,} trials (max_mode_trials); if you know one that works, "
                "give it as each operation's own machine_id and duration",
            )
            break
        if clash:
            report.add(*_describe(clash, members, instance, names))
    workable[:] = search.mode
    return workable


def _blocks_in_doubt(instance: Instance) -> list[list[int]]:
    """Those that join or fork. A plain chain works in any modes, and fixed work is checked."""
    size = len(instance.block)
    earlier, later = instance.links.T
    branches = np.maximum(np.bincount(earlier, minlength=size), np.bincount(later, minlength=size))
    in_doubt = np.zeros(size, np.bool_)
    in_doubt[instance.block[(branches > 1) & (instance.fixed_start == NOT_FIXED)]] = True
    operations = np.flatnonzero(in_doubt[instance.block])
    blocks = defaultdict(list)
    for operation, block in zip(
        operations.tolist(), instance.block[operations].tolist(), strict=True
    ):
        blocks[block].append(operation)
    return list(blocks.values())


def _describe(
    clash: Clash, members: list[int], instance: Instance, names: Names
) -> tuple[str, str]:
    first, second = names.id(clash.first), names.id(clash.second)
    match clash.rule:
        case Rule.MACHINE:
            reason = f"{first} and {second} would need {names.machine(clash.machine).name} at once"
        case Rule.LINK:
            reason = (
                f"{second} must start exactly when {first} ends, but the durations along another "
                "0-wait path between them do not allow that"
            )
        case Rule.PRECEDENCE:
            reason = f"{second} would start before its predecessor {first} ends"
    if any(instance.first_mode[i + 1] - instance.first_mode[i] > 1 for i in members):
        reason += ", and no choice of alternatives works"
    product = names.product_of(members[0])
    return (
        f"{product.field}.zero_wait_groups",
        f"the 0-wait groups of {product.name} cannot run: {reason}",
    )
