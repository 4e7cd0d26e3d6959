"""The Python client of the hgsa scheduler. Problems and results are the messages of `hgsa.v1`."""

from hgsa_client.advising.answers import compare_plans, sentences
from hgsa_client.async_client import AsyncClient
from hgsa_client.calls.async_streams import AsyncFollowStream, AsyncSolveStream
from hgsa_client.calls.options import SolveOptions
from hgsa_client.calls.streams import FollowStream, SolveStream
from hgsa_client.calls.tls import Tls
from hgsa_client.changes import with_overtime, with_stop, without_orders
from hgsa_client.client import Client
from hgsa_client.embedded import embedded_server
from hgsa_client.errors import (
    HgsaError,
    InputError,
    OverloadedError,
    ServiceError,
    SolveFailedError,
    UnavailableError,
    UnknownSolveError,
)
from hgsa_client.errors.questions import Answer, Question, QuestionsError
from hgsa_client.figures.saved_results import explain_orders, schedule_for
from hgsa_client.formats.reading import ReadOptions, read_problem, read_result
from hgsa_client.formats.writing import write_result
from hgsa_client.replanning.replan import Replan
from hgsa_client.replanning.replanned import Replanned
from hgsa_client.tables import NewOrder, TableOptions
from hgsa_client.watching.streams import AsyncWatchStream, WatchStream
from hgsa_shop.explaining.report import OrderReport

__all__ = [
    "Answer",
    "AsyncClient",
    "AsyncFollowStream",
    "AsyncSolveStream",
    "AsyncWatchStream",
    "Client",
    "FollowStream",
    "HgsaError",
    "InputError",
    "NewOrder",
    "OrderReport",
    "OverloadedError",
    "Question",
    "QuestionsError",
    "ReadOptions",
    "Replan",
    "Replanned",
    "ServiceError",
    "SolveFailedError",
    "SolveOptions",
    "SolveStream",
    "TableOptions",
    "Tls",
    "UnavailableError",
    "UnknownSolveError",
    "WatchStream",
    "compare_plans",
    "embedded_server",
    "explain_orders",
    "read_problem",
    "read_result",
    "schedule_for",
    "sentences",
    "with_overtime",
    "with_stop",
    "without_orders",
    "write_result",
]
