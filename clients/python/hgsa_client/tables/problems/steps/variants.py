"""Chooses among the versions of a routing, and reads its branches."""

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.ids import likeness
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.headers.rivals import filled_down
from hgsa_client.tables.problems.routing import Routing

_NO_VERSION = "-"


class Versions:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._chosen: dict[tuple[str, str], Routing] = {}

    def of(self, routing: Routing, wanted: str = "") -> Routing:
        """With only the rows that count. `wanted` is the version that an order names."""
        if (key := (routing.id, wanted)) not in self._chosen:
            rows = self._version(routing, wanted) if "version" in self._table else routing.rows
            self._chosen[key] = Routing(routing.id, self._with_branches(routing, rows))
        return self._chosen[key]

    def _version(self, routing: Routing, wanted: str) -> list[Row]:
        table = self._table
        names = filled_down([table.text(row, "version") for row in routing.rows])
        versions: dict[str, list[Row]] = {}
        for name, row in zip(names, routing.rows, strict=True):
            versions.setdefault(name or _NO_VERSION, []).append(row)
        if len(versions) == 1 or not (table.export or self._share_steps(versions)):
            return routing.rows
        for told in [wanted], table.options.routing_versions:
            if len(found := [it for it in versions if likeness(it) in map(likeness, told)]) == 1:
                return versions[found[0]]
        ways = (answer("this one counts", "routing_versions", name) for name in versions)
        cause = f"{routing.id!r} has the versions {cited(versions)}"
        table.ask(routing.rows[0], "version", cause, *ways)
        return next(iter(versions.values()))

    def _share_steps(self, versions: dict[str, list[Row]]) -> bool:
        """Otherwise it is each step's own revision."""
        table = self._table
        field = "number" if "number" in table else "operation"
        steps = [{table.text(row, field) for row in rows} for rows in versions.values()]
        return len(set().union(*steps)) < sum(map(len, steps))

    def _with_branches(self, routing: Routing, rows: list[Row]) -> list[Row]:
        table = self._table
        side = [row for row in rows if branch_of(table, row)] if "branch" in table else []
        if side and len(side) < len(rows) and table.options.branches is None:
            table.ask(
                side[0],
                "branch",
                f"{routing.id!r} has steps apart from its main sequence",
                answer("they come before the main sequence", "branches", "before"),
                answer("they run beside it", "branches", "beside"),
                answer("leave them out", "branches", "skip"),
            )
        if side and len(side) < len(rows) and table.options.branches == "skip":
            table.inquiry.leave_out("the further sequences of", routing.id)
            return [row for row in rows if not branch_of(table, row)]
        return rows


def branch_of(table: Table, row: Row) -> str:
    """The main one, which is 0, has no name."""
    return likeness(table.text(row, "branch")).lstrip("0")
