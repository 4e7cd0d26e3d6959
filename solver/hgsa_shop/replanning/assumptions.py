"""Tells the planner what was read into the old plan, and how to correct it."""

from collections.abc import Iterable, Iterator

from hgsa_shop.model.concessions import Concession, ConcessionKind
from hgsa_shop.model.wording import operation_name, quoted
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning.memory import Redo, Stop
from hgsa_shop.replanning.news import Assumption, AssumptionKind, redo_advice
from hgsa_shop.replanning.past import Past
from hgsa_shop.replanning.work import StartedRun

_Remark = tuple[AssumptionKind, str]


def assumptions(
    shop: NumberedShop, past: Past, redone: Iterable[Redo], kept_stops: Iterable[Stop], now: int
) -> Iterator[Assumption]:
    if count := sum(run.is_assumed for run in past.runs.values()):
        work = "1 operation is" if count == 1 else f"{count:,} operations are"
        yield Assumption(AssumptionKind.AS_PLANNED, f"{work} taken to have started as planned")
    for product_id, operation_id, at, report in redone:
        if report:
            message = (
                f"{operation_name(product_id, operation_id)} was lost at tick {at}, so its report "
                "counts again only with a time after that"
            )
            yield Assumption(AssumptionKind.LOST_RUN, message, product_id, operation_id)
    for run in past.runs.values():
        if remark := _about_a_pause(run, now) or (run.is_assumed and _about_assumed(run)):
            kind, story = remark
            yield Assumption(kind, f"{run.work.name} {story}", *run.work.key, run.work.machine_id)
    for number, reason in past.not_started.items():
        message = f"{operation_name(*shop.keys[number])} has not started as planned: {reason}"
        yield Assumption(AssumptionKind.NOT_STARTED, message, *shop.keys[number])
    for stop in kept_stops:
        is_machine = stop.machine_id in shop.machine_numbers
        kind_of_worker, state = ("machine", "down") if is_machine else ("resource", "away")
        message = (
            f"{kind_of_worker} {quoted(stop.machine_id)} is taken to be {state} from tick "
            f"{stop.start} to tick {stop.real_end}, as the old plan remembers"
        )
        yield Assumption(AssumptionKind.KEPT_STOP, message, machine_id=stop.machine_id)


def ran_through_stops(runs: Iterable[StartedRun], now: int) -> Iterator[Concession]:
    """A search takes finished work as it is. Where that is only assumed, the planner must know."""
    for work, start, end, is_assumed in runs:
        finished = is_assumed and end <= now and not work.operation.resumable
        if finished and (stop := work.stop_during(start, end)):
            message = (
                f"{work.name} is taken to have run until tick {end}, though "
                f"{work.stopping(stop[0])} was down from tick {stop[0]}"
            )
            yield Concession(
                ConcessionKind.RUNS_THROUGH_STOP, message, (work.key,), work.machine_id
            )


def _about_a_pause(run: StartedRun, now: int) -> _Remark | None:
    """Work that may pause breaks no rule when it meets a new stop, but it may still be lost."""
    work = run.work
    is_delayed = work.operation.resumable and work.row and run.end > work.row.end
    if not (is_delayed and (stop := work.stop_during(now, run.end))):
        return None
    return AssumptionKind.PAUSE, (
        f"waits on {work.stopping(stop[0])}, which is down from tick {stop[0]}, and is "
        f"taken to end at tick {run.end}. To start it again instead, {redo_advice(work.key)}"
    )


def _about_assumed(run: StartedRun) -> _Remark | None:
    work, ends = run.work, f"is taken to end at tick {run.end}"
    assert work.row is not None
    if work.choice(work.machine_id) is None:
        return AssumptionKind.MACHINE, (
            f"is taken to have started on machine {quoted(work.machine_id)}, as the plan says, "
            f"though the problem has it elsewhere. If it has not, {redo_advice(work.key)}"
        )
    if work.is_in_a_load and (run.start != work.row.start or run.end < work.row.end):
        return AssumptionKind.END, (
            f"is taken to have gone in with the rest of its load at tick {run.start}, and {ends}. "
            f"If it has not, {redo_advice(work.key)}"
        )
    if run.end > work.row.end:
        return AssumptionKind.END, f"{ends}, and not at tick {work.row.end} as planned"
    if (end := work.end_from(run.start, work.duration)) < run.end:
        return AssumptionKind.END, (
            f"{ends}, as the plan says, though its duration would end it at tick {end}. If that is "
            "wrong, give its actual end or remaining time"
        )
    return None
