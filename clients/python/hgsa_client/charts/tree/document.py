"""The trees one under another, and the text in their boxes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from operator import itemgetter
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Alternative, Need, Operation, Problem, Product
from hgsa_client.charts.markup import fitted, render, text_width, widest
from hgsa_client.charts.palette import product_colour
from hgsa_client.charts.tree.flow import Flow, Slot
from hgsa_client.charts.tree.grid import TreeLayout
from hgsa_client.charts.tree.links import Linked, links_by_product
from hgsa_client.errors import InputError
from hgsa_client.text.abridging import telling_parts
from hgsa_client.text.wording import counted
from hgsa_client.ticks import Clock

_BOX_HEIGHT, _LINE, _PADDING = 44, 15, 12
_MOST_LINKS = 30  # of one product
_NARROWEST, _WIDEST = 70, 220
_HEADING, _BELOW, _MARGIN = 44, 36, 24


def tree_svg(problem: Problem, product_id: str | None = None, *, clock: Clock | None = None) -> str:
    """An SVG document of one product, or of all of them, one below the other."""
    clock, links = clock or Clock.of(problem), links_by_product(problem)
    trees = [
        _Tree(product, links.get(product.id, []), product_colour(index), clock)
        for index, product in enumerate(problem.products)
        if product_id in (None, product.id)
    ]
    if not trees:
        raise InputError(_nothing_to_draw(problem, product_id))
    return render(
        "tree.svg",
        trees=trees,
        width=round(max(420, *(tree.width for tree in trees))) + 2 * _MARGIN,
        height=sum(tree.height for tree in trees) + 2 * _MARGIN + 12,
        margin=_MARGIN,
        heading=_HEADING,
        padding=_PADDING,
    )


class _Box(NamedTuple):
    x: float
    y: float
    name: str
    work: str
    groups: str
    details: str
    needs: str = ""
    is_linked: bool = False  # work of another order


class _Tree:
    """One product's boxes and arrows, in pixels from its own top left."""

    def __init__(self, product: Product, links: list[Linked], colour: str, clock: Clock) -> None:
        self._product, self._clock = product, clock
        self._linked, self._undrawn = links[:_MOST_LINKS], len(links[_MOST_LINKS:])
        self._layout = TreeLayout.of(product, self._linked)
        self.name, self.colour = product.id, colour
        self.summary = " · ".join(self._summary())
        texts = max(
            widest((operation.id for operation in product.operations), 13),
            widest(map(self._work, product.operations), 11),
            widest(map(self._needs, product.operations), 11),
            widest((link.product_id for link in self._linked), 13),
            widest(map(self._link, self._linked), 11),
        )
        self.box_height = _BOX_HEIGHT + _LINE * any(map(self._needs, product.operations))
        self.box_width = round(min(_WIDEST, max(_NARROWEST, texts))) + 2 * _PADDING
        heading = 32 + text_width(self.name, 17) + text_width(self.summary, 12)
        last = Slot(max(self._layout.stage, default=0), max(self._layout.lane, default=0))
        self._flow = Flow.to_suit(last, self.box_width, self.box_height)
        x, y = self._flow.corner(last)
        self.width = max(heading, x + self.box_width)
        self.height = _HEADING + y + self.box_height + _BELOW

    def boxes(self) -> Iterator[_Box]:
        groups = defaultdict(list)
        for number, group in enumerate(self._product.zero_wait_groups, start=1):
            for operation_id in group.operation_ids:
                groups[operation_id].append(str(number))
        room = self.box_width - 2 * _PADDING + 1
        telling = {
            **telling_parts(link.product_id for link in self._linked),
            **telling_parts(operation.id for operation in self._product.operations),
        }
        for number, operation in enumerate(self._product.operations):
            choices = [self._choice(operation)]
            for other in operation.alternatives:
                choices.append(
                    self._choice(other) + f" ({_asked(other.needs)})" * bool(other.needs)
                )
            needs = self._needs(operation)
            yield _Box(
                *self._flow.corner(self._slot(number)),
                fitted(operation.id, room, 13, telling.get(operation.id, ())),
                fitted(self._work(operation), room, 11),
                ", ".join(groups[operation.id]),
                f"{operation.id}: {' or '.join(choices)}" + f"; {needs}" * bool(needs),
                fitted(needs, room, 11),
            )
        for number, link in enumerate(self._linked, len(self._product.operations)):
            name, work = link.product_id, self._link(link)
            texts = (
                fitted(name, room, 13, telling.get(name, ())),
                fitted(work, room, 11),
                "",
                f"{name}: {work}",
            )
            yield _Box(*self._flow.corner(self._slot(number)), *texts, is_linked=True)

    def arrows(self) -> Iterator[tuple[str, bool]]:
        """Each arrow's path, and whether it is a 0-wait. Those come last, to lie on top."""
        for (before, after), zero_wait in sorted(self._layout.edges.items(), key=itemgetter(1)):
            yield self._flow.arrow(self._slot(before), self._slot(after)), zero_wait

    def _slot(self, operation: int) -> Slot:
        return Slot(self._layout.stage[operation], self._layout.lane[operation])

    def _summary(self) -> Iterator[str]:
        yield counted(len(self._product.operations), "operation")
        if self._product.zero_wait_groups:
            yield f"{counted(len(self._product.zero_wait_groups), 'group')} with 0-wait"
        if self._product.release_time:
            yield f"released at {self._clock.format_time(self._product.release_time)}"
        if self._undrawn:
            yield f"{counted(self._undrawn, 'more link')} not drawn"

    def _link(self, link: Linked) -> str:
        wait = self._clock.format_duration(link.min_wait)
        when = f", then {wait}" if link.comes_first else f", after {wait}"
        return (link.operation_id or "the whole order") + when * bool(link.min_wait)

    def _needs(self, operation: Operation) -> str:
        texts = [_asked(operation.needs)]
        if operation.HasField("size"):
            texts.append(f"size {operation.size:,}")
        if operation.transfer_batches > 1:
            texts.append(f"in {operation.transfer_batches} batches")
        if operation.release_time:
            texts.append(f"material at {self._clock.format_time(operation.release_time)}")
        return " · ".join(filter(None, texts))

    def _work(self, operation: Operation) -> str:
        text = self._choice(operation)
        if operation.alternatives:
            text += f", or {counted(len(operation.alternatives), 'other machine')}"
        if operation.HasField("fixed_start"):
            text += f", fixed at {self._clock.format_time(operation.fixed_start)}"
        return text

    def _choice(self, choice: Operation | Alternative) -> str:
        if not choice.HasField("duration"):
            return f"{choice.machine_id} · no duration"
        return f"{choice.machine_id} · {self._clock.format_duration(choice.duration)}"


def _asked(needs: Iterable[Need]) -> str:
    return "; ".join(
        f"{need.amount} units of " * (need.amount > 1)
        + " or ".join(need.resource_ids)
        + " (setup)" * need.setup_only
        for need in needs
    )


def _nothing_to_draw(problem: Problem, product_id: str | None) -> str:
    names = [product.id for product in problem.products]
    if product_id is None or not names:
        return "The problem has no products."
    nearest = ", ".join(map(repr, get_close_matches(product_id, names, n=5, cutoff=0)))
    return f"There is no product {product_id!r}. The nearest ids are {nearest}."
