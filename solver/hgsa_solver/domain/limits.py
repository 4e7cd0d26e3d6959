"""How large a problem may be."""

from dataclasses import dataclass

HORIZON_LIMIT = 2**53  # every tick below this is exact in a double, and so in any JSON reader


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most that `validate` accepts. Each count is over the whole problem."""

    max_operations: int = 100_000
    max_machines: int = 10_000
    max_predecessors: int = 1_000_000  # and, counted apart, the entries of 0-wait groups
    max_alternatives: int = 1_000_000
    max_downtimes: int = 1_000_000
    max_id_length: int = 256
    max_mode_trials: int = 1_000_000  # steps spent seeking alternatives that let groups run
