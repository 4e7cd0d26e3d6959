"""Reads whole columns of ids and times: at speed if all is well, else one value at a time."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.limits import HORIZON_LIMIT, Limits
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place
from hgsa_shop.validation.report import Report

Locate: TypeAlias = Callable[[int], Place]  # from a position in the column

REFUSED = -1  # stands in for a value whose fault has been reported


def read_times(values: Sequence[Any], field: str, locate: Locate, report: Report) -> Ints:
    """Whole, non-negative ticks. `field` is the column's name within each located message."""
    return _read_within(values, range(HORIZON_LIMIT), _time_fault, field, locate, report)


def read_time(value: Any, field: str, report: Report) -> int:
    """One of the problem's own."""
    return int(read_times([value], field, lambda _: Place("", "the problem"), report)[0])


def read_optional_times(
    values: Sequence[Any], absent: int, field: str, locate: Locate, report: Report
) -> Ints:
    """The same, with `absent` for each None."""
    given = [index for index, value in enumerate(values) if value is not None]
    times = np.full(len(values), absent, np.int64)
    times[given] = read_times(
        [values[index] for index in given], field, lambda at: locate(given[at]), report
    )
    return times


def read_counts(
    values: Sequence[Any], field: str, most: int, locate: Locate, report: Report
) -> Ints:
    """Whole numbers from 1 to `most`."""

    def fault(value: Any) -> str:
        return f"must be a whole number from 1 to {most:,}, not {quoted(value)}"

    return _read_within(values, range(1, most + 1), fault, field, locate, report)


def _read_within(
    values: Sequence[Any],
    allowed: range,
    fault: Callable[[Any], str],
    field: str,
    locate: Locate,
    report: Report,
) -> Ints:
    report.checkpoint()
    if set(map(type, values)) == {int} and min(values) in allowed and max(values) in allowed:
        return np.array(values, np.int64)
    read = [it if is_whole(it) and int(it) in allowed else REFUSED for it in report.paced(values)]
    culprits = (index for index, value in enumerate(read) if value == REFUSED)
    report.add_each(culprits, lambda index: locate(index).bad_value(field, fault(values[index])))
    return np.array(read, np.int64)


def number_ids(
    ids: Sequence[Any], first: int, locate: Locate, limits: Limits, report: Report
) -> dict[str, int]:
    """Number ids from `first`, checking that each is well formed and used once."""
    numbers: dict[str, int] = {}
    longest = limits.max_id_length

    def describe(number: int) -> tuple[str, str]:
        value, (path, name) = ids[number - first], locate(number)
        if not isinstance(value, str):
            fault = f"the id of {name} must be text, not {type(value).__name__}"
        elif not value:
            fault = f"{name} has an empty id ({path})"
        elif len(value) > longest:
            fault = (
                f"the id of {name} has {len(value):,} characters, "
                f"over the limit of {longest:,} (max_id_length)"
            )
        else:
            fault = f"{name} is listed more than once; each needs an id of its own"
        return f"{path}.id", fault

    if culprits := [
        number
        for number, value in enumerate(ids, first)
        if not isinstance(value, str)
        or numbers.setdefault(value, number) != number
        or not 0 < len(value) <= longest
    ]:
        report.add_each(culprits, describe)
    return numbers


def look_up(ids: Sequence[Any], numbers: Mapping[str, int]) -> list[int]:
    """The number of each id, or REFUSED, which the caller must report."""
    return [numbers.get(value, REFUSED) if isinstance(value, str) else REFUSED for value in ids]


def is_whole(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _time_fault(value: Any) -> str:
    if value is None:
        return "is missing"
    if not is_whole(value):
        return f"must be a whole number of ticks (an int), not {quoted(value)}"
    if value > 0:
        return "is beyond the horizon limit: times must be below 2^53 ticks"
    return f"must not be negative, but is {value if int(value) >= -(2**63) else 'far below 0'}"
