"""Files that earlier releases wrote. Add to saved/ when a format grows; never rewrite a file."""

from pathlib import Path

from hgsa.v1.scheduler_pb2 import STOP_REASON_OPTIMAL
from hgsa_client import read_problem, read_result
from tests.client.shops import product, rows_of, shop, step

PROBLEM = Path(__file__).parent / "saved" / "0.1-problem.json"
RESULT = PROBLEM.with_name("0.1-result.json")


def test_a_problem_from_0_1_means_the_same():
    beam = product(
        "Träger",
        step("heat", "oven", 3),
        step("roll", "mill", 2, ["heat"], alternatives={"press": 9}),
        groups=[["heat", "roll"]],
    )
    beam.release_time = 2
    assert read_problem(PROBLEM) == shop(
        beam,
        product("Q", step("roll", "mill", 4, fixed_start=0)),
        down={"mill": [(4, 10)]},
        name="Saved by 0.1",
        earliest_start=1,
        time_unit={"seconds": 60},
        time_origin={"seconds": 1_772_431_200},
    )


def test_a_result_from_0_1_means_the_same():
    result = read_result(RESULT)
    assert rows_of(result.schedule) == [
        "Träger heat oven 7 10",
        "Träger roll mill 10 12",
        "Q roll mill 0 4",
    ]
    assert (result.makespan, result.stop_reason, result.seed) == (12, STOP_REASON_OPTIMAL, 7)


def test_a_result_from_0_1_can_be_checked_and_replanned(hgsa):
    assert hgsa("check", PROBLEM, RESULT).code == 0
    assert "0 operations moved, 3 fixed" in hgsa("replan", PROBLEM, RESULT, "--now", 8).out
