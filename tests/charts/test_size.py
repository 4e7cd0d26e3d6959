"""A chart does not grow as machines times the length of the plan."""

import tracemalloc

import pytest

from hgsa_client.charts import gantt_html, gantt_svg
from hgsa_shop.model.time.working_time import WorkingTime
from tests.charts.plans import on_hold
from tests.charts.reading import group


@pytest.mark.parametrize("draw", [gantt_svg, gantt_html])
@pytest.mark.parametrize("fold", [False, True])
def test_a_machine_costs_about_as_much_in_a_year_as_in_a_week(draw, fold):
    def cost(weeks: int) -> int:
        few, many = (len(draw(*on_hold(machines, weeks), fold=fold)) for machines in (4, 24))
        return many - few

    assert cost(52) < 1.2 * cost(1)


@pytest.mark.parametrize("fold", [False, True])
def test_the_svg_holds_no_more_of_the_shifts_than_its_width_can_show(fold):
    one, eight = (len(gantt_svg(*on_hold(4, weeks), fold=fold)) for weeks in (52, 416))
    assert eight < 1.2 * one < 250_000


def test_shifts_too_fine_to_draw_are_shaded_by_their_share():
    problem, result = on_hold(2, 208)
    problem.machines[1].calendar_id = problem.machines[0].calendar_id
    bands = group(gantt_svg(problem, result), "closed")
    widths = [float(each.get("width")) for each in bands]
    shaded = sum(w * float(each.get("opacity", 1)) for w, each in zip(widths, bands, strict=True))
    whole = float(bands[-1].get("x")) + widths[-1] - float(bands[0].get("x"))
    assert shaded / whole == pytest.approx(1 - 5 * 16 / 168, abs=0.03)


def test_work_that_pauses_for_years_holds_no_more_pauses_than_can_be_seen():
    def size(weeks: int) -> int:
        problem, result = on_hold(2, weeks)
        problem.products[1].operations[0].resumable = True
        result.schedule.operations[1].end = result.makespan
        return len(gantt_svg(problem, result))

    assert size(416) < 1.2 * size(52)


def test_the_memory_for_an_order_on_hold_does_not_grow_with_the_machines():
    def peak(machines: int) -> int:
        problem, result = on_hold(machines, 104)
        tracemalloc.start()
        try:
            gantt_svg(problem, result)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(24) < 2 * peak(4)


def test_years_of_shifts_are_listed_for_each_calendar_and_not_for_each_machine(monkeypatch):
    def listed(machines: int) -> int:
        spans.clear()
        gantt_svg(*on_hold(machines, 104))
        return len(spans)

    def off_shift(self, first, last):
        spans.extend(found := original(self, first, last))
        return found

    spans, original = [], WorkingTime.off_shift
    monkeypatch.setattr(WorkingTime, "off_shift", off_shift)
    assert listed(24) < 2 * listed(4)
