"""Reads the machines that a row offers: one, a list, a pool, or none at all."""

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.ids import Spellings, as_id, likeness
from hgsa_client.tables.fields.machine_lists import MachineLists
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.problems.converted import lists_no_machines
from hgsa_client.tables.problems.statuses import CLOSED, status_of
from hgsa_client.tables.shop.machines import NO_MACHINE, pools
from hgsa_client.tables.vocabulary import says

SOLE_MACHINE = "Machine"


class MachineCells:
    def __init__(self, table: Table, machine_tables: list[Table]) -> None:
        self._table, options = table, table.options
        self._spellings = Spellings(options.similar_ids)
        self._choice = options.machine_lists or ("whole" if lists_no_machines(table) else None)
        self._known: dict[tuple[str, str], list[str]] = {}
        cells = {
            field: dict.fromkeys(filter(None, (table.text(row, field) for row in table.rows)))
            for field in ("machine", "alternatives")
            if field in table
        }
        used = [text for texts in cells.values() for text in texts]
        self._pools = {k: v for it in machine_tables for k, v in pools(it, used).items()}
        self._declared = [text for it in machine_tables for text in it.texts("machine") if text]
        self._lists = {
            field: MachineLists(
                [text for text in texts if not is_nothing(text)],
                table.name(field),
                [*self._declared, *self._pools],
                self._choice,
            )
            for field, texts in cells.items()
        }
        if not self._lists:
            where = f"any of {cited(self._declared)}" if self._declared else "one machine"
            table.inquiry.say(f"There is no machine column, so everything runs on {where}.")
        self._doubts = {
            (field, cell): (cause, answers)
            for field, lists in self._lists.items()
            for cell, cause, answers in lists.doubts()
        }
        self._stand_ins: dict[int, list[str] | None] = {}
        if "machine" in table and not all(table.texts("machine")):
            self._stand_ins = self._for_empty_cells()

    def mentioned(self) -> set[str]:
        """Also by the routings that nobody has ordered."""
        return {
            as_id(name)
            for field, lists in self._lists.items()
            for cell in set(self._table.texts(field))
            for name in lists.of(cell)
        }

    def of(self, row: Row) -> list[str]:
        if id(row) in self._stand_ins:
            return self._stand_ins[id(row)] or self._ask_about_empty(row)
        key = self._table.text(row, "machine"), self._table.optional(row, "alternatives")
        if key not in self._known:
            self._known[key] = self._read(row, *key)
        return self._known[key]

    def _read(self, row: Row, own: str, others: str) -> list[str]:
        if not self._lists:
            return list(dict.fromkeys(self._declared)) or [SOLE_MACHINE]
        if self._choice != "whole" and own not in self._declared and is_nothing(own):
            own = ""
        vouched = (*self._declared, *self._table.options.extra_machines)
        if says(own, "undecided") and own not in vouched and not self._table.inquiry.is_converted:
            real = answer("it is a machine's name", "extra_machines", own)
            cause = f"{own!r} does not say where the step runs"
            self._table.ask(row, "machine", cause, *self._table.ways_on(row), real)
        for cell in self._doubts.keys() & {("machine", own), ("alternatives", others)}:
            cause, answers = self._doubts[cell]
            self._table.ask(row, cell[0], f"{cell[1][:80]!r} {cause}", *answers)
        machines = [
            self._spellings.of(member, self._table, row, field)
            for field, text in (("machine", own), ("alternatives", others))
            for name in (self._lists[field].of(text) if text else ())
            for member in self._pools.get(name, [name])
        ]
        return list(dict.fromkeys(machines)) or [NO_MACHINE]

    def _for_empty_cells(self) -> dict[int, list[str] | None]:
        """An empty cell is no machine only for a step that has one in no row. None is in doubt."""
        table, choice = self._table, self._table.options.empty_machines
        named_by = "operation" if "operation" in table else "number"
        elsewhere: dict[str, dict[str, None]] = {}
        empty: list[tuple[Row, str, list[str]]] = []
        above: list[str] = []
        for row in table.rows:
            step = likeness(table.text(row, named_by))
            if table.text(row, "machine") or table.holds(row, "alternatives"):
                above = self.of(row)
                elsewhere.setdefault(step, {}).update(
                    {it: None for it in above if it != NO_MACHINE}
                )
            else:
                empty.append((row, step, above))
        declared = list(dict.fromkeys(self._declared))
        return {
            id(row): {"any": list(elsewhere.get(step, declared)), "above": before}.get(choice or "")
            for row, step, before in empty
            if choice != "none" and (choice == "above" or elsewhere.get(step) or not elsewhere)
        }

    def _ask_about_empty(self, row: Row) -> list[str]:
        if status_of(self._table, row) not in CLOSED:
            self._table.ask(
                row,
                "machine",
                "the machine is empty",
                answer(
                    "such a step can run wherever it does in other rows", "empty_machines", "any"
                ),
                answer("it runs on the machine above", "empty_machines", "above"),
                answer("it needs no machine", "empty_machines", "none"),
            )
        return [NO_MACHINE]
