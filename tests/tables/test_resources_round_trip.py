import pytest
from google.protobuf.json_format import ParseDict

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.tables import NamedBytes, TableOptions, read_problem
from hgsa_client.tables.writing.losses import check_same
from hgsa_client.tables.writing.problems import render_files

ODD = 'A + "B" (setup)|2 x C'
HOURS = {"weekdays": [1, 2], "start": "06:00", "end": "14:00"}
WORKS = {
    "timeUnit": "60s",
    "timeOrigin": "2026-03-02T05:00:00Z",
    "timeZone": "Europe/Berlin",
    "calendars": [{"id": "Early", "shifts": [HOURS]}],
    "machines": [{"id": "M"}, {"id": "N"}],
    "resources": [
        {"id": "Ann", "calendarId": "Early", "downtime": [{"start": 5, "end": 9}]},
        {"id": ODD, "capacity": 3},
        {"id": "7", "isTool": True, "capacity": 1},
        {"id": "Post", "holders": [{"id": "Bo", "downtime": [{"start": 1, "end": 2}]}]},
    ],
    "products": [
        {
            "id": "P",
            "operations": [
                {
                    "id": "a",
                    "machineId": "M",
                    "duration": 60,
                    "setupDuration": 10,
                    "needs": [
                        {"resourceIds": ["Ann", "Post"], "setupOnly": True},
                        {"resourceIds": [ODD], "amount": 2},
                    ],
                    "alternatives": [
                        {"machineId": "N", "duration": 70, "needs": [{"resourceIds": ["7"]}]}
                    ],
                    "actual": {"start": 0, "resourceIds": ["Post", ODD]},
                },
                {"id": "b", "machineId": "N", "duration": 5, "releaseTime": 90},
            ],
        },
        {"id": "Q", "releaseTime": 3, "operations": [{"id": "a", "machineId": "M", "duration": 5}]},
    ],
    "links": [
        {"fromProductId": "P", "fromOperationId": "b", "toProductId": "Q", "minWait": 7},
        {"fromProductId": "P", "toProductId": "Q", "toOperationId": "a"},
    ],
}
APART = dict.fromkeys(("downtime", "shifts", "people", "tools", "links"), ".csv")


@pytest.mark.parametrize(("suffix", "apart"), [(".xlsx", {}), (".csv", APART)])
def test_every_field_comes_back(suffix, apart):
    problem = ParseDict(WORKS, Problem())
    routing, *others = render_files(problem, suffix, **apart)
    beside = {kind: NamedBytes(kind, data) for kind, data in zip(apart, others, strict=True)}
    again = read_problem(routing, "works", TableOptions(**beside)).problem
    check_same(problem, again)
    assert again.products[0].operations[0].needs == problem.products[0].operations[0].needs
