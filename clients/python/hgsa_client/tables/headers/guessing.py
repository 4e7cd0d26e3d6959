"""Asks which column holds a field: shows each column, and makes a guess if one is likely."""

from collections.abc import Iterator, Mapping

from hgsa_client.errors.questions import Answer, Question, QuestionsError, Setting, example
from hgsa_client.tables.cells.grid import Row, column_letter
from hgsa_client.tables.headers.evidence import Evidence
from hgsa_client.tables.vocabulary import ROUTING, WORK_FIELDS, name_key

_SAMPLES = 3
_LONGEST_SAMPLE = 30
_MOST_COLUMNS = 60
_NO_TIMES = ", so the table has no times that we know of"


class UnknownColumnsError(QuestionsError):
    """`likely` has a header for each field, and has not been tried yet. It may be empty."""

    def __init__(self, text: str, ways: list[Answer], likely: Mapping[str, str]) -> None:
        self.likely = likely
        super().__init__([Question(text, tuple(ways))])

    def likely_answer(self) -> Answer:
        pairs = tuple(Setting("columns", "=".join(pair)) for pair in self.likely.items())
        return Answer("our best guess, in which nothing after = means no such column", pairs)

    def with_guess(self) -> Question:
        """Once the guess has been tried, and reads the file."""
        (question,) = self.questions
        text = question.text.replace(_NO_TIMES, "", 1)
        return Question(text, (self.likely_answer(), *question.answers))


def ask(evidence: Evidence, cause: str, missing: list[str]) -> UnknownColumnsError:
    prefix = evidence.vocabulary.prefix
    lines = list(_columns(evidence))
    likely = _best_guess(evidence, missing)
    if any(field in WORK_FIELDS for field in missing):
        cause += _NO_TIMES
    ways = [
        example(f"this column, by name or letter, has the {it}", "columns", f"{prefix}{it}=HEADER")
        for it in missing
    ]
    text = f"{evidence.sheet.place}, row {evidence.header.number}: {cause}. The columns are:"
    names = {
        prefix + field: "" if column is None else name_for_flag(evidence.header, column)
        for field, column in likely.items()
    }
    return UnknownColumnsError("\n".join([text, *lines]), ways, names)


def _best_guess(evidence: Evidence, missing: list[str]) -> dict[str, int | None]:
    """For a routing it covers all that is lacking, so that one answer is enough."""
    known = set(evidence.columns)
    if evidence.vocabulary is not ROUTING:
        likely = evidence.likely(missing)
        needed = {fields[0] for fields in evidence.vocabulary.required}
        return {} if any(likely[it] is None for it in needed & set(missing)) else likely
    known |= {"operation"} if "number" in known else set()
    known |= {"machine"} if "alternatives" in known else set()
    lacking = [field for field in ("product", "operation", "machine") if field not in known]
    if len(evidence.unknown()) < len({*lacking, *missing}):
        lacking.reverse()  # with too few columns, a machine is needed more than an operation
    times = evidence.possible_times() if "duration" in missing else None
    likely = evidence.likely(list(dict.fromkeys([*lacking, *missing])))
    if likely.get("machine", 0) is None:  # a step such as "Welding" may be its own machine
        likely["machine"] = evidence.columns.get("operation")
    if times is None:
        return likely
    # A column of figures with any name at all is a time only in a table that is all routing.
    is_whole = not evidence.unknown() and likely.get("machine", 0) is not None
    return (
        likely if times == [likely["duration"]] and (is_whole or evidence.is_timely(*times)) else {}
    )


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
