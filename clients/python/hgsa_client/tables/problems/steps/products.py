"""Tells which product each row of a routing belongs to."""

from collections.abc import Iterator

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import Spellings, as_id
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.headers.rivals import distinct, filled_down
from hgsa_client.tables.problems.routing import Routing
from hgsa_client.tables.problems.steps.further_rows import gather_links
from hgsa_client.tables.vocabulary.systems import ErpRule

SOLE_PRODUCT = "Product"


def by_product(table: Table) -> list[Routing]:
    if table.follows(ErpRule.LINKS_ON_FURTHER_ROWS):
        gather_links(table)
    named = list(_named_rows(table))
    if not named:
        raise table.fault(table.header, None, "there are no operations below the header")
    if "product" in table and table.is_open("item"):
        _find_second_key(table, named)
    if "item" in table:
        named = _with_items(table, named)
    routings: dict[str, Routing] = {}
    for product, row in named:
        if product not in routings:
            routings[product] = Routing(product)
        routings[product].rows.append(row)
        table.owners[row.number] = product
    return list(routings.values())


def _find_second_key(table: Table, named: list[tuple[str, Row]]) -> None:
    """Steps that come again for another part or lot are its own, and no alternatives."""
    products = [product for product, _ in named]
    first = min(table.header.cells)
    # A first column "ID" is the order's if several rows share each, and otherwise the row's own.
    is_label = table.concepts_at(first) == {"id"}
    is_shared = is_label and len(set(filled_down(table.cells(first)))) < len(named)
    for column in [*table.named_like("product"), *([first] * is_shared)]:
        if column in table.columns.values():
            continue
        others = filled_down([row.cells.get(column, "") for _, row in named])
        steps = [(table.text(row, "operation"), table.text(row, "number")) for _, row in named]
        if distinct(products, others, steps) > distinct(products, steps):
            table.columns["item"] = column
            return


def _with_items(table: Table, named: list[tuple[str, Row]]) -> list[tuple[str, Row]]:
    items = filled_down([as_id(table.text(row, "item")) for _, row in named])
    pairs = [(product, item) for (product, _), item in zip(named, items, strict=True)]
    if table.export and len(set(pairs)) == len({product for product, _ in pairs}):
        return named  # each order has just one line
    is_order = not table.concepts("item").isdisjoint({"order", "sale", "lot", "id"})
    is_line = table.export is not None and "routing" in table.concepts("item")
    stands_alone = is_order and not is_line and all(items) and len(set(items)) == len(set(pairs))
    ids = items if stands_alone else ["/".join(filter(None, pair)) for pair in pairs]
    if len(set(ids)) < len(set(pairs)):
        raise table.fault(table.header, "item", "two products would have one id; rename one")
    table.inquiry.say(
        f"Each {table.name('item')!r} of each {table.name('product')!r} is a product of its own, "
        f"such as {ids[0]!r}."
    )
    return [(identifier, row) for identifier, (_, row) in zip(ids, named, strict=True)]


def _named_rows(table: Table) -> Iterator[tuple[str, Row]]:
    """A product may be named on its first row only, or on a row of its own above that."""
    if "product" not in table:
        yield from ((SOLE_PRODUCT, row) for row in table.rows)
        return
    spellings = Spellings(table.options.similar_ids)
    used = set(table.columns.values()) - {table.columns["product"]}
    product, heading, named_on_rows, remarks = "", None, False, []
    for row in table.rows:
        if used.isdisjoint(row.cells):
            remarks.append(heading := row)
            continue
        if table.text(row, "product"):
            product, named_on_rows = spellings.read(table, row, "product"), True
        elif heading and named_on_rows:
            raise table.fault(
                row,
                "product",
                f"the product can be {product!r}, or {table.text(heading, 'product')!r} from row "
                f"{heading.number}. Write it here",
            )
        elif heading or not product:
            product = spellings.read(table, heading or row, "product")
        if heading and as_id(table.text(heading, "product")) == product:
            remarks.pop()
        heading = None
        yield product, row
    table.skipped += remarks
