"""Puts the subcommands together, and turns every failure into a sentence and an exit code."""

import atexit
import gc
import logging
import os
import re
import sys
from typing import Annotated

import typer
from grpc import StatusCode

from hgsa_client.cli.commands.chart import chart
from hgsa_client.cli.commands.check import check
from hgsa_client.cli.commands.convert import convert
from hgsa_client.cli.commands.dashboard import dashboard
from hgsa_client.cli.commands.draw import draw
from hgsa_client.cli.commands.fetch import fetch, follow
from hgsa_client.cli.commands.listing import list_
from hgsa_client.cli.commands.promise import promise
from hgsa_client.cli.commands.replan import replan
from hgsa_client.cli.commands.solve import solve
from hgsa_client.cli.commands.stop import delete, stop
from hgsa_client.cli.commands.submit import submit
from hgsa_client.cli.commands.what_if import compare, what_if
from hgsa_client.cli.flags.groups import with_option_groups
from hgsa_client.cli.flags.help_page import GroupedCommand
from hgsa_client.cli.printing.questions import asked
from hgsa_client.cli.printing.terminal import replace_closed_streams, say, warn
from hgsa_client.errors import HgsaError, InputError, ServiceError, UnknownSolveError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.errors.refusals import as_input_errors

_COMMANDS = (solve, check, replan, promise, what_if, compare, chart, convert, draw, dashboard)
_COMMANDS_OF_THE_QUEUE = (submit, fetch, follow, stop, delete, list_)
_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 130  # Typer's own code, which our contract does not have


def main() -> None:
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # we say in our own words why a call failed
    replace_closed_streams()
    _collect_garbage_rarely()
    log = logging.getLogger("hgsa_client")
    log.setLevel(logging.INFO)
    log.addHandler(_Remarks())
    try:
        with as_input_errors():
            application()(prog_name="hgsa")
    except SystemExit as leaving:
        if leaving.code != _INTERRUPTED:
            raise
        _fail("interrupted", _FAILED)
    except QuestionsError as error:
        _fail(asked(error), _BAD_INPUT)
    except InputError as error:
        _fail(str(error), _BAD_INPUT)
    except ServiceError as error:
        is_mistaken = (
            isinstance(error, UnknownSolveError) or error.code is StatusCode.ALREADY_EXISTS
        )
        _fail(str(error), _BAD_INPUT if is_mistaken else _FAILED)
    except HgsaError as error:
        _fail(str(error), _FAILED)
    except Exception as error:
        if os.environ.get("HGSA_DEBUG"):
            raise
        _fail(f"unexpected {type(error).__name__}: {error} (HGSA_DEBUG=1 shows where)", _FAILED)


def application() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_hgsa)
    for command in (*_COMMANDS, *_COMMANDS_OF_THE_QUEUE):
        first_sentence = re.split(r"(?<=\.)\s", command.__doc__ or "")[0]
        name = command.__name__.rstrip("_").replace("_", "-")
        register = app.command(name, cls=GroupedCommand, short_help=first_sentence)
        register(with_option_groups(command))
    return app


def _collect_garbage_rarely() -> None:
    """Numba's objects and the problem's live to the end, and sweeping them slows a short run."""
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"hgsa {version('hgsa')}")
        raise typer.Exit


def _hgsa(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan orders on shared machines. Each command has a --help of its own."""


class _Remarks(logging.Handler):
    """Shows what the library logs, such as a retry."""

    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def _fail(message: str, code: int) -> None:
    warn("hgsa: " + message.replace("\n", "\n      "))
    sys.exit(code)
