"""The views of the .html chart that answer a planner's questions."""

import pytest
from playwright.sync_api import expect

from hgsa_client.charts import gantt_html
from hgsa_client.charts.page import WEB
from hgsa_client.charts.page import page as chart_page
from tests.charts.loaded import before_the_breakdown, broken_down, due_at_the_weekend, hardened
from tests.charts.plans import MARKUP, Row, planned, renamed, replanned, two_days
from tests.charts.reading import data_of
from tests.charts.staffed import staffed
from tests.e2e.browser.pages import (
    details,
    gantt_canvas,
    painted_rows,
    painted_words,
    products_painted,
    scrolls,
)

# Each canvas's pixels less its size on the page, as the browser is about to show it.
_STRETCH_WHEN_NARROWED = """() => new Promise((resolve) => {
  const canvas = document.querySelector(".rows canvas");
  document.body.style.cssText = "width: 700px; height: 600px";
  new ResizeObserver(() => {
    resolve([canvas.width - canvas.clientWidth, canvas.height - canvas.clientHeight]);
  }).observe(canvas);
})"""
_RECORD_LABELS = """(canvas) => {
  const context = canvas.getContext("2d");
  canvas.labels = [];
  context.fillText = (text, x) => {
    const half = context.measureText(text).width / 2;
    if (/^(WO-)?[12]\\d$/.test(text)) canvas.labels.push([x - half, x + half]);
  };
}"""
_OFFER = """view.gantt.actions = ({ product_id, operation_id, is_open }) => [
  ["Pin", () => (document.title = `${product_id} ${operation_id} ${is_open}`)],
];"""


def press(page, *keys) -> dict[str, str]:
    for key in keys:
        page.get_by_role("application").press(key)
    return details(page)


def test_an_operation_tells_of_its_changeover_its_pause_and_its_wait(open_chart):
    page = open_chart(*two_days())
    expected = {
        "Family": "brass",
        "Changeover": "1 h",
        "Duration": "4 h",
        "Paused": "16 h",
        "Order due": "Tue 2027-03-23 08:00 (5 h late)",
    }
    assert expected.items() <= press(page, "Home", "ArrowRight").items()
    assert press(page, *["ArrowDown"] * 3)["Waits for"] == "bake (then at least 2 h)"


def test_folding_the_night_gives_its_width_to_the_work(open_chart):
    page = open_chart(*two_days())

    def first_bar() -> int:
        _, left, right = painted_rows(page)[0][1][0]
        return right - left

    unfolded = first_bar()
    page.get_by_role("button", name="Fold closed time").click()
    assert first_bar() == pytest.approx(unfolded * 31 / 15, abs=4)
    words = painted_words(page)
    assert {"Mon 22 Mar", "Tue 23 Mar", "12:00"} <= set(words)
    assert "20:00" not in words


def test_the_view_by_order_says_which_are_late_and_why(open_chart):
    page = open_chart(*two_days())
    expect(page.get_by_text("2 of 3 orders are late. The worst is B, by 5 h.")).to_be_visible()
    page.get_by_role("button", name="By order").click()
    assert {"3 h late", "on time", "5 h late"} <= set(painted_words(page))
    expected = {
        "Operation": "C",
        "Alone in the shop": "just as late",
        "Work": "5 h",
        "In all": "7 h",
    }
    assert expected.items() <= press(page, "Home").items()


def test_the_parts_of_a_late_order_are_drawn_to_scale_and_lead_to_its_work(open_chart):
    page = open_chart(*two_days())
    page.get_by_role("button", name="Why late").click()
    worst = page.locator(".lateness article").first
    expect(worst).to_contain_text("It waits 5 h for lathe, behind A.")
    widths = [part.bounding_box()["width"] for part in worst.locator(".split span").all()]
    assert [round(31 * width / sum(widths)) for width in widths] == [7, 2, 5, 1, 16]
    worst.get_by_role("button", name="B").click()
    assert {product for row in products_painted(page) for product in row} == {"B"}


def test_the_load_is_shown_by_day(open_chart):
    page = open_chart(*two_days())
    page.get_by_role("button", name="Load by day").click()
    assert {"Mon 22 Mar", "100%", "25%"} <= set(painted_words(page))
    expected = {"Operation": "lathe", "Work and changeovers": "2 h", "Available": "8 h"}
    assert expected.items() <= press(page, "Home", "ArrowRight").items()


def test_a_replan_shows_now_and_picks_out_what_changed(open_chart):
    old_plan = two_days()[1].schedule
    old_plan.operations[2].start = 0
    del old_plan.operations[4]
    page = open_chart(*replanned(), old_plan=old_plan)
    assert "Now" in painted_words(page)
    states = [press(page, key)["State"] for key in ("Home", "ArrowRight")]
    assert states == ["finished", "changed"]
    assert details(page)["Was"] == "on lathe at Mon 2027-03-22 06:00"
    assert press(page, *["ArrowDown"] * 3)["State"] == "new"
    page.get_by_role("application").blur()
    page.get_by_role("button", name="Changed").click()
    assert [set(row) for row in products_painted(page)] == [{"B"}]


