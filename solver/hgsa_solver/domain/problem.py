"""A scheduling problem as its author states it: by ids, in whole ticks, not yet validated."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Downtime:
    """The half-open interval during which a machine runs nothing."""

    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Machine:
    """Runs one operation at a time."""

    id: str
    downtime: Sequence[Downtime] = ()


@dataclass(frozen=True, slots=True)
class Alternative:
    """Another machine for an operation, with the duration that it needs there."""

    machine_id: str
    duration: int | None


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a product. A duration of 0 is a milestone; `None` is refused as missing."""

    id: str
    machine_id: str
    duration: int | None
    predecessor_ids: Sequence[str] = ()
    alternatives: Sequence[Alternative] = ()
    fixed_start: int | None = None


@dataclass(frozen=True, slots=True)
class Product:
    """One order. Each 0-wait group lists operation ids in running order."""

    id: str
    operations: Sequence[Operation]
    zero_wait_groups: Sequence[Sequence[str]] = ()
    release_time: int = 0


@dataclass(frozen=True, slots=True)
class Problem:
    """Products to be made on shared machines."""

    machines: Sequence[Machine]
    products: Sequence[Product]
    earliest_start: int = 0
