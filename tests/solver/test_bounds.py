from hypothesis import given, settings

from hgsa_solver import lower_bound, validate
from tests.oracle import op, optimum, problem, product, valid_problems
from tests.solver.models import GEARBOX


def bound(*products, **rules):
    return lower_bound(validate(problem(*products, **rules)))


def test_the_longest_path_is_a_bound():
    assert lower_bound(validate(GEARBOX)) == 40 + 25 + 30


def test_a_late_side_branch_lengthens_the_path_through_a_whole_group():
    line = (
        op("heat", "oven", 2),
        op("fit", "bench", 1, after="turn"),
        op("test", "lab", 6, after="heat"),
    )
    assert bound(product("P", op("turn", "lathe", 9), *line, groups=["heat fit"])) == 9 + 6


def test_a_machine_must_do_all_its_work_between_the_first_head_and_the_last_tail():
    def order(name):
        steps = op("in", f"dock {name}", 2), op("cut", "saw", 5, after="in")
        return product(name, *steps, op("out", f"dock {name}", 3, after="cut"))

    assert bound(order("P"), order("Q"), order("R")) == 2 + 3 * 5 + 3


def test_downtime_and_releases_count():
    orders = (product(name, op("cut", "saw", 3), release=1) for name in "PQ")
    assert bound(*orders, down={"saw": [(5, 15)]}) == 1 + 3 + 3 + 10


def test_machines_that_share_work_must_carry_it_between_them():
    orders = (product(name, op("cut", "saw", 3, alt={"laser": 3})) for name in "PQRS")
    assert bound(*orders, product("T", op("sign", "desk", 1))) == 4 * 3 // 2


def test_fixed_work_counts():
    assert (
        bound(product("P", op("cut", "saw", 4, fixed=20)), product("Q", op("cut", "saw", 1))) == 24
    )


@settings(max_examples=400)
@given(valid_problems())
def test_the_bound_never_exceeds_the_brute_force_optimum(problem):
    assert lower_bound(validate(problem)) <= optimum(problem)
