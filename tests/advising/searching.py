"""The server's own searches, for problems that are no messages."""

from hgsa.v1.scheduler_pb2 import PromiseRequest
from hgsa_service.advising.searches import Searches, Visit
from hgsa_service.calls.admission import Stay
from hgsa_service.calls.timing import Timing
from hgsa_service.policy import Policy
from hgsa_service.solving.solve import Workshop


def searches(pool, plan, frozen_until=None, seconds=0.5, seed=0) -> Searches:
    """With the effort of so many seconds, which the clock never cuts short."""
    workshop = Workshop(Policy(threads=1, max_solves=1, max_checks=1), pool, None)
    visit = Visit(workshop, Timing.starting_now(None), Stay(), lambda: None)
    made = Searches(visit, PromiseRequest(seed=seed), seconds, patience=1000)
    made.begin(plan, frozen_until)
    return made
