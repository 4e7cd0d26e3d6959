"""The links between orders, each between the two operations at which a plan meets it."""

from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import OperationLink


def order_links(plan: Plan) -> list[OperationLink]:
    """A whole order is stood for by its last operation to end, or by its first to start."""
    shop = plan.shop
    if not shop.problem.links:
        return []
    earlier = {key: number for number, key in enumerate(shop.keys)}
    later = dict(earlier)
    for product, members in zip(shop.products, shop.members, strict=True):
        earlier[product, ""] = max(members, key=plan.end.__getitem__)
        waiting = [each for each in members if not shop.operations[each].actual] or members
        later[product, ""] = min(waiting, key=plan.start.__getitem__)
    found = (
        OperationLink(
            earlier[link.from_product_id, link.from_operation_id],
            later[link.to_product_id, link.to_operation_id],
            link.min_wait,
        )
        for link in shop.problem.links
    )
    return list(dict.fromkeys(found))
