from hgsa_client.tables import StepReport
from tests.tables.making import HEADER, MONDAY, operations, read, refusal

BOOKED = f"{HEADER},status,actual start,actual end,remaining,actual machine\n"


def test_booked_times_become_actuals_and_the_plan_goes_on_from_the_last():
    rows = "P,a,M,60,done,06:05,06:30,,\nP,b,M,60,,06:35,,20,N\nP,c,M,60,,,,60,"
    table = read(BOOKED + rows, extra_machines=["N"], **MONDAY)
    first, second, third = operations(table)
    assert (first.actual.start, first.actual.end, first.actual.machine_id) == (5, 30, "")
    assert (second.actual.start, second.actual.remaining, second.actual.machine_id) == (35, 20, "N")
    assert not second.actual.HasField("end")
    assert not third.HasField("actual")
    assert table.problem.earliest_start == 35
    assert [machine.id for machine in table.problem.machines] == ["M", "N"]


def test_a_status_with_no_start_is_a_fact_where_that_can_be():
    table = read(BOOKED + "P,a,M,60,Completed,,30\nP,b,M,60,in progress,,,5\nP,c,M,60,open")
    done, running, waiting = operations(table)
    assert (done.actual.start, done.actual.end) == (30, 30)
    assert (running.actual.start, running.actual.remaining) == (30, 5)
    assert not waiting.HasField("actual")
    assert table.progress == {
        ("P", "a"): StepReport("done", end=1800),
        ("P", "b"): StepReport("running", remaining=300),
        ("P", "c"): StepReport("open"),
    }


def test_work_that_is_booked_on_one_machines_row_ran_there():
    (operation,) = operations(read(BOOKED + "P,a,M,60\nP,a,N,70,running,0"))
    assert (operation.HasField("actual"), operation.actual.machine_id) == (True, "N")


def test_a_status_that_is_not_known_is_settled_by_flag():
    text = BOOKED + "P,a,M,60,amber\nP,b,M,5,open"
    assert "'amber' is no known status" in refusal(text)
    assert [it.id for it in operations(read(text, statuses={"Amber": "done"}))] == ["b"]


def test_a_misspelt_step_is_not_taken_for_one_that_has_no_number():
    routing = (
        "product,operation,sequence,machine,duration\nP,Saw,10,M,5\nP,Mill,,N,5\nP,Pack,30,N,5"
    )
    progress = "order,operation,status\nP,Sawing,done"
    assert "'P' has no operation 'Sawing'" in refusal(routing, progress=progress)
