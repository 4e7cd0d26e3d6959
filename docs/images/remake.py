"""Remakes the README's pictures from real solves of the example.

From the repository's root, with chromium on PATH:  .venv/bin/python -m docs.images.remake
"""

from io import BytesIO
from pathlib import Path

from PIL import Image

from hgsa_client import Client, embedded_server
from hgsa_client.charts import History, gantt_svg
from hgsa_client.dashboard import Dashboard
from hgsa_client.example import example_problem
from tests.e2e.browser.chromium import chromium

HERE = Path(__file__).parent
SECONDS = 10


def save(screenshot: bytes, name: str) -> None:
    """With a palette, which keeps the repository small."""
    picture = Image.open(BytesIO(screenshot)).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(HERE / name, optimize=True)


def main() -> None:
    with embedded_server() as address, Client(address) as client, chromium() as browser:
        problem, history = example_problem(), History()
        for response in client.stream(problem, time_limit=SECONDS):
            if response.HasField("progress"):
                history.add(response.progress)
        page = browser.new_page(viewport={"width": 1360, "height": 900}, device_scale_factor=1.5)
        page.set_content(gantt_svg(problem, response.result, history))
        save(page.locator("svg").screenshot(), "gantt.png")

        with Dashboard(client=client) as dashboard:
            page.goto(dashboard.url)
            page.get_by_role("button", name="Solve the example").click()
            page.get_by_text("Searching").wait_for()
            page.wait_for_timeout(600 * SECONDS)
            save(page.screenshot(), "dashboard.png")


if __name__ == "__main__":
    main()
