from datetime import UTC, datetime, timedelta
from xml.etree.ElementTree import Element, fromstring

import pytest

from hgsa_client.charts import gantt_svg
from hgsa_client.ticks import Clock
from tests.charts.plans import MARKUP, Row, one_cut, planned, shrink_fit


def group(svg: str, name: str) -> list[Element]:
    [found] = fromstring(svg).findall(f".//*[@id='{name}']")
    return list(found)


def texts(elements: list[Element]) -> list[str]:
    return [text for each in elements if (text := "".join(each.itertext()))]


def spans(svg: str, name: str) -> list[tuple[int, int]]:
    """The ticks that a group's rectangles cover, measured against the marks of the axis."""
    marks = {each.text: each.get("x") for each in group(svg, "axis")}
    zero, tick = float(marks["0"]), (float(marks["100"]) - float(marks["0"])) / 100
    boxes = [(float(each.get("x")) - zero, float(each.get("width"))) for each in group(svg, name)]
    return [(round(x / tick), round((x + width) / tick)) for x, width in boxes]


def test_each_bar_spans_its_times_on_the_row_of_its_machine_in_the_colour_of_its_product():
    svg = gantt_svg(*shrink_fit())
    assert spans(svg, "operations") == [(0, 40), (40, 90), (90, 100), (40, 60)]
    rows = {each.text: float(each.get("y")) for each in group(svg, "machines") if each.text}
    bars = group(svg, "operations")
    for bar, machine in zip(bars, ["mill", "oven", "press", "mill"], strict=True):
        assert 0 < rows[machine] - float(bar.get("y")) < float(bar.get("height"))
    gear, plate = (each.get("fill") for each in group(svg, "products")[::2])
    assert gear != plate
    assert [bar.get("fill") for bar in bars] == [gear, gear, gear, plate]


def test_the_chain_the_links_and_the_utilisation_are_shown():
    svg = gantt_svg(*shrink_fit())
    assert spans(svg, "chain") == [(0, 40), (40, 90), (90, 100)]
    press = group(svg, "operations")[2]
    assert group(svg, "links")[0].get("d").startswith(f"M{press.get('x')} ")
    assert texts(group(svg, "machines")) == ["mill", "60%", "oven", "50%", "press", "10%"]


def test_downtime_is_cut_to_the_plan():
    problem, result = shrink_fit()
    problem.machines[0].downtime.add(start=70, end=500)
    problem.machines[1].downtime.add(start=200, end=300)
    assert spans(gantt_svg(problem, result), "downtimes") == [(70, 100)]


def test_hover_details_are_in_the_users_unit_or_in_clock_time():
    problem, result = shrink_fit()
    problem.time_unit.FromTimedelta(timedelta(minutes=3))
    in_hours = gantt_svg(problem, result, clock=Clock.of(problem, "h"))
    assert texts(group(in_hours, "operations"))[1] == "gear / heat on oven: 2 h to 4.5 h"
    problem.time_origin.FromDatetime(datetime(2026, 3, 2, 6, tzinfo=UTC))
    dated = gantt_svg(problem, result, clock=Clock.of(problem, zone=UTC))
    assert texts(group(dated, "operations"))[1].endswith("2026-03-02 08:00 to 2026-03-02 10:30")


def test_the_curve_steps_down_to_the_result_above_the_bound():
    problem, result = planned(Row("cut", "saw", 10, 20))
    svg = gantt_svg(problem, result, [one_cut(end).progress for end in (40, 30)])
    bound, mean, best = (
        [float(point.split(",")[1]) for point in line.get("points").split()]
        for line in fromstring(svg).iterfind(".//{*}polyline")
    )
    ticks_a_pixel = (40 - 10) / (bound[0] - best[0])
    heights = [round(10 + (bound[0] - y) * ticks_a_pixel) for y in (*best, mean[0])]
    assert heights == [40, 40, 30, 30, 20, 20, 45]
    assert "polyline" not in gantt_svg(problem, result)


@pytest.mark.parametrize(
    ("name", "shown"), [(MARKUP, MARKUP), ("a\x00\x1b\uffff", r"a\x00\x1b\uffff")]
)
def test_ids_stay_text(name, shown):
    problem, result = planned(Row(name, name, 0, 5, product=name))
    problem.name = name
    svg = gantt_svg(problem, result)
    assert texts(group(svg, "operations")) == [f"{shown} / {shown} on {shown}: 0 to 5"]
    assert not fromstring(svg).findall(".//{*}img")


def test_a_plan_of_milestones_alone_is_drawn():
    [milestone] = group(gantt_svg(*planned(Row("sign off", "desk", 0, 0))), "operations")
    assert milestone.tag.endswith("path")
