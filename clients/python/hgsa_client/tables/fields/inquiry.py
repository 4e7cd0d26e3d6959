"""Gathers the questions about a file, and what its reader should be told, while it is read."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Answer, Question, QuestionsError
from hgsa_client.tables.options import LISTS, PAIRS, TableOptions

_PARTICULARS = re.compile(r"'[^']*'|\"[^\"]*\"|\d+")
_MOST_OF_A_KIND = 8
_NAMING = (*LISTS, *PAIRS)  # any other answer settles all its questions at once


class Inquiry:
    """Reading goes on after a question, on a reading that is then thrown away, to find the others.

    Attributes:
        options: With the answers that the file itself gives.
        has_several_tables: Whether an answer about a column has to say which table it means.
        is_converted: `hgsa convert` wrote the tables, so they hold no slip of the pen.
        is_guessing: Some of the options are our own guess, which is being tried.
        readings: How the tables were understood, a sentence each.
        unused: By their kind, such as "column", the things that cannot change the plan.
        left_out: By their kind, what the user chose to leave out.
    """

    def __init__(self, options: TableOptions, *, stops_at_once: bool = False) -> None:
        self.options = options
        self.has_several_tables = False
        self.is_converted = False
        self.is_guessing = False
        self.readings: dict[str, None] = {}
        self.unused: dict[str, dict[str, None]] = defaultdict(dict)
        self.left_out: dict[str, dict[str, None]] = defaultdict(dict)
        self._stops_at_once = stops_at_once
        self._kinds: dict[str, dict[object, Question]] = defaultdict(dict)
        self._more: Counter[str] = Counter()
        self._texts: set[str] = set()

    def say(self, sentence: str) -> None:
        self.readings[sentence] = None

    def pass_over(self, kind: str, *names: str) -> None:
        self.unused[kind] |= dict.fromkeys(names)

    def leave_out(self, kind: str, *names: str) -> None:
        self.left_out[kind] |= dict.fromkeys(names)

    def ask(self, text: str, *answers: Answer) -> None:
        """Of those that differ only in ids and figures, a few are kept and the rest counted."""
        question = Question(text, answers)
        if self._stops_at_once:
            raise QuestionsError([question])
        if text in self._texts:
            return
        self._texts.add(text)
        settings = tuple(it.settings for it in answers)
        is_general = bool(answers) and all(it.option not in _NAMING for it in settings[0])
        kind = repr(settings) if is_general else _PARTICULARS.sub("", text)
        kept, key = self._kinds[kind], settings or text
        if key in kept or len(kept) == _MOST_OF_A_KIND:
            self._more[kind] += 1
        else:
            kept[key] = question

    def take(self, error: InputError, *ways_on: Answer) -> None:
        """A refusal becomes a question. If it has no answers of its own, these are offered."""
        for question in questions_in(error):
            self.ask(question.text, *(question.answers or ways_on))

    @contextmanager
    def going_on(self, *ways_on: Answer) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.take(error, *ways_on)

    def questions(self) -> Iterator[Question]:
        for kind, kept in self._kinds.items():
            *firsts, last = kept.values()
            yield from firsts
            more = self._more[kind]
            yield replace(last, text=f"{last.text} (and {more:,} more like it)") if more else last

    @property
    def has_questions(self) -> bool:
        return bool(self._texts)


def questions_in(error: InputError) -> tuple[Question, ...]:
    return error.questions if isinstance(error, QuestionsError) else (Question(str(error)),)
