"""The view by order: release, work, due time and lateness, with the first due at the top."""

from hgsa_client.charts.layout import styles
from hgsa_client.charts.layout.scene import Bands, Layer, LinkLines, Row, Scene
from hgsa_client.charts.palette import product_colour
from hgsa_client.ticks import Clock
from hgsa_shop.explaining.report import OrderReport
from hgsa_shop.model.time.intervals import Span, merged
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import OperationLink

_BACK_TO_FRONT = (
    *(styles.LATE, styles.WAITING, styles.WORK),
    *(styles.RELEASE, styles.MATERIAL, styles.DUE, styles.ORDER),
)


def by_order(
    plan: Plan,
    reports: list[OrderReport],
    axis: Span,
    closed: list[Span],
    clock: Clock,
    links: list[OperationLink],
) -> Scene:
    left, right = axis
    layers = [Layer(style, "product") for style in _BACK_TO_FRONT]
    late, waiting, work, release, material, due, whole = layers
    rows = []
    for lane, product in enumerate(sorted(range(len(reports)), key=lambda it: _rank(reports[it]))):
        report = reports[product]
        rows.append(
            Row(report.product_id, lane, 1, _note(report, clock), alert=report.tardiness > 0)
        )
        released = plan.shop.problem.products[product].release_time
        begins = max(min(max(released, report.since), report.start), left)
        waiting.add(product, lane, (begins, report.completion))
        for span in merged(it for each in plan.shop.members[product] for it in plan.work(each)):
            work.add(product, lane, span, product_colour(product))
        if left < released <= right:
            release.add(product, lane, (released, released))
        arrivals = {plan.shop.material.get(each, left) for each in plan.shop.members[product]}
        for arrives in sorted(it for it in arrivals if left < it <= right):
            material.add(product, lane, (arrives, arrives))
        if report.due_time is not None and left <= report.due_time <= right:
            due.add(product, lane, (report.due_time, report.due_time))
        if report.due_time is not None and report.tardiness:
            late.add(product, lane, (max(report.due_time, left), report.completion))
        whole.add(product, lane, axis)
    feeding = LinkLines(
        styles.ORDER_LINK,
        [(plan.shop.product_of[it.before], plan.shop.product_of[it.after]) for it in links],
        [(plan.end[it.before], plan.start[it.after]) for it in links],
    )
    return Scene(
        "orders",
        "By order",
        "Against due time" if any(it.due_time is not None for it in reports) else "Complete",
        *axis,
        rows,
        layers=[layer for layer in layers if layer.item],
        targets=[whole] if rows else [],
        bands=[Bands(styles.CLOSED, list(range(len(rows))), closed)] if closed else [],
        links=[feeding] if links else [],
        compact=True,
    )


def _rank(report: OrderReport) -> tuple[bool, int]:
    """No plan changes this order, so rows keep their places while a search runs."""
    return report.due_time is None, report.due_time or 0


def _note(report: OrderReport, clock: Clock) -> str:
    if report.due_time is None:
        return clock.format_time(report.completion)
    return f"{clock.format_span(report.tardiness)} late" if report.tardiness else "on time"
