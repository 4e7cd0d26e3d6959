"""A visitor's solve that is not queued, and so lasts only as long as its card."""

import logging
import threading

from hgsa_client.calls.options import SolveOptions, solve_request, watching_interval
from hgsa_client.calls.streams import SolveStream
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.board import Board, BrowserPage
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.errors import HgsaError

log = logging.getLogger("hgsa_client")


def start_stream(
    board: Board, page: BrowserPage, client: Client, relay: Relay, options: SolveOptions
) -> None:
    problem = relay.loaded.problem
    options = options | {
        "stream_schedules": True,
        "progress_interval": watching_interval(problem),
        "request_id": board.request_id(),
    }
    relay.take_request(solve_request(problem, options))
    stream = client.stream(problem, **options)
    relay.stop = stream.stop
    board.add(page, relay)
    threading.Thread(target=_follow, args=(stream, relay), daemon=True).start()


def _follow(stream: SolveStream, relay: Relay) -> None:
    try:
        with relay, stream:
            for response in stream:
                relay.receive(response)
    except HgsaError:
        pass  # the relay shows it
    except Exception:
        log.exception("A solve failed unexpectedly.")
