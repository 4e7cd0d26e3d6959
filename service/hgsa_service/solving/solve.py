"""The work of `Solve`: read the request, search while reporting, and certify the result."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, wait
from dataclasses import dataclass, field

from hgsa.v1 import scheduler_pb2
from hgsa.v1.schedule_pb2 import Schedule
from hgsa_service.calls.admission import Stay
from hgsa_service.calls.cancellation import Cancellation
from hgsa_service.calls.records import SolveRecord
from hgsa_service.calls.timing import RecentLag, lateness
from hgsa_service.messages.certify import Certifier
from hgsa_service.messages.generations import how_it_ended
from hgsa_service.messages.requests import parse_request
from hgsa_service.messages.schedules import admit_schedule
from hgsa_service.messages.search_options import read_options, refuse_oversized_population
from hgsa_service.messages.task import Task
from hgsa_service.policy import Policy
from hgsa_service.solving.feed import Feed
from hgsa_service.solving.outbox import Outbox
from hgsa_service.solving.reporter import Reporter
from hgsa_service.watching.broadcast import Broadcast
from hgsa_solver import Budget, SolverPool, search

# Shortens a request to what is left of it, and gives the plan to start from.
Resume = Callable[[scheduler_pb2.SolveRequest, Policy], Schedule | None]


@dataclass(frozen=True)
class Workshop:
    """What the calls on one replica share."""

    policy: Policy
    pool: SolverPool  # runs the kernels
    threads: Executor  # runs the Python that is too slow for the event loop
    finish: threading.Event = field(default_factory=threading.Event)  # a shutdown's grace is over
    lag: RecentLag = field(default_factory=RecentLag)


def run_solve(
    data: bytes,
    workshop: Workshop,
    record: SolveRecord,
    outbox: Outbox,
    broadcast: Broadcast,
    cancellation: Cancellation,
    stay: Stay,
    resume: Resume | None = None,
) -> scheduler_pb2.SolveResponse:
    """Runs on a thread. When it returns or raises, all of the solve's work has ended."""
    policy, timing, checkpoint = workshop.policy, record.timing, cancellation.checkpoint
    began = time.monotonic()
    request = parse_request(scheduler_pb2.SolveRequest, data, policy.limits, checkpoint)
    earlier = resume(request, policy) if resume else None
    options = read_options(request, policy)
    task = Task(request, policy, checkpoint)
    instance = task.instance
    start = admit_schedule(earlier, "", policy.limits, checkpoint) if earlier else task.hint
    reading = time.monotonic() - began
    end_of_search = timing.end_of_search(options.time_limit, reading, workshop.lag.seconds())
    outbox.result_due = stay.due = end_of_search
    operations = sum(len(product.operations) for product in instance.problem.products)
    refuse_oversized_population(options.parameters, operations, policy)
    record.started(operations, len(instance.problem.machines), options)

    generations = search(
        instance,
        Budget(
            deadline=end_of_search,
            max_generations=options.max_generations,
            stop_when_stalled=options.stop_when_stalled,
        ),
        parameters=options.parameters,
        seed=options.seed,
        initial_schedule=start,
        plan_in_force=task.old_plan,
        change_cost=task.change_cost,
        frozen_until=task.frozen_until,
        pool=workshop.pool,
        finish=workshop.finish,
        checkpoint=checkpoint,
    )
    feed, certifier = Feed(operations), Certifier(task, options.seed)
    broadcast.begin(task, options, certifier)
    reporter = Reporter(options, timing, certifier, broadcast.overhear(outbox.put), checkpoint)
    observed = map(broadcast.noted, map(record.counted, generations))
    searching = workshop.threads.submit(feed.fill, observed)
    try:
        reporter.relay(feed, end_of_search)
        searching.result()
        checkpoint()
        assert feed.last is not None
        certified = certifier.certify(feed.last, checkpoint)
    except BaseException:
        cancellation.cancel()
        wait([searching])
        raise
    finally:
        # A solve that missed its deadline counts too. Too short a budget says nothing of the CPU.
        if feed.had_time:
            workshop.lag.observe(lateness(end_of_search, reading))

    response = scheduler_pb2.SolveResponse(solve_id=record.id)
    response.result.CopyFrom(certified)
    reporter.report(feed.last, checkpoint)
    response.result.MergeFrom(how_it_ended(feed.last, timing.elapsed()))
    record.solved(response.result)
    return response
