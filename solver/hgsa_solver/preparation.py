"""Everything about a problem that the search works out once."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from hgsa_shop.model.instance import Instance, Ints
from hgsa_shop.model.pacing import Checkpoint, unchecked
from hgsa_shop.model.schedule import Schedule
from hgsa_solver.arrays.objective import Bound
from hgsa_solver.arrays.paths import Paths, longest_paths
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.rules import Rule, Rules, rules_of
from hgsa_solver.arrays.shop import Plan, Shop, block_starts
from hgsa_solver.arrays.stages import flow_stages
from hgsa_solver.bounds.first import first_bound
from hgsa_solver.coding.dsm import Dsm, build_dsm, code
from hgsa_solver.coding.genes import Genes
from hgsa_solver.layout.layout import Layout, lay_out
from hgsa_solver.layout.schedules import as_plan, baseline_of, read_old_rows

_DECODING_PRICE = 3.0
# The share of a machine's price that follows its load. The rest is flat, because time that is
# wasted on any machine delays a product.
_BY_LOAD, _BY_LOAD_IN_A_SUM = 0.65, 0.0


class Start(NamedTuple):
    """The plan that a search starts from, and how steady it is to be kept."""

    schedule: Schedule = ()
    change_cost: int = 0
    frozen_until: int | None = None
    plan_in_force: Schedule = ()  # from which changes count, if that is not `schedule`


@dataclass(frozen=True, eq=False)
class Model:
    layout: Layout
    shop: Shop
    mirror: Shop
    rules: Rules
    dsm: Dsm
    reverse_dsm: Dsm
    paths: Paths
    price: Floats
    mean_duration: float
    mean_weight: float  # of the products that count; 1 for the makespan
    bound: Bound  # in the shop's ticks
    old_plan: Plan | None  # its start is NONE for an operation that it lacks
    old_crews: Ints | None = None  # of the plan in force, with NONE where it names nobody

    @cached_property
    def stages(self) -> Floats | None:
        """Of a flow shop."""
        return flow_stages(self.shop, self.paths)

    def genes_of(self, plan: Plan) -> Genes:
        """Its blocks as they start, and its modes."""
        return Genes(code(self.dsm, block_starts(self.shop, plan)), plan.mode)

    @property
    def decoding_price(self) -> Floats:
        """What the decoder pays for a tick of each machine, against finishing a tick sooner."""
        return self.price * _DECODING_PRICE

    @property
    def holds_work_back(self) -> bool:
        return self.layout.instance.just_in_time_margin is not None

    @property
    def is_steady(self) -> bool:
        return Rule.CHANGE_COSTS in self.rules


def prepare(
    instance: Instance,
    checkpoint: Checkpoint = unchecked,
    start: Start = Start(),  # noqa: B008
    stretch: int = 1,
) -> Model:
    steady = bool(start.schedule) and (start.change_cost > 0 or start.frozen_until is not None)
    layout = lay_out(instance, start.change_cost if steady else None, stretch, checkpoint)
    checkpoint()
    shop, old = layout.shop, read_old_rows(layout, start.schedule, checkpoint)
    kept = read_old_rows(layout, start.plan_in_force, checkpoint) if start.plan_in_force else old
    if kept and steady:
        shop = shop._replace(baseline=baseline_of(shop, kept, start.frozen_until))
    model = model_of(layout, shop, as_plan(layout, old) if old else None, checkpoint)
    return replace(model, old_crews=kept.crew) if kept and shop.traits["has_needs"] else model


def model_of(layout: Layout, shop: Shop, old_plan: Plan | None, checkpoint: Checkpoint) -> Model:
    """`shop` is the layout's, with any baseline."""
    dsm = build_dsm(shop)
    checkpoint()
    rules, paths = rules_of(shop), longest_paths(layout.shop, layout.mirror)
    bound, price = first_bound(layout.shop, rules, paths, checkpoint)
    by_load = _BY_LOAD if shop.traits["by_makespan"] else _BY_LOAD_IN_A_SUM
    weights = shop.products["weight"][shop.products["weight"] > 0]
    return Model(
        layout,
        shop,
        layout.mirror,
        rules,
        dsm,
        dsm.transposed(),
        paths,
        1 + by_load * (price - 1),
        mean_duration=max(float(paths.shortest.sum()) / max(len(shop.operations), 1), 1),
        mean_weight=float(weights.mean()) if len(weights) else 1.0,
        bound=bound,
        old_plan=old_plan,
    )


def lower_bound(instance: Instance, checkpoint: Checkpoint = unchecked) -> int:
    """A makespan that no schedule can beat, found with no search."""
    return bounds(instance, checkpoint).makespan


def objective_bound(instance: Instance, checkpoint: Checkpoint = unchecked) -> int:
    """A value of the objective that no schedule can beat, found with no search."""
    return bounds(instance, checkpoint).value


def bounds(instance: Instance, checkpoint: Checkpoint = unchecked) -> Bound:
    """Both at once, in the problem's ticks."""
    layout = lay_out(instance, checkpoint=checkpoint)
    checkpoint()
    paths = longest_paths(layout.shop, layout.mirror)
    bound, _ = first_bound(layout.shop, rules_of(layout.shop), paths, checkpoint)
    return Bound(*(value * layout.tick for value in bound))
