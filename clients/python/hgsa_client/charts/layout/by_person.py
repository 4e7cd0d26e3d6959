"""The view by person and tool: a bar for each one's share of an operation."""

from hgsa_client.charts.layout import styles
from hgsa_client.charts.layout.bars import Bars
from hgsa_client.charts.layout.lanes import add_row, stops
from hgsa_client.charts.layout.scene import Row, Scene
from hgsa_shop.model.time.intervals import Span, outside
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.staffing import Worker

_TITLES = {(False,): "By person", (True,): "By tool", (False, True): "By person and tool"}


def by_person(
    plan: Plan, workers: list[Worker], bars: Bars, loads: list[Row], axis: Span
) -> tuple[Scene, list[int]]:
    """The view, and the operation of each of its bars."""
    rows, operations = list[Row](), list[int]()
    for worker, load in zip(workers, loads, strict=True):
        lanes = add_row(rows, load, (stint.span for stint in worker.stints))
        for stint, lane in zip(worker.stints, lanes, strict=True):
            operation, pauses = stint.booking.operation, outside(stint.work, *stint.span)
            detail = plan.shop.operations[operation].id + " (setup)" * stint.booking.setup_only
            bars.add(len(operations), operation, lane, stint.span, pauses, detail)
            operations.append(operation)
    calendars, hours = [it.calendar_id for it in workers], [it.working for it in workers]
    return Scene(
        "people",
        _TITLES[tuple(sorted({worker.is_tool for worker in workers}))],
        "Utilisation",
        *axis,
        rows,
        layers=bars.drawn(),
        targets=bars.targets(),
        bands=stops(calendars, hours, axis, (styles.OFF_SHIFT, styles.AWAY)),
    ), operations
