"""Counts an order's ticks, each under the reason why it passed."""

from collections import Counter
from itertools import islice

from hgsa_shop.explaining.report import Awaited, OrderReport, TimeSplit
from hgsa_shop.explaining.splitting.blame import Blame, blame_pauses, blame_wait
from hgsa_shop.explaining.splitting.floor import ShopFloor
from hgsa_shop.explaining.splitting.waits import Waits
from hgsa_shop.model.time.intervals import Span, total

_MOST_PARTNERS = 8  # of a long 0-wait group, the nearest are asked why it could not start
_MOST_IN_A_LOAD = 8  # likewise, those that were ready last


class TimeAccount:
    def __init__(self, floor: ShopFloor) -> None:
        self._floor, self._plan, self._shop = floor, floor.plan, floor.plan.shop
        self.parts = Counter[str]()  # by the fields of a `TimeSplit`
        self.steps = 0
        self._machines, self._resources, self._loads = Waits(), Waits(), Waits()
        self._down, self._absent, self._off_shift = Waits(), Waits(), Waits()
        self._awaited: Awaited | None = None

    def filled_into(self, report: OrderReport) -> OrderReport:
        return report._replace(
            parts=TimeSplit(**self.parts),
            machine_waits=self._machines.by_machine(self._shop),
            downtimes=self._down.by_machine(self._shop),
            resource_waits=self._resources.by_resource(self._shop),
            absences=self._absent.by_resource(self._shop),
            off_shift=self._off_shift.by_resource(self._shop),
            awaited=self._awaited,
            load_waits=self._loads.by_machine(self._shop),
        )

    def count_gate(self, part: str, operation: int, ticks: int) -> None:
        if ticks:
            self.parts[part] += ticks
            self._awaited = Awaited(*self._shop.keys[operation])

    def count_run(self, operation: int, until: int) -> None:
        plan = self._plan
        self.steps += 1
        self.parts["work"] += until - plan.start[operation]
        pauses = [
            (start, min(end, until)) for start, end in plan.pauses[operation] if start < until
        ]
        if pauses and plan.bookings[operation]:
            blames = blame_pauses(self._floor.obstacles, operation, pauses)
            self.parts["work"] -= sum(blame.ticks for blame in blames)
            self._count(operation, blames)
            return
        for pause in pauses:
            for part in ("closed", "downtime"):
                paused = self._floor.use(operation).blocked[part].worked(*pause)
                self.parts[part] += paused
                self.parts["work"] -= paused
                self._down.ticks[plan.machine[operation]] += paused if part == "downtime" else 0

    def count_wait(self, operation: int, ready: int) -> None:
        """Asks what it needs itself why it could not start, then tied work, and then its load."""
        start = self._plan.start[operation]
        unexplained = self._count_own(operation, [(ready, start)] if ready < start else [])
        for member in self._tied(operation) if unexplained and self._plan.loads else ():
            lead = self._plan.start[member] - start
            unexplained = _moved(self._count_load(member, _moved(unexplained, lead)), -lead)
        self.parts["idle"] += total(unexplained)

    def _count_own(self, operation: int, unexplained: list[Span]) -> list[Span]:
        """Counts the moments at which it or its partners could not start, and returns the rest."""
        self._shop.checkpoint()
        plan = self._plan
        for member in self._tied(operation) if unexplained else ():
            if unexplained and plan.start[member] < plan.end[member]:
                lead = plan.start[member] - plan.start[operation]
                asked = _moved(unexplained, lead)
                if plan.bookings[member]:
                    blames, rest = blame_wait(plan, self._floor.obstacles, member, asked)
                    self._count(member, blames)
                else:
                    rest = [it for span in asked for it in self._count_blocked(member, *span)]
                unexplained = _moved(rest, -lead)
        return unexplained

    def _count_load(self, operation: int, unexplained: list[Span]) -> list[Span]:
        """Counts the moments at which another in its load could not start, and returns the rest."""
        plan, machine = self._plan, self._plan.machine[operation]
        arrivals = (it for it in self._floor.arrivals(operation) if it[1] != operation)
        others, rest = list(islice(arrivals, _MOST_IN_A_LOAD)), unexplained

        def blame(other: int, ticks: int) -> None:
            if ticks:
                self._loads.ahead[machine][self._shop.product_of[other]] += ticks

        for ready, other in others:
            blame(other, total(unexplained) - total(_from(ready, unexplained)))
            rest = _from(ready, rest)
        for _, other in others:
            if rest and (plan.bookings[other] or other in self._shop.partners):
                asked, rest = rest, TimeAccount(self._floor)._count_own(other, rest)
                blame(other, total(asked) - total(rest))
        ticks = total(unexplained) - total(rest)
        self.parts["loads"] += ticks
        self._loads.ticks[machine] += ticks
        return rest

    def _count(self, operation: int, blames: list[Blame]) -> None:
        of_machines = {"machines": self._machines, "downtime": self._down}
        of_resources = {"closed": self._off_shift, "downtime": self._absent}
        for obstacle, ticks, ahead in blames:
            part, booking = obstacle.part, obstacle.booking
            self.parts[part] += ticks
            holder = booking.resource if booking else self._plan.machine[operation]
            waits = of_resources.get(part, self._resources) if booking else of_machines.get(part)
            if waits:
                waits.ticks[holder] += ticks
                for other, length in ahead:
                    waits.ahead[holder][self._shop.product_of[other]] += length

    def _tied(self, operation: int) -> list[int]:
        """The operation, and then its nearest partners."""
        reached = [operation]
        for member in reached:
            new = (each for each in self._shop.partners.get(member, []) if each not in reached)
            reached += islice(new, _MOST_PARTNERS + 1 - len(reached))
        return reached

    def _count_blocked(self, operation: int, first: int, last: int) -> list[Span]:
        """Counts the moments at which an operation could not have started, and returns the rest."""
        machine = self._plan.machine[operation]
        use = self._floor.use(operation)
        if first < use.first:  # earlier work of its group would have had to start before the plan
            rest = self._count_blocked(operation, use.first, last) if use.first < last else []
            return [(first, min(use.first, last)), *rest]
        plan, resumable = self._plan, self._shop.operations[operation].resumable
        needed = total(plan.changeover(operation) + plan.work(operation))
        gaps = self._floor.gaps(operation, resumable)
        starts, blocked, obstacle = gaps.chances(first, last, needed, plan.taken[operation])
        blocked.update({part: it.worked(first, last) for part, it in use.blocked.items()})
        self.parts.update(blocked)
        self._down.ticks[machine] += blocked["downtime"]
        if blocked["machines"]:
            self._machines.ticks[machine] += blocked["machines"]
            ahead = use.products_ahead(operation, first, max(last, obstacle + 1))
            self._machines.ahead[machine].update(ahead)
        return starts


def _moved(spans: list[Span], ticks: int) -> list[Span]:
    return [(first + ticks, last + ticks) for first, last in spans]


def _from(moment: int, spans: list[Span]) -> list[Span]:
    return [(max(first, moment), last) for first, last in spans if last > moment]
