"""A replica's part in the queue, from its start to its end."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from hgsa_service.calls.admission import Slots
from hgsa_service.queue.database import Database, DatabaseError
from hgsa_service.queue.desk import Desk
from hgsa_service.queue.worker import Worker
from hgsa_service.security.tokens import TokenGate
from hgsa_service.solving.solve import Workshop
from hgsa_service.telemetry.metrics import Metrics
from hgsa_service.telemetry.queue_metrics import QueueMetrics
from hgsa_service.watching.audience import Audience


class Office:
    def __init__(
        self,
        url: Callable[[], str],
        workshop: Workshop,
        solves: Slots,
        audience: Audience,
        metrics: Metrics,
        gate: TokenGate | None,
    ) -> None:
        self._database = database = Database(url)
        own_metrics = QueueMetrics(metrics)
        own_metrics.database_up.set_function(lambda: database.is_up)
        self.desk = Desk(database, workshop.policy, metrics, gate)
        self._worker = Worker(database, workshop, solves, audience, own_metrics)
        self._working: asyncio.Task[None] | None = None

    async def open(self) -> None:
        """A database that is down does not keep the replica from serving `Solve`."""
        await self._database.open()
        with suppress(DatabaseError):
            await self._worker.connect()
        self._working = asyncio.create_task(self._worker.work())

    async def drain(self, timeout: float) -> None:
        """Once the slots for solves are closed."""
        self.desk.slots.closed = True
        await self._worker.hand_over(timeout)

    async def close(self) -> None:
        if self._working:
            self._working.cancel()
            await asyncio.wait([self._working])
        await self._worker.abandon()
        self.desk.close()
        await self._database.close()
