"""Builds the shop of an instance, and its mirror."""

from dataclasses import dataclass

import numpy as np

from hgsa_shop.model.instance import NOT_FIXED, Flags, Instance, Ints
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.pacing import Checkpoint, unchecked
from hgsa_shop.model.problem import Objective
from hgsa_solver.arrays.crews import for_staffing, staff_as_witness
from hgsa_solver.arrays.paths import longest_paths
from hgsa_solver.arrays.shop import BASELINE, MACHINE, OPERATION, PRODUCT, TRAITS, Shop, ranges
from hgsa_solver.kernels.jit import NEVER, NONE, Records, kernel, new_record
from hgsa_solver.layout import structure
from hgsa_solver.layout.batches import has_batches, list_handovers
from hgsa_solver.layout.loads import set_loads
from hgsa_solver.layout.machines import BEGUN, Availability, availability, calendar_reach
from hgsa_solver.layout.needs import count_units, list_needs, list_resources
from hgsa_solver.layout.pools import find_pools
from hgsa_solver.timing.calendar import work_between
from hgsa_solver.timing.changeovers import set_changeovers, transpose_changeovers
from hgsa_solver.timing.modes import MODE, end_of
from hgsa_solver.timing.packing import Stops, pack_calendars


@dataclass(frozen=True, eq=False)
class Layout:
    instance: Instance
    shop: Shop
    mirror: Shop  # the same with time running backward: [start, end) becomes [-end, -start)
    source: Ints  # the instance's number for each of the shop's operations; pinned ones come after
    pool: Ints  # for each machine, the one that stands for it in the shop
    tick: int  # the instance's ticks in one of the shop's, so that the unit changes nothing
    until: int | None  # how far the calendars are expanded, in the instance's ticks


