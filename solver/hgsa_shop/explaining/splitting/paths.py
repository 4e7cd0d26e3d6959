"""Splits an order's time along its own critical path."""

from typing import NamedTuple

from hgsa_shop.explaining.report import OrderReport, TimeSplit
from hgsa_shop.explaining.splitting.account import TimeAccount
from hgsa_shop.explaining.splitting.floor import ShopFloor
from hgsa_shop.plans.shop import OperationLink
from hgsa_shop.reporting.outcomes import ProductOutcome

_MOST_UPSTREAM = 50  # operations; to follow a long chain of orders for each would be quadratic


class _Gate(NamedTuple):
    """Something outside the order that an operation waits for."""

    opens: int
    part: str
    link: OperationLink | None = None


class CriticalPaths:
    """What held each operation up: a link from its own order, or else a gate."""

    def __init__(self, floor: ShopFloor) -> None:
        self._floor, self._plan = floor, floor.plan
        self._links: dict[int, OperationLink] = {}
        self._gates: dict[int, _Gate] = {}
        self._slack: dict[int, int] = {}
        problem = floor.plan.shop.problem
        for product, members in zip(problem.products, floor.plan.shop.members, strict=True):
            floor.plan.shop.checkpoint()
            by_time = sorted(members, key=lambda it: (self._plan.start[it], self._plan.end[it]))
            since = min(problem.earliest_start, self._plan.start[by_time[0]])
            for operation in by_time:
                self._find_holder(operation, max(product.release_time, since))

    def report(self, product: int, outcome: ProductOutcome) -> tuple[OrderReport, int | None]:
        """The order's time, and the operation of another order at which its path leaves it."""
        plan, problem, account = self._plan, self._plan.shop.problem, TimeAccount(self._floor)
        name, start, end, tardiness = outcome
        since, due = min(problem.earliest_start, start), problem.products[product].due_time
        last = max(plan.shop.members[product], key=lambda it: (plan.end[it], plan.start[it]))
        link = self._walk(account, last, since, len(plan.start))
        report = OrderReport(name, since, start, end, due, tardiness, TimeSplit(), (), (), 0, 0)
        feeder = link.before if link and account.parts["orders"] else None
        return account.filled_into(report), feeder

    def upstream(self, operation: int, since: int) -> TimeAccount:
        """The time on the way to an operation's end, through any orders that feed it."""
        account = TimeAccount(self._floor)
        while (most := _MOST_UPSTREAM - account.steps) > 0 and self._plan.end[operation] > since:
            if not (link := self._walk(account, operation, since, most)):
                break
            operation = link.before
        del account.parts["orders"]
        return account

    def _walk(
        self, account: TimeAccount, operation: int, since: int, most: int
    ) -> OperationLink | None:
        """Back from an operation, each time to the predecessor that held it up."""
        plan, seen = self._plan, set[int]()
        # A predecessor that hands over in batches, or that a fact overlaps, counts only to `until`.
        until = plan.end[operation]
        while operation not in seen and (link := self._links.get(operation)):
            seen.add(operation)
            account.count_run(operation, until)
            until = min(plan.handed_over(link), plan.start[operation])
            ready = min(until + link.least, plan.start[operation])
            account.parts["waits"] += ready - until
            account.count_wait(operation, ready)
            operation = link.before
            if len(seen) > most or until < since:
                return None
        account.count_run(operation, until)
        start, product = plan.start[operation], plan.shop.product_of[operation]
        ready = min(max(plan.shop.problem.products[product].release_time, since), start)
        account.parts["release"] += max(ready - since, 0)
        if gate := self._gates.get(operation):
            opens = max(min(gate.opens, start), ready)
            ends = max(min(plan.end[gate.link.before], opens), ready) if gate.link else opens
            awaited = gate.link.before if gate.link else operation
            account.count_gate(gate.part, awaited, ends - ready)
            account.parts["waits"] += opens - ends
            ready = opens
        account.count_wait(operation, ready)
        return gate.link if gate else None

    def _find_holder(self, operation: int, release: int) -> None:
        """Whatever leaves it the least slack.

        Work that is tied by a longest wait has no slack of its own, so it passes on that of
        whatever it waited for. A heated part then takes no blame for the shaft that its press was
        waiting for.
        """
        plan, shop, start = self._plan, self._plan.shop, self._plan.start[operation]
        own, slack, gates = None, start - release, []
        for link in plan.links_into[operation]:
            if plan.start[link.before] > start:
                continue
            if shop.joins_orders(link):
                gates.append(_Gate(plan.end[link.before] + link.least, "orders", link))
            elif (left := self._slack_of(link)) < slack or not own:
                own, slack = link, left
        if operation in shop.appointments:
            gates.append(_Gate(shop.appointments[operation], "appointments"))
        elif operation in shop.material:
            gates.append(_Gate(shop.material[operation], "material"))
        gate = max(gates, key=lambda it: it.opens) if gates else None
        if gate and gate.opens > release and start - gate.opens < slack:
            self._gates[operation], slack = gate, start - gate.opens
        elif own:
            self._links[operation] = own
        self._slack[operation] = slack

    def _slack_of(self, link: OperationLink) -> int:
        if link.most is not None:
            return self._slack.get(link.before, 0)
        return self._plan.start[link.after] - self._plan.handed_over(link) - link.least
