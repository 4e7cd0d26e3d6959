"""An order's operations, with the work of other orders that they wait for."""

from collections.abc import Iterator

from hgsa_shop.explaining.alone.bound import is_settled
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import Bypass, NumberedShop, OperationLink

# In a long chain of orders each waits for all before it, so the late ones share an allowance.
_LEAST_ALLOWANCE = 50  # links from the work of other orders, for each late one
_SHARED_ALLOWANCE = 50_000


def with_its_feeders(
    plan: Plan, product: int, late: int
) -> tuple[dict[int, list[OperationLink]], bool]:
    """The links into each of those operations, and whether nothing had to be left out.

    `late` orders are asked about in all.
    """
    shop, members = plan.shop, plan.shop.members[product]
    allowance = max(_LEAST_ALLOWANCE, _SHARED_ALLOWANCE // late)
    links = {each: [it for it in shop.links_into[each] if it.before in members] for each in members}
    reached = list(members)
    for operation in reached:
        for link in () if is_settled(plan, operation) else _direct(shop, operation):
            if link.before in members and operation in members and not isinstance(link, Bypass):
                continue
            if (allowance := allowance - 1) < 0:
                return links, False
            if link.before not in links:
                reached.append(link.before)
                links[link.before] = []
            links[operation].append(link)
    # A partner that comes after the feeding work could hold that work back.
    return links, all(it in links for each in reached for it in shop.partners.get(each, ()))


def _direct(shop: NumberedShop, operation: int) -> Iterator[OperationLink]:
    """The links into an operation, with those through a junction taken apart."""
    for link in shop.links_into[operation]:
        if shop.is_junction(link.before):
            for earlier in _direct(shop, link.before):
                yield Bypass(earlier.before, operation, earlier.least + link.least)
        else:
            yield link
