"""Searches for any plan at all, where shifts run out and the first plans did not fit into them.

The search may work overtime after the calendars have ended, and lowers the makespan until it needs
none. Its shop is otherwise the real one, so a plan of one is a plan of the other.
"""

from dataclasses import replace

from hgsa_shop.model.faults import NoPlanFoundError
from hgsa_shop.model.problem import Machine, Resource
from hgsa_shop.model.wording import operation_name, quoted
from hgsa_solver.arrays.shop import Plan, with_traits
from hgsa_solver.engine.evolution import Evolution
from hgsa_solver.genetics.individual import Individual, by_score, from_plan
from hgsa_solver.layout.schedules import to_schedule
from hgsa_solver.preparation import Model, model_of


def search_for_room(model: Model, nearest: Individual, evolution: Evolution) -> Individual:
    """A valid plan. Raises `NoPlanFoundError` when the budget is spent, or there can be none."""
    horizon, lenient = int(model.shop.traits["horizon"]), _with_overtime(model, evolution)
    plan, bound = nearest.plan, lenient.bound
    found = [from_plan(lenient, plan), *evolution.candidates(lenient)]
    if ranked := sorted((one for one in found if one.score.is_valid), key=by_score):
        patient = replace(evolution, stopping=evolution.stopping.patient())
        for population, _, _ in patient.generations(lenient, ranked):
            plan, bound = population.best.plan, population.bound
            if population.best.score.makespan <= horizon:
                return from_plan(model, plan)
            if bound.makespan > horizon:
                break
    raise _no_room(model, plan, is_proven=bound.makespan > horizon)


def _with_overtime(model: Model, evolution: Evolution) -> Model:
    layout, products = model.layout, model.shop.products.copy()
    products["weight"], reach = 0, model.shop.traits["horizon"] + model.shop.traits["reach"]
    shop = with_traits(layout.shop, horizon=reach, reach=reach, by_makespan=True, change_cost=0)
    shop = shop._replace(products=products)
    mirror = layout.mirror._replace(traits=shop.traits, products=products)
    lenient = replace(layout, shop=shop, mirror=mirror)
    return model_of(lenient, shop, model.old_plan, evolution.checkpoint)


def _no_room(model: Model, plan: Plan, is_proven: bool) -> NoPlanFoundError:
    layout, shop = model.layout, model.shop
    problem, rows = layout.instance.problem, to_schedule(layout, plan)
    holders: dict[str, Machine | Resource] = {one.id: one for one in problem.machines}
    holders |= {one.id: one for one in problem.resources}
    limit = min(shop.traits["horizon"] * layout.tick, max(row.end for row in rows) - 1)
    beyond = [
        (row, holders[name])
        for row in rows
        for name in (row.machine_id, *row.resource_ids)
        if row.end > limit
    ]
    row, holder = min(beyond, key=lambda pair: (not pair[1].calendar_id, pair[0].start))
    operation = operation_name(row.product_id, row.operation_id)
    where = "on machine" if isinstance(holder, Machine) else "for"
    verdict, remedy = ("none exists", "") if is_proven else ("one may exist", "search for longer, ")
    return NoPlanFoundError(
        f"no plan was found that fits all the work into the shifts, and {verdict}: the nearest "
        f"leaves {operation} with no working time {where} {quoted(holder.id)}; {remedy}"
        f"add shifts to calendar {quoted(holder.calendar_id)}, or plan less work"
    )
