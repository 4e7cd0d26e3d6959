import pytest

from hgsa_solver import load_kernels


@pytest.fixture(scope="package", autouse=True)
def kernels():
    load_kernels()
