"""One view in pixels, from the top left of its rows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from hgsa_client.charts.layout import styles
from hgsa_client.charts.layout.folds import Folds
from hgsa_client.charts.layout.scene import Bands, BarLabel, Layer, LinkLines, Scene
from hgsa_client.charts.layout.whole import ChartLayout
from hgsa_client.charts.markup import fitted, text_width, widest
from hgsa_client.charts.svg.shading import Shade, shades
from hgsa_client.text.abridging import Parts
from hgsa_client.text.wording import load_content
from hgsa_client.ticks import Clock

MARGIN = 24
FONT = 12
_DATE_WIDTH, _DAY_WIDTH, _TIME_WIDTH, _NUMBER_WIDTH = 78, 36, 44, 110
_SEAMS_APART = 8
_BADGE = 17  # half the width of the one at now


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    title: str
    opacity: float
    glyph: str = ""


class Placed(NamedTuple):
    x: float
    y: float
    text: str


class Panel:
    def __init__(
        self, layout: ChartLayout, scene: Scene, folds: Folds, width: int, clock: Clock
    ) -> None:
        self._layout, self.scene, self._clock = layout, scene, clock
        self.folds = folds if scene.timed else Folds([])
        # Every view has the same edges, so that a moment is in line from one to the next.
        has_orders = layout.verdict or layout.plan.shop.problem.links
        shown = [each for each in layout.scenes if each.name != "orders" or has_orders]
        rows = [row for each in shown for row in each.rows]
        rows += scene.rows
        self.left = MARGIN + 12 + min(220, max(36, widest((row.name for row in rows), FONT)))
        self.right = width - MARGIN - max(92, 14 + widest((row.note for row in rows), 12))
        self.lane = min(24 if scene.compact else 40, max(20, 640 // max(scene.lanes, 1)))
        self.height = self.lane * scene.lanes
        self.font = 11 if self.lane > 22 else 10
        self._from = self.folds.position(scene.left)
        self._scale = (self.right - self.left) / (self.folds.position(scene.right) - self._from)
        unasked = [it.style for it in scene.layers if it.on_request]
        self.explained = [style for style in scene.explained() if style not in unasked]

    def x(self, tick: float) -> float:
        offset = (self.folds.position(tick) - self._from) * self._scale
        return min(self.right, self.left + max(0, offset))

    def bands(self, bands: Bands) -> list[Shade]:
        return shades((self.x(start), self.x(end)) for start, end in bands.spans)

    def seams(self) -> list[float]:
        places = [(self.x(start), "") for start, _ in self.folds.spans]
        return [x for x, _ in _thinned(places, _SEAMS_APART)]

    def boxes(self, layer: Layer) -> Iterator[Box]:
        style = layer.style
        # An item's marks in a layer are pieces of one thing, such as an operation's pauses.
        for _, pieces in groupby(range(len(layer.item)), key=layer.item.__getitem__):
            first, *_ = marks = list(pieces)
            top, bottom = layer.height(first)
            y, height = (layer.lane[first] + top) * self.lane, max((bottom - top) * self.lane, 0.5)
            title = self._title(layer, first)
            fill = layer.colour[first] if layer.colour else ""
            if style.glyph:
                yield from (
                    Box(self.x(layer.start[it]), y, 0, 0, fill, title, 1, self._glyph(layer, it))
                    for it in marks
                )
                continue
            stretches = [(self.x(layer.start[mark]), self.x(layer.end[mark])) for mark in marks]
            drawn = shades(stretches)
            if not drawn and style not in (styles.PAUSE, styles.WAIT):  # these may be folded away
                drawn = [Shade(stretches[0][0], 0)]
            for x, width, opacity in drawn:
                yield Box(x, y, max(width, 0.5), height, fill, title, opacity)

    def labels(self, layer: Layer) -> Iterator[Placed]:
        two_lines = (layer.style.bottom - layer.style.top) * self.lane > 2.05 * self.font
        for mark, label in enumerate(layer.label):
            left, right = self.x(layer.start[mark]), self.x(layer.end[mark])
            room, telling = right - left - 2, self._layout.telling
            lines = _lines(label, room, self.font, two_lines, telling) if room > 6 else []
            top = (layer.lane[mark] + 0.5) * self.lane - self.font * (len(lines) / 2 - 0.85)
            for number, line in enumerate(lines):
                yield Placed((left + right) / 2, top + number * self.font, line)

    def days(self, layer: Layer) -> Iterator[Placed]:
        """Each ends just before its glyph. Those that stand one under another share the first's."""
        for day, marks in groupby(
            layer.days if self.folds.spans else (), key=layer.days.__getitem__
        ):
            mark = next(marks)
            yield Placed(self.x(layer.start[mark]) - 12, (layer.lane[mark] + 0.5) * self.lane, day)

    def _glyph(self, layer: Layer, mark: int) -> str:
        is_folded = self.folds.spans and mark in layer.days
        return (layer.style.folded_glyph if is_folded else "") or layer.style.glyph

    def is_under_now(self, left: float, right: float) -> bool:
        """What is left of a label beside the badge would read as another time."""
        now = self._layout.now
        return now is not None and left - _BADGE < self.x(now) < right + _BADGE

    def link_ends(self, links: LinkLines) -> Iterator[tuple[float, float, float, float]]:
        plan = self._layout.plan
        middle = {
            item: (layer.lane[mark] + sum(layer.heights.get(mark, (0, 1))) / 2) * self.lane
            for layer in self.scene.targets
            for mark, item in enumerate(layer.item)
        }
        ticks = links.ticks or [(plan.end[a], plan.start[b]) for a, b in links.ends]
        for (before, after), (leaves, arrives) in zip(links.ends, ticks, strict=True):
            yield self.x(leaves), middle[before], self.x(arrives), middle[after]

    def times(self) -> list[tuple[float, str]]:
        timescale, scene = self._layout.timescale, self.scene
        apart = _TIME_WIDTH if timescale.calendar else _NUMBER_WIDTH
        most = (scene.right - scene.left) * self._scale / apart
        marks = timescale.marks(scene.left, scene.right, most) if scene.timed else []
        last = scene.right - 0.5  # a fold that ends the axis hides its end too
        placed = [(self.x(at), label) for at, label in marks if not self.folds.hides(min(at, last))]
        return _thinned(placed, apart * 0.8)

    def dates(self, end: float) -> list[tuple[float, str]]:
        """The shortest periods that have room for their names, which may reach as far as `end`."""
        for period, marks in self._layout.timescale.calendar.items():
            # Of the days that fold into one place the last stays: a weekend yields to Monday.
            placed = {self.x(tick): label for tick, label in marks if tick < self.scene.right}
            apart = (self.right - self.left) / max(len(placed) - 1, 1)
            if apart >= (_DAY_WIDTH if period == "day" else _DATE_WIDTH):
                return [
                    (x, _shortened(placed[x], min(following - x, apart) - 4))
                    for x, following in pairwise([*placed, end])
                ]
        return []

    def corner(self) -> str:
        """What the axis leaves unsaid: its unit, or the month and year in which it begins."""
        timescale = self._layout.timescale
        months = timescale.calendar.get("month")
        return months[0].label if months else "" if timescale.calendar else timescale.unit

    def _title(self, layer: Layer, mark: int) -> str:
        plan, item = self._layout.plan, layer.item[mark]
        if layer.style == styles.ORDER:
            order = self._layout.orders[item]
            return f"{order.name}: complete {order.complete}. {order.cause}".strip()
        if layer.style not in (styles.OPERATION, styles.MILESTONE):
            return ""
        shop, time, staffing = plan.shop, self._clock.format_time, self._layout.staffing
        item = self._layout.stints[item] if layer.of == "stint" else item
        name = f"{shop.products[shop.product_of[item]]} / {shop.operations[item].id}"
        machine = shop.machines[plan.machine[item]]
        if held := [it for tools in (False, True) if (it := staffing.names(item, tools=tools))]:
            machine += f" with {', '.join(held)}"
        title = f"{name} on {machine}: {time(plan.start[item])} to {time(plan.end[item])}"
        if load := plan.load_of.get(item):
            content = load_content(plan.size_of(load), shop.capacity[plan.machine[item]])
            title += f", in a load of {content}"
        was = self._layout.changes.changed.get(item) or self._layout.changes.moved.get(item)
        return f"{title} (was {was})" if was else title


