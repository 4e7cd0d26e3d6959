"""Finds a witness for each open block, by placing it alone in the empty shop.

Most blocks are chains, which are laid all at once. Rigid blocks that join or fork go to the
backjumping search, and the rest are tried greedily. These shortcuts know few rules, so a block
that meets any other is among the `doubts`, and goes to the general search, which knows them all.

Neither shortcut can be left to that search, whose every step costs as much as the block is large.
It runs out of trials on rigid trees of 40 operations with alternatives, and on 300 parts that
must all be ready shortly before their assembly.

A new rule that can keep a block from running must be taught to the general search (`search.py` in
`feasibility/`, with `placement.py`, `members.py`, `network.py`, `conflicts.py` and `floor.py`), and
the blocks that meet it added to the `doubts`. If it allows what was forbidden, keep those blocks
from `lay_rigid_blocks`. Either way, `singles.py` and `feasibility/weeks.py` must still judge single
operations rightly.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from hgsa_shop.feasibility.greedy import lay_chains, lay_in_turn
from hgsa_shop.feasibility.weeks import OrdinaryWeeks
from hgsa_shop.model.instance import NO_LIMIT, NOT_FIXED, Flags, Instance, Ints
from hgsa_shop.model.limits import Limits
from hgsa_shop.model.machines import Machines
from hgsa_shop.validation.blocks import whole_blocks
from hgsa_shop.validation.report import Report
from hgsa_shop.validation.witnesses.crews import OpenCrews
from hgsa_shop.validation.witnesses.hard_blocks import place_hard_blocks
from hgsa_shop.validation.witnesses.rigid_blocks import lay_rigid_blocks
from hgsa_shop.validation.witnesses.singles import check_workloads, choose_fitting_modes


def find_witnesses(
    instance: Instance, order: Ints, machines: Machines, limits: Limits, report: Report
) -> None:
    """Fill in the workable modes, starts and resources. `order` has predecessors first."""
    weeks, plain = OrdinaryWeeks(instance, report.checkpoint), ~instance.too_large
    if instance.calendars:
        plain &= weeks.fitting_modes()
        choose_fitting_modes(instance, plain, machines, report)
        report.raise_if_any()
        check_workloads(instance, machines, weeks, report)
        report.raise_if_any()

    if crews := OpenCrews(instance, limits, report) if len(instance.need_amount) else None:
        crews.choose()
        report.raise_if_any()

    block, size = instance.block, len(instance.block)
    tied = (np.bincount(block)[block] > 1) & (instance.fixed_start == NOT_FIXED)
    members = order[tied[order]]
    members = members[np.argsort(block[members], kind="stable")]
    earlier, later = instance.arcs[:, :2].T
    arcs = instance.arcs[(block[earlier] == block[later]) & tied[later]]
    branches = np.maximum(*(np.bincount(arcs[:, end], minlength=size) for end in (0, 1))) > 1
    forked = whole_blocks(instance, branches)
    loose = whole_blocks(instance, arcs[(arcs[:, 3] > 0) & (arcs[:, 3] < NO_LIMIT), 0])
    loose |= whole_blocks(instance, arcs[np.diff(instance.product[arcs[:, :2]]).ravel() != 0, 0])
    loose |= whole_blocks(instance, arcs[instance.batches_on(arcs) > 1, 0])
    rigid = forked & ~loose

    lay_chains(instance, members[~forked[members]], arcs)
    lay_rigid_blocks(instance, np.flatnonzero(rigid), arcs[rigid[arcs[:, 0]]], limits, report)
    sharing = _sharing_machines(instance, members[~(forked & loose)[members]], forked, machines)
    unsettled = members[((forked & loose) | whole_blocks(instance, sharing))[members]]
    doubts = [lay_in_turn(instance, unsettled, arcs, machines, report.checkpoint)]
    doubts.append(members[~plain[instance.workable_mode[members]]])
    if instance.calendars:
        doubts.append(_too_long(instance, members, weeks, report))
    if crews:
        doubts.append(np.array(crews.doubts(members, forked), np.int64))
    hard = whole_blocks(instance, np.concatenate(doubts))
    place_hard_blocks(instance, members[hard[members]], machines, weeks, limits, report)
    report.raise_if_any()


def _sharing_machines(instance: Instance, laid: Ints, forked: Flags, machines: Machines) -> Ints:
    """Members that may need a changeover after another, a load, or one place too many."""
    machine = instance.mode_machine[instance.workable_mode[laid]]
    watched = machines.changes_over[machine] | (forked[laid] & (instance.capacity[machine] > 1))
    laid, machine = laid[watched], machine[watched]
    visits = instance.block[laid] * len(instance.capacity) + machine
    _, visit, counts = np.unique(visits, return_inverse=True, return_counts=True)
    sharing: Ints = laid[counts[visit] > instance.places[machine]]
    return sharing


def _too_long(instance: Instance, laid: Ints, weeks: OrdinaryWeeks, report: Report) -> Ints:
    """A member of each block whose work on calendars outlasts every stretch that they share."""
    mode = instance.workable_mode[laid]
    calendar = instance.calendar[instance.mode_machine[mode]]
    duration = instance.mode_duration[mode]
    on_shift = (calendar >= 0) & (duration > 0)
    earliest = np.zeros(len(instance.block), np.int64)  # for each block, what to add to its witness
    np.maximum.at(earliest, instance.block[laid], weeks.ready(mode) - instance.workable_start[laid])
    laid, start = laid[on_shift], instance.workable_start[laid[on_shift]]
    heads = np.flatnonzero(np.diff(instance.block[laid], prepend=-1))
    begins = np.minimum.reduceat(start, heads)
    spans = np.maximum.reduceat(start + duration[on_shift], heads) - begins
    ready = earliest[instance.block[laid[heads]]] + begins
    calendars, sharing = calendar[on_shift].tolist(), defaultdict(list)
    for index, (first, end) in enumerate(pairwise([*heads.tolist(), len(laid)])):
        sharing[frozenset(calendars[first:end])].append(index)
    fits = np.zeros(len(heads), np.bool_)
    for shared, blocks in sharing.items():
        report.checkpoint()
        fits[blocks] = weeks.have_stretch(shared, ready[blocks], spans[blocks])
    culprits: Ints = laid[heads[~fits]]
    return culprits
