"""Everything about a problem that the search works out once."""

from collections.abc import Callable
from dataclasses import dataclass

from hgsa_solver.coding.dsm import Dsm, build_dsm
from hgsa_solver.domain.instance import Instance
from hgsa_solver.model.bounds import critical_path_bound, one_machine_bound, shared_load_bound
from hgsa_solver.model.layout import Layout, lay_out
from hgsa_solver.model.paths import Paths, longest_paths
from hgsa_solver.model.prices import Floats, machine_prices
from hgsa_solver.model.shop import Shop, mirrored


@dataclass(frozen=True, eq=False)
class Model:
    layout: Layout
    shop: Shop
    mirror: Shop
    dsm: Dsm
    reverse_dsm: Dsm
    paths: Paths
    price: Floats
    mean_duration: float
    bound: int  # in the shop's ticks


def prepare(instance: Instance, checkpoint: Callable[[], None] = lambda: None) -> Model:
    layout = lay_out(instance)
    checkpoint()
    shop, mirror = layout.shop, mirrored(layout.shop)
    dsm = build_dsm(shop)
    checkpoint()
    paths, price, bound = _measure(layout, mirror, checkpoint)
    mean_duration = float(paths.shortest.sum()) / max(len(shop.operations), 1)
    return Model(layout, shop, mirror, dsm, dsm.transposed(), paths, price, mean_duration, bound)


def lower_bound(instance: Instance, checkpoint: Callable[[], None] = lambda: None) -> int:
    """A makespan that no schedule can beat, found with no search."""
    layout = lay_out(instance)
    checkpoint()
    *_, bound = _measure(layout, mirrored(layout.shop), checkpoint)
    return bound * layout.tick


def _measure(
    layout: Layout, mirror: Shop, checkpoint: Callable[[], None]
) -> tuple[Paths, Floats, int]:
    """The paths, the machines' prices, and the bound that follows from them."""
    paths = longest_paths(layout.shop, mirror)
    price, load = machine_prices(layout.shop)
    checkpoint()
    bound = max(
        layout.fixed_end,
        critical_path_bound(paths),
        shared_load_bound(paths, load),
        one_machine_bound(layout.shop, paths),
    )
    return paths, price, bound
