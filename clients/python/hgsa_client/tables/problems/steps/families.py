"""Gives operations the families by which changeovers and loads know them."""

from collections.abc import Sequence

from hgsa_client.tables.fields.ids import as_id, likeness
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.problems.routing import Order, Routing, Step, steps_of
from hgsa_client.tables.shop.shop import ShopReader
from hgsa_client.tables.vocabulary import says, split_header


def settle_family_column(table: Table, shop: ShopReader) -> None:
    """A colour is a mere remark, unless changing it takes time or keeps loads apart."""
    is_open = table.is_open("family")
    recipes = [it for it in table.header.cells if _is_recipe(table.header_of(it))]
    if is_open and shop.runs_loads and (free := set(recipes) - set(table.columns.values())):
        table.columns["family"] = min(free)
        return
    if is_open and shop.has_changeovers:
        named = shop.families_named()
        for column in table.named_like("tool"):  # with changeovers between them, a family too
            if not named or named.intersection(map(likeness, set(table.cells(column)))):
                table.columns.setdefault("family", column)
        return
    if not table.is_guess("family"):
        return
    if not (shop.has_changeovers or shop.runs_loads):
        del table.columns["family"]
        return
    named = shop.families_named()
    table.columns["family"] = max(
        table.named_like("family"),
        key=lambda column: len(named.intersection(map(likeness, set(table.cells(column))))),
    )


def _is_recipe(header: str) -> bool:
    return any(says(word, "recipe") for word in split_header(header)[0].replace("_", " ").split())


def read_families(
    table: Table, routings: list[Routing], orders: list[Order], shop: ShopReader
) -> None:
    spellings: dict[str, str] = {}
    exact = shop.machines.exact_families

    def family(text: str) -> str:
        """Red and red are one colour."""
        return as_id(text) if exact else spellings.setdefault(likeness(as_id(text)), as_id(text))

    for step in steps_of(routings) if "family" in table else ():
        texts = [family(table.value(row, "family", table.text) or "") for row in step.rows]
        step.family = next(filter(None, texts), "")
        if (shop.has_changeovers or shop.runs_loads) and not set(texts) <= {"", step.family}:
            table.ask(step.rows[-1], "family", f"{step.id!r} has more than one family")
    for order in orders:
        order.family = family(order.family)
    if not shop.has_changeovers:
        return
    if table.is_open("family") and not any(it.family for it in orders):
        _take_from_names(table, routings, orders, shop.families_named())
    for order in orders:
        for step in order.routing.steps.values():
            for machine in step.work if step.family or order.family else ():
                shop.machines.families.setdefault(machine, set()).add(step.family or order.family)


def _take_from_names(
    table: Table, routings: list[Routing], orders: list[Order], named: set[str]
) -> None:
    """With no column of families, changeovers may be between items, orders or operations."""
    steps = list(steps_of(routings))
    kinds = {
        "item": [order.routing.id for order in orders],
        "order": [order.id for order in orders],
        "operation": [step.id for step in steps],
    }
    kind = max(kinds, key=lambda kind: len(named.intersection(map(likeness, kinds[kind]))))
    if named and named.isdisjoint(map(likeness, kinds[kind])):
        return
    owners: Sequence[Step | Order] = steps if kind == "operation" else orders
    for owner, name in zip(owners, kinds[kind], strict=True):
        owner.family = name
    noun = "product" if kind != "operation" and kinds["item"] == kinds["order"] else kind
    table.inquiry.say(f"There is no family column, so each {noun} is a family of its own.")
