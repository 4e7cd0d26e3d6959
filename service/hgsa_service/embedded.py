"""The real service inside another program, so that local and remote use take one path."""

import asyncio
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager

from hgsa_service.addresses import Address
from hgsa_service.process.cpus import usable_cpus

_SLOTS = 16  # there is no other replica to go to, so sharing the threads beats a refusal


@contextmanager
def embedded_server(threads: int | None = None) -> Iterator[str]:
    """Run the service on a free loopback port in a background thread, and yield its HOST:PORT.

    It writes no log, opens no metrics port and handles no signal. If it has to compile, it says
    so on standard error. Leaving the block cancels the calls that are still running.
    """
    # Imported here, so that `hgsa-server` can prepare its process before gRPC and Numba load.
    from hgsa_service.policy import Policy
    from hgsa_service.replica import running_replica
    from hgsa_service.telemetry.metrics import Metrics
    from hgsa_solver import load_kernels

    if threads is not None and threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    policy = Policy(threads=threads or usable_cpus(), max_solves=_SLOTS, max_checks=_SLOTS)
    load_kernels(_say_compiling)
    started: Future[Address] = Future()
    leaving: Future[None] = Future()

    async def serve() -> None:
        async with running_replica(Address("127.0.0.1", 0), policy, Metrics()) as (_, address):
            started.set_result(address)
            await asyncio.wrap_future(leaving)

    thread = _start_thread(lambda: asyncio.run(serve()), started)
    try:
        yield str(started.result())
    finally:
        leaving.set_result(None)
        thread.join()


def _start_thread(run: Callable[[], None], started: Future[Address]) -> threading.Thread:
    def report_failure_to_start() -> None:
        try:
            run()
        except Exception as error:
            if started.done():
                raise
            started.set_exception(error)

    thread = threading.Thread(target=report_failure_to_start, name="hgsa-server", daemon=True)
    thread.start()
    return thread


def _say_compiling() -> None:
    print("Compiling the solver. This takes up to a minute, once.", file=sys.stderr, flush=True)
