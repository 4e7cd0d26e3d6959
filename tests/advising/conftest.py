import pytest

from hgsa_solver import SolverPool, load_kernels


@pytest.fixture(scope="module")
def pool():
    load_kernels()
    with SolverPool(1) as pool:
        yield pool
