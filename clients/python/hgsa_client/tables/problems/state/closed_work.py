"""Takes the steps that are done or cancelled out of an order, and closes the gaps."""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from hgsa_client.tables.problems.routing import Routing, Step, Wait, WorkTimes
from hgsa_client.tables.problems.state.bookings import StepBooking
from hgsa_client.tables.shop.machines import NO_MACHINE


def closed_steps(
    routing: Routing, bookings: dict[str, StepBooking], in_plan: Collection[str]
) -> tuple[set[str], set[str]]:
    """Those that are cancelled, and those that are done at no known time.

    Work with a time stays as a fact, and so does work that the plan in force can place.
    """
    cancelled = {name for name, booking in bookings.items() if booking.is_cancelled}
    done = [
        name
        for name, (_, _, report, *_) in bookings.items()
        if report and report.status == "done" and not report.times() and name not in in_plan
    ]
    found = set(done)
    for name in done:  # what it waited for is done too, unless the shop says otherwise
        for earlier in routing.steps[name].predecessors:
            is_unreported = earlier not in bookings or earlier in cancelled
            if is_unreported and earlier not in found and earlier not in in_plan:
                found.add(earlier)
                done.append(earlier)
    return cancelled, found - cancelled


def without(routing: Routing, cancelled: set[str], done: set[str]) -> Routing:
    """A done step whose successor has to wait stays as a milestone, so that the wait is kept."""
    gone = cancelled | done
    marks = {
        it.earlier
        for it in routing.waits
        if it.least and it.earlier in done and it.later not in gone
    }
    gone -= marks
    least = {(it.earlier, it.later): it.least for it in routing.waits}
    # For each step, the remaining ones that it comes after, and the wait after each.
    before: dict[str, dict[str, Fraction]] = {}
    for name in routing.running_order():
        before[name] = {}
        for earlier in routing.steps[name].predecessors:
            own = {earlier: least.get((earlier, name), Fraction(0)) * (name in cancelled)}
            before[name] |= before.get(earlier, {}) if earlier in gone else own
    steps = {
        name: milestone(name) if name in marks else replace(step)
        for name, step in routing.steps.items()
        if name not in gone
    }
    waits = [
        it._replace(most=None) if marks & {it.earlier, it.later} else it
        for it in routing.waits
        if gone.isdisjoint(it[:2]) and it.later not in marks
    ]
    for name, step in steps.items():
        direct = routing.steps[name].predecessors
        step.predecessors = dict.fromkeys(before[name])
        waits += [
            Wait(it, name, wait, None)
            for it, wait in before[name].items()
            if wait and it not in direct
        ]
    groups = (
        [it for it in members if it in steps and it not in marks] for members in routing.groups
    )
    followed = {it for step in steps.values() for it in step.predecessors}
    lead_outs = {
        it: wait
        for name in cancelled
        for it, wait in before[name].items()
        if wait and it not in followed
    }
    return replace(
        routing,
        steps=steps,
        waits=waits,
        groups=[members for members in groups if len(members) > 1],
        lead_ins={it: wait for it, wait in routing.lead_ins.items() if it in steps},
        lead_outs=lead_outs | {it: wait for it, wait in routing.lead_outs.items() if it in steps},
    )


def with_outer_waits(routing: Routing, begun: Collection[str], over: Collection[str]) -> Routing:
    """A wait before a first step, or after a last one, ends at a milestone of its own."""
    lead_ins = {name: wait for name, wait in routing.lead_ins.items() if name not in begun}
    lead_outs = {name: wait for name, wait in routing.lead_outs.items() if name not in over}
    if not (lead_ins or lead_outs):
        return routing
    steps, waits = dict(routing.steps), list(routing.waits)
    for name, wait in lead_ins.items():
        mark = _unused(f"wait before {name}", steps)
        steps = {
            mark: milestone(mark),
            **steps,
            name: replace(steps[name], predecessors={mark: None}),
        }
        waits.append(Wait(mark, name, wait, None))
    for name, wait in lead_outs.items():
        mark = _unused(f"wait after {name}", steps)
        steps[mark] = replace(milestone(mark), predecessors={name: None})
        waits.append(Wait(name, mark, wait, None))
    return replace(routing, steps=steps, waits=waits)


def milestone(name: str) -> Step:
    return Step(name, name, work={NO_MACHINE: WorkTimes()})


def _unused(name: str, steps: Collection[str]) -> str:
    return _unused(f"{name}'", steps) if name in steps else name
