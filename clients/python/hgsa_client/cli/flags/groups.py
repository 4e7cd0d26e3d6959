"""Lets commands share flags: a parameter whose type is a dataclass stands for all its fields."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Any


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The same command, with the flat signature that Typer reads."""

    @functools.wraps(command)
    def flat(**values: Any) -> None:
        _call(command, values)

    # Groups that name the same flag share it, and it stands where the last of them has it.
    backwards = {parameter.name: parameter for parameter in reversed([*_flatten(command)])}
    parameters = list(reversed(backwards.values()))
    flat.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat


def _flatten(target: Callable[..., Any]) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(target).parameters.values():
        if _is_group(parameter.annotation):
            yield from _flatten(parameter.annotation)
        else:
            yield parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)


def _call(target: Callable[..., Any], values: dict[str, Any]) -> Any:
    arguments = {
        name: _call(parameter.annotation, values)
        if _is_group(parameter.annotation)
        else values[name]
        for name, parameter in inspect.signature(target).parameters.items()
    }
    return target(**arguments)


def _is_group(annotation: object) -> bool:
    return isinstance(annotation, type) and dataclasses.is_dataclass(annotation)
