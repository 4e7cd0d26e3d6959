"""Small problems and plans, written in a line or two."""

from pathlib import Path

from hgsa.v1.problem_pb2 import Operation, Problem, Product
from hgsa.v1.scheduler_pb2 import Result

ROOT = Path(__file__).parents[2]


def step(id_, machine, duration, after=(), alternatives=None, **fields) -> Operation:
    return Operation(
        id=id_,
        machine_id=machine,
        duration=duration,
        predecessor_ids=after,
        alternatives=[{"machine_id": m, "duration": d} for m, d in (alternatives or {}).items()],
        **fields,
    )


def product(id_, *operations, groups=()) -> Product:
    return Product(
        id=id_, operations=operations, zero_wait_groups=[{"operation_ids": g} for g in groups]
    )


def shop(*products, down=None, **fields) -> Problem:
    """Declares every machine that is named. `down` maps machines to (start, end) pairs."""
    machines = {
        choice.machine_id: (down or {}).get(choice.machine_id, ())
        for each in products
        for operation in each.operations
        for choice in (operation, *operation.alternatives)
    }
    return Problem(
        machines=[
            {"id": id_, "downtime": [{"start": start, "end": end} for start, end in stops]}
            for id_, stops in machines.items()
        ],
        products=products,
        **fields,
    )


def plan(*rows: str, **fields) -> Result:
    """Each row is "product operation machine start end"."""
    operations = [
        {"product_id": p, "operation_id": o, "machine_id": m, "start": int(s), "end": int(e)}
        for p, o, m, s, e in map(str.split, rows)
    ]
    makespan = max(row["end"] for row in operations)
    return Result(schedule={"operations": operations}, makespan=makespan, **fields)


def rows_of(schedule) -> list[str]:
    return [
        f"{row.product_id} {row.operation_id} {row.machine_id} {row.start} {row.end}"
        for row in schedule.operations
    ]


def heat_and_roll(**fields) -> Problem:
    """The mill has 5 + 2 ticks of work, and P's group can wait until Q is nearly done: 7."""
    hot = product("P", step("heat", "oven", 3), step("roll", "mill", 2), groups=[["heat", "roll"]])
    return shop(hot, product("Q", step("roll", "mill", 5)), **fields)
