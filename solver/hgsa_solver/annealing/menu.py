"""The kinds of move, and the share of the work that each gets for the rules of a problem."""

import enum

import numpy as np

from hgsa_solver.annealing.tabu.graph import suits
from hgsa_solver.annealing.whole_blocks.tables import Tables
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.prices import Floats


class Kind(enum.IntEnum):
    REPAIR = 0
    REPACK = 1
    RESEQUENCE = 2
    RETOUR = 3
    RELIST = 4
    REINSERT = 5
    TABU = 6


def shares(model: Model, tables: Tables | None, spent: float) -> Floats:
    shop = model.shop
    listing = 0.0
    if model.is_steady:
        menu = {Kind.REPAIR: 0.5, Kind.REINSERT: 0.5}
    elif tables and tables.line:
        menu = {Kind.REPAIR: 0.08, Kind.REPACK: 0.02, Kind.RESEQUENCE: 0.1, Kind.RETOUR: 0.8}
    elif tables:
        menu = {Kind.REPAIR: 0.48, Kind.REPACK: 0.02, Kind.RESEQUENCE: 0.5}
    elif suits(shop):
        menu = {Kind.REPAIR: 0.1, Kind.REPACK: 0.02, Kind.TABU: 0.9}
    elif shop.traits["by_makespan"]:
        menu = {Kind.REPAIR: 0.95, Kind.REPACK: 0.05}
    else:
        menu, listing = {Kind.REPAIR: 0.2, Kind.REINSERT: 0.8}, 0.4
    if spent < listing:
        return np.array([float(kind == Kind.RELIST) for kind in Kind])
    return np.array([menu.get(kind, 0.0) for kind in Kind])
