import pytest

from hgsa_client.formats import render_problem, render_result


@pytest.fixture
def save(tmp_path):
    """Writes a problem, or a result for it, as JSON where `hgsa` runs."""

    def write(name, problem, result=None):
        data = (
            render_problem(problem, ".json")
            if result is None
            else render_result(problem, result, ".json")
        )
        (tmp_path / name).write_bytes(data)
        return name

    return write
