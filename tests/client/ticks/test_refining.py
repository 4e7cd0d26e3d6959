from fractions import Fraction

from hgsa.v1.problem_pb2 import Problem
from hgsa_client import read_problem, read_result, schedule_for, write_result
from hgsa_client.formats import render_problem
from hgsa_client.ticks import finer
from tests.client.shops import plan
from tests.schema import filled


def test_finer_ticks_scale_every_time_and_nothing_else():
    problem = filled(Problem(time_unit={"seconds": 60}), time=5)
    assert finer(problem, Fraction(20)) == filled(Problem(time_unit={"seconds": 20}), time=15)


def test_every_field_of_a_problem_survives_json(tmp_path):
    problem = filled(Problem(), time=5)
    (tmp_path / "shop.json").write_bytes(render_problem(problem, ".json"))
    assert read_problem(tmp_path / "shop.json") == problem
    assert '"objective": "OBJECTIVE_TARDINESS"' in (tmp_path / "shop.json").read_text()


def test_every_time_of_a_saved_row_survives_json_and_is_converted(tmp_path):
    saved = plan("P cut saw 4 6", time_unit={"seconds": 60}, time_origin={"seconds": 60})
    saved.schedule.operations[0].changeover_start = 0
    saved.schedule.operations[0].planned_duration = 3
    write_result(tmp_path / "plan.json", Problem(), saved)
    problem = Problem(time_unit={"seconds": 30}, time_origin={"seconds": 0})
    (row,) = schedule_for(problem, read_result(tmp_path / "plan.json")).operations
    assert (row.changeover_start, row.start, row.end, row.planned_duration) == (2, 10, 14, 6)