def flowed(texts: Sequence[str], gap: float, width: float) -> list[Placed]:
    """Entries side by side, on as many lines as they need."""
    placed, x, y = [], 0.0, 0
    for text in texts:
        needed = gap + text_width(text, FONT) * 0.92
        if x and x + needed > width - 2 * MARGIN:
            x, y = 0, y + 20
        placed.append(Placed(x, y, text))
        x += needed
    return placed


def wrapped(text: str, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.split(" "):
        if lines and text_width(f"{lines[-1]} {word}", FONT) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(fitted(word, width, FONT))
    return lines


def _shortened(date: str, width: float) -> str:
    """Such as "Mon 22 Mar", "Mon 22", "Mon" or nothing."""
    while date and text_width(date, 11) > width:
        date = date.rpartition(" ")[0]
    return date


def _thinned(marks: list[tuple[float, str]], apart: float) -> list[tuple[float, str]]:
    """Where a fold makes two crowd each other, the later one stays."""
    kept: list[tuple[float, str]] = []
    for x, label in reversed(marks):
        if not kept or x + apart <= kept[-1][0]:
            kept.append((x, label))
    return kept[::-1]


def _lines(
    label: BarLabel, width: float, font: int, two_lines: bool, telling: Mapping[str, Parts]
) -> list[str]:
    whole, shorter, detail = label
    name = next((it for it in (whole, *shorter) if text_width(it, font) <= width), None)
    if name is None:
        name = fitted(whole, width, font, telling.get(whole, ()))
    if two_lines:
        return list(filter(None, [name, fitted(detail, width, font, telling.get(detail, ()))]))
    both = f"{name} · {detail}"
    return [both] if name and detail and text_width(both, font) <= width else [name] * bool(name)
