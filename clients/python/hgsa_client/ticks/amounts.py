"""Reads lengths of time such as 90, 1,5, 1:30, 90 min, 1 h 30 min and PT1H30M."""

import re
import unicodedata
from fractions import Fraction

from hgsa_client.errors import InputError
from hgsa_client.ticks.numbers import NUMBER, parse_number
from hgsa_client.ticks.units import SECONDS, TICKS, unit_named

HOURS_AND_MINUTES = "h:mm"
MINUTES_AND_SECONDS = "m:ss"

_BARE = re.compile(NUMBER)
_TERM = re.compile(rf"({NUMBER}) ?([^\W\d_]+)\.?,? ?")
_COLONS = re.compile(
    r"(?:(?P<days>\d{1,9}) days?,? )?(?P<first>\d{1,12}):(?P<second>[0-5]\d)"
    r"(?::(?P<third>[0-5]\d))?(?:[.,](?P<part>\d{1,9}))? ?(?P<unit>[^\W\d_]+)?\.?"
)
_HOURS_THEN_MINUTES = re.compile(r"(\d{1,12}) ?h ?([0-5]\d)")
_ISO = re.compile(r"P(?=.)([\d.,]+D)?(?:T(?=.)([\d.,]+H)?([\d.,]+M)?([\d.,]+S)?)?")


def plain(text: str) -> str:
    """Ordinary digits and single spaces, for full-width and typographic ones."""
    if not text.isascii():
        # Plain normalisation would turn 1½ into 11/2, and 10² into 102.
        text = "".join(
            letter
            if unicodedata.category(letter) == "No"
            else unicodedata.normalize("NFKC", letter)
            for letter in text.replace("\u2019", "'").replace("\u2212", "-")
        )
    return " ".join(text.split())


def parse_amount(
    text: str,
    unit: str,
    tick: Fraction | None,
    decimal: str | None = None,
    colon: str = HOURS_AND_MINUTES,
) -> Fraction:
    """The length in seconds; in ticks where `unit` is ticks and `tick` has no stated length."""
    text = plain(text).removeprefix("+")
    if text.startswith("-") and text[1:2].isdigit():
        raise InputError(f"{text!r} is negative")
    total = Fraction(0)
    for number, named in _terms(text, unit, decimal, colon):
        if named == TICKS and (tick or unit == TICKS):
            total += number * (tick or 1)
        elif named == TICKS:
            raise InputError(f"{text!r} is in ticks, but the other times are in {unit}")
        elif unit == TICKS and tick is None:
            raise InputError(
                f"{text!r} has a unit, but the other times are ticks of no stated length. "
                "Write a number of ticks, or say what a tick is with --unit"
            )
        else:
            total += number * SECONDS[named]
    return total


def _terms(text: str, unit: str, decimal: str | None, colon: str) -> list[tuple[Fraction, str]]:
    if _BARE.fullmatch(text):
        return [(parse_number(text, decimal), unit)]
    if (match := _COLONS.fullmatch(text)) and (terms := _colon_terms(match, colon)):
        return terms
    if match := _HOURS_THEN_MINUTES.fullmatch(text):
        return [(Fraction(match[1]), "h"), (Fraction(match[2]), "min")]
    spelt = " ".join(filter(None, match.groups())) if (match := _ISO.fullmatch(text)) else text
    terms, at = [], 0
    while (match := _TERM.match(spelt, at)) and (named := unit_named(match[2])):
        terms.append((parse_number(match[1], decimal), named))
        at = match.end()
    if terms and at == len(spelt) and len({named for _, named in terms}) == len(terms):
        return terms
    raise InputError(f"{text[:80]!r} is not a length of time such as 90, 1.5, 1:30, 90 min or 2 h")


def _colon_terms(match: re.Match[str], colon: str) -> list[tuple[Fraction, str]]:
    named = unit_named(match["unit"]) if match["unit"] else None
    half = (match["unit"] or "").upper() if int(match["first"]) <= 12 else ""
    if match["unit"] and named not in ("h", "min") and half not in ("AM", "PM"):
        return []
    if match["third"]:
        units = ["h", "min", "s"]
    elif named == "min" or (not match["unit"] and (colon == MINUTES_AND_SECONDS or match["part"])):
        units = ["min", "s"]
    else:
        units = ["h", "min"]
    numbers = [Fraction(match[name]) for name in ("first", "second", "third") if match[name]]
    if half in ("AM", "PM"):  # a time cell of a quarter of an hour, saved as CSV, is 12:15 AM
        numbers[0] = numbers[0] % 12 + (12 if half == "PM" else 0)
    numbers[-1] += Fraction(f"0.{match['part'] or 0}")
    return [(Fraction(match["days"] or 0), "d"), *zip(numbers, units, strict=True)]
