from datetime import UTC, datetime, timedelta
from itertools import pairwise

from hgsa.v1 import scheduler_pb2
from hgsa.v1.problem_pb2 import Alternative, Downtime, Machine, Operation, Problem, Product
from hgsa.v1.scheduler_pb2 import HgsaParameters, SolveRequest
from hgsa_service import embedded_server
from tests.servers import Server
from tests.service.calls import connect, is_valid, solve, start_endless_solve
from tests.service.problems import hard_problem, tiny_problem

QUICK = HgsaParameters(population_size=4, annealing_moves=20)


def test_a_toy_problem_is_proven_optimal(stub):
    _, result = solve(stub)
    assert (result.makespan, result.lower_bound, result.proven_optimal) == (7, 7, True)
    assert result.stop_reason == scheduler_pb2.STOP_REASON_OPTIMAL
    assert [(row.product_id, row.operation_id) for row in result.schedule.operations] == [
        ("shaft", "cut"),
        ("shaft", "turn"),
        ("plate", "cut"),
    ]


def test_every_field_of_the_shop_reaches_the_solver(stub):
    def product(name, release=0, **fields):
        operation = Operation(id="10", machine_id=name, **fields)
        return Product(id=name, operations=[operation], release_time=release)

    problem = Problem(
        earliest_start=5,
        machines=[
            *(Machine(id=name) for name in ("fixed", "late", "slow", "fast", "milestone")),
            Machine(id="down", downtime=[Downtime(start=6, end=17)]),
        ],
        products=[
            product("fixed", duration=1, fixed_start=0),
            product("late", release=18, duration=2),
            product("down", duration=3),
            product(
                "slow", duration=99, alternatives=[Alternative(machine_id="fast", duration=15)]
            ),
            product("milestone", release=20, duration=0),
        ],
    )
    _, result = solve(stub, problem)
    assert [(row.machine_id, row.start, row.end) for row in result.schedule.operations] == [
        ("fixed", 0, 1),
        ("late", 18, 20),
        ("down", 17, 20),
        ("fast", 5, 20),
        ("milestone", 20, 20),
    ]


def test_the_result_repeats_the_display_fields_only_if_they_were_given(stub):
    problem = tiny_problem()
    problem.time_unit.FromSeconds(60)
    problem.time_origin.FromDatetime(datetime(1970, 1, 1, tzinfo=UTC))
    (_, shown), (_, bare) = solve(stub, problem), solve(stub)
    assert (shown.time_unit.seconds, shown.HasField("time_origin")) == (60, True)
    assert (bare.HasField("time_unit"), bare.HasField("time_origin")) == (False, False)


def test_every_generation_is_streamed_under_one_id(stub):
    request = SolveRequest(problem=hard_problem(), max_generations=30, parameters=QUICK)
    *before, last = messages = list(stub.Solve(request))
    progress = [message.progress for message in before]
    assert [p.generation for p in progress] == list(range(31))
    assert all(a.best_makespan >= b.best_makespan for a, b in pairwise(progress))
    assert all(p.lower_bound <= p.best_makespan <= p.mean_makespan for p in progress)
    assert not any(p.HasField("schedule") for p in progress)
    assert (last.result.generations, last.result.makespan) == (30, progress[-1].best_makespan)
    assert last.result.stop_reason == scheduler_pb2.STOP_REASON_GENERATION_LIMIT
    assert len({message.solve_id for message in messages}) == 1


def test_zero_generations_builds_the_first_population_only(stub):
    progress, result = solve(stub, hard_problem(), max_generations=0, parameters=QUICK)
    assert ([p.generation for p in progress], result.generations) == ([0], 0)


def test_a_schedule_is_streamed_exactly_when_it_is_new(stub):
    problem = hard_problem()
    options = {"max_generations": 30, "seed": 1, "parameters": QUICK, "stream_schedules": True}
    progress, _ = solve(stub, problem, **options)
    assert progress[-1].best_makespan < progress[0].best_makespan
    for before, now in pairwise([None, *progress]):
        is_new = before is None or now.best_makespan < before.best_makespan
        assert now.HasField("schedule") == is_new
        if is_new:
            assert max(row.end for row in now.schedule.operations) == now.best_makespan
            assert is_valid(stub, problem, now.schedule)


def test_progress_interval_is_the_least_time_between_messages(stub):
    stream = start_endless_solve(
        stub, parameters=QUICK, progress_interval=timedelta(milliseconds=100)
    )
    times = [next(stream).progress.elapsed.ToNanoseconds() for _ in range(3)]
    stream.cancel()
    assert all(later - earlier >= 100e6 for earlier, later in pairwise(times))


def test_a_long_progress_interval_does_not_hold_back_the_result(stub):
    options = {"max_generations": 9, "progress_interval": timedelta(days=999_999)}
    progress, result = solve(stub, hard_problem(), parameters=QUICK, **options)
    assert ([p.generation for p in progress], result.generations) == ([0], 9)


def test_the_reported_seed_repeats_the_run_on_other_threads(stub):
    options = {"max_generations": 5, "parameters": QUICK}
    _, first = solve(stub, hard_problem(), **options)
    with embedded_server(threads=2) as address, connect(Server(address, "")) as other:
        _, again = solve(other, hard_problem(), seed=first.seed, **options)
    assert again.schedule == first.schedule


def test_any_seed_is_taken_as_given(stub):
    assert [solve(stub, seed=seed)[1].seed for seed in (0, 2**64 - 1)] == [0, 2**64 - 1]


def test_the_time_limit_ends_the_search(stub):
    _, result = solve(stub, hard_problem(), time_limit=timedelta(milliseconds=200))
    assert result.stop_reason == scheduler_pb2.STOP_REASON_TIME_LIMIT


def test_a_budget_too_short_to_search_still_keeps_the_initial_schedule(stub):
    problem = hard_problem()
    _, good = solve(stub, problem, max_generations=20, parameters=QUICK)
    options = {"time_limit": timedelta(microseconds=1), "initial_schedule": good.schedule}
    _, result = solve(stub, problem, **options)
    assert result.makespan <= good.makespan
    assert is_valid(stub, problem, result.schedule)


def test_a_deadline_shortens_the_budget_and_gets_a_result(stub):
    _, result = solve(stub, hard_problem(), time_limit=timedelta(minutes=10), timeout=8)
    assert result.stop_reason == scheduler_pb2.STOP_REASON_TIME_LIMIT


def test_a_deadline_beyond_the_longest_budget_is_not_refused(stub):
    assert solve(stub, timeout=365 * 86400)[1].makespan == 7
