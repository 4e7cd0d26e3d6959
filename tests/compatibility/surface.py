"""Lists what programs and operators can rely on, one name on each line.

To record a release: `python -m tests.compatibility.surface > tests/compatibility/VERSION/names.txt`
"""

import importlib
import inspect
from collections.abc import Iterator
from enum import Enum

import typer

from hgsa_client.cli.app import application
from hgsa_service.settings import Settings
from hgsa_service.telemetry.metrics import Metrics

PACKAGES = ("hgsa_client", "hgsa_client.dashboard", "hgsa_service", "hgsa_solver")


def public_names() -> list[str]:
    return sorted({*_python_names(), *_flags(), *_metrics()})


def _python_names() -> Iterator[str]:
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            place, thing = f"{package.__name__}.{name}", getattr(package, name)
            if name == "Instance":  # as its docstring says, the rest of it is private
                yield from (place, f"{place}.problem")
                continue
            yield from _with_arguments(place, thing)
            for base in thing.__mro__ if inspect.isclass(thing) else ():
                if base.__module__.startswith("hgsa"):
                    for member in {*vars(base), *inspect.get_annotations(base)}:
                        if not member.startswith("_"):
                            found = getattr(thing, member, None)
                            yield from _with_arguments(f"{place}.{member}", found)


def _with_arguments(place: str, thing: object) -> Iterator[str]:
    yield place
    if inspect.isclass(thing) and not issubclass(thing, Enum):
        thing = thing.__init__
    if inspect.isfunction(thing):
        for position, (name, argument) in enumerate(inspect.signature(thing).parameters.items()):
            if name != "self":
                yield f"{place}({name})"
                if argument.kind is argument.POSITIONAL_OR_KEYWORD:
                    yield f"{place}({name}) at {position}"


def _flags() -> Iterator[str]:
    for name, command in typer.main.get_command(application()).commands.items():
        for option in command.params:
            yield from (f"hgsa {name} {flag}" for flag in option.opts if flag.startswith("-"))
    yield from (f"hgsa-server --{name.replace('_', '-')}" for name in Settings.model_fields)


def _metrics() -> Iterator[str]:
    for family in Metrics().registry.collect():
        labels = {label for sample in family.samples for label in sample.labels}
        yield f"{family.type} {family.name} by {sorted(labels)}"


if __name__ == "__main__":
    print(*public_names(), sep="\n")
