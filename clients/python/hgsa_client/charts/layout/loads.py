"""A furnace load as one bar, which its operations fill from the bottom by their sizes."""

from hgsa_client.charts.layout.scene import BarLabel
from hgsa_client.text.wording import counted, fullness
from hgsa_shop.plans.plan import Plan

_MOST_NAMES = 12  # no bar is wide enough for more


def shares(plan: Plan) -> dict[int, tuple[float, float]]:
    """The top and the bottom of each loaded operation, as shares of its bar's height."""
    found = {}
    for load in plan.loads:
        room, below = max(plan.shop.capacity[plan.machine[load[0]]], plan.size_of(load)), 0
        for operation in load:
            above = below + plan.shop.operations[operation].size
            found[operation], below = (1 - above / room, 1 - below / room), above
    return found


def label(plan: Plan, load: list[int], short_names: list[str]) -> BarLabel:
    """A list of ids is never cut, since its last would pass for another."""
    shop = plan.shop
    products = list(dict.fromkeys(shop.product_of[each] for each in load))
    if len(shop.products) > 1:
        names, noun = [shop.products[each] for each in products], "order"
        numbers = [short_names[each] for each in products if short_names[each]]
    else:
        names, noun, numbers = [shop.operations[each].id for each in load], "step", []
    full = fullness(plan.size_of(load), shop.capacity[plan.machine[load[0]]])
    if len(names) == 1:
        return BarLabel(names[0], tuple(numbers), full)
    lists = [", ".join(it) for it in (names, numbers) if 0 < len(it) <= _MOST_NAMES]
    texts = [*lists, counted(len(names), noun), f"{len(names)}\N{MULTIPLICATION SIGN}", ""]
    return BarLabel(texts[0], tuple(texts[1:]), full)
