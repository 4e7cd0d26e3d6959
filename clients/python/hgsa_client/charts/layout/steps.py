"""What the page knows of each operation and load, for its details, its search and its lists."""

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.text.wording import load_content, quantity_text
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.staffing import Staffing


def step_data(problem: Problem, plan: Plan, staffing: Staffing) -> dict[str, object]:
    """What few operations have is given by their numbers, and the rest as columns."""
    shop, numbered = plan.shop, list(enumerate(plan.shop.operations))
    staffed = [at for at, bookings in enumerate(plan.bookings) if bookings]

    def names(*, tools: bool) -> dict[int, str]:
        return {it: text for it in staffed if (text := staffing.names(it, tools=tools))}

    return {
        "machines": shop.machines,
        "products": shop.products,
        "items": [product.item for product in problem.products],
        "quantities": [quantity_text(product) for product in problem.products],
        "operations": [operation.id for operation in shop.operations],
        "families": [operation.family for operation in shop.operations],
        "product_of": shop.product_of,
        "machine": plan.machine,
        "start": plan.start,
        "end": plan.end,
        "links": plan.links,
        "people": names(tools=False),
        "tools": names(tools=True),
        "resource_ids": {at: plan.rows[at].resource_ids for at in staffed},
        "settled": [at for at, it in numbered if not it.is_open],
        "setups": {at: it.setup_duration for at, it in numbered if it.setup_duration},
        "batches": {at: it.transfer_batches for at, it in numbered if it.transfer_batches > 1},
        "material": shop.material,
        "appointments": shop.appointments,
        "loads": [
            (load, load_content(plan.size_of(load), shop.capacity[plan.machine[load[0]]]))
            for load in plan.loads
        ],
        "sizes": {at: shop.operations[at].size for at in plan.load_of},
    }
