"""Makes small tables, and restates what was read from them in plain values."""

import io
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.tables import NamedBytes, TableOptions, read_problem
from hgsa_client.tables.options import FILES

SAMPLES = Path(__file__).parent / "samples"
HEADER = "product,operation,machine,duration"
MONDAY = {"start": "2026-03-02 06:00", "timezone": "Europe/Berlin"}


def read(content, **options):
    for kind in FILES:
        if isinstance(options.get(kind), str):
            name = "down" if kind == "downtime" else kind
            options[kind] = NamedBytes(f"{name}.csv", options[kind].encode())
    data = content.encode() if isinstance(content, str) else content
    return read_problem(data, "plan.csv", TableOptions(**options))


def refusal(content, **options):
    with pytest.raises(InputError) as error:
        read(content, **options)
    return str(error.value)


def questions(content, **options):
    with pytest.raises(QuestionsError) as error:
        read(content, **options)
    return error.value.questions


def offered(content, **options):
    """The flags of every answer."""
    return [" ".join(it.flags) for each in questions(content, **options) for it in each.answers]


def notes(content, **options):
    return "\n".join(read(content, **options).notes)


def operations(table):
    return [operation for product in table.problem.products for operation in product.operations]


def minutes(table, ticks):
    return ticks * table.clock.tick / 60


def durations(table):
    """In minutes."""
    return [minutes(table, operation.duration) for operation in operations(table)]


def predecessors(table):
    return {operation.id: list(operation.predecessor_ids) for operation in operations(table)}


def groups(table):
    products = table.problem.products
    return [list(group.operation_ids) for each in products for group in each.zero_wait_groups]


def downtime(table):
    """In hours, for each machine that has any."""
    return {
        machine.id: [
            (Fraction(minutes(table, it.start), 60), Fraction(minutes(table, it.end), 60))
            for it in machine.downtime
        ]
        for machine in table.problem.machines
        if machine.downtime
    }


def workbook(**sheets):
    """A cell is a value, or a pair of a value and its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, content in enumerate(row.split(",") if isinstance(row, str) else row, 1):
                value, style = content if isinstance(content, tuple) else (content, None)
                cell = sheet.cell(number, column, value)
                if style:
                    cell.number_format = style
    return book


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def lags(table):
    products = table.problem.products
    return [
        (lag.from_id, lag.to_id, lag.min_wait, lag.max_wait if lag.HasField("max_wait") else None)
        for product in products
        for lag in product.lags
    ]


def routes(table):
    """Each product's operations, each as its minutes by machine."""
    return {
        product.id: [
            {it.machine_id: minutes(table, it.duration) for it in (each, *each.alternatives)}
            for each in product.operations
        ]
        for product in table.problem.products
    }


def machines(table):
    return {machine.id: machine for machine in table.problem.machines}
