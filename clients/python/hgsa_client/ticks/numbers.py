"""Reads and writes numbers exactly, whichever marks they use for decimals and thousands."""

import re
from fractions import Fraction

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer, asking

# Lengths are bounded, so that no cell can ask for a number with a million digits.
NUMBER = r"[.,]?\d(?:[\d.,' ]{0,40}\d)?(?:[eE][-+]?\d{1,2})?"
_FORMS = {
    point: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{gap}' ])\d{{3}}(?:(?P=gap)\d{{3}})*)"
        rf"(?:[{point}](?P<part>\d+))?(?P<power>[eE][-+]?\d+)?"
    )
    for point, gap in (".,", ",.")
}


def parse_number(text: str, decimal: str | None = None) -> Fraction:
    """Read a match of `NUMBER`. `decimal` is the mark to assume where either would fit."""
    if text.isdecimal():
        return Fraction(int(text))
    readings = _readings(text)
    if not readings:
        raise InputError(f"{text!r} is not a number")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if decimal is None:
        raise asking(
            f"{text!r} is {format_number(readings['.'])} with a decimal point but "
            f"{format_number(readings[','])} with a decimal comma",
            answer("numbers have a decimal point", "decimal", "point"),
            answer("numbers have a decimal comma", "decimal", "comma"),
        )
    return readings[decimal]


def decimal_marks(text: str) -> set[str]:
    """The decimal marks under which a match of `NUMBER` makes sense."""
    return set(_readings(text))


def format_number(value: Fraction, most_places: int = 9) -> str | None:
    """The exact decimal form, or None if it needs more than `most_places` places."""
    scaled = abs(value) * 10**most_places
    if scaled.denominator != 1:
        return None
    whole, part = divmod(scaled.numerator, 10**most_places)
    digits = f"{whole}.{part:0{most_places}}".rstrip("0").removesuffix(".")
    return "-" + digits if value < 0 else digits


def _readings(text: str) -> dict[str, Fraction]:
    readings = {}
    for point, form in _FORMS.items():
        match = form.fullmatch(text)
        if match and not (match["gap"] and match["power"]):
            whole = re.sub(r"\D", "", match["whole"])
            readings[point] = Fraction(f"0{whole}.{match['part'] or 0}{match['power'] or ''}")
    return readings
