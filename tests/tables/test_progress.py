from hgsa_client.tables import Report
from tests.tables.making import HEADER, MONDAY, notes, operations, read, refusal

BOOKED = f"{HEADER},status,actual start,actual end,remaining,actual machine\n"


def test_booked_times_become_actuals_and_the_plan_goes_on_from_the_last():
    rows = "P,a,M,60,done,06:05,06:30,,\nP,b,M,60,,06:35,,20,N\nP,c,M,60,,,,60,"
    table = read(BOOKED + rows, **MONDAY)
    first, second, third = operations(table)
    assert (first.actual.start, first.actual.end, first.actual.machine_id) == (5, 30, "")
    assert (second.actual.start, second.actual.remaining, second.actual.machine_id) == (35, 20, "N")
    assert not second.actual.HasField("end")
    assert not third.HasField("actual")
    assert table.problem.earliest_start == 35
    assert [machine.id for machine in table.problem.machines] == ["M", "N"]


def test_a_status_with_no_start_is_reported_beside_the_problem():
    table = read(BOOKED + "P,a,M,60,Completed,,30\nP,b,M,60,in progress,,,5\nP,c,M,60,open")
    assert not any(operation.HasField("actual") for operation in operations(table))
    assert table.progress == {
        ("P", "a"): Report("done", end=1800),
        ("P", "b"): Report("running", remaining=300),
        ("P", "c"): Report("open"),
    }
    assert "no actual start: 2 operations" in "".join(table.notes)


def test_work_that_is_booked_on_one_machines_row_ran_there():
    (operation,) = operations(read(BOOKED + "P,a,M,60\nP,a,N,70,running,0"))
    assert (operation.HasField("actual"), operation.actual.machine_id) == (True, "N")


def test_progress_that_cannot_be_read_is_a_remark_unless_its_column_was_named():
    text = BOOKED + "P,a,M,60,amber"
    assert "'amber' is not open, running or done" in notes(text)
    assert "'amber' is not open" in refusal(text, columns={"status": "status"})
