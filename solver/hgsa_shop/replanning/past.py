"""Works out what has started by now, from the shop's bookings and else from the old plan.

A booking is a fact. A start that only the old plan knows is assumed, and holds only if the
operation's predecessors, machine and resources were ready then. So starts are judged in order.
What is reported of one part of a furnace load is assumed of the rest.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from heapq import heappop, heappush

from hgsa_shop.feasibility.holds import Hold, Usage, hold_of
from hgsa_shop.model.pacing import paced
from hgsa_shop.model.schedule import ScheduledOperation
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.model.wording import operation_name, quoted
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning.arrivals import Arrivals
from hgsa_shop.replanning.news import Booking
from hgsa_shop.replanning.work import StartedRun, Work
from hgsa_shop.validation.report import Report
from hgsa_shop.validation.waits import running_order


class Past:
    """The shop at the moment `now`.

    Attributes:
        runs: What has started, by the number of its operation.
        not_started: Why each assumed start that does not hold cannot have been.
    """

    def __init__(
        self, shop: NumberedShop, works: Collection[Work], now: int, all_is_booked: bool
    ) -> None:
        self._shop, self._now, self._all_is_booked = shop, now, all_is_booked
        self.runs: dict[int, StartedRun] = {}
        self.not_started: dict[int, str] = {}
        self._present = shop.instance.now  # from which remaining time counts
        self._ends_on: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        self._usage, self._arrivals = Usage(shop.resources.units), Arrivals(shop, self.runs)
        self._reported: dict[tuple[str, int], StartedRun] = {}  # a part of each planned load
        self._inside = Counter[tuple[tuple[str, int], int]]()  # by planned load and real start
        report = Report(shop.problem, shop.checkpoint)
        ranks = running_order(shop.instance, report).argsort().tolist()
        report.raise_if_any()
        for work in paced(works, shop.checkpoint):
            if (fact := self._fact(work)) is not None:
                self.runs[work.number] = fact
                self._speak_for_load(fact)
        pending = []
        for work in paced(works, shop.checkpoint):
            known = self.runs.get(work.number) or self._mate(work)
            if known or work.booking or (work.row and work.row.start < now):
                start = known.start if known else min(work.row.start, now) if work.row else now
                follows = work.booking is None and work.is_in_a_load
                turn = work.number not in self.runs, follows, ranks[work.number]
                pending.append((start, turn, work))
        for *_, work in paced(sorted(pending), shop.checkpoint):
            self._judge(work)

    def _fact(self, work: Work) -> StartedRun | None:
        """The run of work whose start the shop or the planner has stated."""
        booking, row = work.booking, work.row
        if booking and booking.start is not None:
            return self._booked(work, booking, booking.start)
        if not booking and row and row.start < self._now and work.is_edited:
            return StartedRun(work, row.start, row.end)
        return None

    def _judge(self, work: Work) -> None:
        booking, row = work.booking, work.row
        if work.number in self.runs:
            self._occupy(self.runs[work.number])
        elif booking and booking.status != "open":
            self._occupy(self._booked(work, booking, self._likely_start(work, booking)))
        elif booking is None and row is not None:
            if self._all_is_booked and row.start < row.end:  # nobody books a milestone
                self.not_started[work.number] = "the progress does not list it"
            else:
                self._assume(work, row)

    def _assume(self, work: Work, row: ScheduledOperation) -> None:
        if mate := self._mate(work):
            row = row._replace(start=mate.start, end=mate.end)
        if (
            reason := self._unready(work, row.start)
            or self._busy(work, row)
            or self._unattended(work, row)
        ):
            self.not_started[work.number] = reason
        else:
            end = mate.end if mate else self._end(work, row.start)
            self._occupy(StartedRun(work, row.start, end, is_assumed=True))

    def _speak_for_load(self, run: StartedRun) -> None:
        """Unless it ran quite apart from its load, which may then have run as planned."""
        load, row = run.work.planned_load, run.work.row
        if load and row and max(row.start, run.start) < min(row.end, run.end):
            self._reported.setdefault(load, run)

    def _mate(self, work: Work) -> StartedRun | None:
        return self._reported.get(load) if self._reported and (load := work.planned_load) else None

    def _occupy(self, run: StartedRun) -> None:
        self.runs[run.work.number] = run = self._kept_waiting(run)
        if load := run.work.planned_load:
            self._inside[load, run.start] += 1
            if not run.is_assumed:
                self._speak_for_load(run)
        heappush(self._ends_on[run.work.machine_id], (run.end, run.work.number))
        for resource, hold in _holds(run.work, run.start, run.end):
            self._usage.book(resource, hold)

    def _kept_waiting(self, run: StartedRun) -> StartedRun:
        """Unless the shop says when it ends, work cannot outrun the batches that it is handed."""
        work, booking, end = run.work, run.work.booking, run.end
        if not (run.is_assumed or (booking and _has_no_end(booking))):
            return run
        for link in self._shop.links_into[work.number]:
            if self._shop.batches(link) > 1 and (arrivals := self._arrivals.along(link)[1]):
                end = max(end, work.lot.first_end(arrivals))
        return run._replace(end=end) if run.end < end < NEVER else run

    def _booked(self, work: Work, booking: Booking, start: int) -> StartedRun:
        if booking.end is not None:
            return StartedRun(work, start, booking.end)
        if booking.remaining is not None:
            return StartedRun(work, start, work.end_from(self._present, booking.remaining))
        end = self._end(work, start)
        if booking.status == "done":
            return StartedRun(work, start, max(start, min(end, self._now)))
        return StartedRun(
            work, start, max(end, self._present) if booking.status == "running" else end
        )

    def _likely_start(self, work: Work, booking: Booking) -> int:
        """For work that is booked with no start: as planned, but not before it could have."""
        latest = self._now if booking.end is None else booking.end
        if (mate := self._mate(work)) and mate.start < latest:
            return mate.start
        if work.row and work.row.start < latest:
            links = self._shop.links_into[work.number]
            ends = (at - it.least for it in links for at in self._arrivals.along(it)[1][:1])
            return min(max([0, work.row.start, *ends]), latest)
        if booking.status == "done":
            return max(latest - work.duration, 0)
        return self._now

    def _end(self, work: Work, start: int) -> int:
        """By its duration or by its row, whichever is later, unless a planner edited the row."""
        row, end = work.row, work.end_from(start, work.duration)
        if row is None or (row.start, row.machine_id) != (start, work.machine_id):
            return end
        return row.end if work.is_edited else max(end, row.end)

    def _unready(self, work: Work, start: int) -> str | None:
        shop = self._shop
        release = shop.problem.products[shop.product_of[work.number]].release_time
        if work.operation.is_open and 0 <= start < release:  # an earlier one is refused by name
            return f"its product is not released before tick {release}"
        if work.operation.is_open and 0 <= start < work.operation.release_time:
            return f"it is not released before tick {work.operation.release_time}"
        for link in shop.links_into[work.number]:
            before, arrivals = self._arrivals.along(link)
            if not arrivals or (ready := arrivals[0 if work.duration else -1]) > start:
                key = shop.keys[before]
                name = quoted(key[1]) if key[0] == work.key[0] else operation_name(*key)
                if not arrivals:
                    return f"{name}, which it waits for, has not started"
                return f"it waits for {name} until tick {ready}"
        return None

    def _busy(self, work: Work, row: ScheduledOperation) -> str | None:
        if row.end <= row.start:  # a milestone needs no machine
            return None
        machine = f"machine {quoted(row.machine_id)}"
        if not work.working.works_at(row.start):
            return f"{work.stopping(row.start)} was not working then"
        ends = self._ends_on[row.machine_id]
        while ends and ends[0][0] <= row.start:
            heappop(ends)
        load = work.planned_load
        if len(ends) - (self._inside[load, row.start] if load else 0) < work.places:
            return None
        strangers = (it for it in ends if self.runs[it[1]].work.planned_load != load)
        end, other = next(strangers, ends[0])
        return f"{machine} has {operation_name(*self._shop.keys[other])} until tick {end}"

    def _unattended(self, work: Work, row: ScheduledOperation) -> str | None:
        resources, start = self._shop.resources, row.start
        for resource, hold in _holds(work, start, min(start + 1, row.end)):
            name = f"resource {quoted(resources.ids[resource])}"
            if not resources.hours[resource].works_at(start):
                return f"{name} was not working then"
            others = self._usage.during(resource, start, start + 1)
            if others and not self._usage.has_room(resource, hold):
                other = operation_name(*self._shop.keys[others[0].member])
                return f"{name} has {other} until tick {others[0].end}"
        return None


def _has_no_end(booking: Booking) -> bool:
    return booking.status != "done" and booking.end is None and booking.remaining is None


def _holds(work: Work, start: int, end: int) -> Iterator[tuple[int, Hold]]:
    for resource, need in work.held:
        hold = hold_of(need, start, end, work.operation.setup_duration, work.number)
        if start < hold.end:
            yield resource, hold
