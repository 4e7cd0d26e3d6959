"""Routing tables and results as CSV, TSV and workbooks."""

from hgsa_client.tables.cells.opening import is_workbook
from hgsa_client.tables.options import NamedBytes, TableOptions
from hgsa_client.tables.problems.orders.new import NewOrder
from hgsa_client.tables.problems.other_problems import apply_options
from hgsa_client.tables.problems.progress import StepReport, StepReports
from hgsa_client.tables.problems.reading import TableProblem, looks_like_table, read_problem
from hgsa_client.tables.results.reading import read_result
from hgsa_client.tables.results.writing import render_result
from hgsa_client.tables.writing.problems import render_problem
from hgsa_client.tables.writing.saving import OUTPUT_SUFFIXES

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

__all__ = [
    "OUTPUT_SUFFIXES",
    "SUFFIXES",
    "NamedBytes",
    "NewOrder",
    "StepReport",
    "StepReports",
    "TableOptions",
    "TableProblem",
    "apply_options",
    "is_workbook",
    "looks_like_table",
    "read_problem",
    "read_result",
    "render_problem",
    "render_result",
]
