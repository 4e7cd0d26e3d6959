"""Gives each step its needs, on each of its machines."""

from collections import Counter

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.need_cells import StatedNeed
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.needs.labour_rows import LabourRows
from hgsa_client.tables.problems.needs.reading import ANY_OR_ALL, NeedReader
from hgsa_client.tables.problems.routing import Routing, steps_of
from hgsa_client.tables.problems.steps.choices import MachineCells
from hgsa_client.tables.shop.shop import ShopReader
from hgsa_shop.model.limits import NEEDS_OF_AN_OPERATION


def read_needs(
    times: TimeReader,
    routings: list[Routing],
    cells: MachineCells,
    labour: LabourRows,
    shop: ShopReader,
) -> None:
    table = times.table
    reader = NeedReader(table, shop.resources, shop.machines.known)
    if not (reader.fields or labour or {"crew_size", "setup_part"} & table.columns.keys()):
        return
    has_setups = any(it.setup for it in shop.machines.paces.values()) or any(
        "setup" in it or "setup_part" in it for it in (table, *shop.machine_tables)
    )
    for step in steps_of(routings):
        step.setup_part = table.value(step.rows[0], "setup_part", times.length)
        for row in step.rows:
            needs = reader.of(row) + _of_rows(reader, times, labour.get(id(row), []))
            if len(needs) > NEEDS_OF_AN_OPERATION:
                table.ask(
                    row, None, f"a step can need {NEEDS_OF_AN_OPERATION} people and tools at most"
                )
            if not has_setups and any(it.setup_only for it in needs):
                field = "setter" if "setter" in table else None
                table.ask(row, field, "a setter is needed for the setup, but no column gives that")
            shop.resources.choices.update(it.ids for it in needs)
            step.needs |= {machine: tuple(needs) for machine in cells.of(row) if needs}


def _of_rows(
    reader: NeedReader, times: TimeReader, rows: list[tuple[Row, str]]
) -> list[StatedNeed]:
    """Several machine rows are a choice, so several rows of people may be one too."""
    table, choice = times.table, times.table.options.need_lists
    kinds = Counter(kind for _, kind in rows)
    needs: dict[object, StatedNeed] = {}
    for row, kind in rows:
        if kinds[kind] > 1 and choice is None:
            table.ask(row, "machine", "this step has several such rows", *ANY_OR_ALL)
        for place, need in enumerate(
            reader.in_cell(row, "machine", kind, table.text(row, "machine"))
        ):
            key = (kind, place) if choice == "any" else len(needs)
            earlier = needs[key].ids if key in needs else ()
            needs[key] = need._replace(ids=tuple(dict.fromkeys(earlier + need.ids)))
    return list(needs.values())
