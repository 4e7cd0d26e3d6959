"""Chooses the resources with which one operation can run in the empty shop."""

from collections.abc import Callable, Sequence

from hgsa_shop.feasibility.trials import Trials
from hgsa_shop.model.demands import Demand
from hgsa_shop.model.instance import Instance
from hgsa_shop.model.teams import Team, Teams
from hgsa_shop.model.time.working_time import NEVER

Picks = tuple[int, ...]


class CrewSearch:
    def __init__(self, instance: Instance, trials: Trials) -> None:
        self._instance, self._trials = instance, trials
        self._capacity: list[int] = instance.resource_capacity.tolist()
        self.real, self._weekly = Teams(instance), Teams(instance, ordinary=True)
        # Whatever has stopped by then leaves ample weeks before the calendars end.
        self.ample = instance.now + (instance.calendar_limit - instance.now) // 4
        self._known: dict[tuple[object, ...], list[int]] = {}

    def enough_hands(self, demands: Sequence[Demand]) -> Picks | None:
        return self._choose(demands, lambda _: True, lambda _: None)

    def every_week(
        self,
        workers: Sequence[int],
        demands: Sequence[Demand],
        release: int,
        run: tuple[int, int, bool],
    ) -> Picks | None:
        """Resources that plainly fit with all these `workers` again and again.

        `run` is (duration, setup, resumable). With no setup, all of them stay throughout.
        """
        if not self._instance.calendars:
            return self.enough_hands(demands)
        teams, has_setup = self.real, run[1] > 0
        followed = teams.calendars_of(workers)
        ready = max(release, *map(teams.last_stop.__getitem__, workers))

        def fits(picks: Picks) -> bool:
            chosen = teams.workers(picks)
            if not (calendars := followed | teams.calendars_of(chosen)):
                return True
            if max([ready, *map(teams.last_stop.__getitem__, chosen)]) > self.ample:
                return False
            staying = [w for w, d in zip(chosen, demands, strict=False) if not d.setup_only]
            if has_setup and len(staying) < len(chosen):
                return self._fits_weekly(followed | teams.calendars_of(staying), calendars, *run)
            return self._fits_weekly(calendars, None, *run)

        return self._choose(demands, fits, self._weekly_kind)

    def ever(
        self, machine: int, demands: Sequence[Demand], release: int, run: tuple[int, int, bool]
    ) -> Picks | None:
        teams, first = self.real, self.real.first_resource

        def fits(picks: Picks) -> bool:
            return teams.team(machine, demands, picks).first_run(release, *run)[0] < NEVER

        def kind(resource: int) -> object:
            stops = teams.last_stop[first + resource] > release
            return teams.calendar[first + resource], resource if stops else None

        return self._choose(demands, fits, kind)

    def _weekly_kind(self, resource: int) -> object:
        worker = self.real.first_resource + resource
        return self.real.calendar[worker], self.real.last_stop[worker] > self.ample

    def _fits_weekly(
        self,
        calendars: frozenset[int],
        attending: frozenset[int] | None,
        duration: int,
        setup: int,
        resumable: bool,
    ) -> bool:
        """Remembers the longest run that fitted and the shortest that did not."""
        key = calendars, attending, setup if attending else 0, resumable
        bounds = self._known.setdefault(key, [0, NEVER])
        if bounds[0] < duration < bounds[1]:
            now, time = self._instance.now, self._weekly.of_calendars
            team = Team(time(calendars), time(attending) if attending else None, now, NEVER)
            latest = now + self._instance.ticks_per_week
            end = team.first_run(now, duration, setup, resumable, latest)[1]
            bounds[end > self.ample] = duration
        return duration <= bounds[0]

    def _choose(
        self,
        demands: Sequence[Demand],
        fits: Callable[[Picks], bool],
        kind: Callable[[int], object],
    ) -> Picks | None:
        """Depth first. Resources of one `kind` fit alike, so one failure stands for them all."""
        capacity, taken = self._capacity, dict[int, int]()

        def likeness(resource: int, depth: int) -> object:
            wanted = tuple(resource in later.resources for later in demands[depth + 1 :])
            return kind(resource), capacity[resource] - taken.get(resource, 0), wanted

        def extended(picks: Picks) -> Picks | None:
            if (depth := len(picks)) == len(demands):
                return picks
            (resources, amount, _), failed, unfit = demands[depth], set[object](), set[object]()
            for resource in resources:
                self._trials.spend(1)
                if taken.get(resource, 0) + amount > capacity[resource]:
                    continue
                if (unfit and kind(resource) in unfit) or (
                    failed and likeness(resource, depth) in failed
                ):
                    continue
                if not fits((*picks, resource)):
                    unfit.add(kind(resource))
                    continue
                taken[resource] = taken.get(resource, 0) + amount
                if found := extended((*picks, resource)):
                    return found
                taken[resource] -= amount
                failed.add(likeness(resource, depth))
            return None

        if any(all(capacity[each] < d.amount for each in d.resources) for d in demands):
            return None
        self._trials.begin(1 + sum(len(demand.resources) for demand in demands) // 50)
        return extended(()) if demands or fits(()) else None
