"""Gathers the links that an export lists one below the other, each as "order - step"."""

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.lists import join_ids
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.vocabulary import LINK_FIELDS


def gather_links(table: Table) -> None:
    columns = {table.columns[field] for field in LINK_FIELDS if field in table}
    further = [row for row in table.skipped if row.cells.keys() <= columns]
    table.skipped = [row for row in table.skipped if row not in further]
    steps: list[tuple[Row, list[Row]]] = []
    for row in sorted([*table.rows, *further], key=lambda row: row.number):
        if not steps or table.text(row, "operation") or columns.isdisjoint(row.cells):
            steps.append((row, []))
        steps[-1][1].append(row)
    table.rows = [
        row._replace(cells=row.cells | _links(own, columns, f"{table.text(row, 'product')} - "))
        for row, own in steps
    ]


def _links(rows: list[Row], columns: set[int], prefix: str) -> dict[int, str]:
    texts = {at: [row.cells[at] for row in rows if at in row.cells] for at in columns}
    return {
        at: join_ids([it.replace(prefix, "") for it in own], quoted=len(own) > 1)
        for at, own in texts.items()
        if own
    }
