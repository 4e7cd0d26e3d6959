"""What the service's benchmarks share: problems as messages, servers and connections."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import median

import grpc

from benchmarks.harness import Page
from benchmarks.trees import Trees
from hgsa.v1 import problem_pb2, schedule_pb2
from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub
from hgsa_solver import Problem, ScheduledOperation, check_schedule
from tests.servers import ProcessServer, server_process

_OPERATIONS_IN_A_PRODUCT = 50


@dataclass(frozen=True)
class Sample:
    """A problem, and the message that states it."""

    problem: Problem
    message: problem_pb2.Problem

    def accepts(self, schedule: schedule_pb2.Schedule) -> bool:
        rows = [
            ScheduledOperation(row.product_id, row.operation_id, row.machine_id, row.start, row.end)
            for row in schedule.operations
        ]
        return next(check_schedule(self.problem, rows), None) is None


@dataclass(frozen=True)
class Rig:
    page: Page
    threads: int
    seed: int
    scale: float

    def times(self, count: int) -> int:
        return max(1, round(count * self.scale))

    def sample(self, operations: int) -> Sample:
        """Assembly trees with so many 0-wait links that no search ends early with a proof."""
        products = operations // _OPERATIONS_IN_A_PRODUCT
        recipe = Trees(products, _OPERATIONS_IN_A_PRODUCT, max(15, products // 10), zero_wait=0.6)
        problem = recipe.problem(self.seed)
        message = problem_pb2.Problem(
            machines=[problem_pb2.Machine(id=m.id) for m in problem.machines]
        )
        for product in problem.products:
            groups = [{"operation_ids": group} for group in product.zero_wait_groups]
            add = message.products.add(id=product.id, zero_wait_groups=groups).operations.add
            for o in product.operations:
                after = o.predecessor_ids
                add(id=o.id, machine_id=o.machine_id, duration=o.duration, predecessor_ids=after)
        return Sample(problem, message)

    @contextmanager
    def server(self, *flags: str) -> Iterator[tuple[ProcessServer, SchedulerServiceStub]]:
        """A new server, and a stub that is already connected to it."""
        options = [("grpc.max_receive_message_length", 2**26)]
        with (
            server_process("--threads", str(self.threads), *flags) as server,
            grpc.insecure_channel(server.address, options) as channel,
        ):
            grpc.channel_ready_future(channel).result()
            yield server, SchedulerServiceStub(channel)


def median_and_worst(seconds: Sequence[float]) -> list[str]:
    return [f"{1000 * pick(seconds):,.0f} ms" if seconds else "none" for pick in (median, max)]
