"""Lays out a command's `--help`: the few flags that a planner needs, and then the rest by topic."""

from typing import Any

from typer.core import TyperArgument, TyperCommand

_LAST = ("Reading the problem", "Search", "Algorithm", "Server")


class GroupedCommand(TyperCommand):
    """Typer groups flags only in its boxed pages, which show `<bool>` after a plain flag."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (each for each in self.get_params(ctx) if isinstance(each, TyperArgument))
        return [*(argument.metavar or "" for argument in arguments), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, TyperArgument):
                groups["Arguments"].append((parameter.metavar or "", parameter.help or ""))
            elif record := parameter.get_help_record(ctx):
                title = getattr(parameter, "rich_help_panel", None) or "Options"
                groups.setdefault(title, []).append(record)
        for title in sorted(groups, key=lambda title: title in _LAST and _LAST.index(title) + 1):
            if groups[title]:
                with formatter.section(title):
                    formatter.write_dl(groups[title], col_max=24)
