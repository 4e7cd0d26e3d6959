"""The units of time that people write, and their lengths."""

from fractions import Fraction
from math import gcd, lcm

from hgsa_client.errors import InputError

TICKS = "ticks"
SECONDS = {
    "d": Fraction(86_400),
    "h": Fraction(3600),
    "min": Fraction(60),
    "s": Fraction(1),
    "ms": Fraction(1, 1000),
}
_SPELLINGS = {
    "d": "d day days tag tage jour jours día días dia dias 天",
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur ч 小时 時間",
    "min": "min m mins mn minute minutes minuten minuto minutos minuti мин 分钟 分",
    "s": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos сек 秒",
    "ms": "ms millisecond milliseconds",
    TICKS: "tick ticks",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_named(word: str) -> str | None:
    return _UNITS.get(word.strip().casefold().removesuffix("."))


def parse_unit(word: str) -> str:
    if unit := unit_named(word):
        return unit
    raise InputError(f"--unit {word!r} is not a unit of time; use s, min, h, d or ticks")


def common_tick(*lengths: Fraction) -> Fraction:
    """The longest tick of which every length is a whole number."""
    return Fraction(
        gcd(*(length.numerator for length in lengths)),
        lcm(*(length.denominator for length in lengths)),
    )
