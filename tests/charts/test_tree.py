import subprocess
import sys
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hgsa_client.charts import tree_svg
from hgsa_client.charts.tree.grid import TreeLayout
from hgsa_client.errors import InputError
from tests.charts.plans import MARKUP, Row, planned, shrink_fit

GEARBOX = Path(__file__).parents[2] / "examples" / "gearbox.csv"


def boxes(svg: str) -> list[list[str]]:
    operations = fromstring(svg).iterfind(".//*[@class='operation']")
    return [[text.text for text in box.iterfind("{*}text")] for box in operations]


def network(predecessors: dict[str, tuple[str, ...]], zero_wait=()):
    rows = [Row(name, "m", 0, 1, after) for name, after in predecessors.items()]
    return planned(*rows, zero_wait=zero_wait)[0]


def line_of(length: int):
    return network({str(n): (str(n - 1),) if n else () for n in range(length)})


def test_each_operation_shows_its_machine_duration_and_group():
    problem, _ = shrink_fit()
    problem.products[0].operations[0].alternatives.add(machine_id="oven", duration=7)
    svg = tree_svg(problem, "gear")
    assert boxes(svg) == [
        ["cut", "mill · 40, or 1 other machine"],
        ["heat", "oven · 50", "group 1"],
        ["press", "press · 10", "group 1"],
    ]
    assert "cut: mill · 40 or oven · 7" in svg
    arrows = fromstring(svg).iterfind(".//*[@class='network']/{*}path")
    assert [arrow.get("marker-end") for arrow in arrows] == ["url(#precedence)", "url(#zero-wait)"]


def test_an_assembly_is_in_line_with_the_part_that_arrives_hot():
    problem = network({"cold": (), "hot": (), "join": ("cold", "hot")}, zero_wait=("hot", "join"))
    layout = TreeLayout.of(problem.products[0])
    assert (layout.stage, layout.lane) == ([0, 0, 1], [0, 1, 1])


@given(st.lists(st.sets(st.integers(0, 11), max_size=3), min_size=1, max_size=12))
def test_in_any_network_no_boxes_overlap_and_arrows_lead_forward(choices):
    problem = network(
        {str(n): tuple(str(k) for k in chosen if k < n) for n, chosen in enumerate(choices)}
    )
    layout = TreeLayout.of(problem.products[0])
    assert len(set(zip(layout.stage, layout.lane, strict=True))) == len(choices)
    assert all(layout.stage[before] < layout.stage[after] for before, after in layout.edges)


@pytest.mark.parametrize(("length", "is_wide"), [(5, True), (15, False)])
def test_a_routing_too_long_for_a_screen_runs_downward(length, is_wide):
    svg = fromstring(tree_svg(line_of(length)))
    assert (int(svg.get("width")) > int(svg.get("height"))) == is_wide


def test_a_tree_may_be_deeper_than_the_stack():
    assert TreeLayout.of(line_of(3000).products[0]).stage[-1] == 2999


def test_ids_stay_text():
    svg = tree_svg(planned(Row(MARKUP, MARKUP, 0, 5, product=MARKUP))[0])
    assert fromstring(svg).findtext(".//{*}title") == f"{MARKUP}: {MARKUP} · 5"


@pytest.mark.parametrize(
    ("problem", "product", "message"),
    [
        (shrink_fit()[0], "gaer", "no product 'gaer'. The nearest ids are 'gear', 'plate'"),
        (network({"a": ("b",), "b": ("a",)}), None, "wait for each other: 'a' → 'b' → 'a'"),
        (network({"a": ("x",)}), None, "'P' include 'x'"),
        (
            planned(Row("a", "m", 0, 1), Row("a", "m", 1, 2))[0],
            None,
            "'a' of product 'P' is listed more than once",
        ),
    ],
)
def test_what_cannot_be_drawn_is_refused_by_name(problem, product, message):
    with pytest.raises(InputError, match=message):
        tree_svg(problem, product)


def test_the_draw_command_writes_one_product_of_a_table(tmp_path):
    output = tmp_path / "tree.svg"
    command = ["draw", GEARBOX, "--output", output, "--product", "Pump"]
    subprocess.run([sys.executable, "-m", "hgsa_client", *command], check=True)
    drawn = boxes(output.read_text("utf-8"))
    assert len(drawn) == 6
    assert ["Quench rotor", "Tank · 10 min", "group 1"] in drawn
