"""Every request here goes to the test's own dashboard. Only its headers name another site."""

import pytest

from hgsa_client.dashboard import Dashboard
from tests.dashboard.visitor import Visitor, request

START = "/solves?time_limit=1"


@pytest.fixture(scope="module")
def url():
    with Dashboard(allowed_hosts=["Wall.example"]) as dashboard:
        yield dashboard.url


def status(url: str, path: str, **headers: str) -> int:
    with request(url, "GET", path, **headers) as response:
        return response.status


@pytest.mark.parametrize("host", ["localhost:1", "127.0.0.1", "[::1]:80", "wall.example:8050"])
def test_it_answers_to_its_own_names(url, host):
    assert status(url, "/", host=host) == 200


@pytest.mark.parametrize(
    "host", ["other.example", "127.0.0.1.example", "localhost.example", "[", ""]
)
@pytest.mark.parametrize("path", ["/", "/events"])
def test_a_name_rebound_to_this_address_gets_nothing(url, host, path):
    assert status(url, path, host=host, origin=f"http://{host}") == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "http://other.example"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
        {"sec_fetch_site": "cross-site"},
        {"sec_fetch_site": "same-site"},
    ],
)
def test_another_origin_gets_no_key_and_cannot_use_one(visitor, headers):
    assert status(visitor.url, "/events", **headers) == 403
    assert visitor.ask("POST", START, **headers) == (
        403,
        b"Only the dashboard's own page may do this.",
    )


def test_a_solve_needs_the_key_of_an_open_page(visitor):
    with request(visitor.url, "POST", START) as response:
        assert response.status == 403
    assert visitor.ask("POST", START, origin=visitor.url.rstrip("/"))[0] == 201


def test_a_link_may_open_the_page_but_no_site_may_frame_it(url):
    with request(url, "GET", "/", sec_fetch_site="cross-site") as response:
        assert response.status == 200
        assert response.headers["content-security-policy"] == "frame-ancestors 'none'"


def test_a_dashboard_with_no_client_starts_nothing(url):
    with Visitor(url) as visitor:
        assert visitor.submit() == (403, "This dashboard only shows solves.")
