from pathlib import Path

import pytest

from hgsa_client import read_result
from tests.client.shops import plan, product, rows_of, shop, step

HEADER = "product,operation,machine,duration\n"


def test_the_advice_for_a_collision_works(hgsa, save):
    problem = shop(product("A/1", step("cut it", "saw", 4)), down={"saw": [(2, 10)]})
    files = save("shop.json", problem), save("old.json", problem, plan("A/1 x saw 0 4"))
    Path("old.json").write_text(Path("old.json").read_text().replace('"x"', '"cut it"'))
    refused = hgsa("replan", *files, "--now", 2)
    assert refused.code == 2
    assert "--redo 'A/1/cut it'" in refused.err
    redone = hgsa("replan", *files, "--now", 2, "--redo", "A/1/cut it", "--output", "old.json")
    assert "Replanned from 2: 1 operation moved\n" in redone.out
    assert rows_of(read_result("old.json").schedule) == ["A/1 cut it saw 10 14"]


def test_a_table_may_gain_and_lose_a_finer_duration(hgsa):
    Path("one.csv").write_text(HEADER + "A,cut,saw,10\n")
    Path("two.csv").write_text(HEADER + "A,cut,saw,10\nB,cut,saw,0.5\n")
    Path("three.csv").write_text(HEADER + "A,cut,saw,10\nB,cut,saw,0.5\nC,cut,saw,5\n")
    Path("four.csv").write_text(HEADER + "C,cut,saw,5\n")
    hgsa("solve", "one.csv", "--output", "plan.json")
    for table, now, makespan, tick in [
        ("one", 1, 10, 60),
        ("two", 1, 10.5, 30),
        ("three", 10.5, 15.5, 30),
        ("four", 12, 15.5, 30),
    ]:
        ran = hgsa("replan", f"{table}.csv", "plan.json", "--now", now, "--output", "plan.json")
        assert f"Makespan  {makespan} min" in ran.out, ran.err
        assert "0 operations moved" in ran.out
        assert read_result("plan.json").time_unit.seconds == tick


def test_now_may_be_a_clock_time_and_the_start_may_move(hgsa):
    Path("one.csv").write_text(HEADER + "A,cut,saw,60\n")
    Path("two.csv").write_text(HEADER + "A,cut,saw,60\nB,bend,press,45\n")
    hgsa("solve", "one.csv", "--start", "2026-03-02 08:00", "--output", "plan.json")
    ran = hgsa("replan", "two.csv", "plan.json", "--start", "2026-03-02 06:00", "--now", "08:30")
    assert "ending 2026-03-02 09:15" in ran.out
    assert "Replanned from 2026-03-02 08:30: 0 operations moved, 1 fixed, 1 new" in ran.out


@pytest.mark.parametrize(
    ("flags", "code", "said"),
    [
        (("--now", "1.5"), 0, "between two ticks: planning from 2"),
        (("--now", "teatime"), 2, "--now 'teatime'"),
        (("--now", "-1"), 2, "--now '-1'"),
        (("--now", "1", "--redo", "cut"), 2, "--redo 'cut' must name one PRODUCT/OPERATION"),
    ],
)
def test_odd_flags_are_explained(hgsa, save, flags, code, said):
    problem = shop(product("A", step("cut", "saw", 4)))
    files = save("shop.json", problem), save("old.json", problem, plan("A cut saw 0 4"))
    ran = hgsa("replan", *files, *flags)
    assert ran.code == code
    assert said in ran.err
