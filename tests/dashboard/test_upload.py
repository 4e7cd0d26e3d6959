import json
from dataclasses import fields
from urllib.parse import urlencode

import pytest
from starlette.datastructures import QueryParams

from hgsa_client.dashboard.uploads import upload
from hgsa_client.dashboard.uploads.fields import form_fields
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.tables.options import CHOICES, TableOptions

TABLE = b"Widget,Thing,Where,How long\nP,cut,saw,2\n"
COLUMNS = "product=Widget\r\noperation = Thing\n\nmachine=Where\nduration=How long"


def request(body: bytes, file: str = "t.csv", others=(), **form: str):
    """The query and the body, with the `others` and then the form after the problem."""
    query = [("file", file)]
    for kind, data in (*others, ("form", urlencode(form).encode())):
        query += [(kind, "other.csv"), (f"{kind}_at", str(len(body)))]
        body += data
    return QueryParams(query), body


def load(body: bytes, **parts):
    return upload.load(*request(body, **parts))[0]


def test_the_options_of_a_table_reach_its_reader():
    loaded = load(TABLE, file="t.csv", columns=COLUMNS, unit="h", sheet="", order=" ")
    [operation] = loaded.problem.products[0].operations
    assert (operation.machine_id, loaded.clock.format_duration(operation.duration)) == (
        "saw",
        "2 h",
    )


def test_every_option_of_the_reader_has_a_field_that_reaches_it():
    offered = {field["name"]: field for field in form_fields()}
    assert {field.name for field in fields(TableOptions)} <= set(offered)
    for name, choices in CHOICES.items():
        assert offered[name]["choices"] == choices
        assert json.loads(upload.mapping(*request(b"", **{name: choices[-1]}))) == {
            name: choices[-1]
        }


def test_a_value_that_a_line_cannot_hold_is_quoted():
    form = {
        "skip_orders": 'A/1\r\n" B\\n2"\n"C" pipe',
        "statuses": "a=b=open",
        "downtime_sheet": '""',
    }
    assert json.loads(upload.mapping(*request(b"", **form))) == {
        "skip_orders": ["A/1", " B\n2", '"C" pipe'],
        "statuses": {"a=b": "open"},
        "downtime_sheet": "",
    }


def test_job_shop_text_can_be_made_no_wait():
    loaded = load(b"1 2\n0 3 1 4\n", file="shop.txt", no_wait="on")
    assert len(loaded.problem.products[0].zero_wait_groups) == 1


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"columns": "Widget"}, "takes FIELD=HEADER"),
        ({"columns": "product=Widget\nproduct=Thing"}, "two columns for 'product'"),
        ({"order": "random"}, "--order is"),
        ({"format": "pdf"}, "the format is one of"),
    ],
)
def test_a_bad_option_is_named(query, message):
    with pytest.raises(InputError, match=message):
        load(TABLE, file="t.csv", **query)


def test_a_file_with_no_place_in_the_body_is_refused():
    with pytest.raises(InputError, match="where the downtime file begins"):
        upload.load(QueryParams(file="t.csv", downtime="d.csv"), TABLE)


@pytest.mark.parametrize("text", ["", "0", "-1", "nan", "inf", "soon"])
def test_a_bad_time_limit_is_a_sentence(visitor, text):
    expected = f"The time limit must be a number of seconds above 0, not {text!r}."
    assert visitor.submit(time_limit=text) == (400, expected)


def test_a_body_declared_too_large_is_refused_before_it_is_sent(visitor):
    answer = visitor.ask("POST", "/solves?time_limit=1", content_length=str(upload.MAX_BYTES + 1))
    assert answer == (413, b"The dashboard takes files of up to 64 MiB.")


def test_a_body_of_undeclared_length_is_refused_as_it_passes_the_limit(visitor, monkeypatch):
    monkeypatch.setattr(upload, "MAX_BYTES", 10)
    unfinished = b"b\r\n" + b"x" * 11 + b"\r\n"
    status, _ = visitor.ask("POST", "/solves?time_limit=1", unfinished, transfer_encoding="chunked")
    assert status == 413


def test_each_table_beside_the_routing_follows_it_in_the_body():
    files = [
        ("orders", b"order,item,qty\nW1,P,3\n"),
        ("downtime", b"machine,start,end\nsaw,5,9\n"),
        ("downtime", b"machine,start,end\nsaw,20,21\n"),
        ("mapping", upload.mapping(*request(b"", columns=COLUMNS, per_piece="on"))),
    ]
    problem = load(TABLE, others=files).problem
    assert (problem.products[0].id, problem.products[0].operations[0].duration) == ("W1", 6)
    assert [each.start for each in problem.machines[0].downtime] == [5, 20]


def test_the_columns_come_with_their_first_rows_and_a_guess():
    [preview] = upload.columns(QueryParams(file="t.csv"), TABLE)
    assert preview.rows == [["P", "cut", "saw", "2"]]
    fields = [column["field"] for column in preview.columns]
    assert fields == ["product", "operation", "machine", "duration"]


def test_nothing_is_guessed_about_a_field_of_which_a_mapping_speaks():
    saved = ("mapping", b'{"columns": {"operation": ""}}')
    [preview] = upload.columns(*request(TABLE, others=[saved]))
    assert preview.guess
    assert "operation" not in [*preview.guess, *(column["field"] for column in preview.columns)]
    with pytest.raises(QuestionsError) as asked:
        load(TABLE, others=[saved])
    assert "operation=" not in str(asked.value)


@pytest.mark.parametrize("path", ["/columns", "/mapping"])
def test_only_an_open_page_may_ask_about_a_table(visitor, path):
    visitor.key = "guessed"
    assert visitor.ask("POST", f"{path}?file=t.csv", TABLE)[0] == 403
