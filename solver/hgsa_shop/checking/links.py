"""The links between products."""

from collections.abc import Iterator, Mapping
from functools import cache
from operator import attrgetter

from hgsa_shop.checking.products import Rows
from hgsa_shop.model.pacing import Checkpoint, paced
from hgsa_shop.model.problem import Operation, Problem
from hgsa_shop.model.schedule import ScheduledOperation
from hgsa_shop.model.violations import Violation, ViolationKind, violation
from hgsa_shop.model.wording import operation_name, ticks


def check_links(
    problem: Problem,
    known: Mapping[str, Mapping[str, Operation]],
    rows: Mapping[str, Rows],
    checkpoint: Checkpoint,
) -> Iterator[Violation]:
    """Each link is reported once, by the pair of operations that breaks it most."""

    def side(product: str, operation: str) -> list[ScheduledOperation]:
        own = rows[product]
        return [own[name] for name in ([operation] if operation else own) if name in own]

    @cache
    def last(product: str, operation: str) -> ScheduledOperation | None:
        return max(side(product, operation), key=attrgetter("end"), default=None)

    @cache
    def first(product: str, operation: str) -> ScheduledOperation | None:
        waiting = (r for r in side(product, operation) if not known[product][r.operation_id].actual)
        return min(waiting, key=attrgetter("start"), default=None)

    for link in paced(problem.links, checkpoint):
        earlier = last(link.from_product_id, link.from_operation_id)
        row = first(link.to_product_id, link.to_operation_id)
        if earlier and row and row.start < earlier.end + link.min_wait:
            more = f", and then for {ticks(link.min_wait)}" if link.min_wait else ""
            fault = (
                f"starts at tick {row.start}, but a link makes it wait until "
                f"{operation_name(*earlier[:2])} ends at tick {earlier.end}{more}"
            )
            yield violation(ViolationKind.LINK, row, fault, earlier)
