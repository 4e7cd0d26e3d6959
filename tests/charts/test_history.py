from itertools import pairwise

from hgsa.v1.scheduler_pb2 import Progress
from hgsa_client.charts import History
from hgsa_client.charts.history import MAX_POINTS
from tests.charts.plans import one_cut


def generations(count: int) -> list[int]:
    return [each.generation for each in History(Progress(generation=n) for n in range(count))]


def test_a_short_solve_is_kept_whole():
    assert generations(0) == []
    assert generations(5) == [0, 1, 2, 3, 4]


def test_a_long_solve_is_thinned_evenly_and_keeps_both_ends():
    kept = generations(10_000)
    assert MAX_POINTS // 2 <= len(kept) <= MAX_POINTS
    assert (kept[0], kept[-1]) == (0, 9_999)
    assert {after - before for before, after in pairwise(kept[:-1])} == {32}


def test_schedules_are_not_kept():
    [kept] = History([one_cut(30).progress])
    assert kept.best_makespan == 30
    assert not kept.HasField("schedule")
