"""Reads what a chart's file holds."""

import json
import re
from xml.etree.ElementTree import Element, fromstring


def data_of(html: str) -> dict:
    [data] = re.findall(r'<script type="application/json" id="data">(.*?)</script>', html)
    return json.loads(data)


def views(svg: str) -> list[str]:
    names = (each.get("id", "") for each in fromstring(svg))
    return [name.removesuffix("-view") for name in names if name.endswith("-view")]


def group(svg: str, name: str, view: str = "machines") -> list[Element]:
    found = fromstring(svg).findall(f"*[@id='{view}-view']//*[@class='{name}']")
    return [child for each in found for child in each]


def texts(elements: list[Element]) -> list[str]:
    return [text for each in elements for piece in each.itertext() if (text := piece.strip())]


def spans(svg: str, name: str, view: str = "machines") -> list[tuple[int, int]]:
    """The ticks that a group's rectangles cover, measured against the first marks of the axis.

    With clock times, a tick is an hour from 06:00.
    """
    labels = [each for each in group(svg, "axis", view) if re.fullmatch(r"[\d:]+", each.text or "")]
    (zero, first), (x, second) = ((float(it.get("x")), it.text.split(":")[0]) for it in labels[:2])
    assert first in ("0", "06")
    tick = (x - zero) / (int(second) - int(first))
    boxes = [(float(it.get("x")) - zero, float(it.get("width"))) for it in group(svg, name, view)]
    return [(round(x / tick), round((x + width) / tick)) for x, width in boxes]
