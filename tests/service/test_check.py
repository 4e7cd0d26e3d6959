from hgsa.v1 import schedule_pb2
from hgsa.v1.schedule_pb2 import Schedule, ScheduledOperation
from hgsa.v1.scheduler_pb2 import CheckRequest
from hgsa_solver import ViolationKind
from tests.service.calls import connect
from tests.service.problems import tiny_problem


def plan(plate_start: int) -> Schedule:
    rows = [
        ("shaft", "cut", "saw", 0, 2),
        ("shaft", "turn", "lathe", 2, 5),
        ("plate", "cut", "saw", plate_start, plate_start + 5),
    ]
    names = ("product_id", "operation_id", "machine_id", "start", "end")
    return Schedule(operations=[dict(zip(names, row, strict=True)) for row in rows])


def test_a_problem_alone_gets_its_bound(stub):
    response = stub.Check(CheckRequest(problem=tiny_problem()))
    assert (response.lower_bound, response.makespan, list(response.violations)) == (7, 0, [])


def test_a_valid_schedule_gets_its_makespan(stub):
    response = stub.Check(CheckRequest(problem=tiny_problem(), schedule=plan(plate_start=4)))
    assert (response.makespan, list(response.violations)) == (9, [])


def test_a_violation_has_its_kind_and_the_ids_involved(stub):
    response = stub.Check(CheckRequest(problem=tiny_problem(), schedule=plan(plate_start=1)))
    (overlap,) = response.violations
    assert (overlap.kind, overlap.machine_id) == (
        schedule_pb2.VIOLATION_KIND_MACHINE_OVERLAP,
        "saw",
    )
    assert [involved.product_id for involved in overlap.operations] == ["shaft", "plate"]


def test_an_empty_schedule_is_not_taken_for_none(stub):
    response = stub.Check(CheckRequest(problem=tiny_problem(), schedule=Schedule()))
    assert [v.kind for v in response.violations] == 3 * [
        schedule_pb2.VIOLATION_KIND_MISSING_OPERATION
    ]


def test_violations_beyond_a_thousand_are_counted(stub):
    schedule = plan(plate_start=2)
    schedule.operations.extend(ScheduledOperation(product_id=str(n)) for n in range(1200))
    response = stub.Check(CheckRequest(problem=tiny_problem(), schedule=schedule))
    assert (len(response.violations), response.omitted_violations) == (1000, 200)


def test_the_answer_fits_a_default_client_however_long_the_ids(server):
    schedule, ids = plan(plate_start=2), ("product_id", "operation_id", "machine_id")
    schedule.operations.extend(
        ScheduledOperation(**dict.fromkeys(ids, "🔧" * 256)) for _ in range(1000)
    )
    with connect(server, max_receive_message_length=4 * 2**20) as stub:
        response = stub.Check(CheckRequest(problem=tiny_problem(), schedule=schedule))
    assert 0 < len(response.violations) < 1000
    assert len(response.violations) + response.omitted_violations == 1000


def test_the_schema_has_every_kind_that_the_checker_reports():
    in_schema = set(schedule_pb2.ViolationKind.keys()) - {"VIOLATION_KIND_UNSPECIFIED"}
    assert in_schema == {f"VIOLATION_KIND_{kind.name}" for kind in ViolationKind}