def test_ids_stay_text_in_every_view(open_chart):
    page = open_chart(*renamed(MARKUP, *two_days()))
    page.get_by_role("button", name="By order").click()
    assert MARKUP in press(page, "Home", "ArrowDown", "ArrowDown")["Why"]
    page.get_by_role("button", name="Load by day").click()
    assert press(page, "Home")["Operation"] == MARKUP
    page.get_by_role("button", name="Why late").click()
    expect(page.locator(".cause").first).to_contain_text(MARKUP)
    assert (page.title(), page.locator("img").count()) == ("Schedule", 0)


def test_a_chart_of_many_rows_is_never_shown_stretched(open_chart):
    rows = [Row("cut", f"M{n}", n, n + 9, product=f"job-{n}") for n in range(600)]
    page = open_chart(*planned(*rows))
    gantt_canvas(page)
    assert not scrolls(page)
    assert page.evaluate(_STRETCH_WHEN_NARROWED) == [0, 0]


def test_the_details_name_people_tools_and_links_and_each_person_has_their_share(open_chart):
    page = open_chart(*staffed())
    assert {"People": "Sam (setup), Anna, Ben", "Tools": "jig"}.items() <= press(page, "n").items()
    assert press(page, "n")["Feeds"] == "C / pack"
    assert press(page, "n")["Waits for"] == "B / mill (then at least 1 h)"
    page.get_by_role("button", name="By person and tool").click()
    share = "Anna: Mon 2027-03-22 06:00 to Mon 2027-03-22 14:00"
    assert press(page, "Home")["This share"] == share
    page.get_by_role("searchbox").fill("sam")
    expect(page.locator(".found")).to_have_text("4 found")


def test_each_order_in_a_load_can_be_pointed_at(open_chart):
    page = open_chart(*hardened())
    assert {"A, B", "80%"} <= set(painted_words(page))
    seen = []
    for y, [(_, left, _), *_] in painted_rows(page)[1:]:
        gantt_canvas(page).hover(position={"x": left + 5, "y": y})
        seen.append(details(page))
    assert [(it["Order"], it["Loaded with"]) for it in seen] == [
        ("B", "A / harden"),
        ("A", "B / harden"),
    ]
    expected = {"Load": "8 of 10 (80% full)", "Its size": "5", "Changeover": "1 h", "Item": "Gear"}
    assert expected.items() <= seen[0].items()


def test_a_replan_calls_a_stopped_job_stopped_and_says_what_slid(open_chart):
    page = open_chart(*broken_down(), old_plan=before_the_breakdown().schedule)
    assert press(page, "Home")["State"] == "stopped"
    assert press(page, "End")["Was"] == "at 4, 5 sooner"


def test_no_label_is_cut_by_the_edge_of_the_view(open_chart):
    rows = [Row("cut", "saw", 10 * n, 10 * n + 10, product=f"WO-{n}") for n in range(10, 30)]
    page = open_chart(*planned(*rows))
    page.get_by_role("button", name="Zoom in").click()
    canvas, edges = gantt_canvas(page), painted_rows(page)[0][1]
    canvas.evaluate(_RECORD_LABELS)
    for _ in range(20):
        canvas.dispatch_event("wheel", {"deltaX": 7})
        gantt_canvas(page)
    labels = canvas.evaluate("(canvas) => canvas.labels")
    assert edges[0][1] <= min(left for left, _ in labels)
    assert max(right for _, right in labels) <= edges[-1][2]


def test_a_due_time_in_folded_time_names_its_day(open_chart):
    page = open_chart(*due_at_the_weekend(), fold=True)
    page.get_by_role("button", name="By order").click()
    assert {"Fri 26", "Sat 27"} <= set(painted_words(page))


def test_a_page_that_embeds_the_chart_can_offer_a_button_on_a_step(open_page, tmp_path):
    (tmp_path / "offer.js").write_text(_OFFER)
    data = data_of(gantt_html(*two_days()))
    path = tmp_path / "chart.html"
    path.write_text(chart_page("", [WEB / "chart.js", tmp_path / "offer.js"], data), "utf-8")
    page = open_page(path.as_uri())
    y, [(_, left, _), *_] = painted_rows(page)[0]
    gantt_canvas(page).click(position={"x": left + 9, "y": y})
    page.get_by_role("button", name="Pin").click()
    expect(page).to_have_title("A turn true")
    press(page, "Home", "ArrowRight", "Enter")
    page.keyboard.press("Enter")
    expect(page).to_have_title("B turn true")
