"""Keeps the fixed starts that are still to come, and those that have to wait for something.

Validation takes any other fixed start in the past to have happened. Here it is known not to have,
so it is given up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import filterfalse

from hgsa_shop.model.concessions import Concession, ConcessionKind
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning.arrivals import Arrivals
from hgsa_shop.replanning.links import fixed_with
from hgsa_shop.replanning.work import StartedRun, Work


def hold_open_work(
    shop: NumberedShop, works: Sequence[Work], started: Mapping[int, StartedRun], now: int
) -> tuple[list[int], list[Concession]]:
    """Return the open work that is placed first, and the fixed starts that were given up."""
    arrivals = Arrivals(shop, started)
    kept, concessions = [], []
    for work in works:
        if (start := work.operation.fixed_start) is not None:
            if start < now and not _has_to_wait(work, start, arrivals):
                concessions.append(_give_up(work))
            else:
                kept.append(work.number)
                _keep_machine(work)
    into_open = [link for link in shop.links if link.after not in started]
    links = [link for link in into_open if link.before not in started]
    tied = [link.after for link in into_open if link.most is not None and link.before in started]
    return sorted(filterfalse(shop.is_junction, fixed_with([*kept, *tied], links))), concessions


def _has_to_wait(work: Work, start: int, arrivals: Arrivals) -> bool:
    """For earlier work, or for its machine to work again."""
    for link in work.shop.links_into[work.number]:
        if not (batches := arrivals.along(link)[1]) or work.lot.first_start(start, batches) > start:
            return True
    choice = (work.row and work.choice(work.row.machine_id)) or work.operation
    whole = min(choice.duration or 0, 1) if work.operation.resumable else choice.duration or 0
    working = work.shop.working[work.shop.machine_numbers[choice.machine_id]]
    return working.worked(start, start + whole) < whole


def _keep_machine(work: Work) -> None:
    """That of the old plan, if it is still one of its choices."""
    if work.row and (operation := work.operation).alternatives:
        choice = work.choice(work.row.machine_id) or operation
        work.operation = replace(
            operation,
            machine_id=choice.machine_id,
            duration=choice.duration,
            needs=operation.needs_on(choice.machine_id),
            alternatives=(),
        )


def _give_up(work: Work) -> Concession:
    start, work.operation = work.operation.fixed_start, replace(work.operation, fixed_start=None)
    message = f"{work.name} loses its fixed start at tick {start}: it did not start in time"
    return Concession(ConcessionKind.FIXED_START, message, (work.key,))
