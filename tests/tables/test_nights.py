"""Nights that are listed as downtime are asked about, if the plan could outrun them."""

import pytest

from tests.tables.making import HEADER, MONDAY, offered, read

NIGHTS = "machine,start,end\n" + "".join(
    f"M,2026-03-0{day} 22:00,2026-03-0{day + 1} 06:00\n" for day in (2, 3, 4)
)
LATE = "2026-03-05 23:00"


def test_work_that_surely_ends_within_them_is_not_asked_about():
    links = "from order,to order,wait\nP,Q,20 h"
    assert read(f"{HEADER}\nP,a,M,5\nQ,b,M,5", downtime=NIGHTS, links=links, **MONDAY).problem.links


@pytest.mark.parametrize(
    ("routing", "tables"),
    [
        (f"{HEADER},release\nP,a,M,5,{LATE}\nP,b,M,5,", {}),
        (f"{HEADER},release\nP,a,M,5,\nP,b,M,5,{LATE}", {}),
        (f"{HEADER}\nP,a,M,5\nQ,b,M,5", {"links": "from order,to order,wait\nP,Q,89 h"}),
        (f"{HEADER},operator\nP,a,M,5,Ann", {"downtime": f"{NIGHTS}Ann,2026-03-02 06:00,{LATE}"}),
    ],
    ids=["an order's release", "a step's release", "a link's wait", "an absence"],
)
def test_whatever_can_hold_work_back_beyond_them_counts(routing, tables):
    options = MONDAY | {"downtime": NIGHTS} | tables
    assert offered(routing, **options) == ["--after-downtime round-the-clock"]
