"""Chooses, for each rigid block that joins or forks, modes in which it agrees with itself."""

from hgsa_shop.feasibility.backjumping import Clash, ClashKind, ModeSearch
from hgsa_shop.feasibility.trials import OutOfTrialsError, Trials
from hgsa_shop.model.faults import NoPlanFoundError
from hgsa_shop.model.instance import Instance, Ints
from hgsa_shop.model.limits import Limits
from hgsa_shop.validation.blocks import members_by_block
from hgsa_shop.validation.naming import Names
from hgsa_shop.validation.report import Report


def lay_rigid_blocks(
    instance: Instance, operations: Ints, arcs: Ints, limits: Limits, report: Report
) -> None:
    """Fill in a witness for the blocks of these operations, given the arcs inside them."""
    if not len(operations):
        return
    names, blocks = report.names, members_by_block(instance, operations).values()
    search = ModeSearch(instance, arcs, Trials(limits.max_mode_trials, report.checkpoint))
    for members in report.paced(blocks):
        try:
            clash = search.run(members)
        except OutOfTrialsError:
            product = names.product_of(members[0])
            report.raise_if_any()
            raise NoPlanFoundError(
                "no plan was found: no workable choice of alternatives turned up for the 0-wait "
                f"block {names.ids(members)} of {product.name} within the limit of "
                f"{limits.max_mode_trials:,} trials (max_mode_trials); if you know one that works, "
                "give it as each operation's own machine_id and duration"
            ) from None
        if clash:
            report.add(*_describe(clash, members, instance, names))
    report.raise_if_any()
    laid = operations.tolist()
    instance.workable_mode[operations] = [search.mode[member] for member in laid]
    instance.workable_start[operations] = [search.start[member] for member in laid]


def _describe(
    clash: Clash, members: list[int], instance: Instance, names: Names
) -> tuple[str, str]:
    first, second = names.id(clash.first), names.id(clash.second)
    match clash.kind:
        case ClashKind.MACHINE:
            reason = f"{first} and {second} would need {names.machine(clash.machine).name} at once"
        case ClashKind.LINK:
            reason = (
                f"{second} must start exactly when {first} ends, but the durations along another "
                "0-wait path between them do not allow that"
            )
        case ClashKind.PRECEDENCE:
            reason = f"{second} would start before its predecessor {first} ends"
            if instance.arcs[(instance.arcs[:, :2] == clash[1:3]).all(axis=1), 2].any():
                reason = f"{second} would start sooner after {first} than its min_wait allows"
    if any(instance.first_mode[i + 1] - instance.first_mode[i] > 1 for i in members):
        reason += ", and no choice of alternatives works"
    name = names.product_of(members[0]).name
    return names.ties_field(members[0]), f"the 0-wait groups of {name} cannot run: {reason}"
