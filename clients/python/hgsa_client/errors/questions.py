"""What a file leaves open, and how to answer it. The command, the dashboard and Python share it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.text.pasting import command_line

_FLAGS = {
    "columns": "column",
    "statuses": "status",
    "sheet_kinds": "read_sheet",
    "units": "unit_of",
    "routing_versions": "routing_version",
    "skip_sheets": "skip_sheet",
    "skip_columns": "skip_column",
    "skip_orders": "skip_order",
    "extra_machines": "extra_machine",
}


def flag_for(option: str) -> str:
    return "--" + _FLAGS.get(option, option).replace("_", "-")


class Setting(NamedTuple):
    """A field of `TableOptions`, with its value as it is typed after the flag."""

    option: str
    value: str | None = None  # None for a switch


@dataclass(frozen=True)
class Answer:
    """One way to go on. `TableOptions.answered` gives the options that take it.

    Attributes:
        meaning: What it says of the file, as in "the time is for one piece".
        settings: What says so.
        is_example: The value only shows the form, so the user types their own.
    """

    meaning: str
    settings: tuple[Setting, ...]
    is_example: bool = False

    @property
    def flags(self) -> list[str]:
        words = ((flag_for(option), value) for option, value in self.settings)
        return [word for pair in words for word in pair if word is not None]


def answer(meaning: str, option: str, value: str | None = None) -> Answer:
    return Answer(meaning, (Setting(option, value),))


def example(meaning: str, option: str, value: str) -> Answer:
    return Answer(meaning, (Setting(option, value),), is_example=True)


@dataclass(frozen=True)
class Question:
    """Correcting the file always settles it too, and with no answers nothing else does."""

    text: str
    answers: tuple[Answer, ...] = ()

    def lines(self) -> Iterator[str]:
        yield self.text
        for each in self.answers:
            form = " (an example)" if each.is_example else ""
            yield f"  {command_line(each.flags)}{form}: {each.meaning}"


class QuestionsError(InputError):
    """The file cannot be planned until it is corrected, or these are answered.

    Attributes:
        questions: All that the file leaves open.
        guess: Where only the columns are in doubt, a reading that was tried and reads the file.
    """

    def __init__(self, questions: Iterable[Question], guess: Answer | None = None) -> None:
        self.questions, self.guess = tuple(questions), guess
        super().__init__("\n".join(line for it in self.questions for line in it.lines()))


def asking(text: str, *answers: Answer) -> QuestionsError:
    return QuestionsError([Question(text, answers)])
