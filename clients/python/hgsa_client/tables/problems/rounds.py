"""Reads a file again after a question that stops the reading, so that all come at once."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Answer, Question, QuestionsError
from hgsa_client.tables.fields.inquiry import Inquiry, questions_in
from hgsa_client.tables.headers.guessing import UnknownColumnsError
from hgsa_client.tables.options import TableOptions

_Read = TypeVar("_Read")
_MOST_ROUNDS = 6


def read_or_ask(read: Callable[[Inquiry], _Read], options: TableOptions) -> _Read:
    inquiry = Inquiry(options)
    try:
        result = read(inquiry)
    except InputError as error:
        questions, guess = _after(error, inquiry, read, options, _MOST_ROUNDS)
        raise QuestionsError(questions, guess) from None
    if inquiry.has_questions:
        raise QuestionsError(inquiry.questions())
    return result


def _after(
    stop: InputError,
    inquiry: Inquiry,
    read: Callable[[Inquiry], object],
    options: TableOptions,
    rounds: int,
) -> tuple[list[Question], Answer | None]:
    """All the questions. And if guesses at columns settle them all, those as one answer."""
    own = list(questions_in(stop))
    so_far = [*inquiry.questions(), *own]
    is_guess = isinstance(stop, UnknownColumnsError)
    trial = stop.likely_answer() if isinstance(stop, UnknownColumnsError) else _first_answer(own)
    if not rounds or trial is None or not trial.settings or options.answered(trial) == options:
        return so_far, None
    options, further = options.answered(trial), Inquiry(options.answered(trial))
    further.is_guessing = is_guess or inquiry.is_guessing
    try:
        read(further)
        later, guess = list(further.questions()), None
    except InputError as error:
        later, guess = _after(error, further, read, options, rounds - 1)
    if not isinstance(stop, UnknownColumnsError):
        return [*own, *later], None
    if not all(map(_is_a_choice, later)):
        return so_far, None
    questions = [stop.with_guess(), *later]
    if later and guess is None:
        return questions, None
    return questions, replace(trial, settings=trial.settings + (guess.settings if guess else ()))


def _first_answer(questions: list[Question]) -> Answer | None:
    return next((it for it in questions[0].answers if not it.is_example), None)


def _is_a_choice(question: Question) -> bool:
    """As against a fault, which shows that the guess was wrong."""
    firsts = [it.settings[0].option for it in question.answers]
    return bool(firsts) and firsts[0] != "skip_orders"
