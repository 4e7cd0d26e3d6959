"""Reads the single values of protobuf JSON, exactly or not at all."""

import contextlib
import functools
import json
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from google.protobuf.descriptor import EnumDescriptor, FieldDescriptor
from google.protobuf.duration_pb2 import Duration
from google.protobuf.timestamp_pb2 import Timestamp

_NUMBER = re.compile(r"-?[0-9]{1,99}(\.[0-9]+)?([eE][-+]?[0-9]{1,9})?")
_DURATION = re.compile(r"-?[0-9]{1,11}(\.[0-9]{1,9})?s")
_TIMESTAMP = re.compile(
    r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[-+]([01]\d|2[0-3]):[0-5]\d)", re.ASCII
)
_LONGEST_SHOWN = 80


class WrongValueError(Exception):
    """Reads as the end of a sentence that starts with a field's name."""

    def __init__(self, wanted: str, value: object) -> None:
        super().__init__(f"must be {wanted}, not {shown(value)}")


def shown(value: object) -> str:
    if isinstance(value, tuple | list):
        return "an object" if isinstance(value, tuple) else "a list"
    text = (
        repr(value)
        if isinstance(value, str)
        else str(value)
        if isinstance(value, Decimal)
        else json.dumps(value)
    )
    return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "..."


def reader_for(field: FieldDescriptor) -> Callable[[Any], Any] | None:
    """None for a message that is written as an object."""
    if field.enum_type is not None:
        return functools.partial(_enum, field.enum_type)
    if field.message_type is not None:
        well_known = {
            "google.protobuf.Duration": _duration,
            "google.protobuf.Timestamp": _timestamp,
        }
        return well_known.get(field.message_type.full_name)
    scalars: dict[int, Callable[[Any], Any]] = {
        FieldDescriptor.TYPE_STRING: _text,
        FieldDescriptor.TYPE_BOOL: _flag,
        FieldDescriptor.TYPE_INT32: _small_number,
        FieldDescriptor.TYPE_INT64: functools.partial(_whole_number, -(2**63), 2**63),
        FieldDescriptor.TYPE_UINT64: functools.partial(_whole_number, 0, 2**64),
    }
    return scalars[field.type]


def _text(value: object) -> str:
    if type(value) is not str:
        raise WrongValueError("text in quotes", value)
    if not value.isascii() and re.search("[\ud800-\udfff]", value):
        raise WrongValueError("valid Unicode", value)
    return value


def _flag(value: object) -> bool:
    if type(value) is not bool:
        raise WrongValueError("true or false", value)
    return value


def _whole_number(lowest: int, beyond: int, value: object) -> int:
    number = Decimal(value) if type(value) is str and _NUMBER.fullmatch(value) else value
    if type(number) is not int and type(number) is not Decimal:
        raise WrongValueError("a whole number", value)
    if not lowest <= number < beyond:
        raise WrongValueError("a number that fits in 64 bits, within the horizon", value)
    if number != int(number):
        raise WrongValueError("a whole number (choose a shorter tick for fractions)", value)
    return int(number)


def _small_number(value: object) -> int:
    number = _whole_number(-(2**63), 2**63, value)
    if not -(2**31) <= number < 2**31:
        raise WrongValueError("a number that fits in 32 bits", value)
    return number


def _enum(enum: EnumDescriptor, value: object) -> int:
    for member in enum.values:
        if value == member.name or (type(value) is int and value == member.number):
            return int(member.number)
    raise WrongValueError(f"one of {', '.join(enum.values_by_name)}", value)


def _duration(value: object) -> Duration:
    if type(value) is not str or not _DURATION.fullmatch(value):
        raise WrongValueError('seconds written like "60s" or "0.5s"', value)
    duration = Duration()
    duration.FromJsonString(value)
    return duration


def _timestamp(value: object) -> Timestamp:
    if type(value) is str and _TIMESTAMP.fullmatch(value):
        with contextlib.suppress(ValueError):
            timestamp = Timestamp()
            timestamp.FromJsonString(value)
            return timestamp
    raise WrongValueError('a moment written like "2026-03-02T06:00:00Z"', value)
