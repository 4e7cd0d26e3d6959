import pytest

from tests.tables.making import HEADER, groups, notes, offered, predecessors, read, refusal

LINKED = f"{HEADER},predecessors"


def chain(*ids):
    return HEADER + "".join(f"\nP,{each},M,1" for each in ids)


def test_numbers_give_the_order_and_keep_their_zeros():
    table = read(chain("0100", "0020", "0009"))
    assert predecessors(table) == {"0009": [], "0020": ["0009"], "0100": ["0020"]}
    assert table.notes[0] == "The order of operations comes from the operation numbers."


def test_names_leave_the_order_to_the_rows():
    table = read(chain("weld", "clean"))
    assert predecessors(table) == {"weld": [], "clean": ["weld"]}
    assert table.notes[0] == "The order of operations comes from the row order."


def test_half_numbered_ids_out_of_order_are_settled_by_flag():
    text = chain("20 mill", "10 saw")
    assert offered(text) == ["--order numbers", "--order rows"]
    assert predecessors(read(text, order="numbers"))["20 mill"] == ["10 saw"]
    assert predecessors(read(text, order="rows"))["10 saw"] == ["20 mill"]


@pytest.mark.parametrize("header", ["Op No", "Step", "Sequence"])
def test_a_column_of_numbers_orders_named_operations_and_tells_namesakes_apart(header):
    rows = "P,30,deburr,M,1\nP,10,deburr,M,1\nP,20,mill,M,1"
    assert predecessors(read(f"product,{header},operation,machine,duration\n{rows}")) == {
        "deburr (10)": [],
        "mill": ["deburr (10)"],
        "deburr (30)": ["mill"],
    }


def test_operations_with_one_number_run_side_by_side():
    table = read(f"{HEADER},seq\nP,a,M,1,1\nP,b,N,1,1\nP,c,M,1,2", order="numbers")
    assert predecessors(table) == {"a": [], "b": [], "c": ["a", "b"]}


def test_a_name_that_comes_back_is_settled_by_flag():
    text = chain("check", "weld", "check")
    assert "row 4" in refusal(text)
    assert predecessors(read(text, repeats="steps"))["check (2)"] == ["weld"]
    assert "--repeats steps" in refusal(chain("check", "weld") + "\nP,check,N,1")


def test_an_empty_predecessor_column_is_settled_by_flag():
    text = f"{LINKED}\nP,10,M,1,\nP,20,M,1,-"
    assert offered(text) == ["--order rows", "--order numbers", "--order predecessors"]
    assert predecessors(read(text, order="predecessors")) == {"10": [], "20": []}
    assert predecessors(read(text, order="numbers")) == {"10": [], "20": ["10"]}


def test_predecessors_and_successors_add_up():
    table = read(f"{LINKED},next\nP,a,M,1,,c\nP,b,M,1,,\nP,c,M,1,b,")
    assert predecessors(table)["c"] == ["a", "b"]


@pytest.mark.parametrize(
    "cell", ["0010|0020", "0010; 0020;", '"0010, 0020"', '"0010\n0020"', "10 20", "10+20"]
)
def test_each_way_to_list_predecessors(cell):
    table = read(f"{LINKED}\nP,0010,M,1,\nP,0020,M,1,\nP,0030,M,1,{cell}")
    assert predecessors(table)["0030"] == ["0010", "0020"]


def test_a_list_of_numbers_is_not_run_together():
    table = read(f"{LINKED}\nP,1,M,1,\nP,2,M,1,\nP,12,M,1,\nP,13,M,1,1 2")
    assert predecessors(table)["13"] == ["1", "2"]


def test_an_id_may_hold_the_separator():
    table = read(f'{LINKED}\nP,"cut, deburr",M,1,\nP,a|b,M,1,\nP,z,M,1,"cut, deburr, a|b"')
    assert predecessors(table)["z"] == ["cut, deburr", "a|b"]


def test_a_list_with_two_readings_needs_quotation_marks():
    text = f"{LINKED}\nP,a,M,1,\nP,b,M,1,\nP,a|b,M,1,\nP,z,M,1,"
    assert "row 5, column E ('predecessors'): 'a|b' can be read in two" in refusal(text + "a|b")
    assert predecessors(read(text + '"""a|b"""'))["z"] == ["a|b"]
    assert predecessors(read(text + '"""a""|""b"""'))["z"] == ["a", "b"]


