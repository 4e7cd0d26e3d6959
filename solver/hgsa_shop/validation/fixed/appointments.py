"""Opens the fixed work that may have to start later, or whose resources the search chooses."""

import numpy as np

from hgsa_shop.model.instance import NOT_FIXED, Flags, Instance
from hgsa_shop.validation.blocks import blocks_after, blocks_before
from hgsa_shop.validation.fixed.crews import FixedCrews
from hgsa_shop.validation.fixed.displaced import concede_starts, hit_by_facts
from hgsa_shop.validation.report import Report


def open_appointments(
    instance: Instance, stopped: Flags, crews: FixedCrews, report: Report
) -> Flags:
    """Returns the opened work that is firm: it keeps its start, and only its resources are open."""
    fixed = instance.is_fixed()
    if not fixed.any():
        return fixed
    arcs = instance.arcs_among(~instance.started)  # facts pass nothing on

    def fixed_after(marked: Flags) -> Flags:
        return blocks_after(instance, marked, arcs) & fixed

    delayed = fixed_after(stopped | (instance.fixed_start == NOT_FIXED))
    if not (delayed.any() or crews):
        return delayed
    delayed[hit_by_facts(instance, fixed & ~delayed, report)] = True
    delayed = fixed_after(delayed)
    crews.choose(delayed)
    delayed = fixed_after(delayed)
    begun = blocks_before(instance, fixed & ~delayed & (instance.fixed_start <= instance.now), arcs)
    firm: Flags = fixed_after(crews.choosing & ~delayed & ~begun) & ~delayed

    opened = delayed | firm
    instance.appointment[opened] = instance.fixed_start[opened]
    # Work that starts just now would count as having begun before a changeover that is under way.
    soonest = instance.now + instance.changing_over[instance.fixed_machine]
    instance.release[opened] = np.maximum(instance.appointment, soonest)[opened]
    instance.deadline[opened] = instance.appointment[opened]
    instance.fixed_start[opened], instance.fixed_end[opened] = NOT_FIXED, 0
    instance.workable_resources[delayed] = -1
    return firm


def concede_appointments(instance: Instance, report: Report) -> None:
    late = (instance.appointment != NOT_FIXED) & (instance.workable_start > instance.appointment)
    concede_starts(instance, late, instance.appointment, instance.workable_start, report)
