"""Reads protobuf JSON strictly.

Protobuf's own parser names places by index, passes numbers through floats, and lets a field be
given once under each of its two spellings. It is also several times slower.
"""

import difflib
import functools
import json
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import Message

from hgsa_client.errors import InputError
from hgsa_client.formats.json_values import WrongValueError, reader_for, shown

M = TypeVar("M", bound=Message)
Reader = Callable[[Any], Any]

_FIELDS_OF_A_PROBLEM = {
    "Result": ("name", "machines", "calendars"),
    "ProductOutcome": ("id", "operations"),
}

# A null means "not stated". These cannot say that unless they are `optional`: they would read 0.
_TIMES = {"start", "end", "duration", "completion", "makespan"}


class _PlacedError(Exception):
    """A fault that gathers the names of its surroundings on its way up."""

    def __init__(self, sentence: str) -> None:
        self.sentence = sentence
        self.places: list[str] = []


def parse_json(text: str, kind: type[M]) -> M:
    try:
        # Objects stay tuples of pairs, so that a repeated key can be seen.
        tree = json.loads(text, object_pairs_hook=tuple, parse_float=Decimal)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{where}: this is not valid JSON ({error.msg})") from error
    except (RecursionError, ValueError, ArithmeticError) as error:
        raise InputError("the JSON is nested too deeply, or has an absurd number") from error
    descriptor: Any = kind.DESCRIPTOR
    try:
        return kind(**_read_object(descriptor, tree))
    except WrongValueError as wrong:
        raise InputError(f"a {descriptor.name.lower()} {wrong}") from None
    except _PlacedError as fault:
        place = ", ".join(reversed(fault.places))
        raise InputError(f"{place}: {fault.sentence}" if place else fault.sentence) from None


def _read_object(descriptor: Descriptor, pairs: Any) -> dict[str, Any]:
    if type(pairs) is not tuple:
        raise WrongValueError("an object in braces", pairs)
    fields = _fields(descriptor)
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key not in fields:
            raise _PlacedError(_unknown_field(descriptor, key))
        name, read = fields[key]
        if name in values:
            raise _PlacedError(f"{key} is given twice")
        try:
            values[name] = read(value)
        except WrongValueError as wrong:
            raise _PlacedError(f"{key} {wrong}") from None
    return values


def _read_list(field: FieldDescriptor, read: Reader, items: Any) -> list[Any]:
    if type(items) is not list:
        raise WrongValueError("a list in square brackets", items)
    values: list[Any] = []
    try:
        for item in items:
            values.append(read(item))
    except WrongValueError as wrong:
        raise _PlacedError(f"{field.json_name}[{len(values)}] {wrong}") from None
    except _PlacedError as fault:
        fault.places.append(_place(field, len(values), dict(items[len(values)])))
        raise
    return values


@functools.cache
def _fields(descriptor: Descriptor) -> dict[str, tuple[str, Reader]]:
    """Each field's name and reader, under both of the spellings that protobuf JSON allows."""
    fields = {}
    for field in descriptor.fields:
        read = reader_for(field) or functools.partial(_read_object, _message_type(field))
        if field.is_repeated:
            read = functools.partial(_read_list, field, read)
        if field.has_presence or field.name not in _TIMES:
            read = functools.partial(_unless_null, read)
        fields[field.name] = fields[field.json_name] = (field.name, read)
    return fields


def _unless_null(read: Reader, value: Any) -> Any:
    return None if value is None else read(value)


def _message_type(field: FieldDescriptor) -> Descriptor:
    assert field.message_type is not None
    return field.message_type


def _place(field: FieldDescriptor, index: int, item: dict[str, Any]) -> str:
    product = item.get("productId", item.get("product_id"))
    operation = item.get("operationId", item.get("operation_id"))
    if isinstance(product, str) and isinstance(operation, str):
        return f"product {shown(product)}, operation {shown(operation)}"
    if isinstance(item.get("id"), str):
        return f"{_message_type(field).name.lower()} {shown(item['id'])}"
    return f"{field.json_name}[{index}]"


def _unknown_field(descriptor: Descriptor, key: str) -> str:
    known = [field.json_name for field in descriptor.fields]
    if descriptor.name == "Problem" and key in ("schedule", "makespan"):
        advice = "this looks like a result, not a problem"
    elif key in _FIELDS_OF_A_PROBLEM.get(descriptor.name, ()):
        advice = "this looks like a problem, not a result"
    elif close := difflib.get_close_matches(key[:100], known, n=1):
        advice = f"did you mean {close[0]!r}?"
    else:
        advice = f"the fields are {', '.join(known)}"
    return f"unknown field {shown(key)}; {advice}"
