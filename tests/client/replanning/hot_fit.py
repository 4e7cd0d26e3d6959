"""A small shop with a 0-wait link, and a plan for it."""

from hgsa_client import Replan
from tests.client.shops import plan, product, shop, step


def hot_fit(heat=4, down=None, **heat_fields):
    """The ring is fitted hot, onto a shaft that is turned while the ring is in the oven."""
    operations = (
        step("cut", "saw", 2),
        step("heat", "oven", heat, ["cut"], **heat_fields),
        step("turn", "lathe", 2),
        step("fit", "press", 1, ["turn"]),
        step("pack", "dock", 1, ["fit"]),
    )
    return shop(product("P", *operations, groups=[["heat", "fit"]]), down=down)


OLD = plan(
    "P cut saw 0 2", "P heat oven 2 6", "P turn lathe 4 6", "P fit press 6 7", "P pack dock 7 8"
)


def started(replan: Replan) -> dict[str, tuple[int, int]]:
    """The start and the end that the server is told, or can work out from what remains."""
    now = replan.problem.earliest_start
    return {
        each.id: (each.actual.start, each.actual.end or now + each.actual.remaining)
        for product in replan.problem.products
        for each in product.operations
        if each.HasField("actual")
    }
