"""Reads 0-wait groups from a column of labels or a column of yes and no."""

from collections import defaultdict
from itertools import pairwise

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.ids import likeness
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.problems.routing import Routing, Step
from hgsa_client.tables.vocabulary import says

_TICKS = {"✓", "✔"}
_MARKS = {*_TICKS, "y", "j", "t", "x", "1", "n", "f"}  # these say yes or no, but can be labels too


def group(table: Table, routings: list[Routing]) -> None:
    """Fill in each routing's groups, once its steps have their predecessors."""
    for field in (it for it in ("zero_wait_group", "zero_wait") if it in table):
        with table.inquiry.going_on(table.skipping(table.columns[field])):
            flags = _holds_flags(table, field)
            for routing in routings:
                with table.going_on(routing.rows[0], field):
                    routing.groups += (_from_flags if flags else _from_labels)(
                        table, field, routing
                    )
            if flags:
                table.inquiry.say(
                    f"A yes in {table.name(field)!r} means straight after the predecessor."
                )


def _holds_flags(table: Table, field: str) -> bool:
    words: dict[str, Row] = {}
    for row in table.rows:
        if text := table.optional(row, field):
            words.setdefault(likeness(text), row)
    others = [row for word, row in words.items() if not (_means(word, "yes") or _means(word, "no"))]
    spelt_out = any(_spells(word, "yes") for word in words) or words.keys() >= {"y", "n"}
    if others and spelt_out:
        raise table.fault(
            others[0],
            field,
            f"{table.text(others[0], field)!r} is neither yes nor no, as other rows are. "
            "The column holds either yes and no, or labels of groups",
        )
    return bool(words) and not others and (spelt_out or field == "zero_wait")


def _means(word: str, kind: str) -> bool:
    """Punctuation makes a label, as in 1' or #, where `says` would pass over it."""
    return (word.isalnum() or word in _TICKS) and says(word, kind)


def _spells(word: str, kind: str) -> bool:
    return _means(word, kind) and word not in _MARKS


def _from_flags(table: Table, field: str, routing: Routing) -> list[list[str]]:
    links, options = [], table.options
    for step in routing.steps.values():
        texts = (table.optional(row, field) for row in step.rows)
        answers = {_means(likeness(text), "yes") for text in texts if text}
        if len(answers) > 1:
            raise table.fault(step.rows[-1], field, f"the rows of {step.id!r} say both yes and no")
        if True not in answers:
            continue
        before = list(step.predecessors)
        if not before:
            raise table.fault(
                step.rows[0],
                field,
                f"a yes means straight after its predecessor, but {step.id!r} has none. Mark the "
                "later operation, or if this is a group's label, pass --column "
                "zero_wait_group=HEADER",
            )
        if len(before) > 1 and options.zero_wait_after is None:
            table.ask(
                step.rows[0],
                field,
                f"{step.id!r} has several predecessors ({cited(before)})",
                answer("such a step follows them all with no wait", "zero_wait_after", "all"),
                answer("it follows just the first so", "zero_wait_after", "first"),
            )
        followed = before if options.zero_wait_after == "all" else before[:1]
        links += [(earlier, step.id) for earlier in followed]
    return _join_links(links, routing)


def _join_links(links: list[tuple[str, str]], routing: Routing) -> list[list[str]]:
    places = routing.running_order()
    groups: list[list[str]] = []
    ending_with: dict[str, list[str]] = {}
    for earlier, later in sorted(links, key=lambda link: places[link[1]]):
        members = ending_with.pop(earlier, None)
        if members is None:
            groups.append(members := [earlier])
        members.append(later)
        ending_with[later] = members
    return groups


def _from_labels(table: Table, field: str, routing: Routing) -> list[list[str]]:
    labelled: dict[str, list[tuple[int | None, Step]]] = defaultdict(list)
    for step in routing.steps.values():
        for label, position in _labels(table, field, step).items():
            labelled[label].append((position, step))
    if not labelled:
        return []
    places = routing.running_order()
    groups = []
    for members in labelled.values():
        first = members[0][1]
        name = f"0-wait group {table.text(first.rows[0], field)!r} of product {routing.id!r}"
        positions = {position for position, _ in members}
        if positions == {None}:
            steps = sorted((step for _, step in members), key=lambda step: places[step.id])
            _check_line(table, field, name, steps)
        elif None in positions or len(positions) < len(members):
            raise table.fault(
                first.rows[0], "zero_wait_position", f"each member of {name} needs its own position"
            )
        else:
            steps = [step for _, step in sorted(members, key=lambda member: member[0] or 0)]
        if len(steps) == 1 and not table.inquiry.is_converted:
            cause = (
                f"only {first.id!r} is in {name}. Give the step that it is tied to that label too"
            )
            table.ask(first.rows[0], field, cause)
        groups.append([step.id for step in steps])
    return groups


def _labels(table: Table, field: str, step: Step) -> dict[str, int | None]:
    """Each group that the step is in, with its position there if the table gives one."""
    found: dict[str, int | None] = {}
    for row in step.rows:
        if not table.text(row, field):
            continue
        labels = [likeness(label) for label in table.optional(row, field).split("|")]
        labels = [label for label in labels if label and not _spells(label, "no")]
        text = table.optional(row, "zero_wait_position")
        positions = [likeness(position) for position in text.split("|")] if text else []
        is_sound = all(position.isdecimal() and len(position) < 10 for position in positions)
        if positions and not (is_sound and len(positions) == len(labels)):
            raise table.fault(
                row, "zero_wait_position", f"{text!r} is not one whole number for each label"
            )
        here = {label: int(positions[at]) if positions else None for at, label in enumerate(labels)}
        if found and here and here != found:
            raise table.fault(row, field, f"the rows of {step.id!r} name different groups")
        found = found or here
    return found


def _check_line(table: Table, field: str, name: str, steps: list[Step]) -> None:
    """A group is one line. Where the predecessors do not draw it, the rows do."""
    if all(before.id in after.predecessors for before, after in pairwise(steps)):
        return
    ids = [step.id for step in steps]
    members = set(ids)
    for before, step in pairwise(steps):
        inside = members.intersection(step.predecessors)
        forks = before.id not in inside
        joins = len(inside) > 1 and members.isdisjoint(before.predecessors)
        if inside and (forks or joins):
            raise table.fault(
                step.rows[0],
                field,
                f"{name} branches at {step.id!r}. Give each branch a label of its own, and both, "
                "as in 'a|b', to the operation that they share. If the members do run in one "
                "line, number them in a column 'zero wait position'",
            )
    table.inquiry.say("The rows give the order within 0-wait groups.")
