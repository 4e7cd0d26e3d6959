"""A dispatch list for each machine: its operations in order, and the changeovers between them."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.tables.results.order_columns import OrderColumns
from hgsa_client.tables.results.tasks import STOPPED, Task
from hgsa_client.tables.results.time_cells import TimeCells
from hgsa_client.tables.sheets.plan_columns import STATUS
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.text.abridging import abridged, telling_parts

_MOST_SHEETS = 200  # nobody can use more tabs than this; one sheet then holds all lists
_MOST_NAMED = 10  # orders on the line of a load
_IN_A_TAB = 28  # characters: a sheet's name has room for these, and for the ellipses


class DispatchLine(NamedTuple):
    task: Task
    number: int | None = None  # a changeover has none, and nor has a step under its load's line
    orders: str = ""  # of a load


class Dispatch:
    def __init__(self, problem: Problem, cells: TimeCells, orders: OrderColumns) -> None:
        self._cells, self._orders = cells, orders
        self._places = {machine.id: place for place, machine in enumerate(problem.machines)}
        self._follows: dict[tuple[str, str], list[str]] = {}
        for product in problem.products:
            for group in product.zero_wait_groups:
                for before, after in pairwise(group.operation_ids):
                    self._follows.setdefault((product.id, after), []).append(before)

    def pages(self, tasks: list[Task]) -> Iterator[Page]:
        return one_for_each(self.page(self.lines(tasks)), "Dispatch list")

    def lines(self, tasks: list[Task]) -> list[DispatchLine]:
        """A shared load has a line, and under that one for each of its steps."""
        places, lines = self._places, list[DispatchLine]()
        tasks = sorted(tasks, key=lambda it: (places.get(it.machine_id, len(places)), *it[2:5]))
        for _, queue in groupby(tasks, key=lambda it: it.machine_id):
            count = 0
            for _, together in groupby(queue, key=lambda it: it[3:5] if it.load else id(it)):
                first, *others = steps = list(together)
                count += bool(first.product_id)
                if others:
                    load = Task("", "Load", *first[2:6], load=first.load, family=first.family)
                    lines.append(DispatchLine(load, count, _named(steps)))
                    lines += [DispatchLine(step._replace(load="", family="")) for step in steps]
                else:
                    lines.append(DispatchLine(first, count if first.product_id else None))
        return lines

    def page(self, lines: list[DispatchLine]) -> Page:
        header = ["machine", "no.", "product", "operation", *self._cells.header, "straight after"]
        page, tasks = Page("Dispatch", header, [*map(self._row, lines)]), [it.task for it in lines]
        page = page.with_column("family", [task.family for task in tasks])
        page = page.with_column("load", [task.load for task in tasks])
        page = page.with_column("size", [Decimal(it.size) if it.size else None for it in tasks])
        passed = [f"in {it.batches} batches" * (it.batches > 1) for it in tasks]
        page = page.with_column("passes on", passed)
        page = self._orders.added_to(page, [task.product_id for task in tasks])
        page = page.with_column("person", [task.people for task in tasks])
        page = page.with_column("tool", [task.tools for task in tasks])
        return page.with_column(STATUS, [STOPPED if it.is_stopped else it.status for it in tasks])

    def _row(self, line: DispatchLine) -> list[Value]:
        task, number, orders = line
        times = [None] * 3 if task.size and not number else self._cells.values(task)
        names = orders or task.product_id, task.operation_id
        follows = ", ".join(self._follows.get(task[:2], ()))
        return [task.machine_id, Decimal(number) if number else None, *names, *times, follows]


def _named(steps: list[Task]) -> str:
    orders = list(dict.fromkeys(step.product_id for step in steps))
    more = len(orders[_MOST_NAMED:])
    return ", ".join(orders[:_MOST_NAMED]) + f" and {more:,} more" * bool(more)


def one_for_each(page: Page, title: str) -> Iterator[Page]:
    """A sheet for each name in the first column."""
    lists: dict[str, list[list[Value]]] = {}
    for name, *line in page.rows:
        lists.setdefault(str(name), []).append(line)
    if len(lists) > _MOST_SHEETS:
        yield page._replace(rows=[[name, *it] for name, lines in lists.items() for it in lines])
    else:
        telling = telling_parts(lists)
        for name, lines in lists.items():
            tab = (
                abridged(name, _IN_A_TAB, telling.get(name, ())) if name[_IN_A_TAB + 3 :] else name
            )
            yield Page(tab, page.header[1:], lines, title=f"{title}: {name}")
