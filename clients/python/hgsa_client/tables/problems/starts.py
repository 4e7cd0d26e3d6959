"""Reads release times and fixed starts."""

from fractions import Fraction

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.routing import Routing


def read_starts(times: TimeReader, routings: list[Routing]) -> None:
    table = times.table
    released_early = []
    for routing in routings:
        release = agreed_moment(times, routing.rows, "release", f"product {routing.id!r}") or 0
        routing.release = Fraction(max(release, 0))
        if release < 0:
            released_early.append(routing.id)
        first_steps = (step for step in routing.steps.values() if not step.predecessors)
        first_rows = [routing.rows[0], *(row for step in first_steps for row in step.rows)]
        if release > 0 and not any(table.optional(row, "release") for row in first_rows):
            table.notes.append(
                f"The release time of {routing.id!r} stands beside a later operation, "
                "but holds for the whole product."
            )
        for step in routing.steps.values() if "fixed_start" in table else ():
            step.fixed_start = agreed_moment(times, step.rows, "fixed_start", repr(step.id))
            if step.fixed_start is not None and step.fixed_start < 0:
                raise table.fault(
                    step.rows[0],
                    "fixed_start",
                    f"{step.id!r} starts before the plan does. Give an earlier --start",
                )
    if released_early:
        table.notes.append(
            f"Released before the plan starts, so at once: {listed(released_early)}."
        )


def agreed_moment(times: TimeReader, rows: list[Row], field: str, owner: str) -> Fraction | None:
    """The one time that these rows give, on any or all of them."""
    stated = (
        [row for row in rows if times.table.optional(row, field)] if field in times.table else []
    )
    if not stated:
        return None
    try:
        moment = times.moment(stated[0], field)
        for row in stated[1:]:
            if times.moment(row, field) != moment:
                cause = (
                    f"{owner} can have only one such time, but row {stated[0].number} gives another"
                )
                raise times.table.fault(row, field, cause)
    except InputError as error:
        raise InputError(f"{error}. To leave the column out, pass --column {field}=") from None
    return moment
