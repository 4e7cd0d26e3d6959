import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hgsa_solver.coding.dsm import code, subtree
from hgsa_solver.coding.grading import grades
from hgsa_solver.coding.pruning import block_arcs, prune
from tests.oracle import valid_problems
from tests.solver.models import (
    GEARBOX,
    block_names,
    genes,
    has_free_work,
    is_feasible,
    model_of,
    spelt,
)


def workpieces(model):
    first, items = model.dsm.genes
    return [spelt(model, blocks) for blocks in np.split(items, first[1:-1])]


def test_pruning_folds_a_chain_and_keeps_a_group_apart():
    assert sorted(workpieces(model_of(GEARBOX))) == ["assemble", "cast bore", "cut", "heat", "turn"]


def test_a_grade_is_one_more_than_that_of_the_highest_predecessor():
    model = model_of(GEARBOX)
    arcs = block_arcs(model.shop)
    grade = dict(zip(block_names(model), grades(prune(model.shop, arcs), arcs), strict=True))
    assert grade == {"cast": 1, "bore": 1, "turn": 1, "cut": 1, "heat": 2, "assemble": 3}
    assert workpieces(model)[3:] == ["heat", "assemble"]


def test_the_matrix_counts_genes_on_its_diagonal_and_marks_predecessors_below_it():
    model = model_of(GEARBOX)
    order = [workpieces(model).index(n) for n in ("cast bore", "cut", "turn", "heat", "assemble")]
    matrix, (first, earlier) = np.diag(np.diff(model.dsm.genes.first)), model.dsm.predecessors
    matrix[np.repeat(np.arange(len(matrix)), np.diff(first)), earlier] = 1
    assert matrix[np.ix_(order, order)].tolist() == [
        [2, 0, 0, 0, 0],
        [0, 1, 0, 0, 0],
        [0, 0, 1, 0, 0],
        [0, 1, 1, 1, 0],
        [1, 0, 0, 1, 1],
    ]


def test_coding_takes_the_most_urgent_workpiece_that_is_ready():
    model = model_of(GEARBOX)
    priority = np.argsort(genes(model, "assemble heat bore turn cut cast"))
    assert spelt(model, code(model.dsm, priority)) == "turn cut heat cast bore assemble"
    assert spelt(model, code(model.reverse_dsm, priority)) == "assemble heat bore turn cut cast"


def test_a_subtree_is_a_workpiece_and_all_that_feeds_it():
    model = model_of(GEARBOX)
    inside = subtree(model.dsm, workpieces(model).index("heat"))
    assert sorted(spelt(model, np.flatnonzero(inside)).split()) == ["cut", "heat", "turn"]


@given(valid_problems().filter(has_free_work), st.integers(0, 1000))
def test_any_priority_codes_a_feasible_chromosome_in_both_directions(problem, seed):
    model = model_of(problem)
    priority = np.random.default_rng(seed).permutation(len(model.shop.blocks))
    assert is_feasible(model, code(model.dsm, priority))
    assert is_feasible(model, code(model.reverse_dsm, priority)[::-1])
