"""Asks about the columns that were not read, if they seem to matter."""

from collections.abc import Iterator
from dataclasses import replace

from hgsa_client.errors.questions import Answer, Setting, answer
from hgsa_client.tables.cells.grid import cited, column_letter
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.headers.evidence import SAMPLED_ROWS
from hgsa_client.tables.problems.checks.hints import FURTHER_TIME, Hint, are_dates, hint_for
from hgsa_client.tables.shop.machines import NO_MACHINE
from hgsa_client.tables.vocabulary import NEED_FIELDS, ROUTING, name_key, read_words, says

_READINGS = {
    "quantity": "it counts the pieces to make",
    "good_pieces": "it counts the pieces that are made",
    "remaining_pieces": "it counts those that remain",
    "scrap_pieces": "it counts those that are scrapped",
    "transfer_quantity": "it counts the pieces that move on together",
    "transfer_batches": "it counts the parts in which the lot moves on",
    "teardown": "it adds to its step",
    "wait_after": "it is a wait after its step",
    "max_wait": "it is a longest wait",
}
# Rules that a second column adds to, or contradicts.
_ADDED_TO = (
    "due",
    "setup",
    "teardown",
    "wait_after",
    "move",
    "alternatives",
    "break",
    "status",
    *NEED_FIELDS,
)
# Times and counts that say how work went, or what follows from it.
_NO_RULES = {"actual", "total", "other", "late", "start", "end", "date", "period"}


def ask_about_columns(table: Table, *, counts_pieces: bool = True) -> None:
    """Once the table has been read. Without `counts_pieces`, no quantity can change the plan."""
    inquiry = table.inquiry
    offered: set[str] = set()
    for column in table.unused():
        name, meaning = table.header_of(column), table.meanings.get(column)
        told = table.chosen.get(meaning.field) if meaning else None
        if told == "" or (told and meaning and meaning.field in _ADDED_TO):
            inquiry.leave_out("column", name)
        elif not (
            _ask_about_known_doubt(table, column)
            or _ask_about_hint(table, column, offered, counts_pieces=counts_pieces)
        ):
            inquiry.pass_over("column", name)
    _ask_about_cells(table)


def _stated(table: Table, column: int) -> list[str]:
    return [text for text in dict.fromkeys(table.cells(column)) if not _is_empty(text)]


def _is_empty(text: str) -> bool:
    return is_nothing(text) or not text.strip("0.,:% ") or says(text, "no")


def _ask_about_known_doubt(table: Table, column: int) -> bool:
    name, stated = table.header_of(column), _stated(table, column)
    place, skip = table.column_place(column), table.skipping(column)
    concepts = read_words(name).concepts
    if table.export and (doubt := table.export.doubts.get(table.export.key(name))):
        if unusual := [text for text in stated if name_key(text) not in doubt.fine]:
            table.inquiry.ask(f"{place} {doubt.why}, as in {unusual[0][:80]!r}", skip)
        return bool(unusual)
    if concepts & {"active", "release"} and any(says(it, "no") for it in table.cells(column)):
        table.inquiry.ask(f"{place} says that some rows do not hold. Delete those rows", skip)
    elif "lead" in concepts and _is_the_only_time(table, column):
        wait = table.taking(column, "wait_after", _READINGS["wait_after"])
        table.inquiry.ask(f"{place} may be the time of work that is done outside", wait, skip)
    else:
        return False
    return True


def _is_the_only_time(table: Table, column: int) -> bool:
    if table.vocabulary is not ROUTING or "machine" not in table:
        return False
    rows = zip(table.cells(column), table.texts("machine"), strict=True)
    return any(not _is_empty(lead) and (is_nothing(it) or it == NO_MACHINE) for lead, it in rows)


def _ask_about_hint(table: Table, column: int, offered: set[str], *, counts_pieces: bool) -> bool:
    name, stated = table.header_of(column), _stated(table, column)
    export, meaning = table.export, table.meanings.get(column)
    is_known = column in table.settled or (export and column in export.fields(table.header.cells))
    if is_known or not stated:
        return False
    hint = hint_for(table.vocabulary.kind, name, stated[:SAMPLED_ROWS])
    if hint is None or not _adds_something(table, column, hint, counts_pieces=counts_pieces):
        return False
    if meaning and hint.fields and meaning.field not in (*_ADDED_TO, "quantity", "machine"):
        return False  # a better name has taken its field
    place, skip = table.column_place(column), table.skipping(column)
    fields = [it for it in hint.fields.split() if it in table.vocabulary.fields]
    if free := [it for it in fields if table.is_open(it) and it not in offered]:
        free = free[:1] if free[0] == "quantity" else free
        offered.update(free if len(fields) == 1 else ())
        table.inquiry.ask(f"{place} may be {hint.noun}", *_uses(table, column, hint, free), skip)
    elif fields:
        table.inquiry.ask(f"{place} may be {hint.noun} too, but only one column can be", skip)
    else:
        cause = f"seems to be about {hint.noun}, which cannot be planned from it"
        table.inquiry.ask(f"{place} {cause}", skip)
    return True


def _adds_something(table: Table, column: int, hint: Hint, *, counts_pieces: bool) -> bool:
    field = hint.fields.partition(" ")[0]
    concepts = table.concepts_at(column)
    if table.chosen.get(field) == "":
        return False
    if field in table and table.cells(column) == table.texts(field):
        return False
    if field == "due" and field in table:
        return "due" in concepts and are_dates(_stated(table, column))
    if field == "quantity":
        has_count = counts_pieces or any(
            table.meanings[it].field == field for it in table.settled & table.meanings.keys()
        )
        return has_count and concepts.isdisjoint({"other", "mass", "amount", "each"})
    if hint is FURTHER_TIME:
        return concepts.isdisjoint(_NO_RULES) and column not in table.meanings
    return table.is_open(field) or field in _ADDED_TO


def _uses(table: Table, column: int, hint: Hint, fields: list[str]) -> Iterator[Answer]:
    for field in fields:
        meaning = _READINGS[field] if " " in hint.fields else f"it is {hint.noun}"
        use = table.taking(column, field, meaning)
        if field == "status":
            ticks = (it for it in dict.fromkeys(table.cells(column)) if it)
            told = [
                Setting("statuses", f"{it}={'done' if says(it, 'yes') else 'open'}")
                for it in ticks
                if hint.words != "status" and (says(it, "yes") or says(it, "no"))
            ]
            use = replace(use, settings=(*use.settings, *told))
        yield use


def _ask_about_cells(table: Table) -> None:
    """Those that the workbook itself casts doubt on."""
    sheet, options = table.sheet, table.options
    used = set(table.columns.values())
    for column, rows in sheet.stale.items() if options.formulas is None else ():
        if column in used or sheet.rearranged:
            table.inquiry.ask(
                f"{sheet.place}, column {column_letter(column)}, rows {cited(rows)}: the "
                "formulas may be out of date. Have a spreadsheet calculate and save them",
                answer("the saved values are right", "formulas", "as-saved"),
            )
    for field, column in (
        table.columns.items() if sheet.hides_errors and not options.empty_cells else ()
    ):
        if empty := next((row for row in table.rows if column not in row.cells), None):
            cause = "in this format, an error such as #N/A looks empty. Save the workbook as .xlsx"
            table.ask(empty, field, cause, answer("empty cells are empty", "empty_cells", "empty"))
