"""Remakes the README's pictures from real solves of the example.

From the repository's root, with chromium on PATH:  .venv/bin/python -m docs.images.remake
"""

from pathlib import Path

from hgsa_client import Client, embedded_server
from hgsa_client.charts import History, gantt_svg
from hgsa_client.dashboard import Dashboard
from hgsa_client.example import example_problem
from tests.e2e.browser.chromium import chromium

HERE = Path(__file__).parent
SECONDS = 10


def main() -> None:
    with embedded_server() as address, Client(address) as client, chromium() as browser:
        problem, history = example_problem(), History()
        for response in client.stream(problem, time_limit=SECONDS):
            if response.HasField("progress"):
                history.add(response.progress)
        page = browser.new_page(viewport={"width": 1440, "height": 1000})
        page.set_content(gantt_svg(problem, response.result, history))
        page.locator("svg").screenshot(path=HERE / "gantt.png")

        with Dashboard(client=client) as dashboard:
            page.goto(dashboard.url)
            page.get_by_role("button", name="Solve the example").click()
            page.get_by_text("Searching").wait_for()
            page.wait_for_timeout(600 * SECONDS)
            page.screenshot(path=HERE / "dashboard.png")


if __name__ == "__main__":
    main()
