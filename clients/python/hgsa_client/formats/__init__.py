"""Problem and result files. The command line and the dashboard both read and write through here."""

from hgsa_client.formats.reading import (
    LoadedProblem,
    ReadOptions,
    load_problem,
    load_result,
    parse_problem,
)
from hgsa_client.formats.writing import (
    CHART_SUFFIXES,
    PROBLEM_SUFFIXES,
    RESULT_SUFFIXES,
    output_suffix,
    render_problem,
    render_result,
)

__all__ = [
    "CHART_SUFFIXES",
    "PROBLEM_SUFFIXES",
    "RESULT_SUFFIXES",
    "LoadedProblem",
    "ReadOptions",
    "load_problem",
    "load_result",
    "output_suffix",
    "parse_problem",
    "render_problem",
    "render_result",
]
