"""Reads changeovers: a row for each pair of families, or a matrix of them."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

from hgsa_client.errors.questions import answer, example
from hgsa_client.tables.cells.grid import Row, Sheet, cited
from hgsa_client.tables.fields.ids import Lookup, Spellings, as_id, likeness, suggestion
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.headers.evidence import is_length
from hgsa_client.tables.sheets.kinds import kind_by_name
from hgsa_client.tables.shop.machines import StatedMachines
from hgsa_client.tables.vocabulary import CHANGEOVERS, SHEETS, says, unit_in
from hgsa_shop.model.limits import Limits

Rules = dict[tuple[str, str], Fraction]  # by the family before and after; "" is any

_MOST_RULES = Limits.max_changeovers  # what a server takes


def as_pairs(sheet: Sheet) -> Sheet | None:
    """A matrix, from each row's family to each column's, as a row for each of its cells."""
    header = next((row for row in sheet.rows[:100] if len(row.cells) > 1), None)
    if header is None:
        return None
    below = sheet.rows[sheet.rows.index(header) + 1 :]
    meanings = {
        at: it.field for at, text in header.cells.items() if (it := CHANGEOVERS.meaning(text))
    }
    machine = next((at for at, field in meanings.items() if field == "machine"), -1)
    label = min((at for row in below for at in row.cells if at != machine), default=0)
    targets = {at: text for at, text in header.cells.items() if at > label and at != machine}
    cells = [text for row in below[:50] for at, text in row.cells.items() if at in targets]
    fits = [is_length(text) or is_nothing(text) or says(text, "yes") for text in cells]
    if "duration" in map(meanings.get, targets) or not cells or 2 * sum(fits) <= len(fits):
        return None
    above = [text for row in sheet.rows[: -len(below)] for text in row.cells.values()]
    titles = [text for text in (*above, sheet.name or "") if text not in targets.values()]
    unit = next(filter(None, (unit_in(text) for text in titles)), None)
    names = ["from", "to", f"duration ({unit})" if unit else "duration", "machine"]
    rows, owner = [Row(header.number, dict(enumerate(names)))], ""
    for row in below:
        owner = row.cells.get(machine, owner)
        for at, text in row.cells.items() if label in row.cells else ():
            is_same = at in targets and likeness(targets[at]) == likeness(row.cells[label])
            is_blank = is_nothing(text) or (is_same and text.casefold() in ("0", "x"))
            if at in targets and not is_blank:
                pair = {0: row.cells[label], 1: targets[at], 2: text}
                rows.append(Row(row.number, pair | ({3: owner} if owner else {})))
    remark = "The matrix of changeovers goes from the family of a row to that of a column."
    return replace(sheet, rows=rows, rearranged=True, notes=[*sheet.notes, remark], titles=titles)


def families_named(table: Table) -> set[str]:
    texts = {table.text(row, field) for row in table.rows for field in ("from", "to")}
    return {likeness(as_id(text)) for text in texts if not _is_any(text)}


def read_changeovers(
    times: TimeReader, machines: StatedMachines, spellings: Spellings, rules: dict[str, Rules]
) -> None:
    table = times.table
    used = set().union(*machines.families.values())
    known = Lookup(used)
    unknown: dict[str, None] = {}

    @cache
    def family(text: str) -> str:
        if as_id(text) not in used and _is_any(text):
            return ""
        if (name := machines.family(text, known)) not in used:
            unknown[name] = None
        return name

    owners = _default_owners(table, machines)
    general: Rules = {}
    for row in table.rows:
        pair = family(table.text(row, "from")), family(table.text(row, "to"))
        duration = times.length(row, "duration")
        named = machines.named(table, row, spellings)
        machines.confirm(table, row, "machine", named or ())
        for own in [general] if named is None else [rules.setdefault(it, {}) for it in named]:
            if own.setdefault(pair, duration) != duration:
                before, after = (repr(name) if name else "any" for name in pair)
                cause = f"an earlier row gives another time from {before} to {after}"
                raise table.fault(row, "duration", cause)
    if len(general) * len(owners) > _MOST_RULES:
        cause = f"with no machine, these rows would give over {_MOST_RULES:,} changeovers"
        raise table.fault(table.header, None, cause)
    for machine in owners if general else ():
        rules[machine] = general | rules.get(machine, {})
    if general and owners:
        table.inquiry.say(f"Changeovers that name no machine are of {cited(owners)}.")
    if not (table.options.unknown_families or table.inquiry.is_converted):
        _ask_about_families(table, used, list(unknown))


def _ask_about_families(table: Table, used: set[str], unknown: list[str]) -> None:
    """A table may well have families that nobody has ordered. But none should be a slip."""
    named = families_named(table)
    lacking = sorted(family for family in used if likeness(family) not in named)
    has_any = any(_is_any(table.text(row, it)) for row in table.rows for it in ("from", "to"))
    slips = [f"{it!r}{hint}" for it in unknown[:100] if (hint := suggestion(it, lacking[:1000]))]
    fine = answer("that is as it should be", "unknown_families", "unused")
    if not used:
        cause = "no operation has a family, so these changeovers would have no effect"
        column = example("this column has the families", "columns", "family=HEADER")
        table.ask(table.header, None, cause, fine, column)
    elif slips:
        table.ask(table.header, None, f"no operation has the family {', '.join(slips[:5])}", fine)
    elif unknown and lacking and not has_any:
        cause = f"no operation has {cited(unknown)}, and no changeover has {cited(lacking)}"
        table.ask(table.header, None, cause, fine)


def _default_owners(table: Table, machines: StatedMachines) -> list[str]:
    """The machine in the sheet's name or the matrix's corner, else all that can change over."""
    name, known = table.sheet.name or "", Lookup([*machines.real(), *machines.known])
    is_named_sheet = kind_by_name(table.sheet) and not SHEETS.meaning(name)
    rest = name.partition(" ")[2].strip(" -:()")
    for text in (rest, *table.sheet.titles):
        if len(found := known.find(text)) == 1:
            return list(found)
    if is_named_sheet and "machine" not in table and suggestion(rest, machines.real()):
        machines.confirm(table, table.header, None, [rest])
    several = {it for it, count in machines.capacities.items() if count > 1} - machines.furnaces
    single = (it for it in machines.real() if it not in several)
    return [machine for machine in single if machines.families.get(machine)]


def _is_any(text: str) -> bool:
    return is_nothing(text) or says(text, "every")
