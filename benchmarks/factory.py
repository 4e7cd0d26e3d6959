"""Synthetic order books for a pump works, with every rule in play. A tick is a minute."""

from datetime import UTC, datetime, timedelta
from itertools import permutations
from random import Random
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Calendar, Machine, Problem, Product, Shift

_ORIGIN = datetime(2027, 3, 22, 5, tzinfo=UTC)  # a Monday, 06:00; the clocks change that Sunday
_EASTER_MONDAY = "2027-03-29"
_CALENDARS = {
    "two shifts": [("06:00", "10:00"), ("10:30", "18:00"), ("18:30", "22:00")],
    "days": [("07:00", "12:00"), ("12:45", "16:00")],
}
_MATERIALS = ["steel", "stainless", "bronze", "iron"]
_COLOURS = ["white", "yellow", "red", "blue"]  # from light to dark


class _Centre(NamedTuple):
    calendar: str
    minutes: tuple[int, int]  # the least and the most
    per_piece: bool = True  # or for the whole batch, which then cannot pause
    machines: int = 1
    places: int = 1


_CENTRES = {
    "saw": _Centre("days", (1, 4)),
    "lathe": _Centre("two shifts", (6, 25), machines=3),
    "mill": _Centre("two shifts", (8, 30), machines=3),
    "grinder": _Centre("two shifts", (4, 12)),
    "furnace": _Centre("", (60, 200), per_piece=False),
    "quench": _Centre("", (10, 25), per_piece=False),
    "oven": _Centre("", (90, 240), per_piece=False, places=2),
    "bench": _Centre("days", (10, 35), places=4),
    "wash": _Centre("two shifts", (15, 40), per_piece=False),
    "booth": _Centre("two shifts", (30, 90), per_piece=False),
    "rig": _Centre("days", (5, 15), places=2),
}

_Shop = dict[str, list[Machine]]


def order_book(orders: int, copies: int = 1, seed: int = 1) -> Problem:
    """Orders of about 25 operations, on `copies` of 15 machines. They repeat a few designs."""
    rng = Random(seed)
    shop = {
        name: [_machine(name, n + 1, rng) for n in range(centre.machines * copies)]
        for name, centre in _CENTRES.items()
    }
    problem = Problem(
        name=f"factory-{orders}-c{copies}-s{seed}",
        machines=[machine for machines in shop.values() for machine in machines],
        calendars=[_calendar(name) for name in _CALENDARS],
        time_zone="Europe/Berlin",
    )
    problem.time_unit.FromTimedelta(timedelta(minutes=1))
    problem.time_origin.FromDatetime(_ORIGIN)
    last_due = max(600 * orders // copies, 1001)  # less time than the work needs
    for number in range(1, orders + 1):
        design, quantity = rng.randrange(max(orders // 3, 2)), rng.choice([2, 4, 5, 8, 10])
        product = problem.products.add(id=f"WO-{number}")
        _Pump(product, quantity, shop, Random(f"{seed}/{design}")).build()
        product.due_time = rng.randrange(1000, last_due)
        product.weight = rng.choice([1, 1, 2, 2, 4])
        if rng.random() < 0.3:
            product.release_time = rng.randrange(product.due_time // 2)
    return problem


def _calendar(name: str) -> Calendar:
    shifts = [Shift(weekdays=range(1, 6), start=start, end=end) for start, end in _CALENDARS[name]]
    return Calendar(id=name, shifts=shifts, closed_dates=[_EASTER_MONDAY])


def _machine(name: str, number: int, rng: Random) -> Machine:
    centre = _CENTRES[name]
    machine = Machine(id=f"{name} {number}", calendar_id=centre.calendar)
    if centre.places > 1:
        machine.capacity = centre.places
    if name in ("lathe", "mill"):
        machine.changeovers.add(duration=rng.choice([30, 45, 60]))
        machine.changeovers.add(to_family="stainless", duration=90)
        machine.initial_family = rng.choice(_MATERIALS)
    if name == "booth":
        for before, after in permutations(_COLOURS, 2):
            is_darker = _COLOURS.index(before) < _COLOURS.index(after)  # or it takes a full clean
            machine.changeovers.add(
                from_family=before, to_family=after, duration=15 if is_darker else 60
            )
    if rng.random() < 0.2:
        start = rng.randrange(1000, 6000)
        machine.downtime.add(start=start, end=start + rng.choice([120, 240, 480]))
    return machine


class _Pump:
    """Two units of two or three machined parts each, assembled, tested and painted."""

    def __init__(self, product: Product, quantity: int, shop: _Shop, rng: Random) -> None:
        self._product, self._quantity, self._shop, self._rng = product, quantity, shop, rng

    def build(self) -> None:
        units = []
        for unit in (1, 2):
            parts = [self._part(f"part {unit}.{n + 1}") for n in range(self._rng.randint(2, 3))]
            units.append(self._add(f"unit {unit}", "bench", *parts))
        tested = self._add("pump", "rig", self._add("pump", "bench", *units))
        washed = self._add("pump", "wash", tested)
        painted = self._add("pump", "booth", washed, family=self._rng.choice(_COLOURS))
        self._product.lags.add(from_id=washed, to_id=painted, min_wait=10, max_wait=120)

    def _part(self, part: str) -> str:
        rng = self._rng
        material, last = rng.choice(_MATERIALS), self._add(part, "saw")
        for _ in range(rng.randint(1, 3)):
            last = self._add(part, rng.choice(["lathe", "mill"]), last, family=material)
        return self._heat_treated(part, last) if rng.random() < 0.4 else last

    def _heat_treated(self, part: str, machined: str) -> str:
        hot = self._add(part, "furnace", machined)
        quenched = self._add(part, "quench", hot)
        tempered = self._add(part, "oven", quenched)
        ground = self._add(part, "grinder", tempered)
        self._product.zero_wait_groups.add(operation_ids=[hot, quenched])
        self._product.lags.add(from_id=quenched, to_id=tempered, max_wait=60)
        self._product.lags.add(from_id=tempered, to_id=ground, min_wait=180)
        return ground

    def _add(self, part: str, name: str, *after: str, family: str = "") -> str:
        rng, centre, machines = self._rng, _CENTRES[name], self._shop[name]
        minutes = rng.randint(*centre.minutes) * (self._quantity if centre.per_piece else 1)
        first, *others = rng.sample(machines, min(rng.randint(1, 3), len(machines)))
        operation = self._product.operations.add(
            id=f"{part}/{10 * len(self._product.operations) + 10}",
            machine_id=first.id,
            duration=minutes,
            predecessor_ids=after,
            family=family,
            resumable=centre.per_piece,
        )
        for other in others:
            slower = round(minutes * rng.choice([1, 1, 1.2, 1.5]))
            operation.alternatives.add(machine_id=other.id, duration=slower)
        return operation.id
