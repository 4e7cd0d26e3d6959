"""A made-up week of orders at a pump works: the problem of the demo and the dashboard.

It is built in code so that an installed package has it. `examples/pumps.json` is its output:
python -m hgsa_client.dashboard.uploads.example > examples/pumps.json
"""

from typing import NamedTuple

from google.protobuf.duration_pb2 import Duration

from hgsa.v1.problem_pb2 import Machine, Problem, Product
from hgsa_client.formats.json_writing import problem_json


class _Step(NamedTuple):
    name: str
    machine: str
    minutes: int  # for a pump of size 100
    no_wait: bool = False  # straight after the step before
    needs: tuple[str, ...] = ()  # other parts that must be finished


_ROUTINGS = {
    "casing": (
        _Step("blast", "Shot blaster", 35),
        _Step("face", "Machining centre", 30),
        _Step("bore", "Vertical borer", 55),
        _Step("drill", "Radial drill", 35),
        _Step("pressure test", "Test bay", 25),
    ),
    "shaft": (
        _Step("saw", "Band saw", 20),
        _Step("turn", "Lathe 1", 45),
        _Step("mill keyway", "Machining centre", 15),
        _Step("harden", "Furnace", 40),
        _Step("quench", "Quench tank", 15, no_wait=True),
        _Step("temper", "Oven", 30, no_wait=True),
        _Step("grind", "Grinder", 35),
    ),
    "impeller": (
        _Step("anneal", "Furnace", 25),
        _Step("quench", "Quench tank", 20, no_wait=True),
        _Step("turn", "Lathe 2", 40),
        _Step("mill vanes", "Machining centre", 25),
        _Step("polish", "Grinder", 25),
    ),
    "bearing bracket": (
        _Step("turn", "Lathe 2", 25),
        _Step("bore", "Vertical borer", 15),
        _Step("drill", "Radial drill", 25),
    ),
    "rotor": (
        _Step("heat impeller", "Oven", 20, needs=("impeller",)),
        _Step("shrink fit", "Press", 20, no_wait=True, needs=("shaft",)),
        _Step("skim", "Lathe 1", 20),
        _Step("balance", "Balancing machine", 45),
    ),
    "pump": (
        _Step("assemble", "Assembly bench", 55, needs=("casing", "rotor", "bearing bracket")),
        _Step("run test", "Test bay", 35),
        _Step("degrease", "Wash plant", 15),
        _Step("paint", "Paint booth", 30, no_wait=True),
        _Step("cure", "Oven", 15, no_wait=True),
    ),
}

# Each order's size, in percent, for every part in the order of the routings.
_ORDERS = {
    "Boiler feed pump 4711": (110, 150, 90, 100, 130, 120),
    "Boiler feed pump 4712": (120, 165, 95, 110, 140, 125),
    "Slurry pump 4720": (160, 85, 145, 130, 100, 90),
    "Slurry pump 4721": (135, 70, 125, 115, 85, 80),
    "Fire pump 4733": (105, 100, 105, 90, 110, 150),
    "Cooling water pump 4740": (170, 110, 160, 140, 120, 105),
    "Condensate pump 4745": (65, 135, 60, 70, 95, 85),
    "Dairy pump 4752": (50, 55, 115, 60, 65, 70),
    "Acid pump 4758": (75, 80, 135, 85, 75, 115),
    "Bilge pump 4761": (60, 65, 50, 75, 55, 60),
    "Borehole pump 4766": (55, 175, 70, 55, 145, 95),
    "Irrigation pump 4770": (115, 60, 80, 145, 70, 75),
}


def example_problem() -> Problem:
    machines = dict.fromkeys(step.machine for steps in _ROUTINGS.values() for step in steps)
    return Problem(
        name="Pump works",
        machines=[Machine(id=machine) for machine in machines],
        products=[_pump(order, sizes) for order, sizes in _ORDERS.items()],
        time_unit=Duration(seconds=60),
    )


def _pump(order: str, sizes: tuple[int, ...]) -> Product:
    pump = Product(id=order)
    for (part, steps), size in zip(_ROUTINGS.items(), sizes, strict=True):
        before: list[str] = []
        group: list[str] = []
        for step in steps:
            name = f"{part}: {step.name}"
            finished = [f"{other}: {_ROUTINGS[other][-1].name}" for other in step.needs]
            pump.operations.add(
                id=name,
                machine_id=step.machine,
                duration=step.minutes * size // 100,
                predecessor_ids=before + finished,
            )
            group = [*group, name] if step.no_wait else [name]
            if len(group) == 2:
                pump.zero_wait_groups.add(operation_ids=group)
            elif len(group) > 2:
                pump.zero_wait_groups[-1].operation_ids.append(name)
            before = [name]
    return pump


if __name__ == "__main__":
    print(problem_json(example_problem()), end="")
