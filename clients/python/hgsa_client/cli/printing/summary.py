"""The few lines that a command ends with."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import CheckResponse, Result
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.client import Client
from hgsa_client.errors import HgsaError
from hgsa_client.figures.objectives import Measure
from hgsa_client.figures.quality import in_hours, is_improving, is_near, standing
from hgsa_client.formats import LoadedProblem
from hgsa_client.text.wording import counted, head_count, listed, one_line, stop_sentence
from hgsa_client.ticks import Clock, in_clock

_MARGIN = 10
_MOST_DETAILS = 5
_MOST_CAUSES = 3
_MOST_REMARKS = 10
_SECONDS_TO_EXPLAIN = 30


def entry(label: str, text: str, details: Sequence[str] = ()) -> str:
    """A label in the margin, its text, and the first few of its details below that."""
    lines = [text, *listed(details, most=_MOST_DETAILS).splitlines()]
    return f"{label:<{_MARGIN - 1}} " + f"\n{'':{_MARGIN}}".join(lines)


def problem_line(problem: Problem) -> str:
    sizes = {
        "product": len(problem.products),
        "operation": sum(len(product.operations) for product in problem.products),
        "machine": len(problem.machines),
        "person": head_count(problem),
        "tool": sum(it.is_tool for it in problem.resources),
        "link": len(problem.links),
        "0-wait group": sum(len(product.zero_wait_groups) for product in problem.products),
    }
    name = f"{one_line(problem.name)}: " if problem.name else ""
    return entry("Problem", name + ", ".join(counted(n, noun) for noun, n in sizes.items() if n))


def reading_lines(loaded: LoadedProblem) -> Iterator[str]:
    """How the plan differs from what the files ask for."""
    if loaded.left_out:
        yield entry("Left out", one_line("; ".join(loaded.left_out)))
    if loaded.shortfalls:
        orders = counted(len(loaded.shortfalls), "order")
        yield entry("Short", f"{orders}, after scrap", list(map(one_line, loaded.shortfalls)))


def causes(client: Client, problem: Problem, result: Result, clock: Clock) -> list[str]:
    """Why the worst orders are late. The plan is worth more than that, so a failure only warns."""
    if not any(product.tardiness for product in result.products):
        return []
    try:
        orders = client.explain(problem, result, timeout=_SECONDS_TO_EXPLAIN).orders
    except HgsaError as error:
        warn(f"The late orders could not be explained: {error}")
        return []
    worst = sorted(orders, key=lambda order: -order.tardiness)[:_MOST_CAUSES]
    return [
        one_line(f"{it.product_id}: {in_clock(it.cause, clock, in_days=True)}")
        for it in worst
        if it.tardiness
    ]


def plan_lines(problem: Problem, result: Result, clock: Clock, why: Sequence[str]) -> Iterator[str]:
    """How the orders fare, how good the plan is, when it ends, and which rules gave way."""
    measure = Measure(problem, clock)
    if any(product.HasField("due_time") for product in problem.products):
        yield _late_orders(problem, result, clock)
    if why:
        yield entry("Why", why[0], why[1:])
    makespan = clock.format_duration(result.makespan)
    makespan += f", ending {clock.format_time(result.makespan)}" if clock.origin else ""
    if measure.is_makespan:
        yield entry(
            "Makespan",
            f"{makespan}{_quality(result, result.makespan, result.lower_bound, measure)}",
        )
    else:
        value = result.objective_value
        quality = _quality(result, value, result.objective_bound, measure)
        yield entry(measure.name.capitalize(), f"{measure.format(value)}{quality}")
        yield entry("Makespan", makespan)
    if result.mean_time_in_shop:
        flow = f"{clock.format_span(result.mean_time_in_shop)} for an order, on average"
        if result.changeover_time:
            flow += f"; changeovers take {in_hours(result.changeover_time, clock)} in all"
        yield entry("In shop", flow)
    yield from caution_lines(result, clock)


def caution_lines(found: Result | CheckResponse, clock: Clock) -> Iterator[str]:
    if concessions := [in_clock(it.message, clock) for it in found.concessions]:
        count = counted(len(concessions), "concession")
        yield entry("Gave way", f"{count} to what has happened", concessions)
    if warnings := [one_line(in_clock(it.message, clock)) for it in found.warnings]:
        count = counted(len(warnings) + found.omitted_warnings, "thing")
        yield entry("Warning", f"{count} in the input may not be meant", warnings)


def wrote_lines(paths: Sequence[Path]) -> list[str]:
    return [entry("Wrote", str(path)) for path in paths]


def say_remarks(remarks: Sequence[str], omitted: int = 0) -> None:
    """What was read into a saved plan."""
    if remarks:
        sentences = [f"{remark[0].upper()}{remark[1:]}." for remark in remarks]
        warn(listed(sentences, omitted, most=_MOST_REMARKS))


def stop_line(result: Result) -> str:
    seconds = result.elapsed.ToTimedelta().total_seconds()
    return entry(
        "Stopped",
        f"{stop_sentence(result)} "
        f"(generation {result.generations:,}, {seconds:.2f} s, seed {result.seed})",
    )


def _late_orders(problem: Problem, result: Result, clock: Clock) -> str:
    due = {each.id: each.due_time for each in problem.products if each.HasField("due_time")}
    late = [each for each in result.products if each.tardiness]
    late.sort(key=lambda outcome: -outcome.tardiness)
    orders = counted(len(due), "order")
    orders += " with a due date" if len(due) < len(problem.products) else ""
    worst = [
        f"{one_line(each.product_id)} by {clock.format_span(each.tardiness)} "
        f"(due {_due(due[each.product_id], clock)}, done {clock.format_time(each.completion)})"
        for each in late
    ]
    return entry("Late", f"{len(late):,} of {orders}", worst)


def _due(tick: int, clock: Clock) -> str:
    day = clock.day_ending(tick)
    return f"end of {day}" if day else clock.format_time(tick)


def _quality(result: Result, value: int, bound: int, measure: Measure) -> str:
    if value == bound:
        return " (proven optimal)"
    if is_near(value, bound):
        return f" (lower bound {measure.format(bound)}, {standing(result, value, bound)})"
    if not result.stop_reason:  # it was checked, and not searched for
        return ""
    advice = "; a longer --time-limit may do better" * is_improving(result)
    return f" ({standing(result, value, bound)}{advice})"
