"""A program, a script or a query that was written for an earlier release still finds its names."""

from pathlib import Path

from tests.compatibility.surface import public_names


def test_every_function_argument_flag_and_metric_of_each_release_is_still_there():
    lists = Path(__file__).parent.glob("*/names.txt")
    released = {name for path in lists for name in path.read_text().splitlines()}
    assert "hgsa solve --time-limit" in released
    assert sorted(released.difference(public_names())) == []
