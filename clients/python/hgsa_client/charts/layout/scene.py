"""One view of a plan: rows of lanes, and layers of marks on them. It has ticks, and no pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hgsa_client.charts.layout.styles import OPERATION, Style
from hgsa_shop.model.time.intervals import Span


class BarLabel(NamedTuple):
    """The first of `shorter` that fits stands in for a `name` that does not, or else the name is
    abridged. `detail` is added if there is room."""

    name: str
    shorter: tuple[str, ...] = ()
    detail: str = ""


@dataclass
class Layer:
    """Marks of one style, as columns. A mark stands for an item: an operation, say."""

    style: Style
    of: Literal["operation", "stint", "load", "product", "cell"] = "operation"
    on_request: bool = False  # drawn only while the page picks it out
    item: list[int] = field(default_factory=list)
    lane: list[int] = field(default_factory=list)
    start: list[int] = field(default_factory=list)
    end: list[int] = field(default_factory=list)
    colour: list[str] = field(default_factory=list)  # if the style fills with the mark's own
    label: list[BarLabel] = field(default_factory=list)  # for all of the marks, or for none
    # These are by the numbers of the marks that have one.
    heights: dict[int, tuple[float, float]] = field(default_factory=dict)  # not the style's own
    days: dict[int, str] = field(default_factory=dict)  # where folding would move it to a later one

    def height(self, mark: int) -> tuple[float, float]:
        return self.heights.get(mark, (self.style.top, self.style.bottom))

    def add(
        self,
        item: int,
        lane: int,
        span: Span,
        colour: str = "",
        share: tuple[float, float] | None = None,
    ) -> None:
        """`share` is the top and the bottom of the part of a bar into which the mark is fitted."""
        if share:
            top, bottom = share
            at = OPERATION.top + top * (OPERATION.bottom - OPERATION.top)
            edges = (
                at + (it - OPERATION.top) * (bottom - top)
                for it in (self.style.top, self.style.bottom)
            )
            self.heights[len(self.item)] = round(next(edges), 4), round(next(edges), 4)
        self.item.append(item)
        self.lane.append(lane)
        self.start.append(span[0])
        self.end.append(span[1])
        if colour:
            self.colour.append(colour)


class Row(NamedTuple):
    name: str
    lane: int  # its first
    lanes: int
    note: str  # at its right
    share: float | None = None  # as a gauge beside the note
    alert: bool = False


class Bands(NamedTuple):
    """Time that is shaded behind whole rows. Rows that share a calendar share its spans."""

    style: Style
    rows: list[int]
    spans: list[Span]


class LinkLines(NamedTuple):
    """Lines from the end of one operation to the start of another."""

    style: Style
    ends: list[tuple[int, int]]  # the two items
    ticks: Sequence[Span] = ()  # where each line leaves and arrives, if not at its items' edges


@dataclass
class Scene:
    name: str
    title: str
    note_title: str
    left: int
    right: int
    rows: list[Row]
    layers: list[Layer]  # from the back to the front
    targets: list[Layer]  # the marks that can be pointed at: one for each item
    bands: list[Bands] = field(default_factory=list)
    links: list[LinkLines] = field(default_factory=list)
    timed: bool = True  # whether it has clock times, the present, and time that can be folded
    compact: bool = False  # whether its lanes stay low even where there is room
    scale: Sequence[Style] = ()  # what its marks' own colours mean

    @property
    def lanes(self) -> int:
        return self.rows[-1].lane + self.rows[-1].lanes if self.rows else 0

    def explained(self) -> list[Style]:
        """The styles in use that need explaining."""
        parts: list[Bands | Layer | LinkLines] = [*self.bands, *self.layers, *self.links]
        used = [*self.scale, *(each.style for each in parts)]
        return [style for style in dict.fromkeys(used) if style.key]

    def data(self) -> dict[str, object]:
        """As the page reads it."""

        def styled(part: Bands | LinkLines | Layer) -> dict[str, object]:
            fields = vars(part) if isinstance(part, Layer) else part._asdict()
            return fields | {"style": part.style._asdict()}

        return vars(self) | {
            "scale": (),
            "lanes": self.lanes,
            "rows": [row._asdict() for row in self.rows],
            "layers": [styled(layer) for layer in self.layers],
            "targets": [layer.style.name for layer in self.targets],
            "bands": [styled(bands) for bands in self.bands],
            "links": [styled(links) for links in self.links],
            "explained": [style._asdict() for style in self.explained()],
        }