def lay_out(
    instance: Instance,
    change_cost: int | None = None,
    stretch: int = 1,
    checkpoint: Checkpoint = unchecked,
) -> Layout:
    """With a `change_cost`, even of 0, equal machines are told apart."""
    until = calendar_reach(instance, stretch)
    available = availability(instance, until, checkpoint)
    tick = _common_divisor(instance, available, until, change_cost or 0)
    unpooled = np.arange(len(instance.capacity))
    pool = find_pools(instance, available) if change_cost is None else unpooled
    calendars = [each.in_ticks(tick) for each in available.stops]  # inexact only at `until`
    stops, headers = pack_calendars(calendars)

    free = np.flatnonzero(instance.fixed_start == NOT_FIXED)
    links = instance.arcs[instance.arcs[:, 3] == 0, :2]
    source, anchor, follows = structure.tie_segments(instance.block, links, free)
    number = np.full(len(instance.block) + 1, NONE)
    number[source] = np.arange(len(source))
    operations = np.zeros(len(source) + len(available.pinned.machine), OPERATION)
    own = operations[: len(source)]
    own["anchor"], own["follows"] = number[anchor], follows
    own["block"] = np.unique(instance.block[source], return_inverse=True)[1]
    own["product"], own["release"] = instance.product[source], instance.release[source] // tick
    own["deadline"] = _in_ticks(instance.deadline[source], tick)
    own["witness"] = instance.workable_start[source] // tick
    modes, origin = _modes(instance, own, source, pool, tick, len(operations) - len(own))
    header_of = np.append(headers, NONE)
    patterns = np.append(available.pattern, [NONE] * bool(len(available.held))).astype(int)
    machine_calendar = header_of[patterns]
    _pin(operations, modes, available, instance.now // tick, tick)
    modes["calendar"] = np.where(modes["duration"] > 0, machine_calendar[modes["machine"]], NONE)
    modes["pauses"] &= modes["calendar"] != NONE
    _count_pinned_work(stops, operations[len(own) :], modes)
    pairs = set_changeovers(modes, instance.changeovers // [1, 1, 1, tick])
    machines = _machines(instance, modes, pool, machine_calendar)
    set_loads(instance, machines, modes)
    needs, candidates = list_needs(instance, own, modes, source, origin, available.held)
    modes["setup"] //= tick
    places, most_needs = int(machines["capacity"].sum()), int(modes["needs"].max(initial=0))
    hours = header_of[available.resource_pattern]
    at_once = int(machines["at_once"].sum()) * most_needs
    resources = list_resources(instance.resource_capacity, hours, needs, candidates, at_once)
    in_sequences = count_units(operations, modes, resources, needs, candidates)
    units = resources["capacity"] * in_sequences
    resources["first_place"] = places + np.cumsum(units) - units
    has_hours = (resources["calendar"] != NONE).any()
    modes["resumable"] &= modes["pauses"] | (has_hours & (modes["needs"] > 0))

    waits, batches = _in_ticks(instance.arcs[:, 2:], tick), instance.batches_on(instance.arcs)
    rows = np.column_stack((number[instance.arcs[:, :2]], waits, batches))
    handovers = list_handovers(instance, operations, number, rows)
    operations["segment"] = np.cumsum(operations["anchor"] == NONE) - 1
    arcs = structure.connect(operations, rows)
    structure.set_turns(operations, arcs)
    structure.mark_completions(operations, arcs)
    segments, blocks = structure.list_segments(operations), structure.list_blocks(operations)
    is_held = np.append(instance.urgent[source], np.ones(len(operations) - len(own), bool))
    blocks["held"] = is_held[blocks["first"]]

    products = np.zeros(len(instance.weight), PRODUCT)
    products["weight"], products["charged_from"] = instance.weight, instance.charged_from // tick
    fixed_ends = np.where(instance.fixed_start == NOT_FIXED, 0, instance.fixed_end // tick)
    np.maximum.at(products["fixed_end"], instance.product, fixed_ends)
    products["last_operations"] = np.bincount(
        own["product"][own["completes"]], minlength=len(products)
    )
    traits = new_record(TRAITS)
    traits["horizon"] = min(until or HORIZON_LIMIT, _last_countable_tick(instance)) // tick
    traits["reach"] = max(instance.horizon // tick + 1, traits["horizon"] if until else 0)
    traits["fixed_end"], traits["change_cost"] = fixed_ends.max(), (change_cost or 0) // tick
    traits["places"] = places + units.sum()
    traits["most_needs"], traits["has_needs"] = most_needs, most_needs > 0
    traits["has_crew_hours"] = has_hours or (modes["pauses"] & (modes["setup"] > 0)).any()
    traits["has_bulk"] = not in_sequences
    traits["has_links"] = (np.diff(operations["product"][rows[:, :2]]) != 0).any()
    traits["has_batches"], traits["has_loads"] = operations["batched"].any(), machines["room"].any()
    traits["by_makespan"] = instance.objective is Objective.MAKESPAN
    traits["has_calendars"] = has_hours or (modes["calendar"] != NONE).any()
    traits["has_changeovers"] = modes["changes_over"].any()
    traits["has_places"] = (machines["capacity"] > 1).any()
    traits["has_deadlines"], traits["stretches"] = blocks["held"].any(), len(segments) > len(blocks)
    baseline = np.zeros(0, BASELINE)
    shop = Shop(
        operations,
        modes,
        arcs,
        handovers,
        segments,
        blocks,
        machines,
        resources,
        needs,
        candidates,
        products,
        baseline,
        stops,
        pairs,
        traits,
    )
    structure.entangle(shop, rows)
    mirror = _mirrored(shop, calendars)
    _set_appointments(shop, mirror, instance.appointment[source] != NOT_FIXED)
    return Layout(instance, shop, mirror, source, pool, tick, until)


def _set_appointments(shop: Shop, mirror: Shop, has_one: Flags) -> None:
    """The delay counts from the soonest that each could start, so a plan with none is the best.
    The deadlines already keep it from rising above the witness's."""
    operations, own = shop.operations, np.flatnonzero(has_one)
    operations["appointment"] = mirror.operations["appointment"] = NEVER
    if len(own):
        head = longest_paths(shop, mirror).head
        own = own[operations["deadline"][own] > head[own]]
        operations["appointment"][own], shop.traits["has_appointments"] = head[own], len(own) > 0


def _common_divisor(
    instance: Instance, available: Availability, until: int | None, cost: int
) -> int:
    if has_batches(instance):  # their times are rounded to the problem's own ticks
        return 1
    is_open = instance.fixed_start == NOT_FIXED
    times = [
        instance.mode_duration,
        instance.setup * instance.need_setup_only.any(),
        instance.holdings[:, 4],
        instance.release[is_open],
        instance.workable_start[is_open],
        instance.fixed_end[~is_open],
        instance.charged_from[instance.weight > 0],
        instance.changeovers[:, 3],
        available.pinned.start[available.pinned.start != BEGUN],
        np.array([instance.now, cost, *instance.just_in_time_aims().values()]),
        *(limits[limits < NEVER] for limits in (instance.deadline, instance.arcs[:, 2:])),
        *(rows[rows != until] for rows, _ in available.stops),
        *(templates[:, 1] for _, templates in available.stops),
    ]
    return int(np.gcd.reduce(np.concatenate(times))) or 1


def _in_ticks(limits: Ints, tick: int) -> Ints:
    return np.where(limits < NEVER, limits // tick, NEVER)


def _last_countable_tick(instance: Instance) -> int:
    """The latest completion with which the objective still fits 63 bits."""
    charges = list(zip(instance.weight.tolist(), instance.charged_from.tolist(), strict=True))
    overdue = sum(weight * -since for weight, since in charges if since < 0)
    return int((2**63 - 1 - overdue) // max(sum(weight for weight, _ in charges), 1))


def _modes(
    instance: Instance, operations: Records, source: Ints, pool: Ints, tick: int, pinned: int
) -> tuple[Records, Ints]:
    """The modes of the free operations, with room for those of the pinned ones, and the instance's
    number for each."""
    index, owner = ranges(instance.first_mode[source], instance.first_mode[source + 1])
    machine, duration = instance.mode_machine[index], instance.mode_duration[index]
    kept = (pool[machine] == machine) & ~instance.too_large[index]
    owner, machine, duration = owner[kept], machine[kept], duration[kept]
    edges = np.searchsorted(owner, np.arange(len(source) + 1))
    operations["first_mode"], operations["end_mode"] = edges[:-1], edges[1:]
    workable = instance.workable_mode[source][owner]
    is_witness = (machine == pool[instance.mode_machine[workable]]) & (
        duration == instance.mode_duration[workable]
    )
    operations["witness_mode"][owner[is_witness]] = np.flatnonzero(is_witness)
    modes = np.zeros(len(owner) + pinned, MODE)
    own = modes[: len(owner)]
    own["machine"], own["duration"] = machine, duration // tick
    own["family"], own["pauses"] = instance.family[source][owner], instance.resumable[source][owner]
    own["size"] = instance.size[source][owner]
    own["lead_in"] = instance.setup[source][owner] // tick
    own["resumable"] = own["pauses"]
    own["fixed"] = (instance.appointment != NOT_FIXED)[source][owner]
    return modes, index[kept]


def _pin(operations: Records, modes: Records, available: Availability, now: int, tick: int) -> None:
    """Work that has begun starts one tick before now, when no calendar has a stop."""
    machine, start, end, family, size = available.pinned
    free, count = len(operations) - len(machine), np.arange(len(machine))
    own, mode = operations[free:], modes[len(modes) - len(machine) :]
    start = np.where(start == BEGUN, now - 1, start // tick)
    own["release"] = own["deadline"] = own["witness"] = start
    own["first_mode"] = own["witness_mode"] = len(modes) - len(machine) + count
    own["end_mode"] = own["first_mode"] + 1
    own["block"] = operations["block"][:free].max(initial=-1) + 1 + count
    own["anchor"] = own["product"] = NONE
    mode["machine"], mode["duration"], mode["family"] = machine, end // tick - start, family
    mode["pinned"] = mode["fixed"] = mode["pauses"] = True
    mode["size"] = size


@kernel
def _count_pinned_work(stops: Records, pinned: Records, modes: Records) -> None:
    """Turn elapsed ticks into working ticks, so that pinned work is like any that pauses."""
    for index in range(len(pinned)):
        start, mode = pinned[index].witness, modes[pinned[index].witness_mode]
        if mode.pauses:
            mode.duration = work_between(stops, mode.calendar, start, start + mode.duration)


def _machines(instance: Instance, modes: Records, pool: Ints, calendars: Ints) -> Records:
    machines, capacity = np.zeros(len(calendars), MACHINE), np.zeros(len(calendars), np.int64)
    capacity[len(pool) :] = len(modes)
    np.add.at(capacity, pool, instance.places)
    users = np.bincount(modes["machine"][modes["duration"] > 0], minlength=len(calendars))
    machines["capacity"] = np.minimum(capacity, users)
    machines["first_place"] = np.cumsum(machines["capacity"]) - machines["capacity"]
    machines["calendar"], machines["limited"] = calendars, capacity < users
    return machines


def _mirrored(shop: Shop, calendars: list[Stops]) -> Shop:
    """Releases would become deadlines, which the decoder cannot keep, so the mirror has none.
    Nor has it setups, which would come last. Its `completes` stay the forward ones, unread."""
    forward, operations, modes = shop.operations, shop.operations.copy(), shop.modes.copy()
    for edge in ("first", "end"):
        operations[f"{edge}_predecessor"] = forward[f"{edge}_successor"]
        operations[f"{edge}_successor"] = forward[f"{edge}_predecessor"]
    operations["follows"] = ~forward["follows"]
    operations["release"], operations["deadline"] = -NEVER, NEVER
    operations["end_handover"] = forward["first_handover"]
    crew = np.empty(shop.traits["most_needs"], np.int64)
    _reverse_witnesses(for_staffing(shop), operations, crew)
    modes["setup"], modes["mirrored"] = 0, True
    structure.set_turns(operations, shop.arcs)
    transpose_changeovers(modes)
    stops, _ = pack_calendars([each.mirrored() for each in calendars])
    return shop._replace(operations=operations, modes=modes, stops=stops)


@kernel
def _reverse_witnesses(shop: Shop, operations: Records, crew: Ints) -> None:
    for index in range(len(operations)):
        own = operations[index]
        mode = shop.modes[own.witness_mode]
        if shop.blocks[own.block].held:
            staff_as_witness(shop, mode, crew)
            own.witness = -end_of(shop.stops, mode, own.witness)
        else:
            own.witness = -own.witness - mode.duration
