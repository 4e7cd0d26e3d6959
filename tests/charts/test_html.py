"""What can be seen without a browser. tests/e2e/browser has the rest."""

import json
import re

from hgsa_client.charts import gantt_html
from tests.charts.plans import MARKUP, Row, planned, shrink_fit


def data_of(html: str) -> dict:
    [data] = re.findall(r'<script type="application/json" id="data">(.*?)</script>', html)
    return json.loads(data)


def test_the_page_refers_to_no_other_file():
    html = gantt_html(*shrink_fit())
    assert [url[:5] for url in re.findall(r'(?:src|href)="([^"]*)"', html)] == ["data:"]


def test_the_page_holds_the_figures():
    assert data_of(gantt_html(*planned(Row("a", "saw", 0, 2000))))["figures"][:3] == [
        ["Makespan", "2,000"],
        ["Lower bound", "1,000"],
        ["Gap", "50.0%"],
    ]


def test_ids_cannot_end_the_script_that_holds_them():
    problem, result = planned(Row(MARKUP, MARKUP, 0, 5, product=MARKUP))
    problem.name = MARKUP
    html = gantt_html(problem, result)
    assert "<img" not in html
    assert data_of(html)["shop"]["operations"] == [MARKUP]
