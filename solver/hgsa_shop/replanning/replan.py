"""The stages of a replan, up to the search."""

from dataclasses import dataclass, replace

from hgsa_shop.model.concessions import Concession
from hgsa_shop.model.faults import InvalidInputError, fault
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.pacing import Checkpoint, paced, unchecked
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.schedule import OperationKey, ScheduledOperation
from hgsa_shop.model.wording import operation_name
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning import doubts
from hgsa_shop.replanning.actuals import state_actuals
from hgsa_shop.replanning.assumptions import assumptions, ran_through_stops
from hgsa_shop.replanning.bookings import gather_bookings
from hgsa_shop.replanning.changing_over import with_changeovers_under_way
from hgsa_shop.replanning.lost_work import reopen_lost_work
from hgsa_shop.replanning.memory import KnownStops, Memory, Stop, recalled
from hgsa_shop.replanning.news import Assumption, News, OldPlan
from hgsa_shop.replanning.old_stops import allow_for_old_stops
from hgsa_shop.replanning.past import Past
from hgsa_shop.replanning.wishes import hold_open_work
from hgsa_shop.replanning.work import Work


@dataclass(frozen=True, kw_only=True)
class Situation:
    """The shop at the moment of a replan. `ReplanReport`, in the schema, explains the lists."""

    problem: Problem  # with an `actual` for all that has started
    memory: Memory  # for the new plan
    reported: list[OperationKey]
    assumed: list[OperationKey]
    held: list[OperationKey]
    kept_stops: list[Stop]
    assumptions: list[Assumption]
    concessions: list[Concession]
    planned_durations: dict[OperationKey, int]  # of started work that takes another time


def take_stock(
    problem: Problem, old: OldPlan, news: News, checkpoint: Checkpoint = unchecked
) -> Situation:
    """Raises `InvalidInputError` if the old plan cannot be this problem's, or allows two pasts."""
    now, since = news.now, old.memory.now or 0
    _check_now(problem, now, since)
    stops = KnownStops(problem, old.memory.stops)
    stops.repair(set(news.repaired), now)
    stops.call_off(set(news.called_off), now)
    problem = replace(problem, earliest_start=max(problem.earliest_start, now))
    problem = recalled(problem, old.memory, stops)
    shop = NumberedShop(problem, checkpoint)
    by_key = _works(shop, old)
    works = list(by_key.values())

    gather_bookings(by_key, paced(news.progress, checkpoint), now)
    has_bookings = any(work.booking for work in works)
    redone = reopen_lost_work(shop, by_key, old.memory.redone, news.redo, now)
    allow_for_old_stops(shop, paced(works, checkpoint), old.memory, now)
    lists_all = bool(news.progress_lists_all) and (news.ask or has_bookings)
    past = Past(shop, works, now, lists_all)
    if news.ask:
        questions = list(doubts.about_contradictions(works, past, since, now))
        if news.progress and news.progress_lists_all is None:  # that may settle the others too
            questions = list(doubts.about_omitted_work(past)) or questions
        elif lists_all and not has_bookings:
            questions += doubts.about_missing_progress(past)
        if questions:
            raise InvalidInputError(questions)

    runs = list(past.runs.values())
    known = {*shop.machine_numbers, *shop.resources.numbers}
    kept = [it for it in stops.kept if it.machine_id in known and it.real_end > now]
    checkpoint()
    state_actuals(runs, problem.earliest_start)
    machines = list(with_changeovers_under_way(shop, paced(works, checkpoint), past))
    held, given_up = hold_open_work(shop, works, past.runs, now)
    products = [
        replace(product, operations=[works[each].operation for each in members])
        for product, members in paced(zip(problem.products, shop.members, strict=True), checkpoint)
    ]
    return Situation(
        problem=replace(problem, machines=machines, products=products),
        memory=Memory(now, stops.to_remember, redone, problem.objective),
        reported=[run.work.key for run in runs if not run.is_assumed],
        assumed=[run.work.key for run in runs if run.is_assumed],
        held=[shop.keys[each] for each in held],
        kept_stops=kept,
        assumptions=list(paced(assumptions(shop, past, redone, kept, now), checkpoint)),
        concessions=[*ran_through_stops(runs, now), *given_up],
        planned_durations={
            work.key: work.duration
            for work, start, end, _ in paced(runs, checkpoint)
            if work.length(start, end) != work.duration
        },
    )


def _works(shop: NumberedShop, old: OldPlan) -> dict[OperationKey, Work]:
    rows: dict[OperationKey, ScheduledOperation] = {}
    for row in paced(old.rows, shop.checkpoint):
        if rows.setdefault(row[:2], row) is not row:
            raise fault("replan.plan_in_force", f"the plan has {operation_name(*row[:2])} twice")
        if max(abs(row.start), abs(row.end)) >= HORIZON_LIMIT:
            message = f"the plan has {operation_name(*row[:2])} past the horizon"
            raise fault("replan.plan_in_force", message)
    if rows.keys().isdisjoint(shop.keys):
        raise fault("replan.plan_in_force", "the old plan has none of this problem's operations")
    missed = {it[:2]: it.fixed_start for it in old.memory.late_starts}
    return {
        key: Work(
            shop,
            number,
            shop.operations[number],
            rows.get(key),
            old.planned_durations.get(key),
            missed.get(key),
        )
        for number, key in enumerate(paced(shop.keys, shop.checkpoint))
    }


def _check_now(problem: Problem, now: int, since: int) -> None:
    for field, time in (("problem.earliest_start", problem.earliest_start), ("replan.now", now)):
        if not 0 <= time < HORIZON_LIMIT:
            raise fault(field, f"now must be from tick 0 to the horizon, not tick {time}")
    if now < since:
        raise fault(
            "replan.now",
            f"the old plan was made at tick {since}, so now cannot be tick {now}. To go back, "
            "start from an earlier plan",
        )
