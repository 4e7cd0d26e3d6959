"""Turns the slots of a tree into pixels, with the work flowing to the right or downward."""

from dataclasses import dataclass
from typing import NamedTuple, Self

_SCREEN_WIDTH = 1300
_STAGE_GAP, _LANE_GAP, _ARROWHEAD = 44, 20, 8


class Slot(NamedTuple):
    stage: int  # counted along the flow
    lane: int  # counted across it


@dataclass(frozen=True)
class Flow:
    downward: bool
    box_along: int
    box_across: int

    @classmethod
    def to_suit(cls, last: Slot, box_width: int, box_height: int) -> Self:
        """To the right, unless that is too wide for a screen and downward is narrower."""
        if last.stage > last.lane and (last.stage + 1) * (box_width + _STAGE_GAP) > _SCREEN_WIDTH:
            return cls(True, box_height, box_width)
        return cls(False, box_width, box_height)

    def corner(self, slot: Slot) -> tuple[int, int]:
        """The top left of a slot's box."""
        return self._point(self._along(slot), self._across(slot))

    def arrow(self, before: Slot, after: Slot) -> str:
        """An SVG path from one box to a later one."""
        along, across = self._along(before) + self.box_along, self._middle(before)
        path = self._command("M", (along, across))
        if after.stage > before.stage + 1:
            # A long arrow runs between two lanes, so that it passes behind no box.
            gutter = across + (self.box_across + _LANE_GAP) // 2
            path += self._bend(along, across, along + _STAGE_GAP, gutter)
            along, across = self._along(after) - _STAGE_GAP, gutter
            path += self._command("L", (along, across))
        return path + self._bend(
            along, across, self._along(after) - _ARROWHEAD, self._middle(after)
        )

    def _along(self, slot: Slot) -> int:
        return slot.stage * (self.box_along + _STAGE_GAP)

    def _across(self, slot: Slot) -> int:
        return slot.lane * (self.box_across + _LANE_GAP)

    def _middle(self, slot: Slot) -> int:
        return self._across(slot) + self.box_across // 2

    def _bend(self, along: int, across: int, to_along: int, to_across: int) -> str:
        half = (along + to_along) // 2
        return self._command("C", (half, across), (half, to_across), (to_along, to_across))

    def _command(self, letter: str, *points: tuple[int, int]) -> str:
        return letter + " ".join("{} {}".format(*self._point(*point)) for point in points)

    def _point(self, along: int, across: int) -> tuple[int, int]:
        return (across, along) if self.downward else (along, across)
