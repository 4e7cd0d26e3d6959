import pytest
from starlette.datastructures import QueryParams

from hgsa_client.dashboard import upload
from hgsa_client.errors import InputError

TABLE = b"Widget,Thing,Where,How long\nP,cut,saw,2\n"
COLUMNS = "product=Widget\r\noperation = Thing\n\nmachine=Where\nduration=How long"


def load(body: bytes, **query: str):
    return upload.load(QueryParams(query), body)


def test_the_options_of_a_table_reach_its_reader():
    loaded = load(TABLE, file="t.csv", columns=COLUMNS, unit="h", sheet="", order=" ")
    [operation] = loaded.problem.products[0].operations
    assert (operation.machine_id, loaded.clock.format_duration(operation.duration)) == (
        "saw",
        "2 h",
    )


def test_a_downtime_file_follows_the_problem():
    body = TABLE + b"machine,start,end\nsaw,5,9\n"
    loaded = load(
        body, file="t.csv", columns=COLUMNS, downtime="d.csv", downtime_at=f"{len(TABLE)}"
    )
    assert [(each.start, each.end) for each in loaded.problem.machines[0].downtime] == [(5, 9)]


def test_job_shop_text_can_be_made_no_wait():
    loaded = load(b"1 2\n0 3 1 4\n", file="shop.txt", no_wait="on")
    assert len(loaded.problem.products[0].zero_wait_groups) == 1


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"columns": "Widget"}, "one field=header a line"),
        ({"columns": "product=Widget\nproduct=Thing"}, "each field once"),
        ({"order": "random"}, "--order is"),
        ({"format": "pdf"}, "the format is one of"),
        ({"downtime": "d.csv"}, "where the downtime file begins"),
    ],
)
def test_a_bad_option_is_named(query, message):
    with pytest.raises(InputError, match=message):
        load(TABLE, file="t.csv", **query)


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
        ("mapping", upload.mapping(QueryParams(columns=COLUMNS, per_piece="on"), b"")),
    ]
    body, query = TABLE, [("file", "t.csv")]
    for kind, data in files:
        query += [(kind, "other.csv"), (f"{kind}_at", str(len(body)))]
        body += data
    problem = upload.load(QueryParams(query), body).problem
    assert (problem.products[0].id, problem.products[0].operations[0].duration) == ("W1", 6)
    assert [each.start for each in problem.machines[0].downtime] == [5, 20]


def test_the_columns_come_with_their_first_rows_and_a_guess():
    [preview] = upload.columns(QueryParams(file="t.csv"), TABLE)
    assert preview.rows == [["P", "cut", "saw", "2"]]
    fields = [column["field"] for column in preview.columns]
    assert fields == ["product", "operation", "machine", "duration"]


@pytest.mark.parametrize("path", ["/columns", "/mapping"])
def test_only_an_open_page_may_ask_about_a_table(visitor, path):
    visitor.key = "guessed"
    assert visitor.ask("POST", f"{path}?file=t.csv", TABLE)[0] == 403
