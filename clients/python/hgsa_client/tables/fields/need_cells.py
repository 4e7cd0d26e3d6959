"""The cell that states a step's needs exactly, as in `Ann|Bo + 2 x Crane + Cy (setup)`."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.tables.fields.table import is_nothing

_PLAIN = re.compile(r"[^\W\d_][\w.-]*(?: [\w.-]+)*")
_NAME = r'"(?:[^"]|"")+"|[^"|+()\s](?:[^"|+()]*[^"|+()\s])?'
_NEED = re.compile(
    rf"\s*(?:(?P<amount>\d{{1,9}}) ?[x\u00d7] +)?(?P<names>(?:{_NAME})(?:\s*\|\s*(?:{_NAME}))*)"
    r"\s*(?P<setup>\(setup\))?\s*(?:\+|$)"
)


class StatedNeed(NamedTuple):
    ids: tuple[str, ...]
    amount: int | None = None
    setup_only: bool = False


def needs_text(needs: Iterable[StatedNeed]) -> str:
    def text(need: StatedNeed) -> str:
        names = (
            it if _PLAIN.fullmatch(it) and not is_nothing(it) else '"' + it.replace('"', '""') + '"'
            for it in need.ids
        )
        amount = "" if need.amount is None else f"{need.amount} x "
        return amount + "|".join(names) + " (setup)" * need.setup_only

    return " + ".join(map(text, needs))


def parse_needs(text: str) -> list[StatedNeed]:
    needs, at = [], 0
    while at < len(text):
        if (match := _NEED.match(text, at)) is None:
            raise InputError(f"{text[:80]!r} is not like Ann|Bo + 2 x Crane + Cy (setup)")
        names = (it.strip() for it in re.findall(_NAME, match["names"]))
        ids = tuple(it[1:-1].replace('""', '"') if it[0] == '"' else it for it in names)
        amount = int(match["amount"]) if match["amount"] else None
        needs.append(StatedNeed(ids, amount, bool(match["setup"])))
        at = match.end()
    return needs
