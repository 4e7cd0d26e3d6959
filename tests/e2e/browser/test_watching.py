"""A browser sees the solves that another gRPC client starts, on either of two replicas."""

from contextlib import ExitStack

from playwright.sync_api import expect

from hgsa.v1.scheduler_pb2 import SolveRequest
from tests.charts.plans import MARKUP
from tests.e2e.browser.pages import painted_rows
from tests.e2e.browser.programs import dashboard_process
from tests.e2e.cluster.network import in_own_network, name_server
from tests.servers import running_server
from tests.service.calls import connect
from tests.service.problems import hard_problem


def start_solve(stack: ExitStack, replica, name: str):
    """As an MES would: through the generated stub, and asking for no schedules on the way."""
    problem = hard_problem()
    problem.name = name
    stub = stack.enter_context(connect(replica))
    call = stub.Solve(SolveRequest(problem=problem, time_limit={"seconds": 280}))
    next(call)
    return call


@in_own_network
def test_the_page_follows_the_replicas_behind_a_name_and_their_solves(request):
    def replica_at(ip: str):
        ready.append(ip)
        settings = {"listen": f"{ip}:50051", "allow_watch": True, "shutdown_grace": 0}
        return stack.enter_context(running_server(**settings))

    def card(name: str):
        return page.locator(".view").filter(has=page.get_by_text(name, exact=True))

    with ExitStack() as stack:
        ready = stack.enter_context(name_server("hgsa-headless"))
        first = replica_at("127.0.0.11")
        early = start_solve(stack, first, "Early shift")
        flags = ("--server", "hgsa-headless:50051", "--watch-only")
        _, url = stack.enter_context(dashboard_process(*flags))
        page = request.getfixturevalue("open_page")(url)
        expect(page.locator("#coverage")).to_have_text("Watching 1 replica.")
        assert painted_rows(card("Early shift"))

        second = replica_at("127.0.0.12")
        expect(page.locator("#coverage")).to_have_text("Watching 2 replicas.")
        late = start_solve(stack, second, MARKUP)
        assert painted_rows(card(MARKUP))
        assert page.locator("img, b").count() == 0
        expect(page.get_by_role("button", name="Stop")).to_have_count(0)

        early.cancel()
        expect(card("Early shift").locator(".status")).to_contain_text("its caller cancelled it")
        ready.remove("127.0.0.12")
        second.shut_down()
        assert list(late)[-1].HasField("result")
        expect(card(MARKUP).locator(".status")).to_contain_text("its replica shut down")
        expect(page.locator("#coverage")).to_have_text("Watching 1 replica.")

        page.reload()
        assert painted_rows(card("Early shift"))
        assert painted_rows(card(MARKUP))


def test_the_page_says_that_watching_is_off(open_page):
    with running_server() as server, dashboard_process("--server", server.address) as (_, url):
        expect(open_page(url).locator("#coverage")).to_contain_text("--allow-watch")
