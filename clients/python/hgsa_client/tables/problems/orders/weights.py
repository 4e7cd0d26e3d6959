"""Makes weights of priorities, and whole numbers of weights."""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.table import is_nothing
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.routing import Order
from hgsa_client.tables.vocabulary import place_among, says

_FINEST_WEIGHT = 10**4


class Priorities:
    """A word such as "low" or "urgent" says which end is which. A number or a letter does not.

    Attributes:
        default: The rank of an order with an empty cell.
    """

    def __init__(self, times: TimeReader) -> None:
        self._times, table = times, times.table
        column = table.columns.get("priority")
        stated = {text for text in set(table.texts("priority")) if not is_nothing(text)}
        self._has_words = any(says(text, "urgency") for text in stated)
        self.default = _rank_of("normal") if self._has_words else None
        if column is None or self._has_words or table.options.priority:
            return
        if len(stated) > 1 and all(text.isalpha() and len(text) > 1 for text in stated):
            cause = f"{cited(sorted(stated))} are no words such as low, normal or urgent"
            table.ask(table.header, "priority", cause)
        elif len(stated) > 1 or (stated and _has_orders_with_none(times)):
            table.ask(
                table.header,
                "priority",
                "priorities can run either way",
                answer("1, or A, is the most urgent", "priority", "low-first"),
                answer("the highest is the most urgent", "priority", "high-first"),
                table.skipping(column),
            )
        table.drop("priority")

    def rank(self, row: Row, field: str) -> Fraction:
        """Higher is more urgent."""
        table = self._times.table
        text = table.text(row, field)
        if says(text, "urgency"):
            return _rank_of(text)
        if self._has_words:
            raise table.fault(row, field, f"{text[:80]!r} is no word such as low, normal or urgent")
        is_letter = len(text) == 1 and text.isascii() and text.isalpha()
        rank = Fraction(ord(text.upper()) - 64) if is_letter else self._times.number(row, field)
        return rank if table.options.priority == "high-first" else -rank


def _rank_of(word: str) -> Fraction:
    return Fraction(place_among(word, "urgency") - place_among("critical", "urgency"))


def _has_orders_with_none(times: TimeReader) -> bool:
    table = times.table
    ranked = {table.owners.get(row.number) for row in table.rows if table.holds(row, "priority")}
    return not ranked.issuperset(table.owners.get(row.number) for row in table.rows)


def settle_weights(orders: list[Order]) -> Iterator[str]:
    """Makes weights of the priorities, and whole numbers of the weights."""
    ranks = [order.priority for order in orders if order.priority is not None]
    if ranks and (len(set(ranks)) > 1 or len(ranks) < len(orders)):
        # An order with no priority keeps the weight 1, and comes after those that have one.
        lowest = 1 if len(ranks) == len(orders) else 2
        shift = 0 if min(ranks) >= lowest else lowest - min(ranks)
        for order in orders:
            if order.priority is not None:
                order.weight = (order.priority + shift) * (
                    1 if order.weight is None else order.weight
                )
        least, most = float(min(ranks) + shift), float(max(ranks) + shift)
        yield f"The priorities became weights from {least:g} to {most:g}."
    factor = lcm(*(order.weight.denominator for order in orders if order.weight))
    if factor > 1:
        rounded = ", and then rounded up" * (factor > _FINEST_WEIGHT)
        factor = min(factor, _FINEST_WEIGHT)
        for order in orders:
            order.weight = Fraction(-(-factor * (1 if order.weight is None else order.weight) // 1))
        yield f"Weights are whole numbers, so each was multiplied by {factor:,}{rounded}."
    if heavy := [order.id for order in orders if (order.weight or 0) >= 2**63]:
        raise InputError(f"these weights are too large: those of {cited(heavy)}")
