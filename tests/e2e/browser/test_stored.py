"""A browser queues solves on a server with a database, and finds them again."""

import pytest
from playwright.sync_api import expect

from hgsa.v1.scheduler_pb2 import STOP_REASON_STOPPED
from hgsa_client import read_result
from hgsa_client.dashboard import Dashboard
from hgsa_client.formats import render_problem
from tests.charts.plans import MARKUP
from tests.e2e.browser.pages import PHONE, button, download, option, painted_rows, solve
from tests.e2e.browser.programs import dashboard_process
from tests.e2e.programs import free_addresses
from tests.e2e.queue.solves import RUNNING, replica, tiny
from tests.service.problems import hard_problem


@pytest.fixture
def server(url):
    with replica(url, allow_watch=True, max_solves=1) as (running, _):
        yield running


@pytest.fixture
def hard(tmp_path):
    problem = hard_problem()
    problem.name = ""
    (path := tmp_path / "night.json").write_bytes(render_problem(problem, ".json"))
    return path


def rows(page):
    return page.locator("#stored-rows li")


def another_tab(page):
    """Closes this one."""
    address, tab = page.url, page.context.new_page()
    page.close()
    tab.goto(address)
    return tab


def test_a_solve_survives_its_tab_and_is_stopped_from_another(open_page, client, hard, tmp_path):
    with Dashboard(client=client) as dashboard:
        page = open_page(dashboard.url)
        solve(page, hard)
        assert painted_rows(page)
        stranger, page = open_page(dashboard.url), another_tab(page)
        expect(rows(page)).to_contain_text(["night.jsonrunning"])
        button(page, "Open night.json").click()
        assert painted_rows(page)
        button(page, "Stop").click()
        expect(page.locator(".status")).to_contain_text("Stopped. This is the best plan")
        expect(page.locator("#stored-counts")).to_have_text("1 done")
        assert read_result(download(page, "Result", tmp_path)).stop_reason == STOP_REASON_STOPPED
        expect(stranger.locator("#stored")).to_be_hidden()


def test_a_solve_is_deleted_only_once_that_is_confirmed(open_page, client, hard):
    with Dashboard(client=client) as dashboard:
        page = open_page(dashboard.url, PHONE)
        solve(page, hard)
        assert painted_rows(page)
        page.get_by_text("Stored solves").click()
        page.once("dialog", lambda asked: asked.dismiss())
        button(page, "Delete night.json").click()
        assert [each.state for each in client.list()] == [RUNNING]
        page.once("dialog", lambda asked: asked.accept())
        button(page, "Delete night.json").click()
        expect(page.locator("#stored")).to_be_hidden()
        expect(page.locator(".view")).to_have_count(0)
    assert list(client.list()) == []


def test_a_card_comes_back_after_a_reload_and_a_restart(open_page, client, hard):
    (address,) = free_addresses(1)
    with Dashboard(address, client=client, watch=client) as dashboard:
        page = open_page(dashboard.url)
        solve(page, hard)
        assert painted_rows(page)
        page.reload()
        assert painted_rows(page)
    expect(page.locator("#connection")).to_be_visible()
    with Dashboard(address, client=client, watch=client):
        expect(page.locator("#connection")).to_be_hidden()
        expect(page.locator(".view .status")).to_have_text(["Searching…"])
        button(page, "Close").click()
        expect(page.locator(".view")).to_have_count(0)
    assert [each.state for each in client.list()] == [RUNNING]


def test_what_was_left_out_is_still_named_in_a_later_tab(open_page, client, tmp_path):
    (path := tmp_path / "shop.csv").write_text(
        "product,operation,machine,duration (h)\nA,cut,saw,1.5\nB,cut,saw,2\n"
    )
    with Dashboard(client=client) as dashboard:
        page = open_page(dashboard.url)
        button(page, "Table options").click()
        button(page, "All options").click()
        option(page, "--skip-order").fill("B")
        solve(page, path)
        expect(page.locator(".status")).to_contain_text("Proven optimal")
        page = another_tab(page)
        button(page, "Open shop.csv").click()
        expect(page.locator(".cautions")).to_contain_text("Left out of this plan")
        expect(page.locator(".figures dd").first).to_have_text("1.5 h")


def test_a_browser_that_stores_nothing_says_so_and_still_solves(open_page, client):
    with Dashboard(client=client) as dashboard:
        page = open_page(dashboard.url)
        page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
        button(page, "Solve the example").click()
        expect(page.locator("#fault")).to_contain_text("no other tab will find it")
        assert painted_rows(page)


def test_a_wall_screen_lists_and_opens_other_callers_solves(open_page, server, client):
    client.wait(client.submit(tiny(MARKUP).problem))
    with dashboard_process("--server", server.address, "--watch-only") as (_, address):
        page = open_page(address, PHONE)
        expect(rows(page).locator(".name")).to_have_text([MARKUP])
        button(page, f"Open {MARKUP}").click()
        assert painted_rows(page)
        button(page, "Close").click()

        problem = hard_problem()
        problem.name = "Night " * 40
        client.submit(problem, time_limit=280)
        client.submit(tiny("Morning").problem)
        expect(page.locator("#stored-counts")).to_have_text("1 running, 1 queued, 1 done")
        expect(page.locator(".view .title")).to_have_text([problem.name])
        rows(page).nth(1).get_by_role("button").click()  # it has no Delete
        expect(page.locator(".view .began")).to_have_text(["Another caller's"])
        button(page, "Open Morning").click()
        expect(page.locator(".view .status").first).to_have_text("Waiting in the queue…")
        expect(button(page, "Stop")).to_have_count(0)
        assert page.locator("img, b").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
