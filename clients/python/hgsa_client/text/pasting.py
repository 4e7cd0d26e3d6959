"""Writes a command so that it can be pasted into this platform's shell."""

import re
import shlex
import sys
from collections.abc import Sequence

_LINE_BREAKS_AND_TABS = re.compile(r"[\r\n\t]+")
_PLAIN_IN_CMD = re.compile(r"[\w+:./\\-]+")
_SPECIAL_IN_CMD = re.compile(r'["^&|<>()]')


def command_line(arguments: Sequence[str]) -> str:
    """One line, for `cmd` on Windows and for a POSIX shell elsewhere.

    A line break or a tab becomes a space, as pasting it would run or complete the command.
    """
    quote = _quote_for_cmd if sys.platform == "win32" else shlex.quote
    return " ".join(quote(_LINE_BREAKS_AND_TABS.sub(" ", argument)) for argument in arguments)


def _quote_for_cmd(argument: str) -> str:
    if _PLAIN_IN_CMD.fullmatch(argument):
        return argument
    if "%" not in argument and '"' not in argument:
        return _in_quotes(argument)
    # Quotes do not protect these two from cmd, so carets hand the quotes on to the program.
    # A % stays outside them: the quote after it spoils the name of any variable.
    pieces = re.findall(r'[%"]|[^%"]+', argument)
    quoted = "".join({"%": "%", '"': '\\"'}.get(piece) or _in_quotes(piece) for piece in pieces)
    return _SPECIAL_IN_CMD.sub(r"^\g<0>", quoted)


def _in_quotes(text: str) -> str:
    """A program halves the backslashes that come before a quote."""
    last_backslashes = text[len(text.rstrip("\\")) :]
    return f'"{text}{last_backslashes}"'
