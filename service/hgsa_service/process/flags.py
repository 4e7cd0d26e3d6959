"""Reads `Settings` from a command line and the environment. Any fault is one line."""

import argparse
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn, get_args

from pydantic import SecretStr, ValidationError

from hgsa_service.addresses import Address
from hgsa_service.process.settings import Settings

_VALUE_NAMES = {Address: "HOST:PORT", Path: "FILE", float: "SECONDS", int: "N", SecretStr: "URL"}
# Each heading of the help, by the first of its settings.
_GROUPS = {
    "listen": "addresses and logs",
    "threads": "capacity",
    "shutdown_grace": "connections and shutdown",
    "allow_watch": "watching",
    "database": "the queue",
    "tls_cert": "security",
    "max_operations": "the most that a request may hold or ask for",
}


class SettingError(Exception):
    """A setting has a value that the server cannot start with."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # A mistyped flag is quoted with its value, which may be the database's URL.
        safe = re.sub(r"\S*(?:://|password=).*", "...", message)
        raise SettingError(f"{safe}; see --help")


def read_settings(arguments: Sequence[str]) -> Settings:
    given = vars(_build_parser().parse_args(arguments))
    try:
        return Settings(**given)
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ").replace("Input should", "it must")
        if not first["loc"]:
            raise SettingError(cause) from None
        name = str(first["loc"][0])
        source = _flag(name) if name in given else f"HGSA_{name.upper()}"
        raise SettingError(f"{source} is {first['input']!r}: {cause}") from None


def _build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="hgsa-server",
        usage="%(prog)s [options]",
        description="Serve the hgsa production scheduler over gRPC.",
        epilog="Every option has a twin in the environment: --max-solves is HGSA_MAX_SOLVES.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
        formatter_class=lambda prog: argparse.HelpFormatter(prog, max_help_position=34),
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('hgsa')}")
    for name, field in Settings.model_fields.items():
        if name in _GROUPS:
            group = parser.add_argument_group(_GROUPS[name])
        if field.annotation is bool:
            group.add_argument(_flag(name), action="store_true", help=field.description)
            continue
        kinds = (field.annotation, *get_args(field.annotation))
        value = next((_VALUE_NAMES[kind] for kind in kinds if kind in _VALUE_NAMES), "LEVEL")
        default = "" if field.default is None else f" (default: {field.default})"
        group.add_argument(_flag(name), metavar=value, help=f"{field.description}{default}")
    return parser


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
