"""Reads the machines that a row offers: one, a list, a pool, or none at all."""

import re
from collections.abc import Iterator

from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.ids import Spellings
from hgsa_client.tables.fields.machine_lists import MachineLists
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.shop.machines import NO_MACHINE, pools

SOLE_MACHINE = "Machine"

_CONVERTED = re.compile(
    r"product,operation,machine,duration \((\w+)\),predecessors(,zero wait group)?"
    r"(,zero wait position)?(,release \(\1\))?(,fixed start \(\1\))?(,problem name)?"
    r"(,plan earliest start \(\1\))?(,time origin)?(,tick length)?(,similar ids)?"
)


class MachineCells:
    def __init__(self, table: Table, machine_tables: list[Table], options: TableOptions) -> None:
        self._table = table
        self._spellings = Spellings(options.similar_ids)
        self._choice = options.machine_lists or ("whole" if _was_converted(table) else None)
        self._known: dict[tuple[str, str], list[str]] = {}
        cells = {
            field: dict.fromkeys(filter(None, (table.text(row, field) for row in table.rows)))
            for field in ("machine", "alternatives")
            if field in table
        }
        used = [text for texts in cells.values() for text in texts]
        self._pools = {k: v for it in machine_tables for k, v in pools(it, used).items()}
        self._declared = [
            text for it in machine_tables for text in it.cells(it.columns["machine"]) if text
        ]
        self._lists = {
            field: MachineLists(
                [text for text in texts if not is_nothing(text)],
                table.name(field),
                [*self._declared, *self._pools],
                self._choice,
            )
            for field, texts in cells.items()
        }

    def of(self, row: Row) -> list[str]:
        key = self._table.text(row, "machine"), self._table.optional(row, "alternatives")
        if key not in self._known:
            self._known[key] = self._read(row, *key)
        return self._known[key]

    def _read(self, row: Row, own: str, others: str) -> list[str]:
        if not self._lists:
            return list(dict.fromkeys(self._declared)) or [SOLE_MACHINE]
        if self._choice != "whole" and own not in self._declared and is_nothing(own):
            own = ""
        machines = [
            self._spellings.of(member, self._table, row, field)
            for field, text in (("machine", own), ("alternatives", others))
            for name in (self._lists[field].of(text) if text else ())
            for member in self._pools.get(name, [name])
        ]
        return list(dict.fromkeys(machines)) or [NO_MACHINE]

    def remarks(self) -> Iterator[str]:
        for lists in self._lists.values():
            yield from lists.remarks()
        if not self._lists:
            where = f"any of {listed(self._declared)}" if self._declared else "one machine"
            yield f"There is no machine column, so everything runs on {where}."
        if [NO_MACHINE] in self._known.values():
            yield (
                f"Steps with no machine run on {NO_MACHINE!r}, which works round the clock and "
                "has room for all."
            )
        if dashes := [it[0] for it in self._known.values() if is_nothing(it[0])]:
            yield f"Read as a machine's id: {listed(dashes)}. For none, leave the cell empty."


def _was_converted(table: Table) -> bool:
    """Whether 0.1's `hgsa convert` wrote it, which knew no lists."""
    is_full = all(row.cells.keys() >= {0, 1, 2, 3} for row in table.rows)
    return is_full and bool(_CONVERTED.fullmatch(",".join(table.header.cells.values())))
