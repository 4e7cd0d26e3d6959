import pytest

from hgsa_solver.coding.dsm import code
from hgsa_solver.coding.strategies import (
    block_traits,
    longest_path_first,
    more_tasks_first,
    shortest_time_first,
)
from tests.oracle import op, problem, product
from tests.solver.models import GEARBOX, genes, model_of, spelt

# Three leaves want the saw. Ahead of them lie 1 task of 20, 2 of 15 in all, and 2 of 4 in all.
RIVALS = problem(
    product("P", op("long", "saw", 20)),
    product("Q", op("slow", "saw", 9), op("q", "mill", 6, after="slow")),
    product("R", op("quick", "saw", 1), op("r", "mill", 3, after="quick")),
)


@pytest.mark.parametrize(
    ("strategy", "first"),
    [(longest_path_first, "long"), (more_tasks_first, "slow"), (shortest_time_first, "quick")],
)
def test_each_strategy_starts_with_its_own_favourite(strategy, first):
    model = model_of(RIVALS)
    traits = block_traits(model.shop, model.dsm, model.paths.shortest, model.paths.tail)
    assert spelt(model, code(model.dsm, strategy(traits))[:1]) == first


def test_tasks_are_counted_along_the_longest_path_in_both_directions():
    model = model_of(GEARBOX)

    def tasks(dsm):
        count, *_ = block_traits(model.shop, dsm, model.paths.shortest, model.paths.tail)
        return [count[gene] for gene in genes(model, "cast bore turn cut heat assemble")]

    assert tasks(model.dsm) == [3, 2, 4, 4, 3, 1]  # heat and press are one block
    assert tasks(model.reverse_dsm) == [1, 2, 1, 1, 3, 4]
