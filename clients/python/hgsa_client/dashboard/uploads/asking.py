"""A file's questions as the page shows them, and the guesses that it may offer."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from hgsa_client.dashboard.sentences import sentences
from hgsa_client.errors.questions import Answer, QuestionsError, Setting, flag_for
from hgsa_client.tables.options import PAIRS
from hgsa_client.tables.problems.preview import Preview


def questions_data(
    error: QuestionsError, reworded: Callable[[str], str] = str
) -> list[dict[str, object]]:
    return [
        {"text": sentences(reworded(each.text)), "answers": [*map(_answer, each.answers)]}
        for each in error.questions
    ]


def questions_within(error: QuestionsError, columns: Mapping[str, str]) -> QuestionsError:
    """Without its guess, if that differs from what a mapping or the visitor has said of a field."""
    settings = error.guess.settings if error.guess else ()
    pairs = ((value or "").partition("=") for option, value in settings if option == "columns")
    if all(columns.get(field, header) == header for field, _, header in pairs):
        return error
    return QuestionsError(
        replace(each, answers=tuple(it for it in each.answers if it != error.guess))
        for each in error.questions
    )


def preview_within(preview: Preview, columns: Mapping[str, str]) -> Preview:
    """With no guess about a field of which a mapping or the visitor has spoken."""
    guess = {field: key for field, key in preview.guess.items() if field not in columns}
    dropped = {(it, key) for it, key in preview.guess.items() if columns.get(it, key) != key}
    shown = [
        each | {"field": ""}
        if (f"{preview.prefix}{each['field']}", each["key"]) in dropped
        else each
        for each in preview.columns
    ]
    return preview._replace(guess=guess, columns=shown)


def _answer(answer: Answer) -> dict[str, object]:
    return {
        "meaning": answer.meaning,
        "settings": [_setting(each, answer.is_example) for each in answer.settings],
    }


def _setting(setting: Setting, is_example: bool) -> dict[str, object]:
    """What the visitor types in place of an `example` follows the `value`."""
    option, value = setting
    shown: dict[str, object] = {"option": option, "flag": flag_for(option), "value": value}
    if is_example and value is not None:
        split = str.partition if option == "columns" else str.rpartition
        name, equals, example = split(value, "=") if option in PAIRS else ("", "", value)
        shown |= {"value": name + equals, "example": example}
    return shown
