"""The flags that say which plan is best."""

import dataclasses
from copy import deepcopy
from dataclasses import dataclass
from typing import Annotated

from hgsa_client.cli.flags.declaring import flag
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.figures.objectives import NAMES, Name
from hgsa_client.formats import LoadedProblem
from hgsa_client.replanning.present import read_length


@dataclass(frozen=True, kw_only=True)
class ObjectiveFlag:
    objective: Annotated[
        Name | None,
        flag(
            "NAME",
            "What to lower: tardiness (how late the orders are), makespan (when the last one "
            "ends) or flow-time (how long they take). Default: tardiness if there are due dates, "
            "else makespan.",
        ),
    ] = None
    just_in_time: Annotated[
        str | None,
        flag(
            "TIME",
            "Start work as late as it can, to be complete this long before its due date, "
            "such as '1 d' or 0. Default: start it as early as it can.",
        ),
    ] = None

    def applied_to(self, loaded: LoadedProblem) -> LoadedProblem:
        if self.objective is None and self.just_in_time is None:
            return loaded
        problem = deepcopy(loaded.problem)
        if self.objective is not None:
            problem.objective = next(key for key, name in NAMES.items() if name == self.objective)
        if self.just_in_time is not None:
            margin = read_length("--just-in-time", self.just_in_time, loaded.clock, warn)
            problem.just_in_time_margin = margin
        return dataclasses.replace(loaded, problem=problem)
