"""Everything that is reported with a schedule."""

from dataclasses import dataclass

from hgsa_shop.model.concessions import Concession, late_start
from hgsa_shop.model.instance import Instance
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.pacing import Checkpoint, unchecked
from hgsa_shop.model.problem import Objective
from hgsa_shop.model.schedule import Schedule
from hgsa_shop.model.warnings import InputWarning
from hgsa_shop.reporting.changeovers import changeovers
from hgsa_shop.reporting.changes import Comparison
from hgsa_shop.reporting.outcomes import (
    ProductOutcome,
    mean_time_in_shop,
    objective_of,
    objective_value,
    product_outcomes,
)


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What a schedule means. Operations are named by (product id, operation id)."""

    objective: Objective
    objective_value: int  # without the cost of changes
    products: list[ProductOutcome]
    changeover_starts: dict[tuple[str, str], int]
    changeover_time: int  # in all, in working ticks
    mean_time_in_shop: int  # of a product, from its first start to its completion
    changes: list[tuple[str, str]]
    concessions: list[Concession]
    warnings: list[InputWarning]  # about the problem
    omitted_warnings: int


def summarise(
    instance: Instance,
    schedule: Schedule,
    *,
    initial_schedule: Schedule = (),
    frozen_until: int | None = None,
    checkpoint: Checkpoint = unchecked,
) -> Summary:
    """Describe a valid schedule, and how it differs from `initial_schedule`."""
    products = product_outcomes(instance.problem, schedule)
    checkpoint()
    comparison = Comparison(instance.problem, initial_schedule, schedule)
    frozen = [] if frozen_until is None else comparison.frozen_concessions(frozen_until)
    checkpoint()
    found = changeovers(instance, Machines(instance), schedule, checkpoint)
    return Summary(
        objective=objective_of(instance.problem),
        objective_value=objective_value(instance.problem, products),
        products=products,
        changeover_starts={ids: start for ids, (start, _) in found.items()},
        changeover_time=sum(duration for _, duration in found.values()),
        mean_time_in_shop=mean_time_in_shop(products),
        changes=comparison.changes(),
        concessions=[*concessions_used(instance, schedule), *frozen],
        warnings=list(instance.warnings.listed),
        omitted_warnings=instance.warnings.omitted,
    )


def concessions_used(instance: Instance, schedule: Schedule) -> list[Concession]:
    """A schedule may need less of a delay than validation granted, or none."""
    rows = {(row[0], row[1]): row for row in schedule} if instance.concessions else {}
    used = []
    for concession in instance.concessions:
        kind, _, operations, _, asked, granted, _ = concession
        if asked is None or granted is None or (row := rows.get(operations[-1])) is None:
            used.append(concession)
        elif row.start > asked:
            start = min(row.start, granted)
            used.append(late_start(kind, operations, row.machine_id, asked, start))
    return used
