import pytest

from tests.tables.making import HEADER, MONDAY, lags, notes, operations, read


def three(header: str, *cells: str) -> str:
    return "\n".join(
        [f"{HEADER},{header}", *(f"P,{it},M,5,{at}" for it, at in zip("abc", cells, strict=True))]
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (three("wait after", "2 h", "0", ""), [("a", "b", 120, None)]),
        (three("cooling time,move time", "10,5", ",", ","), [("a", "b", 15, None)]),
        (three("wait after,max wait", "10,30", ",", ","), [("a", "b", 10, 30)]),
        (three("wait before,max wait", ",", ",", "10,30"), [("b", "c", 10, 30)]),
        (three("max wait", "", "", "0"), [("b", "c", 0, 0)]),
        (three("max wait", "0", "0", "0"), []),
        (
            three("wait from,wait before", ",", ",", "a|b,7|9"),
            [("a", "c", 7, None), ("b", "c", 9, None)],
        ),
    ],
)
def test_each_way_to_give_a_wait(text, expected):
    assert lags(read(text)) == expected


def test_a_wait_that_cannot_hold_is_left_out_with_a_remark():
    assert "last operation was left out" in notes(three("wait after", "", "", "5"))
    text = three("wait after,no wait", "5,", ",yes", ",")
    assert (lags(read(text)), "0-wait group" in notes(text)) == ([], True)


def test_with_shifts_an_operation_pauses_unless_it_is_tied_or_says_no():
    rows = ["a,,,", "b,,,no", "c,hot,,", "d,hot,,", "e,,9,", "f,,,yes"]
    text = "product,machine,duration,operation,0-wait group,max wait after,may pause\n"
    text += "\n".join(f"P,M,5,{row}" for row in rows)
    table = read(text, shifts="days,from,to\nMon-Fri,8,16", **MONDAY)
    assert [it.id for it in operations(table) if it.resumable] == ["a"]
    assert not any(it.resumable for it in operations(read(text)))
