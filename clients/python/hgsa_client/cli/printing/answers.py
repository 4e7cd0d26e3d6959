"""The answer to a promise, a what-if or a comparison, as lines."""

from collections.abc import Iterator, Sequence

from hgsa.v1.scheduler_pb2 import ExtraWork, OrderChange, PlanComparison
from hgsa_client.advising.answers import Advice, sentences
from hgsa_client.cli.printing.summary import entry
from hgsa_client.text.wording import one_line
from hgsa_client.ticks import Clock

_MOST_LINES = 10


def answer_lines(answer: Advice, clock: Clock) -> Iterator[str]:
    headline, *others = map(one_line, sentences(answer, clock))
    yield entry("Answer", headline)
    yield from (entry("", sentence) for sentence in others)


def comparison_lines(found: PlanComparison, clock: Clock, whole: bool) -> Iterator[str]:
    yield from change_lines("Gain", found.gains, clock, whole)
    yield from change_lines("Lose", found.losses, clock, whole)
    yield from _listed("Extra", [_work(it, clock) for it in found.extra_work], whole)


def change_lines(
    label: str, changes: Sequence[OrderChange], clock: Clock, whole: bool
) -> Iterator[str]:
    return _listed(label, [_change(it, clock) for it in changes], whole)


def _listed(label: str, lines: list[str], whole: bool) -> Iterator[str]:
    if not whole and len(lines) > _MOST_LINES + 1:
        lines = [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES:,} more (see --all)"]
    for number, line in enumerate(lines):
        yield entry("" if number else label, one_line(line))


def _change(it: OrderChange, clock: Clock) -> str:
    was, now = (
        f"{clock.format_span(ticks)} late" if ticks else "on time"
        for ticks in (it.tardiness_before, it.tardiness_after)
    )
    done, earlier = map(clock.format_time, (it.completion_after, it.completion_before))
    if not (it.tardiness_before or it.tardiness_after):  # it may have no due time
        return f"{it.product_id}: done {done}, was {earlier}; not late"
    if was == now:
        return f"{it.product_id}: done {done}, was {earlier}; still {now}"
    return f"{it.product_id}: done {done}, was {earlier}; {now}, was {was}"


def _work(it: ExtraWork, clock: Clock) -> str:
    crew = f" with {', '.join(it.resource_ids)}" if it.resource_ids else ""
    return (
        f"{clock.format_time(it.start)} for {clock.format_span(it.ticks)}: "
        f"{it.product_id}/{it.operation_id} on {it.machine_id}{crew}"
    )
