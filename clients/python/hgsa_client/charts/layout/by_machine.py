"""The view by machine: a lane for each busy place, and a bar for each operation or load."""

from hgsa_client.charts.layout import styles
from hgsa_client.charts.layout.bars import Bars
from hgsa_client.charts.layout.lanes import add_row, stops
from hgsa_client.charts.layout.scene import LinkLines, Row, Scene
from hgsa_client.charts.layout.utilisation import Utilisation
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import OperationLink


def by_machine(
    plan: Plan, bars: Bars, load: Utilisation, axis: Span, order_links: list[OperationLink]
) -> Scene:
    rows, lanes = _lanes(plan, load)
    for operation, (details, lane) in enumerate(zip(plan.shop.operations, lanes, strict=True)):
        span = plan.start[operation], plan.end[operation]
        bars.add(operation, operation, lane, span, plan.pauses[operation], details.id)
    for number, (first, *_) in enumerate(plan.loads):
        bars.add_load(number, lanes[first])
    for operation in sorted(each for turns in plan.turns for each in turns):
        for piece in plan.changeover(operation):
            bars.layers[styles.CHANGEOVER].add(operation, lanes[operation], piece)
    zero_waits, longest_waits = LinkLines(styles.ZERO_WAIT, []), LinkLines(styles.LONGEST_WAIT, [])
    for before, after, least, most in plan.links:
        if least:
            waited = min(plan.end[before] + least, axis[1])
            bars.layers[styles.WAIT].add(before, lanes[before], (plan.end[before], waited))
        if most is not None:
            (longest_waits if most else zero_waits).ends.append((before, after))
    batched = [link for link in plan.links if plan.shop.batches(link) > 1]
    first_batches = LinkLines(
        styles.FIRST_BATCH,
        [link[:2] for link in batched],
        [(plan.batches_done(link.before)[0], plan.start[link.after]) for link in batched],
    )
    feeding = LinkLines(styles.ORDER_LINK, [(link.before, link.after) for link in order_links])
    calendars = [machine.calendar_id for machine in plan.shop.problem.machines]
    return Scene(
        "machines",
        "By machine",
        "Utilisation",
        *axis,
        rows,
        layers=bars.drawn(),
        targets=bars.targets(),
        bands=stops(calendars, plan.shop.working, axis),
        links=[
            links for links in (zero_waits, longest_waits, first_batches, feeding) if links.ends
        ],
    )


def _lanes(plan: Plan, load: Utilisation) -> tuple[list[Row], list[int]]:
    """Facts that overlap get a lane each, and a milestone is in its machine's first."""
    rows, lanes = list[Row](), dict[int, int]()
    for machine, sequence in enumerate(plan.turns):
        spans = ((plan.start[each], plan.end[each]) for each in sequence)
        lanes.update(zip(sequence, add_row(rows, load.rows[machine], spans), strict=True))
    lanes |= {operation: lanes[members[0]] for operation, members in plan.load_of.items()}
    return rows, [lanes.get(each, rows[machine].lane) for each, machine in enumerate(plan.machine)]
