from hgsa_client import read_problem
from hgsa_client.dashboard.uploads.example import example_problem
from tests.client.shops import ROOT


def test_the_example_file_is_what_the_code_builds():
    assert read_problem(ROOT / "examples" / "pumps.json") == example_problem()


def test_the_example_leaves_the_search_something_to_do(client):
    first = client.solve(example_problem(), max_generations=0, seed=1)
    assert len(first.schedule.operations) == 12 * 29
    assert not first.proven_optimal
