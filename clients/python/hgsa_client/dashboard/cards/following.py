"""Reads the stream of one solve on the board."""

import logging

from hgsa_client.calls.streams import SolveStream
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.errors import HgsaError

log = logging.getLogger("hgsa_client")


def follow(stream: SolveStream, relay: Relay) -> None:
    try:
        with relay, stream:
            for response in stream:
                relay.receive(response)
    except HgsaError:
        pass  # the relay shows it
    except Exception:
        log.exception("A solve failed unexpectedly.")
