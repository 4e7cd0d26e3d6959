"""When the lots of started work reach what waits for them, through junctions and in batches."""

from collections.abc import Mapping

from hgsa_shop.plans.shop import NumberedShop, OperationLink
from hgsa_shop.replanning.work import StartedRun


class Arrivals:
    """`runs` has the work that has started, and may grow."""

    def __init__(self, shop: NumberedShop, runs: Mapping[int, StartedRun]) -> None:
        self._shop, self._runs = shop, runs
        self._unseen: dict[int, list[OperationLink]] = {}
        self._latest: dict[int, tuple[int, int]] = {}

    def along(self, link: OperationLink) -> tuple[int, list[int]]:
        """The operation that is really waited for, and when each batch has had its least wait.

        There is none if that has not started.
        """
        if self._shop.is_junction(link.before):
            operation, done = self._through(link.before)
        elif run := self._runs.get(operation := link.before):
            batches = self._shop.batches(link)
            done = run.work.lot.done(run.start, run.end, batches) if batches > 1 else [run.end]
        else:
            done = []
        return operation, [each + link.least for each in done]

    def _through(self, junction: int) -> tuple[int, list[int]]:
        if junction not in self._unseen:
            self._unseen[junction] = list(self._shop.links_into[junction])
        while unseen := self._unseen[junction]:
            operation, arrivals = self.along(unseen[-1])
            if not arrivals:
                return operation, []
            unseen.pop()
            found = arrivals[-1], operation
            self._latest[junction] = max(self._latest.get(junction, found), found)
        end, operation = self._latest[junction]
        return operation, [end]
