"""The shapes that a flag can have, and the few flags that belong to no group."""

from typing import Annotated, Any

import typer


def flag(metavar: str, help_text: str, panel: str | None = None, envvar: str | None = None) -> Any:
    """`panel` is its heading in the help."""
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel=panel, envvar=envvar)


def repeated(metavar: str, help_text: str) -> Any:
    return flag(metavar, f"{help_text} May be repeated.")


def switch(name: str, help_text: str, panel: str | None = None) -> Any:
    """It is named, so that it gets no twin with `--no-`."""
    return typer.Option(name, help=help_text, rich_help_panel=panel)


def output_flag(help_text: str) -> Any:
    return typer.Option("--output", "-o", metavar="FILE", help=help_text)


Force = Annotated[bool, switch("--force", "Let an output replace a file of another kind.")]
Fold = Annotated[bool, switch("--fold", "In charts, fold away the time when nobody works.")]
Whole = Annotated[bool, switch("--all", "List everything, and not only the first ten.")]
