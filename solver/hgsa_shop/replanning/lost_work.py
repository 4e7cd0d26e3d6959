"""Work that is lost: it is opened again, and the shop's report of the lost run no longer counts."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import filterfalse

from hgsa_shop.model.faults import fault
from hgsa_shop.model.schedule import OperationKey
from hgsa_shop.model.wording import operation_name
from hgsa_shop.plans.shop import NumberedShop, OperationLink
from hgsa_shop.replanning.links import freed_with
from hgsa_shop.replanning.memory import Redo
from hgsa_shop.replanning.news import Booking
from hgsa_shop.replanning.work import Work


def reopen_lost_work(
    shop: NumberedShop,
    works: Mapping[OperationKey, Work],
    earlier: Iterable[Redo],
    redo: Collection[OperationKey],
    now: int,
) -> list[Redo]:
    """With all that depends on it. Returns what the new plan has to remember."""
    redone = {
        each[:2]: each._replace(report=_drop_lost_run(works[each[:2]], each))
        for each in earlier
        if each[:2] in works
    }
    for index, key in enumerate(redo):
        if key not in works:
            raise fault(f"replan.redo[{index}]", f"there is no {operation_name(*key)} to redo")
    lost = freed_with([works[key].number for key in redo], _all_links(shop) if redo else ())
    for number in filterfalse(shop.is_junction, lost):
        work = works[key := shop.keys[number]]
        report = _report(work) or (redone[key].report if key in redone else "")
        if report or (work.row and work.row.start < now):
            redone[key] = Redo(*key, now, report)
        work.operation, work.booking = replace(work.operation, actual=None), Booking("open")
    return list(redone.values())


def _all_links(shop: NumberedShop) -> list[OperationLink]:
    """As they were before anything started, since a link to a whole order passes facts by."""
    if not shop.problem.links:
        return shop.links
    products = [
        replace(product, operations=[replace(o, actual=None) for o in product.operations])
        for product in shop.problem.products
    ]
    return NumberedShop(replace(shop.problem, products=products), shop.checkpoint).links


def _report(work: Work) -> str:
    status = work.booking.status if work.booking else ""
    return status if status in ("running", "done") else ""


def _drop_lost_run(work: Work, redo: Redo) -> str:
    """Return the report that was dropped, if any was."""
    booking, report = work.booking, _report(work)
    if booking is None or not report or (booking.start is not None and booking.start >= redo.at):
        return ""
    has_times = booking.start is not None or booking.end is not None
    ends_later = booking.end is not None and booking.end > redo.at
    work.operation = replace(work.operation, actual=None)
    if ends_later or (report != redo.report and not has_times):
        work.booking = booking._replace(start=None)  # some shops keep the first start
        return ""
    work.booking = None
    return report
