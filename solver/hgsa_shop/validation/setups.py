"""Refuses needs and setups that the duration of a mode leaves no room for."""

import numpy as np

from hgsa_shop.model.instance import Instance
from hgsa_shop.model.wording import ticks
from hgsa_shop.validation.report import Report


def check_setups(instance: Instance, report: Report) -> None:
    names, first_mode = report.names, instance.first_mode
    owner = np.repeat(np.arange(len(instance.setup)), np.diff(first_mode))
    (first, end), setup = instance.mode_needs.T, instance.setup[owner]
    duration, attended = instance.mode_duration, np.append(0, instance.need_setup_only.cumsum())

    def describe(mode: int) -> tuple[str, str]:
        path, name = names.choice(owner[mode], mode - first_mode[owner[mode]])
        field = f"{names.operation(owner[mode]).field}.setup_duration"
        if setup[mode]:
            return field, (
                f"{name} takes {ticks(duration[mode])}, which includes the setup and must be "
                f"longer than its setup_duration of {ticks(setup[mode])}"
            )
        if duration[mode]:
            return field, f"{name} has a need that is only for the setup, but no setup_duration"
        return f"{path}.needs", f"{name} takes no time, so it is a milestone and can have no needs"

    too_short = (duration <= setup) & ((setup > 0) | (first < end))
    culprits = too_short | ((setup == 0) & (attended[first] < attended[end]))
    report.add_each(np.flatnonzero(culprits).tolist(), describe)
