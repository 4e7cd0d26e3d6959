"""Templates, and users' text made fit for them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from hgsa_client.text.abridging import Parts, abridged

if TYPE_CHECKING:
    from jinja2 import Environment

# XML cannot hold most of these even when escaped, and the others reorder the text around them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_TELLING = 9  # characters: the stub of a name that is shorter than this is only clutter
_NARROW = 0.36  # of the font's size


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def text_width(text: str, font_size: float) -> float:
    """A generous estimate, since an SVG file is shown in whichever font the viewer has."""
    return font_size * sum(map(_character_width, _printable(text)))


def widest(texts: Iterable[str], font_size: float) -> float:
    return max((text_width(text, font_size) for text in texts), default=0)


def fitted(text: str, width: float, font_size: float, telling: Parts = ()) -> str:
    """`text`, or what fits of it with its `telling` parts, or nothing if that is too little."""
    if text_width(text, font_size) <= width:
        return text
    most = min(len(text) - 1, int(width / font_size / _NARROW))
    for count in range(most, math.ceil(min(_TELLING, len(text) * 0.7)) - 1, -1):
        if text_width(short := abridged(text, count, telling), font_size) <= width:
            return short
    return ""


def _character_width(character: str) -> float:
    if character in "MWmw@%…" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    if character in " .,:;'|!ijlfrtI()":
        return _NARROW
    return 0.72 if character.isupper() else 0.62


def _printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def _finalize(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".")
    # Markup is a subclass of str, and is the project's own text.
    return _printable(value) if type(value) is str else value


@cache
def _environment() -> "Environment":
    import jinja2  # here, so that commands which draw nothing start sooner

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hgsa_client.charts"),
        autoescape=True,
        finalize=_finalize,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
