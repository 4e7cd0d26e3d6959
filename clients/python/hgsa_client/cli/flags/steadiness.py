"""The flags that hold a new plan to the old one."""

from dataclasses import dataclass
from typing import Annotated

from hgsa_client.calls.options import SolveOptions
from hgsa_client.cli.flags.declaring import flag
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.replanning.present import read_change_cost, read_freeze
from hgsa_client.ticks import Clock

Freeze = Annotated[
    str | None,
    flag("TIME", "Keep machines and order for so long, as in '2 h', or until a clock time."),
]


@dataclass(frozen=True, kw_only=True)
class SteadinessFlags:
    change_cost: Annotated[
        str | None,
        flag(
            "TIME",
            "What each change of machine or order must gain, as in '2 h'. 0 plans freely. "
            "Default: scaled to the problem.",
        ),
    ] = None
    freeze: Freeze = None

    def options(self, now: int, clock: Clock, date_order: str | None) -> SolveOptions:
        cost = None if self.change_cost is None else read_change_cost(self.change_cost, clock, warn)
        until = None if self.freeze is None else read_freeze(self.freeze, now, clock, date_order)
        return SolveOptions(change_cost=cost, frozen_until=until)
