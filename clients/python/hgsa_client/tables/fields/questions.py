"""Asks which column holds a field: shows each column, and offers the best guess as flags."""

import shlex
from collections.abc import Iterator, Mapping

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, column_letter
from hgsa_client.tables.fields.evidence import Evidence
from hgsa_client.tables.fields.vocabulary import ROUTING, name_key

_SAMPLES = 3
_LONGEST_SAMPLE = 30
_MOST_COLUMNS = 60


class UnknownColumnsError(InputError):
    """The last line of its message is `flags`, which a command can complete."""

    def __init__(self, question: str, guess: Mapping[str, str]) -> None:
        self.question, self.guess = question, guess
        self.flags = [it for pair in guess.items() for it in ("--column", "=".join(pair))]
        super().__init__(f"{question}\n{shlex.join(self.flags)}")


def ask(
    evidence: Evidence, cause: str, missing: list[str], guess: Mapping[str, int] | None = None
) -> UnknownColumnsError:
    prefix = evidence.vocabulary.prefix
    likely = {**best_guess(evidence, missing), **(guess or {})}
    flags = " ".join(f"--column {prefix}{field}=HEADER" for field in missing)
    lines = [
        f"{evidence.sheet.place}, row {evidence.header.number}: {cause}. Say which with {flags}, "
        "by name or by letter. The columns are:",
        *_columns(evidence),
        "Check this best guess, in which nothing after = means that there is no such column:",
    ]
    names = {
        prefix + field: "" if column is None else name_for_flag(evidence.header, column)
        for field, column in likely.items()
    }
    return UnknownColumnsError("\n".join(lines), names)


def best_guess(evidence: Evidence, missing: list[str]) -> dict[str, int | None]:
    """For a routing it covers all that is lacking, so that one answer is enough."""
    known = set(evidence.columns)
    if evidence.vocabulary is not ROUTING:
        return evidence.likely(missing)
    known |= {"operation"} if "number" in known else set()
    known |= {"machine"} if "alternatives" in known else set()
    lacking = [field for field in ("product", "operation", "machine") if field not in known]
    if len(evidence.unknown()) < len({*lacking, *missing}):
        lacking.reverse()  # with too few columns, a machine is needed more than an operation
    likely = evidence.likely(list(dict.fromkeys([*lacking, *missing])))
    if likely.get("machine", 0) is None:  # a step such as "Welding" may be its own machine
        likely["machine"] = evidence.columns.get("operation")
    return likely


def name_for_flag(header: Row, column: int) -> str:
    """The header, or its letter where the header would be unclear or hard to type."""
    name = header.cells.get(column, "")
    namesakes = [text for text in header.cells.values() if name_key(text) == name_key(name)]
    is_plain = name.isprintable() and 0 < len(name) <= 80 and len(namesakes) == 1
    return name if is_plain else column_letter(column)


def _columns(evidence: Evidence) -> Iterator[str]:
    columns = sorted({*evidence.header.cells, *(at for row in evidence.rows for at in row.cells)})
    for column in columns[:_MOST_COLUMNS]:
        values = list(dict.fromkeys(evidence.values(column)))[:_SAMPLES]
        sample = ", ".join(repr(text[:_LONGEST_SAMPLE]) for text in values) or "empty"
        name = evidence.header.cells.get(column, "")[:80]
        yield f"  {column_letter(column)} {name!r}: {sample}"
    if len(columns) > _MOST_COLUMNS:
        yield f"  and {len(columns) - _MOST_COLUMNS} more"