def test_a_row_for_each_predecessor_is_one_operation():
    table = read(f"{LINKED}\nP,a,M,1,\nP,b,M,1,\nP,c,M,1,a\nP,c,M,1,b")
    assert predecessors(table) == {"a": [], "b": [], "c": ["a", "b"]}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("P,b,M,1,a|x", "row 3, column E ('predecessors'): product 'P' has no operation 'x'"),
        ("P,b,M,1,b", "cannot wait for itself"),
        ("P,b,M,1,\nP,c,M,1,a\nP,c,N,1,b", "'c' has other predecessors in row 4"),
    ],
)
def test_bad_links_are_refused(rows, message):
    assert message in refusal(f"{LINKED}\nP,a,M,1,\n{rows}")


def test_a_label_makes_a_group_in_the_order_of_the_predecessors_within_each_product():
    rows = "P,c,M,1,b,hot\nP,b,M,1,a,Hot\nP,a,M,1,,\nQ,d,M,1,,hot\nQ,e,M,1,d,hot"
    assert groups(read(f"{LINKED},0-wait\n{rows}")) == [["b", "c"], ["d", "e"]]


def test_a_group_with_no_links_runs_in_row_order_or_by_position():
    text = f"{LINKED},zero wait group,zero wait position\nP,a,M,1,,g,{{}}\nP,b,M,1,,g,{{}}"
    assert groups(read(text.format("", ""), order="predecessors")) == [["a", "b"]]
    assert "The rows give the order" in notes(text.format("", ""), order="predecessors")
    assert groups(read(text.format(2, 1), order="predecessors")) == [["b", "a"]]


def test_two_parts_that_arrive_hot_at_one_assembly_need_two_labels():
    text = f"{LINKED},zero wait group\nP,a,M,1,,{{}}\nP,b,N,1,,{{}}\nP,c,M,1,a|b,{{}}"
    assert "branches at 'c'" in refusal(text.format("g", "g", "g"))
    assert groups(read(text.format("g", "h", "g|h"))) == [["a", "c"], ["b", "c"]]


def test_one_label_on_a_fork_is_refused():
    rows = "P,a,M,1,,g\nP,b,N,1,a,g\nP,c,M,1,a,g"
    assert "branches at 'c'" in refusal(f"{LINKED},zero wait group\n{rows}")


@pytest.mark.parametrize(("one", "other"), [("#", "##"), ("1", "1'"), ("X", "X+")])
def test_punctuation_makes_a_label_of_a_yes_or_no(one, other):
    rows = [f"P,{n},M,1,{label}" for n, label in enumerate([one, one, other, other], 1)]
    assert groups(read("\n".join([f"{HEADER},zero wait", *rows]))) == [["1", "2"], ["3", "4"]]


@pytest.mark.parametrize(
    ("yes", "no"),
    [("✓", ""), ("yes", "no"), ("X", ""), ("1", "0"), ("TRUE", "FALSE"), ("Sim", "Não")],
)
def test_yes_means_straight_after_the_predecessor(yes, no):
    rows = [f"P,{n},M,1,{flag}" for n, flag in enumerate([no, yes, yes, no, yes], 1)]
    assert groups(read("\n".join([f"{HEADER},No wait", *rows]))) == [["1", "2", "3"], ["4", "5"]]


def test_yes_with_several_predecessors_is_settled_by_flag():
    text = f"{LINKED},no wait\nP,a,M,1,,\nP,b,N,1,,\nP,c,M,1,b|a,yes"
    assert "row 4, column F ('no wait'): 'c' has several predecessors" in refusal(text)
    assert groups(read(text, zero_wait_after="first")) == [["b", "c"]]
    assert groups(read(text, zero_wait_after="all")) == [["b", "c"], ["a", "c"]]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("yes", "yes", ""), "'a' has none"),
        (("", "yes", "yse"), "'yse' is neither yes nor no"),
        (("n", "y", "u"), "'u' is neither yes nor no"),
    ],
)
def test_a_doubtful_yes_is_refused(flags, message):
    rows = [f"P,{name},M,1,{flag}" for name, flag in zip("abc", flags, strict=True)]
    assert message in refusal("\n".join([f"{HEADER},no wait", *rows]))
