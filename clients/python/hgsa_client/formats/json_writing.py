"""Writes protobuf JSON with one operation a line, so that it can be read, searched and diffed."""

import json
from copy import deepcopy
from typing import Any

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import ScheduledOperation
from hgsa.v1.scheduler_pb2 import Result

_inline = json.JSONEncoder(ensure_ascii=False).encode


def problem_json(problem: Problem) -> str:
    return _laid_out(_editable(problem)) + "\n"


def result_json(result: Result) -> str:
    """Zeros are written too, which spares a reader without protobuf from guessing them."""
    totals = deepcopy(result)
    totals.ClearField("schedule")
    written = MessageToDict(totals, always_print_fields_with_no_presence=True)
    tree = {
        field.json_name: written[field.json_name]
        for field in Result.DESCRIPTOR.fields
        if field.json_name in written
    }
    rows = [_row(row) for row in result.schedule.operations]
    return _laid_out(tree | {"schedule": {"operations": rows}}) + "\n"


def _row(row: ScheduledOperation) -> dict[str, Any]:
    """By hand, because protobuf's own writer takes seconds over a large plan."""
    written: dict[str, Any] = {
        "productId": row.product_id,
        "operationId": row.operation_id,
        "machineId": row.machine_id,
        "start": str(row.start),
        "end": str(row.end),
    }
    if row.HasField("changeover_start"):
        written["changeoverStart"] = str(row.changeover_start)
    if row.HasField("planned_duration"):
        written["plannedDuration"] = str(row.planned_duration)
    if row.resource_ids:
        written["resourceIds"] = list(row.resource_ids)
    return written


def _editable(value: Any) -> Any:
    """People edit problems, so ticks are bare numbers wherever every parser reads them exactly."""
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return value if abs(value) < 2**53 else str(value)
    if isinstance(value, float):  # JSON has no number for "Infinity" or "NaN"
        return json.loads(json.dumps(value).removesuffix(".0"), parse_constant=str)
    if not isinstance(value, Message):
        return [_editable(item) for item in value]
    if hasattr(value, "ToJsonString"):
        return value.ToJsonString()
    return {
        field.json_name: _enum_name(field, item) if field.enum_type else _editable(item)
        for field, item in value.ListFields()
    }


def _enum_name(field: Any, number: int) -> str | int:
    member = field.enum_type.values_by_number.get(number)
    return number if member is None else str(member.name)


def _laid_out(value: Any, indent: str = "") -> str:
    if not _is_tall(value):
        return _inline(value)
    deeper = indent + "  "
    if isinstance(value, list):
        lines, brackets = [_laid_out(item, deeper) for item in value], "[]"
    else:
        lines = [f'"{key}": {_laid_out(item, deeper)}' for key, item in value.items()]
        brackets = "{}"
    body = f",\n{deeper}".join(lines)
    return f"{brackets[0]}\n{deeper}{body}\n{indent}{brackets[1]}"


def _is_tall(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and isinstance(value[0], dict)
    is_operation = isinstance(value, dict) and "machineId" in value
    return isinstance(value, dict) and not is_operation and any(map(_is_tall, value.values()))
