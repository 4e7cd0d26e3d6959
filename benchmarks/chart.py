"""How soon the chart of a large plan opens in Chromium, and how smoothly it pans."""

import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser

from benchmarks.factory import order_book
from benchmarks.harness import Page, new_parser
from hgsa_client import Client, embedded_server
from hgsa_client.charts import gantt_html
from tests.e2e.browser.chromium import chromium

ORDERS_PER_SHOP = 40
OPENINGS = 5
FRAMES = 60
_PAN = """async (frames) => {
  const canvas = document.querySelector(".rows canvas");
  for (let frame = 0; frame < frames; frame++) {
    canvas.dispatchEvent(new WheelEvent("wheel", { deltaX: 10, cancelable: true }));
    await new Promise(requestAnimationFrame);
  }
}"""


def open_and_pan(browser: Browser, chart: Path) -> tuple[float, float, float]:
    """The seconds until it is drawn, and the processor's seconds for that and for each frame."""
    tab = browser.new_page(viewport={"width": 1920, "height": 1080})
    session = tab.context.new_cdp_session(tab)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return float(next(each["value"] for each in metrics if each["name"] == "TaskDuration"))

    began = time.perf_counter()
    tab.goto(chart.as_uri())
    tab.wait_for_selector(".rows canvas[aria-busy=false]")
    opened, opening = time.perf_counter() - began, busy()
    tab.get_by_role("button", name="Zoom in").click()  # once, so that the most bars are in view
    before = busy()
    tab.evaluate(_PAN, FRAMES)
    frame = (busy() - before) / FRAMES
    tab.close()
    return opened, opening, frame


def main() -> None:
    parser = new_parser(__doc__, seeds=[1])
    parser.add_argument("--orders", type=int, default=700, help="default: %(default)s")
    options = parser.parse_args()
    page, rows = Page("chart", options), []
    with (
        embedded_server() as address,
        Client(address) as client,
        chromium() as browser,
        tempfile.TemporaryDirectory() as folder,
    ):
        for seed in options.seeds:
            problem = order_book(options.orders, -(-options.orders // ORDERS_PER_SHOP), seed)
            result = client.solve(problem, time_limit=10)
            chart, began = Path(folder) / "chart.html", time.process_time()
            chart.write_text(gantt_html(problem, result), "utf-8")
            written = time.process_time() - began
            runs = [open_and_pan(browser, chart) for _ in range(OPENINGS)]
            opened, opening, frame = map(median, zip(*runs, strict=True))
            seconds = (f"{each:.2f} s" for each in (written, opened, opening))
            rows.append(
                [f"{len(result.schedule.operations):,}", *seconds, f"{1000 * frame:.0f} ms"]
            )
    header = ["operations", "written (CPU)", "opened", "opened (CPU)", "a frame of panning (CPU)"]
    page.table("The chart", header, rows)


if __name__ == "__main__":
    main()
