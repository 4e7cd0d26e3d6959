from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.shops import job_shop
from hgsa_solver.annealing.whole_blocks.moves import resequence, retour
from hgsa_solver.annealing.whole_blocks.tables import Tabulator, build_tables
from hgsa_solver.annealing.whole_blocks.tour import tour_bound
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.kernels.pool import finished
from hgsa_solver.model.shop import witness_modes
from tests.oracle import op, problem, product, valid_problems
from tests.solver.models import GEARBOX, has_free_work, model_of, random_walk, violations


def tables_of(walk):
    return finished(build_tables(walk.model, walk.plan))


def test_the_table_lists_the_start_differences_at_which_two_blocks_collide():
    dips = op("dip", "tank", 2), op("dry", "oven", 5), op("seal", "tank", 2)
    shop = problem(
        product("P", *dips, groups=["dip dry seal"]), product("Q", op("wash", "tank", 3))
    )
    walk = random_walk(model_of(shop))
    placed, later = (walk.model.shop.blocks["product"].tolist().index(n) for n in (0, 1))
    table, pair = finished(build_tables(walk.model, walk.plan)).forward, later * 2 + placed
    # The wash fits before the dip, from 2 to 4 ticks after it starts, or after the seal.
    assert table.forbidden[table.first[pair] : table.first[pair + 1] - 1].tolist() == [
        (-2, 2),
        (5, 9),
    ]


def test_only_a_shop_in_which_no_block_can_overtake_is_a_line():
    line, shop = (job_shop(6, 5, 1, no_wait=True, flow_line=flow) for flow in (True, False))
    assert tables_of(random_walk(model_of(line))).line is not None
    assert tables_of(random_walk(model_of(shop))).line is None


def test_blocks_that_collide_in_too_many_ways_get_no_table():
    def dipped(name, soak):
        steps = [
            op(f"{n}", f"tank {name}" if n % 2 else "hoist", soak if n % 2 else 1)
            for n in range(40)
        ]
        return product(name, *steps, groups=[" ".join(step.id for step in steps)])

    assert tables_of(random_walk(model_of(problem(dipped("P", 100), dipped("Q", 137))))) is None


def test_short_blocks_get_no_tables():
    short, long = (random_walk(model_of(one)) for one in (GEARBOX, job_shop(6, 5, 1, no_wait=True)))
    assert not Tabulator(short.model).is_behind(short.plan)
    assert Tabulator(long.model).is_behind(long.plan)


@pytest.mark.parametrize("move", ["retour", "resequence"])
def test_a_small_flow_line_gets_the_best_of_all_its_orders(move):
    model = model_of(job_shop(6, 5, 3, no_wait=True, flow_line=True))
    shop, mode = model.shop, witness_modes(model.shop)
    best = min(finished(decode(shop, np.array(o), mode)).end.max() for o in permutations(range(6)))
    walk = random_walk(model, temperature=60.0)
    assert walk.score.makespan > best
    tables = tables_of(walk)
    finished(retour(walk, tables.line, mode) if move == "retour" else resequence(walk, tables))
    assert walk.best_score.makespan == best
    assert 0.8 * best < finished(tour_bound(tables.line)) <= best


@settings(max_examples=60)
@given(valid_problems().filter(has_free_work), st.integers(0, 1000))
def test_resequencing_keeps_every_rule(problem, seed):
    walk = random_walk(model_of(problem), seed, temperature=1e6)
    if len(walk.model.shop.blocks) >= 3 and not walk.model.shop.traits["has_places"]:
        finished(resequence(walk, tables_of(walk)))
    assert violations(walk.model, walk.plan) == violations(walk.model, walk.best) == []
