"""Restates what a server or the shop's rules say, with the flags and answers that act on it."""

import re
from ast import literal_eval
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Question, QuestionsError, answer
from hgsa_client.text.pasting import command_line
from hgsa_client.text.wording import listed
from hgsa_shop.model.faults import Fault, InvalidInputError
from hgsa_shop.model.wording import QUOTED

_FLAGS = {
    "problem.time_unit": "--unit",
    "problem.time_origin": "--start",
    "replan.now": "--now",
    "replan.progress": "--progress",
    "replan.repaired": "--repaired",
    "replan.called_off": "--called-off",
}
_ALL = answer("work that it omits has not begun", "progress_lists", "all")
_EXCEPTIONS = answer("all other work went as planned", "progress_lists", "exceptions")
_ANSWERS = {  # by the field of a fault that is a question
    "replan": (),
    "replan.progress": (_EXCEPTIONS,),
    "replan.progress_lists": (_ALL, _EXCEPTIONS),
}
_REDO = re.compile(rf"add (\((?:{QUOTED}), (?:{QUOTED})\)) to redo$")


def with_flags(message: str, field: str = "") -> str:
    def flag(advice: re.Match[str]) -> str:
        return f"add {command_line(['--redo', '/'.join(literal_eval(advice[1]))])}"

    return _REDO.sub(flag, message) + (f" (see {_FLAGS[field]})" if field in _FLAGS else "")


def refusal(faults: Sequence[Fault], omitted: int) -> InputError:
    lines = [with_flags(message, field) for field, message in faults]
    if any(fault.field not in _ANSWERS for fault in faults):
        return InputError(listed(lines, omitted, most=100), faults)
    questions = [Question(line, _ANSWERS[it.field]) for line, it in zip(lines, faults, strict=True)]
    return QuestionsError(questions + [Question(f"and {omitted:,} more")] * bool(omitted))


@contextmanager
def as_input_errors() -> Iterator[None]:
    """Round any use of `hgsa_shop` or `hgsa_messages`, or as a decorator."""
    try:
        yield
    except InvalidInputError as error:
        raise refusal(error.faults, error.omitted) from None
